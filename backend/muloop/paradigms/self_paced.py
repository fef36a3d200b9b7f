"""Control with no cues: the other hand switches it on and off, and the working hand closes and opens."""

from collections.abc import Sequence
from math import ceil
from statistics import fmean
from typing import Literal, Self, cast

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from muloop.core.base import Side
from muloop.core.cues import Intent
from muloop.core.results import Score, Stretch, TrialResult
from muloop.core.scenes import GlassScene
from muloop.paradigms.base import Commands, Phase, Phases, RunContext, Trial
from muloop.paradigms.cues import MISSED_CUE, cued_sides, spans
from muloop.paradigms.two_hands import TwoHands, TwoHandSettings

SIMULATED_TURN_S = 5.0
"""In free use a simulated subject rests this long after an activation, then tries this long, and so on."""


class SelfPacedSettings(TwoHandSettings):
    """The subject switches control on and off and works the hand, with a model from the glass."""

    model_config = ConfigDict(title="Self-paced")

    kind: Literal["self-paced"] = "self-paced"
    cued_test: bool = Field(False, title="Cued test")
    """Asks for each hand now and then, to measure hits and false activations."""
    duration_s: float = Field(120, ge=5, le=14_400, title="Free use lasts")
    switch_dwell_s: float = Field(1.5, ge=0.25, le=10, title="Hold to switch control")
    move_dwell_s: float = Field(1, ge=0.25, le=10, title="Hold to close or open")
    refractory_s: float = Field(2, ge=0, le=30, title="Refractory time")
    """After an activation, both hands are ignored for this long."""
    command_s: float = Field(0.5, ge=0.2, le=2, title="Time per command")
    trials: int | None = Field(None, ge=1, le=1000, title="Test: trials")
    """10 unless set, or all of a recording's."""
    rest_s: float = Field(8, ge=2, le=300, title="Test: shortest rest")
    rest_jitter_s: float = Field(4, ge=0, le=60, title="Test: added at random")
    cue_s: float = Field(5, ge=2, le=30, title="Test: cue")
    grace_s: float = Field(1.5, ge=0, le=5, title="Test: grace")
    """The decoder lags, so this much time after a cue still belongs to it."""

    @model_validator(mode="after")
    def _can_be_hit(self) -> Self:
        needed_s, allowed_s = max(self.switch_dwell_s, self.move_dwell_s), self.cue_s + self.grace_s
        if self.cued_test and needed_s > allowed_s:
            raise ValueError(
                f"a hand must be held for {needed_s:g} s but a cue and its grace last {allowed_s:g} s; "
                "allow a longer cue_s or ask for a shorter hold"
            )
        return self


class _Trigger:
    """Makes one activation of one hand's unbroken detections, however long they go on."""

    def __init__(self, dwell_commands: dict[Side, int], refractory_commands: int) -> None:
        self._dwell, self._refractory = dwell_commands, refractory_commands
        self._held: Side | None = None
        self._count = self._deaf = 0
        self._spent = False

    def step(self, detected: Side | None) -> Side | None:
        if detected != self._held:
            self._held, self._count, self._spent = detected, 0, False
        if self._deaf:
            self._deaf -= 1
        elif detected and not self._spent:
            self._count += 1
            if self._count >= self._dwell[detected]:
                self._spent, self._deaf = True, self._refractory
                return detected
        return None


