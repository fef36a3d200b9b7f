"""Reads a live source as a run does."""

import threading
import time
from pathlib import Path

import numpy as np

from muloop.sources.source import Prompt


class Listener:
    def __init__(self, source):
        self.source = source
        self.count = 0
        self.reads = []
        """The samples of each read, the trouble after it, and the seconds that it took."""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.source.close()

    @property
    def samples(self):
        return np.hstack([samples for samples, _, _ in self.reads])

    @property
    def lost(self):
        return np.flatnonzero(np.isnan(self.samples).all(axis=0))

    def until(self, condition, timeout_s=60):
        deadline_s = time.monotonic() + timeout_s
        while not condition():
            start_s = time.monotonic()
            assert start_s < deadline_s, f"gave up after {self.count} samples: {self.source.trouble}"
            samples = self.source.read(Prompt())
            self.reads.append((samples, self.source.trouble, time.monotonic() - start_s))
            self.count += samples.shape[1]

    def take(self, count):
        """Reads at least so many more samples, and gives all so far."""
        goal = self.count + count
        self.until(lambda: self.count >= goal)
        return self.samples


def assert_nothing_spins():
    """A thread that spins is always ready to run, however busy the machine is."""

    def running():
        states = {}
        for task in Path("/proc/self/task").glob("*"):
            try:
                states[task.name] = (task / "stat").read_text().rpartition(") ")[2][0]
            except OSError:
                continue
        return {name for name, state in states.items() if state == "R" and name != own}

    own = str(threading.get_native_id())
    spinning = running()
    for _ in range(100):
        if not spinning:
            return
        time.sleep(0.01)
        spinning &= running()
    raise AssertionError(f"threads {spinning} spin")
