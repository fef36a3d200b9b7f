"""The real server in a process of its own, its CPU time and its memory."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx
from websockets.sync.client import ClientConnection, connect

PATIENCE_S = 120


@dataclass(frozen=True)
class Server:
    pid: int
    http: httpx.Client

    def start_run(self, **settings: object) -> int:
        reply = self.http.post("/api/runs", json={"subject": "S1", **settings})
        assert reply.is_success, reply.text
        return int(reply.json()["id"])

    def run(self, run_id: int) -> dict[str, Any]:
        return dict(self.http.get(f"/api/runs/{run_id}").raise_for_status().json())

    def ended(self, run_id: int) -> dict[str, Any]:
        """Waits for the end of a run that must complete."""
        with self.socket() as link:
            while True:
                message = json.loads(link.recv(PATIENCE_S))
                run = message["state"]["run"] if message.get("state") else {}
                if run.get("id") == run_id and run["status"] != "running":
                    assert run["status"] == "completed", run["fault"]
                    return dict(run)

    def socket(self, traces: bool = False) -> ClientConnection:
        query = f"token={self.http.params['token']}&traces={str(traces).lower()}"
        return connect(
            f"ws://{self.http.base_url.netloc.decode()}/api/live?{query}", proxy=None, max_size=None
        )


@contextmanager
def muloop_serve() -> Iterator[Server]:
    """On an empty data folder of its own."""
    command = [sys.executable, "-m", "muloop", "serve", "--port", "0", "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as home,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=os.environ | {"MULOOP_HOME": home}
        ) as process,
    ):
        try:
            assert process.stdout
            [(origin, token)] = re.findall(r"(http://[^/]+)/\?token=(\S+)", process.stdout.readline())
            with httpx.Client(
                base_url=origin, params={"token": token}, timeout=PATIENCE_S, trust_env=False
            ) as http:
                yield Server(process.pid, http)
        finally:
            process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)


def cpu_s(pid: int) -> float:
    """The CPU time of a process and its live children, with all their threads. Linux only."""
    process = Path(f"/proc/{pid}")
    children = (process / "task" / str(pid) / "children").read_text().split()
    return time.clock_gettime(_cpu_clock(pid)) + sum(cpu_s(int(each)) for each in children)


def _cpu_clock(pid: int) -> int:
    """The clock that `clock_getcpuclockid` gives, which Python lacks. /proc counts only in steps of 10 ms."""
    return ~pid << 3 | 2


def peak_memory_mb(pid: int) -> float:
    [kilobytes] = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kilobytes) / 1024
