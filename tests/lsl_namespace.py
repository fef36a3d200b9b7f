"""LSL multicasts and binds every interface, so its tests run in a network that has only loopback."""

import os
import socket
import subprocess
import sys
from functools import cache
from importlib.util import find_spec

import pytest

_CONFIG = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
"""
_LOOPBACK_UP = ("sh", "-c", 'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"', "sh")


@cache
def _prefix():
    for flags in ("-n", "-rn"):
        prefix = ("unshare", flags, *_LOOPBACK_UP)
        try:
            if subprocess.run([*prefix, "true"], capture_output=True).returncode == 0:
                return prefix
        except OSError:
            return None
    return None


def run_isolated(function, folder):
    """Calls a module's function, which takes no arguments, in a process and a network of its own."""
    if not (_prefix() and find_spec("pylsl")):
        reason = "LSL tests need pylsl and a network namespace (unshare and ip)"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    config = folder / "lsl_api.cfg"
    config.write_text(_CONFIG)
    program = "import runpy, sys; runpy.run_path(sys.argv[1])[sys.argv[2]]()"
    done = subprocess.run(
        [
            *_prefix(),
            sys.executable,
            "-W",
            "error",
            "-c",
            program,
            function.__code__.co_filename,
            function.__name__,
        ],
        env=os.environ
        | {
            "LSLAPICFG": str(config),
            "PYTHONPATH": os.pathsep.join(sys.path),
            "MULOOP_OUTER_NETWORK": _network(),
        },
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def isolated_pylsl():
    """pylsl, for a function that `run_isolated` called."""
    assert os.environ.get("MULOOP_OUTER_NETWORK", _network()) != _network(), "not in a namespace of its own"
    assert socket.if_nameindex()[0][1] == "lo"
    import pylsl

    return pylsl


def _network():
    return os.readlink("/proc/self/ns/net")  # noqa: PTH115 - the link's text, not a path
