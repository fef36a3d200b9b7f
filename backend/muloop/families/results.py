"""What `evaluate` returns. docs/python.md says which attributes are promised."""

from dataclasses import dataclass, field
from typing import Any, Literal

from muloop.core.cues import Command

Task = Literal["grasp", "left-right", "p300"]


@dataclass(frozen=True, slots=True)
class Decision:
    """One command of a motor imagery decoder, or the score of one flash."""

    run: int
    """Counted from 1."""
    time_s: float
    """For imagery, how much of the run had been used. For the P300, the flash's onset."""
    command: Command | None = None
    score: float | None = None
    """Of a flash: higher means a target."""


@dataclass(frozen=True, kw_only=True)
class Metrics:
    """The results of one run or several.

    Each is None where the task has none such, or nothing could be scored. `auc` is the P300's.
    """

    trials: int | None = None
    balanced_accuracy: float | None = None
    accuracy: float | None = None
    chance_limit: float | None = None
    p_value: float | None = None
    auc: float | None = None
    usable_share: float | None = None
    no_accuracy_reason: str | None = None
    details: dict[str, Any] = field(repr=False)
    """Internal: what the command line prints as JSON."""


@dataclass(frozen=True, kw_only=True)
class Evaluation(Metrics):
    """One decoder on one subject: the results of all runs together, and of each."""

    task: Task
    decoder: str
    simulated: bool
    notes: tuple[str, ...]
    runs: tuple[Metrics, ...] = field(repr=False)
    decisions: tuple[Decision, ...] = field(repr=False)
