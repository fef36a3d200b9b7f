"""Runs a test's function in a Linux namespace of its own."""

import os
import shutil
import subprocess
import sys
from functools import cache

import pytest


def cannot_test(reason):
    pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)


def call_unshared(function, kind, setup, **variables):
    """`kind` is a flag of `unshare`, and `setup` a shell command that prepares the namespace."""
    if not (prefix := _prefix(kind, setup)):
        cannot_test(f"this test needs `unshare -{kind}` and `{setup}`")
    program = "import runpy, sys; runpy.run_path(sys.argv[1])[sys.argv[2]]()"
    done = subprocess.run(
        [
            *prefix,
            sys.executable,
            "-W",
            "error",
            "-c",
            program,
            function.__code__.co_filename,
            function.__name__,
        ],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), **variables},
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@cache
def _prefix(kind, setup):
    for flags in (f"-{kind}", f"-r{kind}") if shutil.which("unshare") else ():
        prefix = ("unshare", flags, "sh", "-c", f'PATH="$PATH:/usr/sbin:/sbin"; {setup} && exec "$@"', "sh")
        if subprocess.run([*prefix, "true"], capture_output=True).returncode == 0:
            return prefix
    return None
