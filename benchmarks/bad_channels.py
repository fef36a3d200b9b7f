"""Accuracy on real EEG when electrodes are made to fail, and how often a good one is called bad.

Run as `python -m benchmarks.bad_channels [imagery] [learning] [p300] [clean]`. Nobody is in their own prior.
"""

import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks import p300
from benchmarks.imagery_accuracy import CHANNELS, with_interval
from benchmarks.imagery_people import Person, everyone
from benchmarks.imagery_windows import metrics_of, through_the_engine
from benchmarks.markdown import print_table
from benchmarks.recordings import real_recordings
from muloop.core.recording import Recording
from muloop.dsp.channel_monitor import STEP_S
from muloop.dsp.electrodes import Electrodes
from muloop.families.imagery.evaluation import ImageryTask
from muloop.families.p300.scoring import evaluate_p300, score_flashes, train_flash_decoder
from muloop.families.p300.statistics import flash_auc
from muloop.formats.read import read_recording
from scripts.build_prior import Run, read_runs

DRAWS = 3
FAILS_AT_S = 20.0


def failing(recording: Recording, names: Sequence[str], start_s: float | None, seed: object) -> Recording:
    """From a time on, each of these electrodes is flat, or else drifts, hisses and hums."""
    montage, samples = recording.montage, recording.read(0, recording.n_samples)
    for name in names if start_s is not None else ():
        rng = np.random.default_rng(zlib.crc32(repr((seed, name)).encode()))
        row = samples[montage.rows([name])[0], montage.samples(start_s or 0) :]
        if rng.random() < 0.5:
            row[:] = 0
        else:
            hum = np.sin(2 * np.pi * 60 * np.arange(len(row)) / montage.rate_hz)
            row += 40 * rng.normal(size=len(row)).cumsum() + 200 * rng.normal(size=len(row)) + 300 * hum
    return Recording.in_memory(recording.name, montage, samples)


def drawn(person: Person, task: ImageryTask, count: int, draw: int) -> list[str]:
    rng = np.random.default_rng([zlib.crc32(person.folder.name.encode()), draw])
    return [CHANNELS[task][place] for place in rng.permutation(len(CHANNELS[task]))[:count]]


def accuracy(person: Person, task: ImageryTask, runs: Sequence[Run], first: int = 0) -> float:
    passed = through_the_engine(runs, task, CHANNELS[task], person.prior)
    return metrics_of(passed.captures[first:], passed.commands[first:]).accuracy


def with_faults(
    runs: Sequence[Run], names: Sequence[str], starts_s: Sequence[float | None], seed: object
) -> list[Run]:
    pairs = zip(runs, starts_s, strict=True)
    return [(failing(recording, names, start_s, seed), cues) for (recording, cues), start_s in pairs]


def imagery_of(person: Person, task: ImageryTask) -> list[float]:
    """With no, one and two electrodes that fail in the second of three runs and stay bad."""
    runs, starts_s = read_runs(person.folder), (None, FAILS_AT_S, 0)

    def without(count: int, draw: int) -> float:
        names = drawn(person, task, count, draw)
        return accuracy(person, task, with_faults(runs, names, starts_s, (person.folder.name, draw)))

    faulty = [float(np.mean([without(count, draw) for draw in range(DRAWS)])) for count in (1, 2)]
    return [accuracy(person, task, runs), *faulty]


def learning_of(person: Person, task: ImageryTask) -> list[float]:
    """On a clean third run: after a clean second one, after none, and after one with a bad electrode."""
    runs = read_runs(person.folder)
    faulty = (
        with_faults(runs, drawn(person, task, 1, draw), (None, 0, None), (person.folder.name, draw))
        for draw in range(DRAWS)
    )
    after_fault = float(np.mean([accuracy(person, task, each, first=2) for each in faulty]))
    return [accuracy(person, task, runs, first=2), accuracy(person, task, runs[::2], first=1), after_fault]


def imagery_table(measure: Callable[[Person, ImageryTask], list[float]], heads: Sequence[str]) -> None:
    people, rows = everyone(-1), []
    for task in CHANNELS:
        clean, *others = np.array(Parallel(-1)(delayed(measure)(person, task) for person in people)).T
        rows.append([task, f"{clean.mean():.3f}", *(with_interval(each - clean, "+.3f") for each in others)])
    print_table(["", *heads], rows, title=f"`riemann`, {len(people)} people")


