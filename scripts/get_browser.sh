#!/bin/sh
# Makes sure that the browser tests have a Chromium: the machine's own, else Debian's, else Playwright's.
set -eu

if command -v chromium >/dev/null || command -v google-chrome >/dev/null; then
  exit 0
fi
if [ "$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium >/dev/null
else
  playwright install --only-shell chromium
fi
