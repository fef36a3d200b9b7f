"""Delay and CPU at 8 channels and 250 Hz, beside Timeflux. Run as `python -m benchmarks.live_delay`.

Each system reads the same emulated Cyton, and this process times when each result arrives over a WebSocket.
No system reports its own delay. Linux only. docs/methods/speed.md has the method.
"""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path
from websockets.sync.client import ClientConnection, connect

from benchmarks.serving import PATIENCE_S, cpu_s, muloop_serve, print_table
from benchmarks.timed_cyton import CHANNELS, RATE_HZ, TimedCyton, timed_cyton

PEERS = Path(__file__).parent / "peers"
TIMEFLUX = ("timeflux==0.17.2", "timeflux-dsp==0.3.4", "timeflux-ui==0.6.4", "brainflow", "setuptools<82")
SETTLE_S = 2
MULOOP_S = 40
PEER_S = 12


@dataclass(frozen=True)
class Graph:
    cycles_per_s: int
    """0 is as fast as it can."""
    window: str = "Window"
    """`Slide` ends its windows at fixed samples, as muloop does. `Window` takes the newest samples."""
    light: bool = False
    """Only a band-pass and log variance, with no recording."""
    aligned: bool = False
    """Its source waits for each window's last sample, which none of Timeflux's own does."""

    @property
    def label(self) -> str:
        cycles = f"{self.cycles_per_s or 'unlimited'} cycles a second"
        pipeline = "light pipeline" if self.light else "same pipeline"
        return f"Timeflux, {pipeline}, `{self.window}`, {'a waiting source' if self.aligned else cycles}"


GRAPHS = (
    Graph(100, "Slide"),
    Graph(1000, "Slide"),
    Graph(10),
    Graph(100),
    Graph(1000),
    Graph(0),
    Graph(0, aligned=True),
    Graph(0, light=True),
    Graph(0, light=True, aligned=True),
)


@dataclass(frozen=True)
class Figures:
    results: int
    median_ms: float
    p99_ms: float
    most_ms: float
    core_share: float


def measure(
    cyton: TimedCyton,
    link: ClientConnection,
    sample_of: Callable[[str], int | None],
    pid: int,
    seconds: float,
) -> Figures:
    """`sample_of` gives the end of the window that a message is the result of, if it is one."""
    delays_ms: list[float] = []
    first: tuple[float, float] | None = None
    while True:
        message = link.recv(PATIENCE_S)
        now_s = time.perf_counter()
        if (sample := sample_of(str(message))) is None or sample < SETTLE_S * RATE_HZ:
            continue
        if first is None:
            first = now_s, cpu_s(pid)
            continue
        delays_ms.append(1000 * (now_s - cyton.due_s(sample)))
        if now_s > first[0] + seconds:
            assert min(delays_ms) > 0, "a result came before its sample was due"
            median_ms, p99_ms, most_ms = np.percentile(delays_ms, (50, 99, 100)).tolist()
            return Figures(
                len(delays_ms), median_ms, p99_ms, most_ms, (cpu_s(pid) - first[1]) / (now_s - first[0])
            )


def muloop() -> Figures:
    def sample_of(text: str) -> int | None:
        message = json.loads(text)
        events = message["events"] if message["type"] == "update" else ()
        return next((int(event["sample"]) for event in events if event["type"] == "evidence"), None)

    with timed_cyton() as cyton, muloop_serve() as server, server.socket() as link:
        wiring = {"inputs": [{"name": name} for name in CHANNELS]}
        run_id = server.start_run(
            source={"kind": "brainflow", "board": "cyton", "serial_port": cyton.port, "wiring": wiring},
            decoding={"channels": CHANNELS},
        )
        figures = measure(cyton, link, sample_of, server.pid, MULOOP_S)
        assert server.run(run_id)["lost_samples"] == 0
        return figures


def floor() -> Figures:
    port = _free_port()
    with (
        timed_cyton() as cyton,
        _peer([sys.executable, PEERS / "bare_socket.py", cyton.port, str(port)], port, "/") as (pid, link),
    ):
        return measure(cyton, link, int, pid, PEER_S)


