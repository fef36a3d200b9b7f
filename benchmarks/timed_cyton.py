"""A Cyton on a pseudo-terminal that sends each sample when it is due, from a process of its own."""

import multiprocessing
import os
import select
import time
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.sharedctypes import Synchronized

import numpy as np

from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from muloop.sources.source import Prompt

RATE_HZ = 250
CHANNELS = ("Fp1", "F3", "Fz", "F4", "C3", "Cz", "C4", "Pz")
_UV_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
_BLOCKS = 600


@dataclass(frozen=True)
class TimedCyton:
    port: str
    _started_s: "Synchronized[float]"

    def due_s(self, samples: int) -> float:
        """When the last of this many samples was due, on `time.perf_counter`, which processes share."""
        return self._started_s.value + samples / RATE_HZ


@contextmanager
def timed_cyton() -> Iterator[TimedCyton]:
    """It plays a simulated subject, blinks and all."""
    subject = SimulatedSubject(SimulatedSettings(), channels=CHANNELS)
    counts = np.round(np.hstack([subject.read(Prompt()) for _ in range(_BLOCKS)]) / _UV_PER_COUNT)
    values = [b"".join(int(count).to_bytes(3, signed=True) for count in sample) for sample in counts.T]
    board_end, host_end = os.openpty()
    tty.setraw(host_end)
    os.set_blocking(board_end, False)
    context = multiprocessing.get_context("fork")
    started_s = context.Value("d", 0.0)
    board = context.Process(target=_play, args=(board_end, values, started_s), daemon=True)
    board.start()
    try:
        yield TimedCyton(os.ttyname(host_end), started_s)
    finally:
        board.kill()
        board.join()
        os.close(board_end)
        os.close(host_end)


def _play(end: int, values: list[bytes], started_s: "Synchronized[float]") -> None:
    sent, start_s = 0, None
    while True:
        wait_s = None if start_s is None else max(0, start_s + (sent + 1) / RATE_HZ - time.perf_counter())
        if select.select([end], [], [], wait_s)[0]:
            for command in os.read(end, 100).decode("latin-1"):
                if command == "v":
                    os.write(end, b"OpenBCI V3 8-16 channel\n$$$")
                elif command == "b":
                    sent = 0
                    started_s.value = start_s = time.perf_counter()
                elif command == "s":
                    start_s = None
        else:
            with suppress(BlockingIOError):
                os.write(end, bytes([0xA0, sent % 256]) + values[sent % len(values)] + bytes(6) + b"\xc0")
            sent += 1
