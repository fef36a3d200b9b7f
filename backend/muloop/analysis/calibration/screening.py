"""The rejection of bad channels and trials before a calibration. It does not depend on the labels."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from muloop.analysis.calibration.bad_electrodes import TrialReader
from muloop.analysis.calibration.bands import WIDEST_BAND
from muloop.analysis.calibration.epochs import REACTION_S, CueSegment
from muloop.analysis.calibration.report import Fault, LeftOutTrial
from muloop.analysis.calibration.trials import Trials
from muloop.core.base import Bools, Progress, Samples
from muloop.core.errors import MuloopError, listing
from muloop.core.montage import Montage
from muloop.decoders.math.csp import PAIRS, RANK_TOLERANCE, whitener
from muloop.dsp.conditioning import ARTEFACT_UV
from muloop.dsp.windows import POWER_FLOOR_UV2

MIN_TRIALS_PER_SIDE = 10
MAX_TRIALS = 1000
MIN_TRIAL_S = 1.0
FLAT_S = 0.2

_CAUSES: dict[Fault, str] = {
    "short": f"a cue under {REACTION_S + MIN_TRIAL_S:g} s",
    "gap": "lost samples",
    "flat": "a flat signal",
    "artefact": f"a signal over {ARTEFACT_UV} µV",
    "electrode": "a bad electrode",
    "repeat": "the same samples as an earlier trial",
}


@dataclass(frozen=True)
class _Candidate:
    eeg: Samples
    faults: dict[Fault, Bools]
    """The channels that have each fault."""
    fingerprint: bytes


def screen(
    epochs: Sequence[CueSegment], montage: Montage, notes: list[str], progress: Progress
) -> tuple[Trials, list[LeftOutTrial]]:
    """Return the usable trials on the usable channels, and the trials that were left out.

    What was left out is reported in `notes`. Raises `MuloopError` if too little remains.
    """
    if len(epochs) > MAX_TRIALS:
        raise MuloopError(f"{len(epochs)} trials are too many to calibrate on; use at most {MAX_TRIALS}.")
    _require_enough(epochs, [])
    candidates, readers = [], {}
    for done, epoch in enumerate(epochs):
        progress(done / len(epochs))
        if id(epoch.recording) not in readers:
            readers[id(epoch.recording)] = TrialReader(epoch, montage)
        candidates.append(_examine(epoch, montage, readers[id(epoch.recording)]))
    rows = _good_rows([candidate for candidate in candidates if candidate], montage, notes)

    kept, eeg, left_out, seen = [], [], [], set[bytes]()
    for epoch, candidate in zip(epochs, candidates, strict=True):
        if fault := _fault(candidate, rows, seen):
            left_out.append(LeftOutTrial(**epoch.trial.model_dump(), reason=fault))
        elif candidate:
            kept.append(epoch)
            eeg.append(candidate.eeg[rows])
            seen.add(candidate.fingerprint)
    _require_enough(kept, left_out)
    if left_out:
        notes.append(f"Of {len(epochs)} trials, {_causes(left_out)}.")
    right = np.array([epoch.trial.side == "right" for epoch in kept])
    return _without_copies(Trials(montage.pick(rows), eeg, right, epochs[0].lead_samples), notes), left_out


def _examine(epoch: CueSegment, montage: Montage, reader: TrialReader) -> _Candidate | None:
    """None for a trial that is too short."""
    samples, bad = reader.read(epoch)
    raw = samples[:, epoch.lead_samples :]
    if raw.shape[1] < montage.samples(MIN_TRIAL_S):
        return None
    eeg = epoch.condition(samples).astype(np.float32)
    moves = np.cumsum(raw[:, 1:] != raw[:, :-1], axis=1)
    still = montage.samples(FLAT_S)
    faults: dict[Fault, Bools] = {
        "gap": np.asarray(~np.isfinite(raw).all(axis=1)),
        "flat": (moves[:, still:] == moves[:, :-still]).any(axis=1),
        # The filters carry an artefact in the lead's last second over into the trial.
        "artefact": np.abs(eeg[:, epoch.lead_samples - montage.samples(1) :]).max(axis=1) > ARTEFACT_UV,
        "electrode": bad,
    }
    return _Candidate(eeg, faults, hashlib.sha256(raw.tobytes()).digest())


def _good_rows(candidates: Sequence[_Candidate], montage: Montage, notes: list[str]) -> list[int]:
    """A channel is left out if it alone would cost over a quarter of the trials."""
    good = np.ones(len(montage.channels), dtype=bool)
    for fault in candidates[0].faults if candidates else ():
        counts = np.sum([candidate.faults[fault] for candidate in candidates], axis=0)
        # A gap in every channel, or a movement that shakes most of them, is the trial's fault.
        shared = np.median(counts[good]) if fault in ("artefact", "electrode") else counts[good].min()
        bad = good & (counts - shared > len(candidates) / 4)
        good &= ~bad
        if bad.any():
            names = listing(np.array(montage.names)[bad])
            notes.append(f"Left out for {_CAUSES[fault]} in over a quarter of the trials: {names}.")
            if good.sum() < 2:
                raise MuloopError(
                    f"Fewer than two channels remain without {names}, which had {_CAUSES[fault]} in over a "
                    "quarter of the trials; check the electrodes, or choose other channels."
                )
    return np.flatnonzero(good).tolist()


def _fault(candidate: _Candidate | None, rows: list[int], seen: set[bytes]) -> Fault | None:
    if candidate is None:
        return "short"
    for fault, channels in candidate.faults.items():
        if channels[rows].any():
            return fault
    # A file given twice would put the same trial on both sides of a split.
    return "repeat" if candidate.fingerprint in seen else None


def _causes(left_out: Sequence[LeftOutTrial]) -> str:
    counts = Counter(trial.reason for trial in left_out)
    return " and ".join(f"{count} left out for {_CAUSES[fault]}" for fault, count in counts.items())


def _require_enough(epochs: Sequence[CueSegment], left_out: Sequence[LeftOutTrial]) -> None:
    counts = Counter(epoch.trial.side for epoch in epochs)
    if min(counts["left"], counts["right"]) >= MIN_TRIALS_PER_SIDE:
        return
    if left_out:
        advice = f", with {_causes(left_out)}; fix that or add recordings"
        advice += "" if epochs else ", and check the recording's unit"
    elif len(counts) < 2:
        advice = "; check which events mean left and right, or add recordings that cue both hands"
    else:
        advice = "; add recordings"
    raise MuloopError(
        f"Calibration needs at least {MIN_TRIALS_PER_SIDE} trials of each hand and found "
        f"{counts['left']} left and {counts['right']} right{advice}."
    )


def _without_copies(trials: Trials, notes: list[str]) -> Trials:
    names = np.array(trials.montage.names)
    covariance = trials.covariance(WIDEST_BAND)
    power = np.diag(covariance)
    if (power > POWER_FLOOR_UV2).sum() < 2:
        raise MuloopError(
            f"There is next to no signal on {listing(names[power <= POWER_FLOOR_UV2])}; "
            "check the recording's unit, as volts may have been read as µV."
        )
    alike = covariance**2 > (1 - RANK_TOLERANCE) * np.outer(power, power)
    copies = np.tril(alike, k=-1).any(axis=1)
    rows = np.flatnonzero(~copies).tolist()
    pairs = listing(f"{names[row]} repeats {names[alike[row].argmax()]}" for row in np.flatnonzero(copies))
    rank = len(whitener(covariance[np.ix_(rows, rows)]))
    if rank < 2:
        raise MuloopError(
            f"The channels carry one signal between them ({pairs}), and calibration needs two; "
            "check for bridged electrodes, or choose other channels."
        )
    if copies.any():
        notes.append(f"Copies of other channels were left out: {pairs}.")
    if rank < len(rows):
        notes.append(
            f"The {len(rows)} channels carry {rank} independent signals, as after an average reference; "
            "use the same reference online."
        )
    if rank < 2 * PAIRS:
        notes.append(f"So few channels give {rank} spatial filters, not the usual {2 * PAIRS}.")
    return replace(trials, montage=trials.montage.pick(rows), eeg=[eeg[rows] for eeg in trials.eeg])
