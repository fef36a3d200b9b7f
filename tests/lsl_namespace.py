"""LSL multicasts and binds every interface, so its tests run in a network that has only loopback."""

import os
import socket
from importlib.util import find_spec

from tests.namespaces import call_unshared, cannot_test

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
_LOOPBACK_UP = "ip link set lo up"


def run_isolated(function, folder):
    """Calls a module's function, which takes no arguments, in a process and a network of its own."""
    if not find_spec("pylsl"):
        cannot_test("LSL tests need pylsl")
    config = folder / "lsl_api.cfg"
    config.write_text(_CONFIG)
    call_unshared(function, "n", _LOOPBACK_UP, LSLAPICFG=str(config), MULOOP_OUTER_NETWORK=_network())


def isolated_pylsl():
    """pylsl, for a function that `run_isolated` called."""
    assert os.environ.get("MULOOP_OUTER_NETWORK", _network()) != _network(), "not in a namespace of its own"
    assert socket.if_nameindex()[0][1] == "lo"
    import pylsl

    return pylsl


def _network():
    return os.readlink("/proc/self/ns/net")  # noqa: PTH115 - the link's text, not a path