def p300_of(path: Path, decoder: str) -> list[float]:
    """The AUC, then the mean and the worst over every electrode and pair that fail in the test part.

    The last is the mean for decoders that never had those pairs, which is all that the others can give.
    """
    training, (recording, flashes) = p300.load(path)
    trained, names = train_flash_decoder([training], decoder), recording.montage.names

    def auc(bad: Sequence[str]) -> float:
        run = failing(recording, bad, FAILS_AT_S, (path.stem, bad)), flashes
        return flash_auc([score_flashes(trained, run)]) or 0.0

    def retrained(bad: Sequence[str]) -> float:
        good = [name for name in names if name not in bad]
        return flash_auc(evaluate_p300([training], [(recording, flashes)], decoder, good)) or 0.0

    ones, twos = ([auc(bad) for bad in combinations(names, count)] for count in (1, 2))
    best_twos = [retrained(bad) for bad in combinations(names, 2)]
    return [
        auc(()),
        float(np.mean(ones)),
        min(ones),
        float(np.mean(twos)),
        min(twos),
        float(np.mean(best_twos)),
    ]


def p300_table() -> None:
    paths = [real_recordings() / f"p300/bnci2015-003/{name}.mat" for name in p300.SUBJECTS]
    rows = []
    for decoder in ("erp", "blda"):
        clean, *others = np.mean(Parallel(-1)(delayed(p300_of)(path, decoder) for path in paths), axis=0)
        changes = (f"{each - clean:+.3f}".replace("-", "−") for each in others)
        rows.append([f"`{decoder}`", f"{clean:.3f}", *changes])
    heads = [
        "",
        "Clean AUC",
        "One bad",
        "The worst one",
        "Two bad",
        "The worst two",
        "Trained without the two",
    ]
    print_table(heads, rows, title=f"P300, {len(paths)} people")


def called_bad(path: Path, names: Sequence[str] | None) -> Counter[str]:
    recording = read_recording(path)
    montage, found = recording.montage, Counter[str]()
    rows = montage.rows(names) if names else montage.rows_of_kind("eeg")
    electrodes, reported = Electrodes(montage, montage.pick(rows), rows), set[str]()
    samples, step = recording.read(0, recording.n_samples), montage.samples(STEP_S)
    for start in range(0, recording.n_samples - step + 1, step):
        electrodes.watch(samples[:, start : start + step])
        now = {each.name for each in electrodes.bad}
        found.update(steps=len(rows), reports=len(now - reported), reported=len(now))
        found["unusable" if electrodes.problem else "out"] += (
            len(rows) if electrodes.problem else int(electrodes.out.sum())
        )
        reported = now
    return found


def clean_sets() -> Iterator[tuple[str, list[Path], Sequence[str] | None]]:
    data = real_recordings()
    physionet = sorted(data.glob("eegmmidb*/**/*.edf"))
    for task, names in CHANNELS.items():
        yield f"PhysioNet, the {task} channels and Fp1", physionet, (*names, "Fp1")
    yield "PhysioNet, all 64 channels", physionet, None
    for label, pattern in (
        ("BCI Competition IV 2b", "days/*/*.edf"),
        ("SSVEP", "ssvep/*/*.edf"),
        ("BNCI 2015-003", "p300/bnci2015-003/*.mat"),
        ("BCI2000 speller", "p300/bci2000/*.dat"),
        ("Muse", "p300/muse/*/*.csv"),
    ):
        if paths := sorted(data.glob(pattern)):
            yield label, paths, None


def clean_table() -> None:
    rows = []
    for label, paths, names in clean_sets():
        found = sum(Parallel(-1)(delayed(called_bad)(path, names) for path in paths), Counter[str]())
        shares = (f"{found[name] / found['steps']:.2%}" for name in ("reported", "out", "unusable"))
        rows.append([label, f"{found['steps'] * STEP_S / 3600:.1f}", found["reports"], *shares])
    heads = ["Recordings", "Channel-hours", "Reports", "Time reported", "Time estimated", "Time unusable"]
    print_table(heads, rows, title="As recorded")


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        "imagery": lambda: imagery_table(imagery_of, ["Clean", "One bad", "Two bad"]),
        "learning": lambda: imagery_table(
            learning_of, ["After a clean run", "Without that run", "After it with one bad electrode"]
        ),
        "p300": p300_table,
        "clean": clean_table,
    }
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
