"""Grasp a glass, hold it while it fills, lock, re-arm and let go (Ahmadi and Erfanian 2009).

Most phases end on a command, and a slip even begins on one. Scoring all their commands would credit a
stop on success to the subject, so the run's score takes only commands that no other could have brought
about or prevented: an equal number from the start of each phase that every trial has.
"""

from collections import Counter, defaultdict
from collections.abc import Generator, Sequence
from statistics import fmean
from typing import Any, Literal, Self, cast

from pydantic import ConfigDict, Field, model_validator

from muloop.core.base import Side
from muloop.core.errors import MuloopError
from muloop.core.results import Score, Stretch, TrialResult
from muloop.core.scenes import GlassScene
from muloop.paradigms.base import Commands, Phase, RunContext, Trial
from muloop.paradigms.two_hands import TwoHands, TwoHandSettings

_ACTIVE = {"c1": ("grasp", "fill", "slip", "release"), "c2": ("fill", "slip", "locked", "rearm")}
# No phase scores both classifiers: their errors are related, which the permutation test would miss.
_SCORED = {"c1": ("wait", "grasp", "release"), "c2": ("locked", "rearm")}


class GlassSettings(TwoHandSettings):
    """One hand's imagery grasps a glass and lets it go; the other's mends a slip and unlocks control."""

    model_config = ConfigDict(title="Glass")

    kind: Literal["glass"] = "glass"
    trials: int | None = Field(None, ge=1, le=1000, title="Trials")
    """5 unless set."""
    wait_s: float = Field(5, ge=2, le=60, title="Empty glass")
    reach_s: float = Field(0.8, ge=0.2, le=10, title="Reach")
    grasp_s: float = Field(5, ge=2, le=60, title="Grasp")
    fill_s: float = Field(6, ge=2, le=60, title="Time to fill")
    slip_timeout_s: float = Field(10, ge=3, le=120, title="Time-out for slips")
    """All of a trial's slips together."""
    locked_s: float = Field(5, ge=2, le=60, title="Locked")
    rearm_timeout_s: float = Field(10, ge=3, le=120, title="Time-out to unlock")
    release_timeout_s: float = Field(10, ge=3, le=120, title="Time-out to let go")
    pause_s: float = Field(2, ge=0.5, le=30, title="Outcome shown")
    steps: int = Field(3, ge=1, le=50, title="Steps to close")

    def commands_in(self, seconds: float) -> int:
        """Return how many commands fit into a phase of this length."""
        return int((seconds - self.window_s) / self.timing.command_s + 1e-9)

    @model_validator(mode="after")
    def _can_be_completed(self) -> Self:
        for name in ("grasp_s", "release_timeout_s"):
            if self.commands_in(getattr(self, name)) < self.steps:
                needed_s = self.window_s + self.steps * self.timing.command_s
                raise ValueError(
                    f"{self.steps} steps take {needed_s:g} s but {name} is "
                    f"{getattr(self, name):g}; allow more time or ask for fewer steps"
                )
        for name in ("wait_s", "slip_timeout_s", "locked_s", "rearm_timeout_s"):
            if self.commands_in(getattr(self, name)) < 1:
                raise ValueError(
                    f"a command takes {self.window_s + self.timing.command_s:g} s but {name} is "
                    f"{getattr(self, name):g}; allow more time"
                )
        return self


