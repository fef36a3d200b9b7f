"""Installs and runs Timeflux for `benchmarks.live_delay`."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from platformdirs import user_cache_path
from websockets.sync.client import ClientConnection

from benchmarks.peer_process import free_port, peer_process
from benchmarks.timed_cyton import CHANNELS, RATE_HZ

TIMEFLUX = ("timeflux==0.17.2", "timeflux-dsp==0.3.4", "timeflux-ui==0.6.4", "brainflow", "setuptools<82")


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


@contextmanager
def timeflux(graph: Graph, serial_port: str | None) -> Iterator[tuple[int, ClientConnection]]:
    """Its process, and a socket with its results. With no Cyton's port, samples come by the clock."""
    command, port = _environment() / "bin" / "timeflux", free_port()
    with tempfile.TemporaryDirectory() as folder:
        app = Path(folder) / "app.json"
        app.write_text(json.dumps(_app(graph, serial_port, port, Path(folder))))
        with peer_process([command, app], port, "/ws?uuid=benchmark") as (pid, link):
            link.send(json.dumps({"command": "subscribe", "payload": "result"}))
            yield pid, link


def window_end(text: str) -> int | None:
    message = json.loads(text)
    return int(next(iter(message["payload"]["data"]))) if message["command"] == "stream" else None


def _environment() -> Path:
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


def _app(graph: Graph, serial_port: str | None, port: int, folder: Path) -> dict[str, object]:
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
            "Eeg",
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
