"""Prepares EEG for drawing."""

from collections.abc import Sequence

import numpy as np

from muloop.core.base import Floats, Samples
from muloop.core.montage import Montage
from muloop.dsp.blinks import reference_row
from muloop.dsp.bridge import Bridge
from muloop.dsp.filters import Filter, band_pass
from muloop.lab.streaming.messages import Traces

MAX_ROWS = 12
MIN_RATE_HZ = 100


class RowTracer:
    """Filters and thins some rows of a signal for the eye."""

    def __init__(self, montage: Montage, rows: Sequence[int], sections: Floats, least_rate_hz: float) -> None:
        self._rows = list(rows)
        self._names = montage.pick(self._rows).names
        self._step = max(1, int(montage.rate_hz // least_rate_hz))
        self._bridge = Bridge(len(self._rows))
        self._filter = Filter(sections)

    def __call__(self, samples: Samples, start_sample: int) -> Traces:
        raw = samples[self._rows]
        first = -start_sample % self._step
        kept = slice(first, None, self._step)
        values = self._filter(self._bridge(raw))[:, kept].round(1).astype(object)
        values[~np.isfinite(raw[:, kept])] = None
        return Traces(
            channels=self._names,
            start_sample=start_sample + first,
            step_samples=self._step,
            rows_uv=values.tolist(),
        )


class Tracer(RowTracer):
    """A run's traces: the blink reference, then the decoded channels."""

    def __init__(self, montage: Montage, decoded: Sequence[str]) -> None:
        reference = reference_row(montage)
        # A model may have channels that the signal lacks.
        rows = [row for row in map(montage.find, decoded) if row is not None] or range(len(montage.channels))
        shown = list(dict.fromkeys(rows if reference is None else [reference, *rows]))[:MAX_ROWS]
        sections = band_pass((1, min(35, 0.45 * montage.rate_hz)), montage.rate_hz)
        super().__init__(montage, shown, sections, MIN_RATE_HZ)
