"""Captures one pass through the engine, so that any decoder gets the same windows, training and votes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from benchmarks.imagery_people import registered
from muloop.core.base import Bools, Floats, Ints
from muloop.core.cues import Command, Contrast, Cue
from muloop.core.events import Event, Evidence
from muloop.core.montage import Montage
from muloop.decoders.imagery.base import DecoderSetup, ImageryDecoder
from muloop.decoders.imagery.label_free import LabelFreeRule
from muloop.decoders.imagery.prior import Prior
from muloop.decoders.imagery.riemann import Riemann
from muloop.engine.settings import Decoding
from muloop.engine.voting import MajorityVote
from muloop.families.imagery.evaluation import ImageryTask, decode_runs
from muloop.paradigms.steering import CrossSettings
from scripts.build_prior import Run

SETTLE_S, TICK_S, STALE_S = 1.5, 0.5, 1.0
_ROUNDING_S = 1e-6

Commands = list[Command]


@dataclass(frozen=True)
class TrainingStep:
    after: int
    """So many windows had been decided when it was given."""
    windows: Ints
    positive: Bools


@dataclass(frozen=True)
class RunWindows:
    """One run. Each block ends one window."""

    setup: DecoderSetup
    cues: Sequence[Cue]
    blocks: Sequence[Floats]
    usable: Bools
    decided: Bools
    """Some windows are decided, but may not be learned from."""
    training_steps: Sequence[TrainingStep]
    vote_samples: Ints
    tangent_vectors: Floats
    """The features of `riemann`, which do not depend on its prior."""

    @property
    def ends(self) -> Ints:
        return np.cumsum([block.shape[1] for block in self.blocks])


@dataclass(frozen=True)
class Pass:
    captures: list[RunWindows]
    commands: list[Commands]
    """The engine's own, from `riemann` with the prior that was given."""
    stored_accuracy: float


def through_the_engine(
    runs: Sequence[Run], task: ImageryTask, channels: tuple[str, ...], prior: Prior
) -> Pass:
    class Capturing(Riemann):
        """A window's number travels with its features, and shows which ones the engine trains on."""

        def __init__(self, setup: DecoderSetup) -> None:
            super().__init__(setup, prior)
            self.seen: list[tuple[Floats, Bools, Floats]] = []
            self.decided: list[bool] = []
            self.training_steps: list[TrainingStep] = []
            captured.append(self)

        def observe(self, block: Floats, ends: Ints, usable: Bools) -> Floats:
            features = super().observe(block, ends, usable)
            self.seen.append((block.copy(), usable, features))
            return np.append(features, len(self.seen) - 1)[None]

        def evidence(self, features: Floats) -> Floats:
            return super().evidence(features[:, :-1])

        def learn(self, features: Floats, positive: Bools) -> None:
            self.training_steps.append(
                TrainingStep(len(self.seen), features[:, -1].astype(np.int64), positive)
            )
            super().learn(features[:, :-1], positive)

    def listen(event: Event) -> None:
        if isinstance(event, Evidence):
            captured[-1].decided.append(event.log_odds[task] is not None)

    captured: list[Capturing] = []
    with registered(Capturing) as name:
        evaluation = decode_runs(runs, task, Decoding(decoder=name, channels=channels), listen=listen)
    captures, commands = [], []
    for number, (decoder, (recording, cues)) in enumerate(zip(captured, runs, strict=True), 1):
        said = [decision for decision in evaluation.decisions if decision.run == number]
        votes = np.array([recording.montage.samples(decision.time_s) for decision in said])
        blocks, usable, features = zip(*decoder.seen, strict=True)
        captures.append(
            RunWindows(
                decoder.setup,
                cues,
                blocks,
                np.hstack(usable),
                np.array(decoder.decided),
                decoder.training_steps,
                votes,
                np.vstack(features),
            )
        )
        commands.append([decision.command or "none" for decision in said])
    return Pass(captures, commands, evaluation.balanced_accuracy or 0)


class Learner(Protocol):
    @property
    def ready(self) -> bool: ...

    def evidence(self, features: Floats) -> Floats:
        """(n_windows,), or (n_settings, n_windows)."""

    def learn(self, features: Floats, positive: Bools) -> None: ...


def evidence_of(learner: Learner, capture: RunWindows, features: Floats, n_settings: int = 1) -> Floats:
    """(n_settings, n_windows), each decided before any later training. The label-free rule stands in."""
    evidence, rule = np.empty((n_settings, len(features))), LabelFreeRule(capture.setup)
    start = 0
    for training_step in (*capture.training_steps, None):
        stop = training_step.after if training_step else len(features)
        if not learner.ready:
            for index in range(start, stop):
                block, usable = capture.blocks[index], capture.usable[index : index + 1]
                evidence[:, index] = rule.evidence(block, np.array([block.shape[1]]), usable)
        elif stop > start:
            evidence[:, start:stop] = learner.evidence(features[start:stop])
        if training_step:
            learner.learn(features[training_step.windows], training_step.positive)
        start = stop
    return evidence


