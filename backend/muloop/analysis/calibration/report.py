"""The calibration report and its parts, as they are stored and sent to pages."""

from typing import Literal

from muloop.core.base import Frozen, Side

Grade = Literal["very bad", "bad", "good", "very good"]
Fault = Literal["short", "gap", "flat", "artefact", "electrode", "repeat"]

QUALIFYING_ACCURACY = 0.75


def grade_of(accuracy: float) -> Grade:
    """Return the grade of an accuracy, by Table 2 of El-Madani et al. 2015."""
    if accuracy > QUALIFYING_ACCURACY:
        return "very good" if accuracy > 0.9 else "good"
    return "very bad" if accuracy < 0.6 else "bad"


class BandAccuracy(Frozen):
    """The cross-validated accuracy in one frequency band."""

    low_hz: int
    high_hz: int
    accuracy: float


class ElectrodePlace(Frozen):
    """An electrode's position on a head map."""

    name: str
    position: tuple[float, float] | None
    """Seen from above with Cz at (0, 0), x to the right ear and y to the nose; the head's radius is 1."""


class CspPattern(Frozen):
    """The scalp pattern of one common spatial pattern (CSP) filter."""

    weights: tuple[float, ...]
    """How strongly each electrode sees the source, scaled so that the strongest is 1."""
    right_share: float
    """The share of the source's power that falls in right-hand trials. Under 0.5, that hand weakens it."""


class HandSpectra(Frozen):
    """Mean power density at one electrode during each hand's imagery."""

    channel: str
    frequencies_hz: tuple[float, ...]
    left_uv2_per_hz: tuple[float, ...]
    right_uv2_per_hz: tuple[float, ...]


class HeldOutScores(Frozen):
    """Each trial's log odds of "right", from a band and a model that were chosen without it."""

    left: tuple[float, ...]
    right: tuple[float, ...]
    threshold: float = 0


class CuedTrial(Frozen):
    """A left or right trial, identified by its recording and its cue."""

    recording: str
    number: int
    """Counts the recording's left and right cues from 1."""
    onset_s: float
    side: Side


class LeftOutTrial(CuedTrial):
    """A trial that was left out of a calibration, with the reason."""

    reason: Fault


class MovedTrial(CuedTrial):
    """A trial in which an EMG channel shows real movement."""

    channel: str
    times_rest: float
    """The EMG's peak during the cue, as a multiple of its usual peak before one."""


class CalibrationReport(Frozen):
    """The results of a calibration's band search.

    Every accuracy is balanced: the mean of the two hands' shares of rightly classified trials.
    """

    band: tuple[int, int]
    """The edges of the best band, in Hz."""
    accuracy: float
    """The nested estimate, on trials that had no part in choosing the band. The grade rests on it."""
    best_band_accuracy: float
    """The paper's estimate. It is the best of 325, so it is biased upward."""
    chance_limit: float
    """The significance threshold for guessing (p ≤ 0.05). Cross-validation on noise scatters more."""
    qualified: bool
    grade: Grade
    simulated: bool
    recordings: tuple[str, ...]
    left_trials: int
    right_trials: int
    bands: tuple[BandAccuracy, ...]
    electrodes: tuple[ElectrodePlace, ...]
    patterns: tuple[CspPattern, ...]
    spectra: tuple[HandSpectra, ...]
    """For those of C3 and C4 that are among the electrodes."""
    scores: HeldOutScores
    emg_channels: tuple[str, ...]
    moved: tuple[MovedTrial, ...]
    """Trials in which an EMG channel shows real movement. They are flagged, not left out."""
    left_out: tuple[LeftOutTrial, ...]
    notes: tuple[str, ...]
