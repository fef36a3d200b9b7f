"""The five flash decoders on BNCI 2015-003, beside pyRiemann. Run as `python -m benchmarks.p300`."""

import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
from pyriemann.estimation import XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline

from benchmarks.markdown import print_table
from benchmarks.recordings import real_recordings
from muloop.core.base import Bools, Floats
from muloop.core.montage import Montage
from muloop.core.recording import Recording
from muloop.decoders.p300.base import MEMORY_EPOCHS
from muloop.decoders.registry import FLASH_DECODERS, make_flash_decoder
from muloop.dsp.epochs import EPOCH_POINTS, EPOCH_S, Epoch
from muloop.dsp.filters import Filter, band_pass
from muloop.engine.selection import StopRule
from muloop.families.p300.scoring import FlashRecording, ScoredRun, evaluate_p300
from muloop.families.p300.statistics import (
    Choice,
    Performance,
    choices_of,
    flash_auc,
    performance,
    performance_by_blocks,
)
from muloop.formats.events import flashes_of
from muloop.formats.readers.bnci import read_bnci_parts

SUBJECTS = ("s7", "s8", "s10")
PEER = "pyRiemann"
PAPERS_INPUT = "annc on the channels' mean"
BLOCKS = (1, 2, 3, 4, 5, 7, 10, 15)
PAPER_INTERVAL_S = 0.4
SELECTION_EPOCHS = 150

Parts = tuple[FlashRecording, FlashRecording]


def load(path: Path) -> Parts:
    """A person's calibration part and test part."""
    training, testing = read_bnci_parts(path)
    return (training, flashes_of(training)), (testing, flashes_of(testing))


def as_noise(run: FlashRecording, seed: str) -> FlashRecording:
    """White noise under the real flashes."""
    recording, flashes = run
    shape = len(recording.montage.channels), recording.n_samples
    noise = np.random.default_rng(zlib.crc32(seed.encode())).normal(scale=20, size=shape)
    return Recording.in_memory(recording.name, recording.montage, noise.astype(np.float32)), flashes


def channel_mean(run: FlashRecording) -> FlashRecording:
    """The one signal that the paper gives its network."""
    recording, flashes = run
    mean = recording.read(0, recording.n_samples).mean(axis=0, keepdims=True)
    montage = Montage.of_eeg(["mean"], recording.montage.rate_hz)
    return Recording.in_memory(recording.name, montage, mean), flashes


def peer_epochs(run: FlashRecording) -> Floats:
    """1-20 Hz at 64 Hz: covariances need more points than our epochs have."""
    recording, flashes = run
    band = Filter(band_pass((1, 20), recording.montage.rate_hz, order=3))
    filtered = band(recording.read(0, recording.n_samples).astype(np.float64))
    length, step = recording.montage.samples(EPOCH_S), recording.montage.samples(1 / 64)
    return np.stack([filtered[:, flash.onset_sample :][:, :length:step] for flash in flashes])


def fit_peer(epochs: Floats, targets: Bools) -> Pipeline:
    classifier = LogisticRegression(max_iter=1000)
    steps = XdawnCovariances(nfilter=4, estimator="lwf"), TangentSpace(), classifier
    return make_pipeline(*steps).fit(epochs, targets)


def scored(name: str, training: FlashRecording, testing: FlashRecording) -> ScoredRun:
    if name == PAPERS_INPUT:
        return scored("annc", channel_mean(training), channel_mean(testing))
    if name != PEER:
        return evaluate_p300([training], [testing], name)[0]
    peer = fit_peer(peer_epochs(training), np.array([flash.is_target for flash in training[1]]))
    recording, flashes = testing
    scores = peer.decision_function(peer_epochs(testing))
    return ScoredRun(recording.montage, [Epoch(flash, np.empty(0)) for flash in flashes], scores)


def from_every_block(runs: Iterable[ScoredRun]) -> Iterator[Choice]:
    """Each choice begun at each of its blocks, wrapping round, and timed at the six images' pace."""
    for choice in chain.from_iterable(map(choices_of, runs)):
        for start in range(0, len(choice.flashes), choice.n_stimuli):
            flashes = choice.flashes[start:] + choice.flashes[:start]
            yield replace(choice, flashes=flashes, interval_s=PAPER_INTERVAL_S)


def refit_cpu_s(name: str, n_channels: int) -> float:
    """To learn one more selection with a full memory, on noise."""
    epochs = np.random.default_rng(0).normal(size=(MEMORY_EPOCHS, n_channels, EPOCH_POINTS))
    targets = np.arange(MEMORY_EPOCHS) % 6 == 0
    if name == PEER:
        start = time.process_time()
        fit_peer(epochs, targets)
    else:
        decoder = make_flash_decoder(name, Montage.of_eeg(map(str, range(n_channels)), 256))
        decoder.learn(epochs, targets)
        start = time.process_time()
        decoder.learn(epochs[:SELECTION_EPOCHS], targets[:SELECTION_EPOCHS])
    return time.process_time() - start


