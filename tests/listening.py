"""Reads a live source as a run does."""

import time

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
