"""Takes the eyes' part out of a forehead channel, which carries brain rhythms too."""

import numpy as np
from scipy import signal

from muloop.core.base import Floats

N_INPUTS = 3
SLOW_HZ = 2.0
MIDDLE_HZ = 6.0
FAST_HZ = 30.0
HISTORY_S = 10.0
QUIET_SHARE = 0.3
QUIET_FLOOR_UV = 2.0
FLAT_UV = 0.1
GATE_SHUT, GATE_OPEN = 2.3, 3.8
"""In multiples of the quiet level."""


class _LowPass:
    """One biquad through `lfilter`, whose call costs a fraction of `sosfilt`'s."""

    def __init__(self, edge_hz: float, rate_hz: float) -> None:
        self._b, self._a = signal.butter(2, min(edge_hz, 0.4 * rate_hz), fs=rate_hz)
        self._state = np.zeros(2)

    def __call__(self, block: Floats) -> Floats:
        filtered, self._state = signal.lfilter(self._b, self._a, block, zi=self._state)
        return np.asarray(filtered)


class BlinkReference:
    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._filters = [_LowPass(hz, rate_hz) for hz in (SLOW_HZ, MIDDLE_HZ, FAST_HZ)]
        self._levels_uv: list[float] = []

    def __call__(self, reference: Floats) -> tuple[Floats, Floats]:
        """A model's inputs (N_INPUTS, n), and the gate (n,): 1 in a blink, 0 between blinks."""
        slow, middle, fast = (low_pass(reference) for low_pass in self._filters)
        size = np.hypot(middle, fast - slow)
        gate = np.clip((size / self._quiet_uv(size) - GATE_SHUT) / (GATE_OPEN - GATE_SHUT), 0, 1)
        return np.array([slow, gate * (middle - slow), gate * (fast - middle)]), gate

    def _quiet_uv(self, size: Floats) -> float:
        level_uv = float(size.mean())
        if level_uv < FLAT_UV:
            # Counting a flat stretch as quiet would hold the gate open once the signal is back.
            return np.inf
        self._levels_uv.append(level_uv)
        del self._levels_uv[: -max(1, round(HISTORY_S * self._rate_hz / len(size)))]
        return max(sorted(self._levels_uv)[int(QUIET_SHARE * len(self._levels_uv))], QUIET_FLOOR_UV)
