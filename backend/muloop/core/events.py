"""What goes into the engine besides samples, and what comes out.

`sample` is the number of samples that had arrived when the event happened.
"""

from typing import Annotated, Literal

from pydantic import Field

from muloop.core.base import Frozen
from muloop.core.cues import Command, ContrastName, Intent
from muloop.core.results import Score, TrialResult
from muloop.core.scenes import Scene


class Pause(Frozen):
    """Voids the running trial, which starts again on `Resume`."""

    type: Literal["pause"] = "pause"
    reason: str


class Resume(Frozen):
    type: Literal["resume"] = "resume"


Input = Annotated[Pause | Resume, Field(discriminator="type")]


class InputApplied(Frozen):
    """With these and the samples, a run can be derived again."""

    type: Literal["input"] = "input"
    sample: int
    input: Input


class PhaseStarted(Frozen):
    type: Literal["phase"] = "phase"
    sample: int
    trial: int
    """Counted from 1."""
    name: str
    intent: Intent | None


class SceneChanged(Frozen):
    type: Literal["scene"] = "scene"
    sample: int
    scene: Scene


class Evidence(Frozen):
    """Each decoder's smoothed log odds of its positive class; null where the signal was unusable."""

    type: Literal["evidence"] = "evidence"
    sample: int
    log_odds: dict[ContrastName, float | None]
    label_free: bool
    """The rule that needs no labels stood in for a decoder that has yet to learn."""


class Commanded(Frozen):
    type: Literal["command"] = "command"
    sample: int
    commands: dict[ContrastName, Command]


class TrialEnded(Frozen):
    type: Literal["trial"] = "trial"
    sample: int
    trial: int
    start_sample: int
    result: TrialResult
    score: Score


class SignalChanged(Frozen):
    type: Literal["signal"] = "signal"
    sample: int
    problem: str | None
    """Why the signal cannot be decoded, or null now that it can again."""


Event = Annotated[
    InputApplied | PhaseStarted | SceneChanged | Evidence | Commanded | TrialEnded | SignalChanged,
    Field(discriminator="type"),
]
