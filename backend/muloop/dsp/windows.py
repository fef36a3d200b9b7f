"""Sliding windows over a stream of blocks, and the features that decoders take from them."""

from collections.abc import Sequence

import numpy as np

from muloop.core.base import Floats, Ints
from muloop.dsp.filters import Band, Filter, band_pass

POWER_FLOOR_UV2 = 1e-6
"""Keeps the logarithm of a flat channel finite."""


class SlidingWindows:
    """Before the stream's start there are zeros."""

    def __init__(self, n_rows: int, window_samples: int) -> None:
        self._length = window_samples
        self._tail: Floats = np.zeros((n_rows, window_samples))

    def __call__(self, block: Floats, ends: Ints) -> Floats:
        """The windows that end before `block[:, ends]`, as (n_windows, n_rows, window_samples)."""
        joined = np.concatenate([self._tail, block], axis=1)
        self._tail = joined[:, -self._length :]
        return np.stack([joined[:, end : end + self._length] for end in ends])


class BandPower:
    def __init__(
        self, bands: Sequence[Band], n_channels: int, rate_hz: float, window_samples: int, order: int = 4
    ) -> None:
        self._filters = [Filter(band_pass(band, rate_hz, order)) for band in bands]
        self._windows = SlidingWindows(len(bands) * n_channels, window_samples)

    def __call__(self, block: Floats, ends: Ints) -> Floats:
        """The natural log of power in µV², as (n_windows, n_bands, n_channels)."""
        squares = np.concatenate([band(block) for band in self._filters]) ** 2
        power = self._windows(squares, ends).mean(axis=2)
        return np.asarray(np.log(power + POWER_FLOOR_UV2)).reshape(len(ends), len(self._filters), -1)


class BandCovariance:
    def __init__(
        self, band: Band, n_channels: int, rate_hz: float, window_samples: int, order: int = 4
    ) -> None:
        self._filter = Filter(band_pass(band, rate_hz, order))
        self._windows = SlidingWindows(n_channels, window_samples)

    def __call__(self, block: Floats, ends: Ints) -> Floats:
        """Covariances in µV², as (n_windows, n_channels, n_channels)."""
        windows = self._windows(self._filter(block), ends)
        return np.asarray(windows @ windows.transpose(0, 2, 1) / windows.shape[2])