class Glass(TwoHands):
    """The glass paradigm, with a classifier for each hand."""

    def __init__(self, settings: GlassSettings, context: RunContext) -> None:
        if context.cues is not None:
            raise MuloopError(
                "The glass needs a subject who reacts to it, which a recording cannot; use a live or "
                "simulated source, or play this file through the grasp paradigm or the self-paced test."
            )
        super().__init__(settings, context)
        self._settings = settings
        self.n_trials = settings.trials or 5
        self._scored_per_phase = settings.commands_in(settings.grasp_s)
        self._fill_samples = context.samples(settings.fill_s)
        self._lay_table()

    def _lay_table(self) -> None:
        self._closed_steps = self._poured_samples = 0
        self._slipped = self._locked = False
        self._outcome: Literal["completed", "failed"] | None = None
        self._counts = dict.fromkeys(
            ("slips", "corrections", "c1_commands", "c1_correct", "c2_commands", "c2_correct"), 0.0
        )
        self._scored: dict[str, Counter[str]] = defaultdict(Counter)
        self._due: Counter[str] = Counter()
        """How many of each phase's first commands have come, unusable ones included."""
        self._truths: dict[str, tuple[str, str]] = {}

    def trial(self, index: int, start_sample: int) -> Trial:
        """Run one trial. A step that fails is done for the subject, so both hands are always scored."""
        settings, samples = self._settings, self.context.samples
        self._lay_table()
        yield Phase("wait", samples(settings.wait_s), "rest", fresh=True)
        yield Phase("reach", samples(settings.reach_s))
        active = yield Phase("grasp", samples(settings.grasp_s), self._working, fresh=True)
        grasped = self._closed_steps == settings.steps

        self._closed_steps = settings.steps
        active += yield from self._fill()
        filled = not self._slipped

        self._closed_steps, self._slipped, self._locked = settings.steps, False, True
        active += yield Phase("locked", samples(settings.locked_s), "rest", fresh=True)
        active += yield Phase("rearm", samples(settings.rearm_timeout_s), self._other, fresh=True)
        rearmed = not self._locked

        self._locked = False
        active += yield Phase("release", samples(settings.release_timeout_s), self._working, fresh=True)
        done = {"grasped": grasped, "filled": filled, "rearmed": rearmed, "released": not self._closed_steps}

        self._closed_steps = 0
        self._outcome = "completed" if all(done.values()) else "failed"
        yield Phase("outcome", samples(settings.pause_s))
        return TrialResult(
            outcome=self._outcome,
            stretches=tuple(
                Stretch(decoder=decoder, truth=truth, decided=dict(self._scored[name]))
                for name, (decoder, truth) in self._truths.items()
            ),
            measures={
                **self._counts,
                **{step: float(success) for step, success in done.items()},
                "duration_s": active / self.context.rate_hz,
            },
        )

    def _fill(self) -> Generator[Phase, int, int]:
        """Pours until the glass is full or the slips have used up their time; returns the samples taken."""
        allowed, slipping = self.context.samples(self._settings.slip_timeout_s), 0
        while not self._slipped and self._poured_samples < self._fill_samples:
            poured = yield Phase("fill", self._fill_samples - self._poured_samples, "rest", fresh=True)
            self._poured_samples += poured
            if self._slipped:
                slipping += yield Phase("slip", allowed - slipping, self._other, fresh=True)
        return self._poured_samples + slipping

    def on_command(self, phase: Phase, commands: Commands, elapsed_samples: int, usable: bool = True) -> bool:
        self._count(phase, commands, usable)
        c1, c2 = self._detections(commands)
        if phase.name == "grasp":
            self._move(c1)
        elif phase.name == "fill" and c1:
            self._move(-1)
            self._slipped = True
            self._counts["slips"] += 1
            return True
        elif phase.name == "slip" and c2:
            self._closed_steps, self._slipped = self._settings.steps, False
            self._counts["corrections"] += 1
            return True
        elif phase.name == "slip":
            self._move(-c1)
        elif phase.name == "rearm":
            self._locked = self._locked and not c2
            return not self._locked and self._is_scored(phase)
        elif phase.name == "release":
            self._move(-c1)
            return not self._closed_steps and self._is_scored(phase)
        return False

    def _move(self, steps: int) -> None:
        self._closed_steps = min(self._settings.steps, max(0, self._closed_steps + steps))

    def _is_scored(self, phase: Phase) -> bool:
        return self._due[phase.name] >= self._scored_per_phase

    def _count(self, phase: Phase, commands: Commands, usable: bool) -> None:
        for classifier, contrast in zip(("c1", "c2"), self.contrasts, strict=True):
            truth, command = contrast.truth(phase.intent), commands[contrast.name]
            if usable and phase.name in _ACTIVE[classifier]:
                self._counts[f"{classifier}_commands"] += 1
                self._counts[f"{classifier}_correct"] += command == truth
            if truth and phase.name in _SCORED[classifier] and not self._is_scored(phase):
                self._due[phase.name] += 1
                if usable:
                    self._truths[phase.name] = (contrast.name, truth)
                    self._scored[phase.name][command] += 1

    def scene(self, phase: Phase, progress: float) -> GlassScene:
        poured = self._poured_samples + (progress * phase.length_samples if phase.name == "fill" else 0)
        filling = phase.name in ("fill", "slip")
        # A slip or its correction shows before its phase begins, so the grip decides what is asked for.
        intent = (self._other if self._slipped else "rest") if filling else phase.intent
        return GlassScene(
            hand=self._working,
            phase=cast(Any, "fill" if filling else phase.name),
            reach=round({"wait": 0, "reach": progress}.get(phase.name, 1), 3),
            closure=round(self._closed_steps / self._settings.steps, 3),
            fill=round(poured / self._fill_samples, 3),
            pouring=filling and not self._slipped,
            slipped=self._slipped,
            locked=self._locked,
            imagine=None if intent == "rest" else cast(Side | None, intent),
            outcome=self._outcome if self.signal_usable else None,
        )

    def measures(self, results: Sequence[TrialResult], score: Score) -> dict[str, float]:
        def total(name: str) -> float:
            return sum(result.measures[name] for result in results)

        measures = {}
        for classifier, contrast in zip(("c1", "c2"), self.contrasts, strict=True):
            if commands := total(f"{classifier}_commands"):
                measures[f"{classifier}_accuracy"] = total(f"{classifier}_correct") / commands
            rows = [row for row in score.confusion if row.decoder == contrast.name]
            if len(rows) == 2:
                measures[f"{classifier}_balanced_accuracy"] = fmean(
                    row.decided.get(row.truth, 0) / sum(row.decided.values()) for row in rows
                )
        return measures | {
            "slips": total("slips"),
            "corrections": total("corrections"),
            "trials_completed": sum(result.outcome == "completed" for result in results),
            "mean_duration_s": total("duration_s") / len(results),
        }
