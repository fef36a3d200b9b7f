"""Prepares EEG for drawing."""

from collections.abc import Iterable, Sequence

import numpy as np

from muloop.core.base import Floats, Samples
from muloop.core.events import ChannelsChanged, Event
from muloop.core.montage import AVERAGE_REFERENCE, Montage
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
        values = self._filtered(samples)[:, kept].round(1).astype(object)
        values[~np.isfinite(raw[:, kept])] = None
        return Traces(
            channels=self._names,
            start_sample=start_sample + first,
            step_samples=self._step,
            rows_uv=values.tolist(),
        )

    def _filtered(self, samples: Samples) -> Floats:
        return self._filter(self._bridge(samples[self._rows]))


class Tracer(RowTracer):
    """A run's traces: the blink reference, then the decoded channels.

    Bad channels are left out of an average reference, as they are for decoding, or they would fill every row.
    """

    def __init__(self, montage: Montage, decoded: Sequence[str]) -> None:
        reference = reference_row(montage)
        rows = montage.rows(decoded) or range(len(montage.channels))
        shown = list(dict.fromkeys(rows if reference is None else [reference, *rows]))[:MAX_ROWS]
        sections = band_pass((1, min(35, 0.45 * montage.rate_hz)), montage.rate_hz)
        super().__init__(montage, shown, sections, MIN_RATE_HZ)
        averaged = montage.rows_of_kind("eeg") if montage.names[-1] == AVERAGE_REFERENCE else []
        self._averaged = {montage.names[row]: row for row in averaged}
        self._in_average = np.isin(shown, averaged)
        self._average_bridge, self._average_filter = Bridge(len(averaged)), Filter(sections)
        self._bad: set[str] = set()

    def follow(self, events: Iterable[Event]) -> None:
        """Take the events that come with the next samples."""
        for event in events:
            if isinstance(event, ChannelsChanged):
                self._bad = {channel.name for channel in event.bad}

    def _filtered(self, samples: Samples) -> Floats:
        traces = super()._filtered(samples)
        if self._averaged:
            eeg = self._average_filter(self._average_bridge(samples[list(self._averaged.values())]))
            if good := [place for place, name in enumerate(self._averaged) if name not in self._bad]:
                traces[self._in_average] -= eeg[good].mean(axis=0)
        return traces
