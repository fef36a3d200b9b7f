"""Nodes for the graphs of `benchmarks.live_delay`. This runs in Timeflux's own environment.

They do less than the stock nodes would. A row's index, in milliseconds, is the count of samples so far.
"""

import time
from pathlib import Path

import numpy as np
import pandas as pd  # type: ignore[import-untyped]
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams
from timeflux.core.node import Node  # type: ignore[import-not-found]

HOP_SAMPLES = 25
RATE_HZ = 250


class _ClockedBoard:
    """Noise, of which sample n can be had from n / 250 s on `time.perf_counter`."""

    def __init__(self) -> None:
        self._noise = np.random.default_rng(0).normal(0, 20, (9, 60 * RATE_HZ))
        self.taken = int(time.perf_counter() * RATE_HZ) // HOP_SAMPLES * HOP_SAMPLES

    def get_board_data_count(self) -> int:
        return int(time.perf_counter() * RATE_HZ) - self.taken

    def get_board_data(self, count: int | None) -> np.ndarray:
        start, count = self.taken % (30 * RATE_HZ), count or self.get_board_data_count()
        self.taken += count
        return self._noise[:, start : start + count]


class Eeg(Node):  # type: ignore[misc]
    """Gives what has come since the last cycle, or if `aligned` waits for each hop's last sample.

    It records as cheaply as can be, by appending to a file, in place of Timeflux's HDF5 node.
    """

    def __init__(self, port: str | None, aligned: bool, recording: str | None) -> None:
        if port:
            parameters = BrainFlowInputParams()
            parameters.serial_port = port
            BoardShim.disable_board_logger()
            self._board, self._samples = BoardShim(BoardIds.CYTON_BOARD, parameters), 0
            self._board.prepare_session()
            self._board.start_stream()
        else:
            self._board = _ClockedBoard()
            self._samples = self._board.taken
        self._aligned = aligned
        self._file = Path(recording).open("wb", buffering=0) if recording else None  # noqa: SIM115

    def update(self) -> None:
        if self._aligned and isinstance(self._board, _ClockedBoard):
            time.sleep(max((self._samples + HOP_SAMPLES) / RATE_HZ - time.perf_counter(), 0))
        while self._aligned and (missing := HOP_SAMPLES - self._board.get_board_data_count()) > 0:
            time.sleep(max((missing - 1) / RATE_HZ, 0.0002))
        eeg = self._board.get_board_data(HOP_SAMPLES if self._aligned else None)[1:9].T
        if len(eeg):
            if self._file:
                self._file.write(eeg.astype(np.float32).tobytes())
            counts = self._samples + 1 + np.arange(len(eeg))
            self._samples += len(eeg)
            self.o.data = pd.DataFrame(eeg, index=counts.astype("datetime64[ms]"))
            self.o.meta = {"rate": RATE_HZ}


class Riemann(Node):  # type: ignore[misc]
    """A covariance, a running centre, the tangent vector and a linear classifier, in plain NumPy."""

    def __init__(self, n_channels: int) -> None:
        self._root = self._whitener = np.eye(n_channels)
        self._upper = np.triu_indices(n_channels)
        self._weights = np.ones(len(self._upper[0]))
        self._windows = 0

    def update(self) -> None:
        if not self.i.ready():
            return
        window = self.i.data.to_numpy()
        covariance = window.T @ window / len(window)
        if self._windows % 2 == 0:
            values, vectors = np.linalg.eigh(self._whitener @ covariance @ self._whitener)
            step = vectors * values ** max(2 / (self._windows + 2), 1 / 150) @ vectors.T
            values, vectors = np.linalg.eigh(self._root @ step @ self._root)
            self._root, self._whitener = (vectors * values**power @ vectors.T for power in (0.5, -0.5))
        self._windows += 1
        values, vectors = np.linalg.eigh(self._whitener @ covariance @ self._whitener)
        log_odds = (vectors * np.log(values) @ vectors.T)[self._upper] @ self._weights
        self.o.data = pd.DataFrame([[log_odds]], index=self.i.data.index[-1:])


class LogVariance(Node):  # type: ignore[misc]
    def update(self) -> None:
        if self.i.ready():
            window = self.i.data
            self.o.data = pd.DataFrame(np.log(window.to_numpy().var(axis=0))[None], index=window.index[-1:])
