"""The bad electrodes in a calibration's trials, found as in a live run."""

from collections import deque

import numpy as np

from muloop.analysis.calibration.epochs import CueSegment
from muloop.core.base import Bools, Samples
from muloop.core.events import MarkChannel
from muloop.core.montage import Montage
from muloop.dsp.channel_monitor import STEP_S
from muloop.dsp.electrodes import Electrodes

TOLERATED_S = 0.95
"""A trial is kept if a channel is out for no longer than this, as in a twitch, and is not reported."""


class TrialReader:
    """Reads one recording's trials in order, and judges its electrodes as if they followed each other."""

    def __init__(self, first: CueSegment, channels: Montage) -> None:
        self._montage, self._marks = first.recording.montage, deque(first.marks)
        self._rows = [self._montage.rows([name])[0] for name in channels.names]
        self._electrodes = Electrodes(self._montage, channels, self._rows)

    def read(self, segment: CueSegment) -> tuple[Samples, Bools]:
        """Return the channels' samples with no bad electrode in their reference, and the bad channels."""
        samples = segment.read(list(range(len(self._montage.channels))))
        electrodes, step = self._electrodes, max(1, self._montage.samples(STEP_S))
        # A lost sample makes the bridge ignore the jump from the trial before.
        electrodes.watch(np.full_like(samples[:, :1], np.nan))
        out_s, unusable_s, came_averaged = np.zeros(len(electrodes.out)), 0.0, False
        reported: set[str] = set()
        for start in range(0, samples.shape[1], step):
            self._mark_until(segment.span[0] - segment.lead_samples + start + step)
            electrodes.watch(samples[:, start : start + step])
            if start >= segment.lead_samples:
                out_s += STEP_S * electrodes.out
                unusable_s += STEP_S * bool(electrodes.problem)
                came_averaged |= electrodes.came_averaged
                reported.update(bad.name for bad in electrodes.bad)
        out = (out_s > TOLERATED_S) | np.isin(electrodes.montage.names, list(reported))
        channels = samples[self._rows]
        matrix, share = electrodes.derivation(out, came_averaged)
        if matrix is not None and share and out.any() and electrodes.enough(out):
            sent = electrodes.as_sent(samples)
            sent[out] = np.nan_to_num(sent[out], posinf=0, neginf=0)
            channels = (matrix @ sent).astype(np.float32)
        return channels, electrodes.missing(out) | (unusable_s > TOLERATED_S)

    def _mark_until(self, sample: int) -> None:
        while self._marks and self._marks[0].sample < sample:
            given = self._marks.popleft()
            assert isinstance(given.input, MarkChannel)
            self._electrodes.mark(given.input.channel, given.input.mark, given.sample)
