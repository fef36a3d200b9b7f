"""The cutting of an epoch after each flash from a raw stream, in live runs and offline evaluation alike."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from math import ceil

import numpy as np

from muloop.core.base import Bools, Floats, Ints, Samples
from muloop.core.cues import Flash
from muloop.dsp.filters import Filter, band_pass

EPOCH_BAND_HZ = (1.0, 12.0)
EPOCH_RATE_HZ = 32
EPOCH_POINTS = 26
EPOCH_S = EPOCH_POINTS / EPOCH_RATE_HZ

LATEST_S = 10.0
"""A flash may be told this long after its onset."""

JUMP_UV = 5000.0
"""A step between two raw samples that no brain and no mains hum makes."""
ARTEFACT_UV = 500.0
"""The most that the filtered signal may reach."""
ARTEFACT_SETTLE_S = 2.0
"""The filter's ringing falls from `ARTEFACT_UV` to a few µV in this time."""
GAP_SETTLE_S = 0.25
FLAT_UV = 0.01
"""An epoch that stays under this on every channel comes from no head."""


@dataclass(frozen=True, eq=False)
class Epoch:
    """A flash and the filtered, downsampled EEG that followed it."""

    flash: Flash
    signal: Floats | None
    """µV, (n_channels, EPOCH_POINTS). None if it is unusable: it holds a gap or a gross artefact or comes
    just after one, too few channels are good, it is not wholly inside the stream, or it was told too late."""
    estimated: frozenset[int] = frozenset()
    """The rows that were estimated from the others, since their electrodes were bad."""


def epoch_times_s() -> Floats:
    """Return the time of the middle of each of an epoch's points, from the flash's onset."""
    return (np.arange(EPOCH_POINTS, dtype=np.float64) + 0.5) / EPOCH_RATE_HZ


Repair = Callable[[int, Floats, Bools], Floats | None]
"""Takes an epoch's onset, its signal and the channels with a gap or a gross artefact. None is unusable."""


def _whole_or_none(onset: int, signal: Floats, spoiled: Bools) -> Floats | None:
    return None if spoiled.any() else signal


def epoch_samples(rate_hz: float) -> int:
    """Return how many samples after its onset a flash's epoch is complete."""
    return len(_bin_means(rate_hz))


class EpochCutter:
    """A cutter that gives one epoch for each flash, the same however the samples are divided into chunks."""

    def __init__(self, n_channels: int, rate_hz: float, repair: Repair = _whole_or_none) -> None:
        self._repair = repair
        self._filter = _GuardedFilter(n_channels, rate_hz)
        self._resample = _bin_means(rate_hz)
        self.epoch_samples = len(self._resample)
        """A flash's epoch is complete this many samples after its onset."""
        self._latest_samples = round(LATEST_S * rate_hz)
        self._step_samples = round(4 * rate_hz)
        capacity = self._latest_samples + self._step_samples
        self._ring: Floats = np.zeros((capacity, n_channels))
        self._unusable: Bools = np.zeros((capacity, n_channels), dtype=bool)
        self._n_samples = 0
        self._waiting: list[tuple[int, int, Flash]] = []
        self._order = count()

    def expect(self, flash: Flash) -> None:
        """Register a flash, at any time before its onset or up to `LATEST_S` after it."""
        heapq.heappush(self._waiting, (flash.onset_sample, next(self._order), flash))

    def push(self, chunk: Samples | Floats) -> list[Epoch]:
        """Take the next raw samples, which may be none, and return the epochs that are now complete."""
        epochs = self._complete(earliest=max(0, self._n_samples - self._latest_samples))
        for start in range(0, chunk.shape[1], self._step_samples):
            filtered, unusable = self._filter(chunk[:, start : start + self._step_samples])
            places = self._places(self._n_samples, filtered.shape[1])
            self._ring[places], self._unusable[places] = filtered.T, unusable.T
            self._n_samples += filtered.shape[1]
            epochs += self._complete(earliest=0)
        return epochs

    def finish(self) -> list[Epoch]:
        """End the stream and return the epochs still owed. Those that it cut short are unusable."""
        epochs = self.push(np.empty((self._ring.shape[1], 0), dtype=np.float32))
        epochs += [Epoch(flash, None) for _, _, flash in sorted(self._waiting)]
        self._waiting.clear()
        return epochs

    def _complete(self, earliest: int) -> list[Epoch]:
        epochs = []
        while self._waiting and self._waiting[0][0] + self.epoch_samples <= self._n_samples:
            onset, _, flash = heapq.heappop(self._waiting)
            epochs.append(Epoch(flash, self._cut(onset) if onset >= earliest else None))
        return epochs

    def _cut(self, onset: int) -> Floats | None:
        places = self._places(onset, self.epoch_samples)
        spoiled = np.asarray(self._unusable[places].any(axis=0))
        epoch = self._repair(onset, self._ring[places].T @ self._resample, spoiled)
        return None if epoch is None or np.abs(epoch).max() < FLAT_UV else epoch

    def _places(self, start: int, length: int) -> Ints:
        return np.arange(start, start + length, dtype=np.int64) % len(self._ring)


