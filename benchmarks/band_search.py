"""The band search beside MNE's CSP in a scikit-learn loop, beside real filtering, and on noise.

Run as `python -m benchmarks.band_search [speed] [agreement] [noise]`.
"""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import mne
import numpy as np
from mne.decoding import CSP
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

from benchmarks.recordings import real_recordings
from muloop.analysis.calibration import CalibrationReport, calibrate
from muloop.analysis.calibration.bands import BANDS
from muloop.analysis.calibration.channels import MOTOR_CHANNELS
from muloop.analysis.calibration.epochs import REACTION_S, segments_of
from muloop.analysis.calibration.screening import screen
from muloop.analysis.calibration.search import (
    FOLDS,
    REPEATS,
    Folds,
    Ranking,
    band_scores,
    fold_scores,
    nested_search,
)
from muloop.analysis.calibration.trials import Trials
from muloop.core.base import Floats
from muloop.core.cues import Cue, Intent
from muloop.core.montage import Montage
from muloop.core.recording import Recording
from muloop.decoders.math.csp import pack
from muloop.dsp.conditioning import wide_band_signal
from muloop.dsp.filters import Filter, band_pass
from muloop.formats.events import cues_of
from muloop.formats.read import read_recording
from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from muloop.sources.source import Prompt

Run = tuple[Recording, Sequence[Cue]]

TRIALS = 160
PAUSE_S, CUE_S = 4, 4
LOOP_BANDS = range(20, len(BANDS), 70)
AGREEMENT_BANDS = range(0, len(BANDS), 3)
NOISE_SEEDS = range(20)


def shuffled_cues(montage: Montage, n_trials: int, seed: int, cue_s: float = CUE_S) -> list[Cue]:
    sides: tuple[Intent, Intent] = ("left", "right")
    pause, length = montage.samples(PAUSE_S), montage.samples(cue_s)
    order = np.random.default_rng(seed).permutation(n_trials) % 2
    return [Cue(pause + trial * (pause + length), length, sides[side]) for trial, side in enumerate(order)]


def simulated_run(settings: SimulatedSettings, channels: Sequence[str], n_trials: int) -> Run:
    subject = SimulatedSubject(settings, channels=channels)
    cues = shuffled_cues(subject.montage, n_trials, settings.seed + settings.run)
    blocks, sample = [], 0
    for cue in cues:
        while sample < cue.end_sample:
            blocks.append(subject.read(Prompt(cue.intent if sample >= cue.onset_sample else None)))
            sample += blocks[-1].shape[1]
    return Recording.in_memory("simulated", subject.montage, np.concatenate(blocks, axis=1)), cues


def noise_run(montage: Montage, n_trials: int, seed: int, cue_s: float = CUE_S) -> Run:
    cues = shuffled_cues(montage, n_trials, seed, cue_s)
    shape = (len(montage.channels), cues[-1].end_sample)
    samples = 10 * np.random.default_rng([seed, 1]).standard_normal(shape, dtype=np.float32)
    return Recording.in_memory(f"noise {seed}", montage, samples), cues


def physionet_runs(folder: Path) -> list[Run]:
    recordings = [read_recording(folder / f"{folder.name}R{run:02}.edf") for run in (4, 8, 12)]
    return [(recording, cues_of(recording)) for recording in recordings]


def really_filtered(runs: Sequence[Run], report: CalibrationReport, bands: Sequence[int]) -> Floats:
    """Those bands' accuracies with each whole recording put through the online filters."""
    left_out = {(trial.recording, trial.number) for trial in report.left_out}
    signals, right = [], []
    for recording, cues in runs:
        montage = recording.montage
        rows = montage.rows(electrode.name for electrode in report.electrodes)
        eeg = wide_band_signal(recording.read(0, recording.n_samples)[rows], montage.rate_hz)
        kept = [
            e.cue for e in segments_of(recording, cues) if (recording.name, e.trial.number) not in left_out
        ]
        signals.append(
            (eeg, [slice(c.onset_sample + montage.samples(REACTION_S), c.end_sample) for c in kept])
        )
        right += [cue.intent == "right" for cue in kept]
    folds, scores = Folds.stratified(np.array(right)), []
    for band in bands:
        covariances = []
        for eeg, spans in signals:
            filtered = Filter(band_pass(BANDS[band], montage.rate_hz))(eeg)
            covariances += [np.cov(filtered[:, span]) for span in spans]
        scores.append(fold_scores(pack(np.stack(covariances)), np.array(right), folds.training))
    return Ranking.of(np.stack(scores), folds, np.array(right)).accuracies


