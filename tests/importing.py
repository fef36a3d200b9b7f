"""What the tests of imports and exports share."""

import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from muloop.cli.main import main


@contextmanager
def physionet_mirror(monkeypatch, real_data):
    """Stands in for PhysioNet on loopback. `spoil` maps a file's name to a function of its bytes."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = real_data / "eegmmidb" / self.path.lstrip("/")
            mirror.asked.append(path.name)
            if not path.is_file():
                self.send_error(404)
                return
            content = path.read_bytes()
            self.send_response(200)
            self.send_header("content-length", str(len(content)))
            self.end_headers()
            self.wfile.write(mirror.spoil.get(path.name, bytes)(content))

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mirror:
        mirror.asked, mirror.spoil = [], {}
        monkeypatch.setenv("MULOOP_PHYSIONET_URL", f"http://127.0.0.1:{mirror.server_port}")
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=mirror.serve_forever, args=(0.02,)).start()
        try:
            yield mirror
        finally:
            mirror.shutdown()


def command(monkeypatch, capsys, *arguments):
    """The command's complaint if it has one, its stdout and its stderr."""
    monkeypatch.setattr(sys, "argv", ["muloop", *map(str, arguments)])
    with pytest.raises(SystemExit) as end:
        main()
    return end.value.code or None, *capsys.readouterr()


def table_without_rate(n_rows=3000):
    """CSV of 15 µV noise, with `go` and `stop` by turns every 400 rows."""
    values = np.random.default_rng(0).normal(0, 15, (n_rows, 2))
    events = {row: ("stop", "go")[row // 400 % 2] for row in range(0, n_rows, 400)}
    lines = (f"{a:.3f},{b:.3f},{events.get(row, '')}" for row, (a, b) in enumerate(values))
    return "\n".join(["C3,C4,Event", *lines, ""]).encode()
