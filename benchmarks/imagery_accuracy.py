"""Every imagery decoder on real EEG and on noise, through the engine, with intervals over subjects.

Run as `python -m benchmarks.imagery_accuracy [DECODER ...] [--subjects N] [--jobs N]`.
"""

import argparse
import os
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

from muloop.analysis.evaluate import Decision, ImageryTask, evaluate
from muloop.core.cues import GRASP, LEFT_RIGHT, Contrast, Cue
from muloop.core.recording import Recording
from muloop.decoders.catalog import IMAGERY_DECODERS
from muloop.engine.settings import Decoding
from muloop.formats.markers import cues_of
from muloop.formats.reading import read_recording

TASKS: dict[ImageryTask, tuple[Contrast, tuple[str, ...]]] = {
    "grasp": (GRASP, ("F3", "F4", "Fz", "Pz", "C3", "C4", "Cz")),
    "left-right": (LEFT_RIGHT, ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "Pz")),
}
RUNS = ("04", "08", "12")
EVENTS = {"T0": "rest", "T1": "left", "T2": "right"}
NOISE_UV = 20
SETTLE_S, TICK_S, STALE_S = 1.5, 0.5, 1.0
_ROUNDING_S = 1e-6

Run = tuple[Recording, Sequence[Cue]]


@dataclass(frozen=True)
class Figures:
    settled: float
    """Balanced accuracy from 1.5 s after each cue."""
    whole: float
    """The balanced accuracy that muloop stores with a run."""
    delay_s: float
    """The median time from a cue to the first right command; a cue with none counts in full."""


def load(folder: Path, noise: bool) -> list[Run]:
    runs: list[Run] = []
    for number in RUNS:
        recording = read_recording(folder / f"{folder.name}R{number}.edf")
        cues = cues_of(recording, EVENTS)
        if noise:
            rng = np.random.default_rng(zlib.crc32(recording.name.encode()))
            samples = rng.normal(scale=NOISE_UV, size=(len(recording.montage.channels), recording.n_samples))
            recording = Recording.in_memory(recording.name, recording.montage, samples.astype(np.float32))
        runs.append((recording, cues))
    return runs


def settled_accuracy_and_delay(
    runs: Sequence[Run], decisions: Sequence[Decision], contrast: Contrast
) -> tuple[float, float]:
    credits: dict[str, list[float]] = {contrast.positive: [], contrast.negative: []}
    delays_s = []
    for number, (recording, cues) in enumerate(runs, 1):
        said = [decision for decision in decisions if decision.run == number]
        times_s = np.array([decision.time_s for decision in said])
        for cue in cues:
            if (truth := contrast.truth(cue.intent)) is None:
                continue
            onset_s, end_s = np.array([cue.onset_sample, cue.end_sample]) / recording.montage.rate_hz
            ticks_s = np.arange(0, end_s + _ROUNDING_S, TICK_S)
            for tick_s in ticks_s[ticks_s > onset_s + SETTLE_S - _ROUNDING_S]:
                last = int(np.searchsorted(times_s, tick_s + _ROUNDING_S)) - 1
                command = said[last].command if last >= 0 and tick_s - times_s[last] <= STALE_S else "none"
                credits[truth].append(0.5 if command == "none" else float(command == truth))
            right_s = [d.time_s for d in said if onset_s < d.time_s <= end_s and d.command == truth]
            delays_s.append(min(right_s, default=end_s) - onset_s)
    return float(np.mean([np.mean(values) for values in credits.values()])), float(np.median(delays_s))


def measure(folder: Path, decoder: str, task: ImageryTask, noise: bool) -> Figures:
    contrast, channels = TASKS[task]
    runs = load(folder, noise)
    evaluation = evaluate(runs, task, Decoding(decoder=decoder, channels=channels))
    settled, delay_s = settled_accuracy_and_delay(runs, evaluation.decisions, contrast)
    whole = evaluation.overall.balanced_accuracy
    return Figures(settled, np.nan if whole is None else whole, delay_s)


def with_interval(values: Sequence[float]) -> str:
    """The mean and its 95% interval by Student's t."""
    mean, half = np.mean(values), stats.sem(values) * stats.t.ppf(0.975, len(values) - 1)
    return f"{mean:.3f} ({mean - half:.2f}–{mean + half:.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("decoders", nargs="*", default=list(IMAGERY_DECODERS))
    parser.add_argument("--subjects", type=int, help="only the first N")
    parser.add_argument("--jobs", type=int, default=1, help="processes to use")
    args = parser.parse_args()
    folders = sorted((Path(os.environ["MULOOP_TEST_DATA"]) / "eegmmidb").glob("S*"))[: args.subjects]
    print(f"{len(folders)} subjects\n")
    print("| Decoder | Task | Settled | On noise | Whole cue | First right command |\n" + "|---" * 6 + "|")
    for decoder in args.decoders:
        for task in TASKS:
            real, noise = (
                Parallel(args.jobs)(delayed(measure)(folder, decoder, task, noise) for folder in folders)
                for noise in (False, True)
            )
            cells = [
                with_interval([figures.settled for figures in real]),
                with_interval([figures.settled for figures in noise]),
                f"{np.mean([figures.whole for figures in real]):.3f}",
                f"{np.mean([figures.delay_s for figures in real]):.1f} s",
            ]
            print(f"| `{decoder}` | {task} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
