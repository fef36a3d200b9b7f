import errno
import socket
from collections.abc import Callable

import uvicorn

from muloop.core.errors import MuloopError
from muloop.lab.lab import Lab
from muloop.server.app import create_app

LARGEST_MESSAGE_BYTES = 64 * 1024
_WINDOWS_ADDRESS_IN_USE = 10048


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        if error.errno in (errno.EADDRINUSE, _WINDOWS_ADDRESS_IN_USE):
            raise MuloopError(
                f"Port {port} is in use, perhaps by another muloop; choose one with --port."
            ) from error
        raise MuloopError(
            f"Cannot listen on {host} port {port} ({error.strerror}); check --host and --port."
        ) from error
    # Accepted sockets inherit this; without it a small message can wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def make_server(lab: Lab, host: str) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(lab, host),
        log_level="warning",
        ws="websockets-sansio",
        ws_max_size=LARGEST_MESSAGE_BYTES,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(config)


def serve(host: str, port: int, announce: Callable[[str, Lab], None]) -> None:
    """Serves until interrupted. A live run is then stopped cleanly."""
    with listen(host, port) as listener, Lab() as lab:
        server = make_server(lab, host)
        announce(address_of(listener), lab)
        server.run([listener])
