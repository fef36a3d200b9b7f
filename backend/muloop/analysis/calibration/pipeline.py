"""The steps of a calibration, from recordings to a fitted model and its report."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, repeat

import numpy as np

from muloop.analysis.calibration import plot_data
from muloop.analysis.calibration.bands import BANDS, WIDEST_BAND
from muloop.analysis.calibration.cautions import cautions, chance_limit
from muloop.analysis.calibration.channels import choose_channels
from muloop.analysis.calibration.emg import moved_trials
from muloop.analysis.calibration.epochs import segments_of
from muloop.analysis.calibration.report import (
    QUALIFYING_ACCURACY,
    BandAccuracy,
    CalibrationReport,
    HeldOutScores,
    grade_of,
)
from muloop.analysis.calibration.screening import screen
from muloop.analysis.calibration.search import balanced_accuracy, nested_search
from muloop.analysis.calibration.trials import Trials
from muloop.core.base import Arrays, Bools, Progress
from muloop.core.cues import LEFT_RIGHT, Cue
from muloop.core.errors import MuloopError
from muloop.core.events import InputApplied
from muloop.core.montage import Montage
from muloop.core.recording import Recording
from muloop.decoders.imagery.base import DecoderSetup
from muloop.decoders.imagery.csp_blc import CspBlc
from muloop.decoders.math.csp import Packed, pack
from muloop.dsp.filters import Band, require_rate
from muloop.paradigms.hemispheres import require_both_hemispheres

_WINDOW_S = 1.0
"""The classifier is fitted to windows of about the length that it will decide."""

_READING_SHARE = 0.1
_SEARCH_SHARE = 0.85


@dataclass(frozen=True)
class FittedCalibration:
    """The result of a calibration: a `csp-blc` model, its channels and the report."""

    montage: Montage
    """The channels to decode, in order."""
    state: Arrays
    """For `CspBlc.restore`, with the left-right contrast."""
    report: CalibrationReport


def calibrate(
    recordings: Sequence[tuple[Recording, Sequence[Cue]]],
    channels: Sequence[str] | None = None,
    progress: Progress = lambda share: None,
    marks: Sequence[Sequence[InputApplied]] = (),
) -> FittedCalibration:
    """Find one subject's best band from left and right cues, grade it, and fit `csp-blc` to it.

    `channels` defaults to up to 28 round the motor cortex. `progress` often gets the share that is done,
    and may raise to cancel. `marks` has the experimenter's marks of channels for the first recordings.
    """
    if not recordings:
        raise MuloopError("There is nothing to calibrate on; give a recording with left and right cues.")
    sources = [recording for recording, _ in recordings]
    notes = list(dict.fromkeys(note for recording in sources for note in recording.notes))
    montage = choose_channels(sources, channels, notes)
    require_rate(WIDEST_BAND[1], montage.rate_hz)
    runs = [
        list(segments_of(*cued, marked))
        for cued, marked in zip(recordings, chain(marks, repeat(())), strict=False)
    ]
    epochs = [epoch for run in runs for epoch in run]
    trials, left_out = screen(epochs, montage, notes, lambda share: progress(_READING_SHARE * share))
    # No scene would run on such a model, and it would displace one that can be used.
    require_both_hemispheres(trials.montage)
    moved = [trial for run in runs for trial in moved_trials(run)]

    ranking, scores = nested_search(trials, lambda share: progress(_READING_SHARE + _SEARCH_SHARE * share))
    band, right = BANDS[ranking.best], trials.right
    accuracy = float(balanced_accuracy(scores[~right], scores[right]))

    windows = _window_covariances(trials, band)
    decoder = CspBlc(DecoderSetup(trials.montage, montage.samples(_WINDOW_S), _WINDOW_S, LEFT_RIGHT))
    decoder.calibrate(band, *windows)
    state = decoder.state()

    emg = (channel.name for source in sources for channel in source.montage.channels if channel.kind == "emg")
    report = CalibrationReport(
        band=band,
        accuracy=accuracy,
        best_band_accuracy=ranking.accuracies[ranking.best],
        chance_limit=chance_limit(right),
        qualified=accuracy > QUALIFYING_ACCURACY,
        grade=grade_of(accuracy),
        simulated=sources[0].simulated,
        recordings=tuple(source.name for source in sources),
        left_trials=int((~right).sum()),
        right_trials=int(right.sum()),
        bands=tuple(
            BandAccuracy(low_hz=low, high_hz=high, accuracy=band_accuracy)
            for (low, high), band_accuracy in zip(BANDS, ranking.accuracies, strict=True)
        ),
        electrodes=plot_data.electrodes(trials.montage),
        patterns=plot_data.patterns(state["filters"], *windows),
        spectra=plot_data.hand_spectra(trials),
        scores=HeldOutScores(left=plot_data.rounded(scores[~right]), right=plot_data.rounded(scores[right])),
        emg_channels=tuple(dict.fromkeys(emg)),
        moved=tuple(moved),
        left_out=tuple(left_out),
        notes=(*notes, *cautions(trials, band, len(moved))),
    )
    progress(1.0)
    return FittedCalibration(trials.montage, state, report)


def _window_covariances(trials: Trials, band: Band) -> tuple[Packed, Bools]:
    window_samples = trials.montage.samples(_WINDOW_S)
    covariances, labels = [], []
    for eeg, right in zip(trials.filtered(band), trials.right, strict=True):
        for window in np.array_split(eeg, round(eeg.shape[1] / window_samples), axis=1):
            covariances.append(window @ window.T / window.shape[1])
            labels.append(right)
    return pack(np.stack(covariances)), np.array(labels)