def timeflux(environment: Path, graph: Graph) -> Figures:
    def sample_of(text: str) -> int | None:
        message = json.loads(text)
        return int(next(iter(message["payload"]["data"]))) if message["command"] == "stream" else None

    port = _free_port()
    with timed_cyton() as cyton, tempfile.TemporaryDirectory() as folder:
        app = Path(folder) / "app.json"
        app.write_text(json.dumps(_timeflux_app(graph, cyton.port, port, Path(folder))))
        with _peer([environment / "bin" / "timeflux", app], port, "/ws?uuid=benchmark") as (pid, link):
            link.send(json.dumps({"command": "subscribe", "payload": "result"}))
            return measure(cyton, link, sample_of, pid, PEER_S)


def timeflux_environment() -> Path:
    """Timeflux pins an old NumPy, so it is installed apart, once."""
    folder = user_cache_path("muloop-benchmarks") / "timeflux"
    installed = folder / "installed.txt"
    if not installed.exists() or installed.read_text().split() != list(TIMEFLUX):
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run(
            [folder / "bin" / "pip", "install", "--quiet", *TIMEFLUX], check=True, stdout=sys.stderr
        )
        installed.write_text("\n".join(TIMEFLUX))
    return folder


def _timeflux_app(graph: Graph, serial_port: str, port: int, folder: Path) -> dict[str, object]:
    def iir(**settings: object) -> tuple[str, str, object]:
        return "timeflux_dsp.nodes.filters", "IIRFilter", {"order": 2, "rate": RATE_HZ, **settings}

    recording = None if graph.light else str(folder / "recording")
    spans = {
        "Slide": {"length": 1, "step": 0.1},
        "Window": {"length": RATE_HZ, "step": RATE_HZ // 10, "index": "sample"},
    }
    nodes = {
        "eeg": (
            "timeflux_nodes",
            "Cyton",
            {"port": serial_port, "aligned": graph.aligned, "recording": recording},
        ),
        "notch": iir(frequencies=[47, 63], filter_type="bandstop"),
        "band": iir(frequencies=[8, 30]),
        "window": ("timeflux.nodes.window", graph.window, spans[graph.window]),
        "feature": ("timeflux_nodes", "Riemann", {"n_channels": len(CHANNELS)}),
        "ui": ("timeflux_ui.nodes.ui", "UI", {"host": "127.0.0.1", "port": port}),
    }
    if graph.light:
        del nodes["notch"]
        nodes["feature"] = ("timeflux_nodes", "LogVariance", {})
    edges = pairwise([*list(nodes)[:-1], "ui:result"])
    described = {
        "id": "delay",
        "rate": graph.cycles_per_s,
        "nodes": [
            dict(zip(("id", "module", "class", "params"), (name, *node), strict=True))
            for name, node in nodes.items()
        ],
        "edges": [{"source": source, "target": target} for source, target in edges],
    }
    return {"graphs": [described]}


@contextmanager
def _peer(command: list[str | Path], port: int, path: str) -> Iterator[tuple[int, ClientConnection]]:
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


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def main() -> None:
    environment = timeflux_environment()
    bare, ours = floor(), muloop()
    theirs = {graph.label: timeflux(environment, graph) for graph in GRAPHS}
    rows = [
        (
            label,
            each.results,
            *(f"{value:.2f}" for value in (each.median_ms, each.p99_ms, each.most_ms)),
            f"{each.core_share:.1%}",
            f"{ours.median_ms / each.median_ms:.2f}" if label in theirs else "",
            f"{ours.core_share / each.core_share:.2f}" if label in theirs else "",
        )
        for label, each in {"Floor: a bare WebSocket send": bare, "muloop": ours, **theirs}.items()
    ]
    header = ("System", "Results", "Median (ms)", "99th percentile", "Most", "Share of a core")
    print_table((*header, "muloop's median to it", "muloop's CPU to it"), rows)


if __name__ == "__main__":
    main()
