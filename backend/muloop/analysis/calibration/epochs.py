"""The segments of a recording around its left and right cues, which are all that a calibration reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from muloop.analysis.calibration.report import CuedTrial
from muloop.core.base import Floats, Samples
from muloop.core.cues import Cue
from muloop.core.events import InputApplied
from muloop.core.recording import Recording
from muloop.dsp.conditioning import wide_band_signal

REACTION_S = 0.5
"""Imagery takes about this long to show, so a trial starts this long after its cue."""

MAX_CUE_S = 8.0

LEAD_S = 3.0
"""What is read before a trial. The narrowest filter has forgotten anything earlier."""


@dataclass(frozen=True)
class CueSegment:
    """The segment of a recording around one left or right cue. Its samples are read on demand."""

    recording: Recording
    cue: Cue
    trial: CuedTrial
    marks: Sequence[InputApplied] = ()
    """The experimenter's marks of channels, in the whole recording."""

    @property
    def lead_samples(self) -> int:
        """The number of samples that are read before the trial, in which filters settle."""
        return self.recording.montage.samples(LEAD_S)

    @property
    def span(self) -> tuple[int, int]:
        """The trial's first sample, and the one after its last."""
        montage, onset = self.recording.montage, self.cue.onset_sample
        stop = min(self.cue.end_sample, onset + montage.samples(MAX_CUE_S), self.recording.n_samples)
        return onset + montage.samples(REACTION_S), stop

    def read(self, rows: list[int]) -> Samples:
        """Return the samples of the lead, then of the trial. Any outside the recording count as lost."""
        start, stop = self.span[0] - self.lead_samples, self.span[1]
        samples = np.full((len(rows), max(stop - start, self.lead_samples)), np.nan, dtype=np.float32)
        if (first := max(start, 0)) < stop:
            samples[:, first - start : stop - start] = self.recording.read(first, stop)[rows]
        return samples

    def condition(self, samples: Samples) -> Floats:
        """Return what was read, high-passed and without mains hum as in a run."""
        return wide_band_signal(samples, self.recording.montage.rate_hz)


def segments_of(
    recording: Recording, cues: Sequence[Cue], marks: Sequence[InputApplied] = ()
) -> Iterator[CueSegment]:
    """Yield the segment of each left or right cue, numbered from 1."""
    sided = ((cue, cue.intent) for cue in cues if cue.intent == "left" or cue.intent == "right")
    for number, (cue, side) in enumerate(sided, start=1):
        onset_s = cue.onset_sample / recording.montage.rate_hz
        trial = CuedTrial(recording=recording.name, number=number, onset_s=onset_s, side=side)
        yield CueSegment(recording, cue, trial, marks)
