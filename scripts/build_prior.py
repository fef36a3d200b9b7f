"""Pool the population prior of the riemann decoder from real recordings.

Run as `python -m scripts.build_prior FOLDER`, where FOLDER has S001/S001R04.edf and so on.
"""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from muloop.core.base import Floats
from muloop.core.cues import Cue
from muloop.core.montage import TEN_TEN_KEY, channel_key
from muloop.core.recording import Recording
from muloop.decoders.imagery.prior import INTENTS, Prior
from muloop.decoders.imagery.riemann import BAND_HZ, FILTER_ORDER
from muloop.dsp.blinks import DEFAULT_CANCELLER, make_canceller, reference_row
from muloop.dsp.conditioning import wide_band_signal
from muloop.dsp.filters import Filter, band_pass
from muloop.formats.events import cues_of
from muloop.formats.read import read_recording

TARGET = Path(__file__).parents[1] / "backend" / "muloop" / "decoders" / "imagery" / "prior.npz"
CREDIT = (
    "Pooled from runs 4, 8 and 12 of PhysioNet's EEG Motor Movement/Imagery set "
    "(Schalk et al. 2004, Goldberger et al. 2000), which is CC0 as OpenNeuro ds004362."
)
RUNS = ("04", "08", "12")
EVENTS = {"T0": "rest", "T1": "left", "T2": "right"}
REACTION_S = 0.5

Run = tuple[Recording, Sequence[Cue]]


def read_runs(folder: Path) -> list[Run]:
    recordings = [read_recording(folder / f"{folder.name}R{number}.edf") for number in RUNS]
    return [(recording, cues_of(recording, EVENTS)) for recording in recordings]


def conditioned(recording: Recording, names: Sequence[str]) -> Floats:
    """Filtered and free of blinks. No channel is estimated, so the prior rests on measurements alone."""
    montage, rows = recording.montage, recording.montage.rows(names)
    signal = wide_band_signal(recording.read(0, recording.n_samples), montage.rate_hz)
    cancel, reference = make_canceller(DEFAULT_CANCELLER, len(rows), montage.rate_hz), reference_row(montage)
    seconds = np.split(signal, range(montage.samples(1), recording.n_samples, montage.samples(1)), axis=1)
    return np.hstack([cancel(each[rows], None if reference is None else each[reference]) for each in seconds])


def summary_of(runs: Sequence[Run]) -> Prior:
    """One person's covariances, with every channel scaled to the same power so that nobody outweighs."""
    positions = tuple(map(channel_key, runs[0][0].montage.names))
    seen = defaultdict(list)
    for recording, cues in runs:
        montage = recording.montage
        band = Filter(band_pass(BAND_HZ, montage.rate_hz, FILTER_ORDER))(conditioned(recording, positions))
        for cue in cues:
            part = band[:, cue.onset_sample + montage.samples(REACTION_S) : cue.end_sample]
            seen[cue.intent].append(part @ part.T / part.shape[1])
    covariances = np.array([_typical(np.array(seen[intent])) for intent in INTENTS])
    scales = np.sqrt(np.diag(covariances.mean(axis=0)))
    return Prior(positions, covariances / np.outer(scales, scales))


def _typical(covariances: Floats) -> Floats:
    """The mean shape at the geometric mean of power, which one artefact cannot carry off."""
    powers = np.trace(covariances, axis1=1, axis2=2)
    return np.asarray((covariances / powers[:, None, None]).mean(axis=0) * np.exp(np.log(powers).mean()))


def pooled(people: Sequence[Prior]) -> Prior:
    """Everyone counts once as they are and once in a mirror, so the prior favours neither hand."""
    positions = people[0].positions
    if any(person.positions != positions for person in people):
        raise ValueError("Everyone must have the same channels, in the same order.")
    mean = np.mean([person.covariances for person in people], axis=0)
    across = [positions.index(_mirrored(position)) for position in positions]
    other_hand = [INTENTS.index(intent) for intent in ("rest", "right", "left")]
    return Prior(positions, (mean + mean[np.ix_(other_hand, across, across)]) / 2)


def _mirrored(position: str) -> str:
    match = TEN_TEN_KEY.fullmatch(position)
    if match is None:
        raise ValueError(f"{position} is no 10-10 position.")
    if match["place"] == "Z":
        return position
    number = int(match["place"])
    return f"{match['row']}{number + 1 if number % 2 else number - 1}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folders = sorted(parser.parse_args().folder.glob("S*"))
    if not folders:
        parser.error("the folder has no subjects")
    prior = pooled([summary_of(read_runs(folder)) for folder in folders])
    rest, left, right = prior.covariances
    people = [folder.name for folder in folders]
    np.savez(
        TARGET, positions=prior.positions, rest=rest, left=left, right=right, people=people, credit=CREDIT
    )
    print(f"Pooled {len(people)} people into {TARGET.name}, {TARGET.stat().st_size // 1000} kB.")


if __name__ == "__main__":
    main()
