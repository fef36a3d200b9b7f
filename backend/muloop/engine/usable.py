"""The count of usable signal in a run and in its present trial."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from muloop.core.cues import Intent
from muloop.core.results import MIN_USABLE_SHARE, Score


class UsableSignal:
    """Counts usable and unusable samples, or flashes.

    Only cued time counts, so a subject may move between trials. A trial with no cue counts as a whole.
    """

    def __init__(self) -> None:
        self._trial: Counter[tuple[Intent | None, bool]] = Counter()
        self._usable = self._total = 0
        self._problems: Counter[str] = Counter()

    def add(self, amount: int, intent: Intent | None, problem: str | None) -> None:
        """Count some of the present trial, which is usable unless there is a `problem`."""
        self._trial[intent, problem is None] += amount
        if problem:
            self._problems[problem] += amount

    def enough(self, has_target: bool) -> bool:
        """Return whether enough of the present trial is usable.

        A trial that `has_target` is decided during that cue, which must then be mostly usable by itself.
        """
        counts = (self._counted(), self._counted(without="rest")) if has_target else (self._counted(),)
        return all(usable >= MIN_USABLE_SHARE * total for usable, total in counts)

    def end_trial(self) -> None:
        """Add the present trial to the run."""
        usable, total = self._counted()
        self._usable, self._total = self._usable + usable, self._total + total
        self._trial.clear()

    @property
    def share(self) -> float | None:
        """The run's usable share so far, the present trial included. None before anything is counted."""
        usable, total = self._counted()
        return (self._usable + usable) / (self._total + total) if self._total + total else None

    def applied_to(self, score: Score) -> Score:
        """Return a score with the usable share, and with no result if that is too small."""
        if (share := self.share) is None or share >= MIN_USABLE_SHARE:
            return score.model_copy(update={"usable_share": share})
        reason = f"{too_little_signal(share)} {self._problems.most_common(1)[0][0]}"
        return Score(trials=score.trials, chance=score.chance, usable_share=share, no_accuracy_reason=reason)

    def _counted(self, without: Intent | None = None) -> tuple[int, int]:
        cued = any(intent for intent, _ in self._trial)
        usable = total = 0
        for (intent, is_usable), amount in self._trial.items():
            if not cued or intent not in (None, without):
                usable, total = usable + amount * is_usable, total + amount
        return usable, total


def too_little_signal(share: float) -> str:
    """Return the sentence that says why there is no accuracy."""
    return f"There is no accuracy, since only {int(100 * share)}% of the signal was usable."


def usable_of_all(scores: Sequence[Score], weights: Sequence[float]) -> dict[str, Any]:
    """Return the usable share of several runs, and why they have no accuracy if none of them has one."""
    known = [
        (each.usable_share, w)
        for each, w in zip(scores, weights, strict=True)
        if each.usable_share is not None
    ]
    total = sum(weight for _, weight in known)
    share = sum(share * weight for share, weight in known) / total if total else None
    reason = None
    if share is not None and all(each.no_accuracy_reason for each in scores):
        reason = scores[0].no_accuracy_reason if len(scores) == 1 else too_little_signal(share)
    return {"usable_share": share, "no_accuracy_reason": reason}