class SelfPaced(TwoHands):
    """Self-paced control of the hand, in free use or as a cued test."""

    needs_model = True

    def __init__(self, settings: SelfPacedSettings, context: RunContext) -> None:
        super().__init__(settings, context)
        self._settings = settings
        test = cued_sides(context, settings.trials, 10) if settings.cued_test else ([], None)
        self._targets, self._recorded = test
        self.n_trials = len(self._targets) or 1
        self._jitter = np.random.default_rng([context.seed, 1]).random(self.n_trials)

        self._trigger = self._new_trigger()
        self._on = self._closed = False
        self._switches = self._moves = self._moves_since_switch = self._idle_commands = 0
        self._used_samples = self._used_before_pause = 0
        self._begin_test_trial()

    def _new_trigger(self) -> _Trigger:
        settings = self._settings

        def commands(seconds: float) -> int:
            return ceil(seconds / self.timing.command_s - 1e-9)

        dwell = {
            self._working: commands(settings.move_dwell_s),
            self._other: commands(settings.switch_dwell_s),
        }
        return _Trigger(dwell, commands(settings.refractory_s))

    def _begin_test_trial(self) -> None:
        self._false_activations = self._rest_samples = self._cue_samples = 0
        self._unusable_rest_s = 0.0
        self._answer: tuple[Side, int] | None = None

    def trial(self, index: int, start_sample: int) -> Trial:
        return self._test_trial(index, start_sample) if self._settings.cued_test else self._free_use()

    def _free_use(self) -> Trial:
        # After a pause, control is off and the time that was left runs on.
        self._on, self._trigger = False, self._new_trigger()
        self._used_before_pause = self._used_samples
        yield Phase("free", self.context.samples(self._settings.duration_s) - self._used_before_pause)
        return TrialResult(outcome="completed", measures={"switches": self._switches, "moves": self._moves})

    def _test_trial(self, index: int, start_sample: int) -> Trial:
        self._begin_test_trial()
        yield from self._by_protocol(index) if self._recorded is None else self._by_cues(index, start_sample)
        if not self._cue_samples:
            return MISSED_CUE
        target = self._targets[index]
        answer, delay_samples = self._answer or ("none", 0)
        measures = {
            "false_activations": self._false_activations,
            "rest_s": max(0, self._rest_samples / self.context.rate_hz - self._unusable_rest_s),
        }
        if answer == target:
            measures["delay_s"] = delay_samples / self.context.rate_hz
        return TrialResult(
            outcome="hit" if answer == target else "timeout" if answer == "none" else "miss",
            target=target,
            stretches=(Stretch(decoder="left-right", truth=target, decided={answer: 1}),),
            measures=measures,
        )

    def _by_protocol(self, index: int) -> Phases:
        settings, samples = self._settings, self.context.samples
        rest_s = settings.rest_s + settings.rest_jitter_s * self._jitter[index]
        self._rest_samples = yield Phase("rest", samples(rest_s), "rest")
        yield from self._cue(self._targets[index], samples(settings.cue_s), samples(settings.grace_s))

    def _by_cues(self, index: int, start_sample: int) -> Phases:
        assert self._recorded is not None
        assert self.context.cues is not None
        asked = self._recorded[index][-1]
        # The grace runs neither into the next imagery nor past the last cue, where the file may end.
        following = (
            c for c in self.context.cues if c.onset_sample > asked.onset_sample and c.intent != "rest"
        )
        limit = next((cue.onset_sample for cue in following), self.context.cues[-1].end_sample)
        grace = min(self.context.samples(self._settings.grace_s), limit - asked.end_sample)
        for length, cue in spans(self._recorded[index], start_sample):
            if cue is asked:
                yield from self._cue(self._targets[index], length, grace)
            elif cue and cue.intent == "rest":
                self._rest_samples += yield Phase("rest", length, "rest")
            else:
                yield Phase("pause", length)

    def _cue(self, target: Side, length: int, grace: int) -> Phases:
        # The subject cannot be asked to work a hand that is switched off.
        self._on = self._on or target == self._working
        self._cue_samples = yield Phase("cue", length, target)
        yield Phase("grace", grace)

    def on_command(self, phase: Phase, commands: Commands, elapsed_samples: int, usable: bool = True) -> bool:
        self._used_samples = self._used_before_pause + elapsed_samples
        self._idle_commands += 1
        c1, c2 = self._detections(commands)
        activated = self._trigger.step(None if c1 == c2 else self._working if c1 else self._other)
        if phase.name == "rest" and not usable:
            self._unusable_rest_s += self.timing.command_s
        if activated is None:
            return False
        self._act(activated)
        if phase.name == "rest":
            self._false_activations += usable
        elif phase.name in ("cue", "grace") and self._answer is None:
            self._answer = (activated, self._cue_samples + elapsed_samples)
        return False

    def _act(self, activated: Side) -> None:
        self._idle_commands = 0
        if activated == self._other:
            self._on, self._moves_since_switch = not self._on, 0
            self._switches += 1
        elif self._on:
            self._closed = not self._closed
            self._moves += 1
            self._moves_since_switch += 1

    def simulated_intent(self, phase: Phase) -> Intent | None:
        """Return the phase's intent. In free use: switch on, close, open, switch off, and again."""
        if phase.name != "free":
            return phase.intent
        if self._idle_commands * self.timing.command_s // SIMULATED_TURN_S % 2 == 0:
            return "rest"
        return self._working if self._on and self._moves_since_switch < 2 else self._other

    def scene(self, phase: Phase, progress: float) -> GlassScene:
        return GlassScene(
            hand=self._working,
            phase="free",
            reach=1,
            closure=float(self._closed),
            fill=0.5,
            locked=not self._on,
            imagine=cast(Side, phase.intent) if phase.name == "cue" else None,
            cued=self._settings.cued_test,
        )

    def measures(self, results: Sequence[TrialResult], score: Score) -> dict[str, float]:
        return cued_test_measures(results) if self._settings.cued_test else results[-1].measures


def cued_test_measures(results: Sequence[TrialResult]) -> dict[str, float]:
    """Return the hit rate, the false activations a minute and the delay of a cued test."""
    asked = [result for result in results if result.target]
    measures = {}
    if rest_s := sum(result.measures["rest_s"] for result in asked):
        false_activations = sum(result.measures["false_activations"] for result in asked)
        measures["false_activations_per_minute"] = 60 * false_activations / rest_s
    if asked:
        measures["hit_rate"] = fmean(result.outcome == "hit" for result in asked)
        measures["wrong_hand_rate"] = fmean(result.outcome == "miss" for result in asked)
    if delays_s := [result.measures["delay_s"] for result in asked if result.outcome == "hit"]:
        measures["mean_delay_s"] = fmean(delays_s)
    return measures
