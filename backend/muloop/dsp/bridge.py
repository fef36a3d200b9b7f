"""The bridging of lost samples, so that filters get a finite signal."""

import numpy as np

from muloop.core.base import Bools, Floats, Samples
from muloop.dsp.amplitude import exceeds

_CLIP_UV = 1e6


class Bridge:
    """A stage that rebuilds a signal from its steps, so it is finite, starts at 0 and is flat in gaps."""

    def __init__(self, n_rows: int) -> None:
        self._last_raw: Floats = np.full((n_rows, 1), np.nan)
        self._level: Floats = np.zeros((n_rows, 1))
        self._offset: Floats | None = None
        self.moved: Bools = np.zeros(n_rows, dtype=bool)
        """The rows that changed during the last block."""
        self.whole = True
        """No value of the last block was lost or absurd."""

    def __call__(self, samples: Samples | Floats) -> Floats:
        """Return the next raw block, (n_rows, n_samples), with its gaps bridged."""
        raw = samples.astype(np.float64, copy=False)
        self.whole = not exceeds(raw, _CLIP_UV)
        if self.whole and self._offset is not None:
            # With no step to leave out, their sum is the signal less a constant.
            bridged = raw - self._offset
            self.moved = np.logical_or.reduce(raw != self._last_raw, axis=1)
        else:
            raw = np.where(np.isfinite(raw), raw.clip(-_CLIP_UV, _CLIP_UV), np.nan)
            steps = raw - np.concatenate([self._last_raw, raw[:, :-1]], axis=1)
            steps[np.isnan(steps)] = 0
            bridged = self._level + steps.cumsum(axis=1)
            self.moved = np.asarray(steps.any(axis=1))
            self._offset = raw[:, -1:] - bridged[:, -1:] if self.whole else None
        self._last_raw, self._level = raw[:, -1:], bridged[:, -1:]
        return bridged