class _GuardedFilter:
    """The band-pass, kept from ringing at lost samples and jumps, and saying which outputs to distrust."""

    def __init__(self, n_channels: int, rate_hz: float) -> None:
        self._band_pass = Filter(band_pass(EPOCH_BAND_HZ, rate_hz, order=3))
        self._gap_samples = ceil(GAP_SETTLE_S * rate_hz)
        self._artefact_samples = ceil(ARTEFACT_SETTLE_S * rate_hz)
        self._last_raw: Floats = np.full((n_channels, 1), np.nan)
        self._last_level: Floats = np.zeros((n_channels, 1))
        self._unusable_for: Ints = np.zeros((n_channels, 1), dtype=np.int64)

    def __call__(self, chunk: Samples | Floats) -> tuple[Floats, Bools]:
        raw = np.concatenate([self._last_raw, chunk], axis=1, dtype=np.float64)
        lost = ~np.isfinite(raw)
        if lost.any():
            last_known = np.maximum.accumulate(np.where(lost, 0, np.arange(raw.shape[1])), axis=1)
            raw = np.take_along_axis(raw, last_known, axis=1)
        self._last_raw = raw[:, -1:]

        # The band-pass ignores offsets, so the signal can be rebuilt from its steps, less the absurd ones.
        steps = np.nan_to_num(np.diff(raw, axis=1))
        jumped = np.abs(steps) > JUMP_UV
        steps[jumped] = 0
        level = np.cumsum(np.concatenate([self._last_level, steps], axis=1), axis=1)[:, 1:]
        self._last_level = level[:, -1:]
        filtered = self._band_pass(level)

        artefact = jumped | (np.abs(filtered) > ARTEFACT_UV)
        settle = np.where(artefact, self._artefact_samples, lost[:, 1:] * self._gap_samples)
        index = np.arange(settle.shape[1])
        clean_from = np.maximum(np.maximum.accumulate(index + settle, axis=1), self._unusable_for)
        self._unusable_for = clean_from[:, -1:] - len(index)
        return filtered, index < clean_from


def _bin_means(rate_hz: float) -> Floats:
    """(n_samples, EPOCH_POINTS): each point is the mean over its 1/32 s, which keeps mains from aliasing."""
    width = rate_hz / EPOCH_RATE_HZ
    # A sample stands for the half step to each side of it; this keeps every rate's points aligned.
    edges = np.arange(EPOCH_POINTS + 1) * width + 0.5
    starts = np.arange(ceil(edges[-1]))[:, None]
    return np.asarray(np.diff(np.clip(edges - starts, 0, 1), axis=1) / width)