def replayed(
    make: Callable[[DecoderSetup], ImageryDecoder], captures: Sequence[RunWindows]
) -> list[Commands]:
    commands, state = [], None
    for capture in captures:
        decoder = make(capture.setup)
        if state:
            decoder.restore(state)
        if isinstance(decoder, Riemann):
            features = capture.tangent_vectors
        else:
            features = decoder.observe(np.hstack(capture.blocks), capture.ends, capture.usable)
        commands.append(voted(capture, evidence_of(decoder, capture, features)[0], decoder.smoothing_s))
        state = decoder.state()
    return commands


def voted(capture: RunWindows, evidence: Floats, smoothing_s: float) -> Commands:
    """As the engine votes: in steering, nothing from before a cue counts after it."""
    setup, ends = capture.setup, capture.ends
    counts, afresh, share = capture.decided, set(), 0.5
    if setup.contrast.name == "left-right":
        share = CrossSettings().vote_share
        for onset in (cue.onset_sample for cue in capture.cues if setup.contrast.truth(cue.intent)):
            afresh.add(int(np.searchsorted(ends, onset, "right")))
    vote = MajorityVote(setup.contrast, round(smoothing_s / setup.hop_s), share)
    votes = set(np.searchsorted(ends, capture.vote_samples, "right").tolist())
    commands, start = [], 0
    for stop in sorted(votes | afresh):
        vote.add(evidence[start:stop].tolist(), counts[start:stop].tolist())
        if stop in votes:
            commands.append(vote.close())
        if stop in afresh:
            vote.forget()
        start = stop
    return commands


def with_signal(capture: RunWindows, names: Sequence[str], eeg: Floats) -> RunWindows:
    """The same run with other conditioned channels."""
    ends = capture.ends
    setup = replace(capture.setup, montage=Montage.of_eeg(names, capture.setup.montage.rate_hz))
    vectors = Riemann(setup).observe(eeg[:, : ends[-1]], ends, capture.usable)
    return replace(capture, setup=setup, blocks=np.hsplit(eeg, ends)[:-1], tangent_vectors=vectors)


def as_contrast(capture: RunWindows, contrast: Contrast) -> RunWindows:
    """A grasp capture, which trains on every cue, with the classes of another contrast."""
    ends, onsets = capture.ends, [cue.onset_sample for cue in capture.cues]
    positive = np.array([cue.intent in contrast.positive_intents for cue in capture.cues])
    training_steps = [
        replace(training_step, positive=positive[np.searchsorted(onsets, ends[training_step.windows]) - 1])
        for training_step in capture.training_steps
    ]
    return replace(capture, setup=replace(capture.setup, contrast=contrast), training_steps=training_steps)


def learning_at_once(capture: RunWindows) -> RunWindows:
    """What the engine never does: each window is taught as soon as it has been decided."""
    training_steps = [
        TrainingStep(window + 1, np.array([window]), np.array([positive]))
        for training_step in capture.training_steps
        for window, positive in zip(training_step.windows, training_step.positive, strict=True)
    ]
    return replace(capture, training_steps=training_steps)


@dataclass(frozen=True)
class Metrics:
    accuracy: float
    """Balanced, from 1.5 s after each cue."""
    delay_s: float
    """The mean time from a cue to the first right command; a cue with none counts in full."""


def metrics_of(captures: Sequence[RunWindows], commands: Sequence[Commands]) -> Metrics:
    contrast = captures[0].setup.contrast
    credits: dict[str, list[float]] = {contrast.positive: [], contrast.negative: []}
    delays_s = []
    for capture, run in zip(captures, commands, strict=True):
        rate_hz = capture.setup.montage.rate_hz
        said, times_s = np.array(run), capture.vote_samples / rate_hz
        for cue in capture.cues:
            if (truth := contrast.truth(cue.intent)) is None:
                continue
            onset_s, end_s = cue.onset_sample / rate_hz, cue.end_sample / rate_hz
            ticks_s = np.arange(0, end_s + _ROUNDING_S, TICK_S)
            ticks_s = ticks_s[ticks_s > onset_s + SETTLE_S - _ROUNDING_S]
            last = np.searchsorted(times_s, ticks_s + _ROUNDING_S) - 1
            silent = (last < 0) | (ticks_s - times_s[last] > STALE_S) | (said[last] == "none")
            credits[truth].extend(np.where(silent, 0.5, said[last] == truth))
            delays_s.append(times_s[(times_s > onset_s) & (said == truth)].min(initial=end_s) - onset_s)
    return Metrics(float(np.mean([np.mean(each) for each in credits.values()])), float(np.mean(delays_s)))
