"""Runs another program that serves a WebSocket on loopback."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from websockets.sync.client import ClientConnection, connect

from benchmarks.serving import PATIENCE_S

PEERS = Path(__file__).parent / "peers"


@contextmanager
def peer_process(command: list[str | Path], port: int, path: str) -> Iterator[tuple[int, ClientConnection]]:
    variables = os.environ | {"PYTHONPATH": str(PEERS), "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(command, env=variables, stdout=log, stderr=log, start_new_session=True) as process,
    ):
        try:
            deadline_s, link = time.monotonic() + PATIENCE_S, None
            while link is None:
                assert process.poll() is None, "the peer has ended"
                assert time.monotonic() < deadline_s, "the peer does not listen"
                time.sleep(0.1)
                with suppress(ConnectionRefusedError):
                    link = connect(
                        f"ws://127.0.0.1:{port}{path}", proxy=None, compression=None, close_timeout=1
                    )
            with link:
                yield process.pid, link
        except Exception:
            log.seek(0)
            print(log.read(), file=sys.stderr)
            raise
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])