def label(name: str) -> str:
    decoder, space, rest = name.partition(" ")
    return f"`{decoder}`{space}{rest}" if decoder in FLASH_DECODERS else name


def single_flash_aucs(name: str, people: dict[str, Parts], runs: Sequence[ScoredRun]) -> Floats:
    """Each person's, then the means as recorded, with the parts swapped, and on noise."""
    noise_runs = [
        scored(name, as_noise(train, f"{code}.mattrain"), as_noise(test, f"{code}.mattest"))
        for code, (train, test) in people.items()
    ]
    aucs = np.array([flash_auc([run]) for run in (*runs, *noise_runs)]).reshape(3, -1)
    return np.concatenate([aucs[0], aucs.mean(axis=1)])


def accuracy_row(name: str, curve: Sequence[Performance]) -> list[str]:
    percents = np.array([100 * point.accuracy for point in curve])
    return [label(name), *(f"{percents[n - 1]:.1f}" for n in BLOCKS), f"{percents.mean():.1f}"]


def stopping_row(name: str, choices: Sequence[Choice], confidence: float) -> list[object]:
    stopped = performance(choices, StopRule(confidence=confidence, most_blocks=BLOCKS[-1]))
    fixed = performance_by_blocks(choices)
    match = next((point for point in fixed if point.accuracy >= stopped.accuracy), None)
    return [
        label(name),
        confidence,
        f"{stopped.accuracy:.1%}",
        f"{stopped.mean_blocks:.1f}",
        f"{stopped.bits_per_minute:.1f}",
        match.most_blocks if match else "never",
        f"{stopped.bits_per_minute / match.bits_per_minute:.2f}×" if match else "",
    ]


def short_calibration_row(pairs: Sequence[Parts], n_flashes: int) -> list[object]:
    runs = [scored("erp", (recording, flashes[:n_flashes]), test) for (recording, flashes), test in pairs]
    stopped = performance(list(from_every_block(runs)), StopRule(most_blocks=BLOCKS[-1]))
    auc = np.array([flash_auc([run]) for run in runs]).mean()
    return [n_flashes, f"{auc:.3f}", f"{stopped.accuracy:.1%}", f"{stopped.mean_blocks:.1f}"]


def main() -> None:
    folder = real_recordings() / "p300" / "bnci2015-003"
    people = {code: load(folder / f"{code}.mat") for code in SUBJECTS}
    both_ways = [*people.values(), *(parts[::-1] for parts in people.values())]
    names = (*FLASH_DECODERS, PEER)
    runs = {name: [scored(name, *parts) for parts in both_ways] for name in (*names, PAPERS_INPUT)}
    aucs = {name: single_flash_aucs(name, people, runs[name]) for name in runs}
    lead = [f"{gain:+.3f}".replace("-", "−") for gain in (aucs["erp"] - aucs[PEER])[:-1]]
    print_table(
        ["Decoder", *SUBJECTS, "Mean", "Parts swapped", "Noise"],
        (
            [[label(name), *(f"{auc:.3f}" for auc in row)] for name, row in aucs.items()]
            + [[f"`erp` less {PEER}", *lead, ""]]
        ),
        title="Single-flash AUC",
    )

    choices = {name: list(from_every_block(runs[name])) for name in names}
    curves = {name: performance_by_blocks(choices[name]) for name in names}
    n_choices = sum(len(choices_of(run)) for run in runs[PEER])
    print_table(
        ["Decoder", *BLOCKS, "Mean of 1–15"],
        (accuracy_row(name, curve) for name, curve in curves.items()),
        title=f"One-in-six accuracy (%) against blocks, {n_choices} choices",
    )
    print_table(
        ["Decoder", *BLOCKS],
        (
            (
                [label(name), *(f"{curve[n - 1].bits_per_minute:.1f}" for n in BLOCKS)]
                for name, curve in curves.items()
            )
        ),
        title="Bits per minute against blocks, at 2.4 s a block",
    )
    print_table(
        ["Decoder", "Confidence", "Accuracy", "Mean blocks", "Bits/min", "Fixed blocks as accurate", "Gain"],
        (
            [stopping_row(name, choices[name], 0.95) for name in FLASH_DECODERS]
            + [stopping_row("erp", choices["erp"], confidence) for confidence in (0.8, 0.99)]
        ),
        title="Early stopping",
    )
    print_table(
        ["Flashes learned", "AUC", "Accuracy", "Mean blocks"],
        (short_calibration_row(both_ways, n_flashes) for n_flashes in (180, 360, 540)),
        title="erp after a short calibration, stopping at 0.95",
    )
    print_table(
        ["Channels", *map(label, names)],
        ([n, *(f"{refit_cpu_s(name, n):.2f}" for name in names)] for n in (8, 64)),
        title=f"CPU seconds to refit on {MEMORY_EPOCHS} epochs",
    )


if __name__ == "__main__":
    main()