def plain_search(trials: Trials) -> Ranking:
    folds = Folds.stratified(trials.right)
    return Ranking.of(band_scores(trials, folds.training, lambda share: None), folds, trials.right)


def mne_loop(trials: Trials) -> Floats:
    eeg = np.stack(trials.eeg).astype(float)
    folds = RepeatedStratifiedKFold(n_splits=FOLDS, n_repeats=REPEATS, random_state=0)
    pipeline = make_pipeline(CSP(6, log=True, component_order="alternate"), LinearDiscriminantAnalysis())
    accuracies = []
    for band in LOOP_BANDS:
        sections = band_pass(BANDS[band], trials.montage.rate_hz)
        filtered = signal.sosfilt(sections, eeg)[..., trials.lead_samples :]
        accuracies.append(cross_val_score(pipeline, filtered, trials.right, cv=folds).mean())
    return np.array(accuracies)


def cpu_s(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def speed() -> None:
    recording, cues = simulated_run(SimulatedSettings(), MOTOR_CHANNELS, TRIALS)
    trials, _ = screen(list(segments_of(recording, cues)), recording.montage, [], lambda share: None)
    montage = trials.montage
    print(f"Simulated: {len(trials.right)} trials, {len(montage.channels)} channels, {montage.rate_hz:g} Hz")
    loop_s = cpu_s(lambda: mne_loop(trials)) * len(BANDS) / len(LOOP_BANDS)
    print(f"  MNE loop, from {len(LOOP_BANDS)} bands: {loop_s:.0f} s of CPU")
    works: dict[str, Callable[[], object]] = {
        "plain search": lambda: plain_search(trials),
        "nested search": lambda: nested_search(trials, lambda share: None),
        "whole calibration": lambda: calibrate([(recording, cues)]),
    }
    for name, work in works.items():
        seconds = cpu_s(work)
        print(f"  {name}: {seconds:.2f} s, {loop_s / seconds:.0f} times as fast")


def agreement() -> None:
    print(f"PhysioNet: subject, trials, band, nested, best band, points off in {len(AGREEMENT_BANDS)} bands")
    reports, differences = [], []
    for folder in sorted((real_recordings() / "eegmmidb").glob("S*")):
        runs = physionet_runs(folder)
        reports.append(report := calibrate(runs).report)
        ours = np.array([report.bands[band].accuracy for band in AGREEMENT_BANDS])
        differences.append(100 * (ours - really_filtered(runs, report, AGREEMENT_BANDS)))
        print(
            f"  {folder.name} {report.left_trials + report.right_trials} {report.band} {report.accuracy:.3f} "
            f"{report.best_band_accuracy:.3f} {np.abs(differences[-1]).mean():.2f}"
        )
    print(f"  mean difference: {np.abs(differences).mean():.2f} absolute, {np.mean(differences):+.2f} signed")
    summarise(reports)


def noise() -> None:
    montage = Montage.of_eeg(MOTOR_CHANNELS, 128)
    print(f"White noise: {len(NOISE_SEEDS)} seeds of {TRIALS} trials, {len(montage.channels)} channels")
    summarise([calibrate([noise_run(montage, TRIALS, seed)]).report for seed in NOISE_SEEDS])


def summarise(reports: Sequence[CalibrationReport]) -> None:
    for name, values in (
        ("nested", [report.accuracy for report in reports]),
        ("best band", [report.best_band_accuracy for report in reports]),
    ):
        print(f"  {name}: mean {np.mean(values):.3f}, {min(values):.3f} to {max(values):.3f}")
    flattered = sum(report.best_band_accuracy > 0.75 for report in reports)
    print(f"  qualified: {sum(report.qualified for report in reports)}; by the best band: {flattered}")


if __name__ == "__main__":
    parts = {"speed": speed, "agreement": agreement, "noise": noise}
    with threadpool_limits(1), mne.use_log_level("error"):
        for part in sys.argv[1:] or parts:
            parts[part]()
