"""The detection, by EMG, of trials in which an arm really moved."""

from collections.abc import Sequence

import numpy as np

from muloop.analysis.calibration.epochs import REACTION_S, CueSegment
from muloop.analysis.calibration.report import MovedTrial
from muloop.core.base import Floats
from muloop.dsp.filters import Filter, high_pass
from muloop.dsp.windows import POWER_FLOOR_UV2

MOVED_TIMES_REST = 3.0

_HIGH_PASS_HZ = 20
_BURST_S = 0.25
_REST_S = 1.5


def moved_trials(epochs: Sequence[CueSegment]) -> list[MovedTrial]:
    """Return the trials of one recording whose EMG rises well above its usual level before a cue."""
    if not epochs or not (rows := epochs[0].recording.montage.rows_of_kind("emg")):
        return []
    before, during = np.stack([_peaks_uv(epoch, rows) for epoch in epochs], axis=1)
    rest = np.median(before, axis=0)
    ratios = np.divide(during, rest, out=np.zeros_like(during), where=rest**2 > POWER_FLOOR_UV2)
    names = epochs[0].recording.montage.pick(rows).names
    return [
        MovedTrial(
            **epoch.trial.model_dump(), channel=names[ratio.argmax()], times_rest=round(ratio.max(), 1)
        )
        for epoch, ratio in zip(epochs, ratios, strict=True)
        if ratio.max() > MOVED_TIMES_REST
    ]


def _peaks_uv(epoch: CueSegment, rows: list[int]) -> Floats:
    """The strongest burst's root mean square before the cue and during it, (2, n_channels)."""
    montage = epoch.recording.montage
    emg = Filter(high_pass(_HIGH_PASS_HZ, montage.rate_hz))(epoch.condition(epoch.read(rows)))
    burst, cue = montage.samples(_BURST_S), epoch.lead_samples - montage.samples(REACTION_S)
    energy = np.cumsum(emg**2, axis=1)
    parts = energy[:, cue - montage.samples(_REST_S) : cue], energy[:, cue:]
    return np.sqrt([(part[:, burst:] - part[:, :-burst]).max(axis=1) / burst for part in parts])
