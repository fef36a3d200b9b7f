"""Causal IIR filters. Each owns its state, so cutting a signal into other blocks changes no output."""

from functools import cache

import numpy as np
from scipy import signal

from muloop.core.base import Floats
from muloop.core.errors import MuloopError

Band = tuple[float, float]

HIGH_PASS_HZ = 0.5
# No decoder looks above 40 Hz, so both can go and nobody has to say where the lab is.
MAINS_HZ = (50, 60)


class Filter:
    """An IIR filter, given as second-order sections, that keeps its state between blocks."""

    def __init__(self, sections: Floats) -> None:
        self.sections = sections
        self._state: Floats | None = None

    def __call__(self, block: Floats) -> Floats:
        """Filter the next (n_channels, n_samples), which must be finite."""
        if self._state is None:
            # As if the first sample had always been there: an electrode's offset then causes no transient.
            self._state = signal.sosfilt_zi(self.sections)[:, None, :] * block[None, :, :1]
        filtered, self._state = signal.sosfilt(self.sections, block, zi=self._state)
        return np.asarray(filtered)


def require_rate(high_hz: float, rate_hz: float) -> None:
    """Raise `MuloopError` unless the sampling rate is more than twice `high_hz`."""
    if rate_hz <= 2 * high_hz:
        raise MuloopError(
            f"The signal is sampled at {rate_hz:g} Hz, too slowly for a band that reaches {high_hz:g} Hz; "
            f"record at more than {2 * high_hz:g} Hz."
        )


def band_pass(band: Band, rate_hz: float, order: int = 4) -> Floats:
    """Return the second-order sections of a Butterworth band-pass with `order` poles at each edge."""
    require_rate(band[1], rate_hz)
    return np.asarray(signal.butter(order, band, "bandpass", fs=rate_hz, output="sos"))


@cache
def band_pass_within(band: Band, rate_hz: float, order: int) -> Floats:
    """Return a `band_pass` whose edges are lowered where the rate is too low for them."""
    top_hz = 0.49 * rate_hz
    return band_pass((band[0] if band[0] < top_hz else top_hz / 2, min(band[1], top_hz)), rate_hz, order)


def high_pass(edge_hz: float, rate_hz: float, order: int = 2) -> Floats:
    """Return the second-order sections of a Butterworth high-pass."""
    require_rate(edge_hz, rate_hz)
    return np.asarray(signal.butter(order, edge_hz, "highpass", fs=rate_hz, output="sos"))


def low_pass(edge_hz: float, rate_hz: float, order: int = 4) -> Floats:
    """Return the second-order sections of a Butterworth low-pass."""
    require_rate(edge_hz, rate_hz)
    return np.asarray(signal.butter(order, edge_hz, "lowpass", fs=rate_hz, output="sos"))


def notch(mains_hz: float, rate_hz: float) -> Floats:
    """Return the second-order section of a notch at the mains frequency."""
    require_rate(mains_hz, rate_hz)
    return np.asarray(signal.tf2sos(*signal.iirnotch(mains_hz, Q=15, fs=rate_hz)))


@cache
def mains_notches(rate_hz: float) -> tuple[Floats, ...]:
    """Return the notches at both mains frequencies, as far as the rate allows."""
    return tuple(notch(mains_hz, rate_hz) for mains_hz in MAINS_HZ if 2 * mains_hz < rate_hz)


@cache
def wide_band(rate_hz: float) -> Floats:
    """Return the second-order sections that remove an electrode's offset, its slow drift and mains hum."""
    return np.concatenate([high_pass(HIGH_PASS_HZ, rate_hz), *mains_notches(rate_hz)])
