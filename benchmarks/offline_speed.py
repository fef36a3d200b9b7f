"""How fast `evaluate` is with its default settings. Run as `python -m benchmarks.offline_speed`.

The PhysioNet rows need MULOOP_TEST_DATA, and include reading the samples from the files.
"""

import cProfile
import os
import pstats
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.markdown import print_table
from benchmarks.timed_cyton import CHANNELS
from muloop.core.cues import Cue, Intent
from muloop.core.recording import Recording
from muloop.engine.settings import Decoding
from muloop.families.imagery.evaluation import ImageryTask, decode_runs
from muloop.formats.events import cues_of
from muloop.formats.read import read_recording
from muloop.sources.simulated import BLOCK_SAMPLES, SimulatedSettings, SimulatedSubject
from muloop.sources.source import Prompt

Runs = Sequence[tuple[Recording, Sequence[Cue]]]

TASKS: tuple[ImageryTask, ...] = ("grasp", "left-right")
SUBJECTS = 3
CUE_BLOCKS = 41
STAGES = {
    "Conditioning, with the search for bad channels and the blink canceller": ("imagery.py", "_condition"),
    "The blink canceller alone": ("blinks.py", "__call__"),
    "The decoder, the vote and their event": ("imagery.py", "_decide"),
    "Eigendecompositions and their products alone": ("spd.py", "_apply"),
    "The scene": ("base.py", "_show"),
    "Scoring and learning": ("base.py", "_end_trial"),
}


def simulated() -> Runs:
    """Six minutes, cued like PhysioNet's runs."""
    subject = SimulatedSubject(SimulatedSettings(), channels=CHANNELS)
    cycle: list[Intent] = ["rest", "left", "rest", "right"]
    intents, length = cycle * 22, CUE_BLOCKS * BLOCK_SAMPLES
    samples = np.hstack([subject.read(Prompt(intent)) for intent in intents for _ in range(CUE_BLOCKS)])
    cues = [Cue(index * length, length, intent) for index, intent in enumerate(intents)]
    return [(Recording.in_memory("simulated", subject.montage, samples), cues)]


def physionet(folder: Path) -> Runs:
    recordings = [read_recording(folder / f"{folder.name}R{run}.edf") for run in ("04", "08", "12")]
    return [(each, cues_of(each, {"T0": "rest", "T1": "left", "T2": "right"})) for each in recordings]


def times_real_time(subjects: Sequence[Runs], task: ImageryTask, decoding: Decoding) -> str:
    started_s = time.process_time()
    for runs in subjects:
        decode_runs(runs, task, decoding)
    signal_s = sum(each.n_samples / each.montage.rate_hz for runs in subjects for each, _ in runs)
    return f"{signal_s / (time.process_time() - started_s):.0f}"


def shares(runs: Runs, decoding: Decoding) -> list[tuple[str, str]]:
    profile = cProfile.Profile()
    profile.runcall(decode_runs, runs, "grasp", decoding)
    stats = pstats.Stats(profile).strip_dirs().stats  # type: ignore[attr-defined]
    spent_s = {(file, name): figures[3] for (file, _, name), figures in stats.items()}
    return [
        (stage, f"{spent_s[key] / spent_s['evaluation.py', 'decode_runs']:.0%}")
        for stage, key in STAGES.items()
    ]


def main() -> None:
    runs, all_eight = simulated(), Decoding(channels=CHANNELS)
    cases = {"Simulated, 8 channels at 250 Hz": ([runs] * SUBJECTS, all_eight)}
    if data := os.environ.get("MULOOP_TEST_DATA"):
        folders = sorted((Path(data) / "eegmmidb").glob("S*"))[:SUBJECTS]
        cases[f"PhysioNet, {len(folders)} people, 160 Hz"] = (list(map(physionet, folders)), Decoding())
    with threadpool_limits(1):
        profile = shares(runs, all_eight)
        rows = [
            (label, *(times_real_time(subjects, task, decoding) for task in TASKS))
            for label, (subjects, decoding) in cases.items()
        ]
    print_table(("Times real time", *TASKS), rows)
    print_table(("Stage", "Share of the time"), profile)


if __name__ == "__main__":
    main()
