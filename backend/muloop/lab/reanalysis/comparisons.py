"""Two decoders' scores on the same trials."""

from collections.abc import Sequence

from muloop.analysis.interval import Interval, accuracy_interval, difference_p_value
from muloop.core.base import Frozen
from muloop.core.results import Score, TrialResult
from muloop.engine.scoring import score_of
from muloop.lab.run_summary import RunSummary
from muloop.paradigms.registry import paradigm_class


class Judged(Frozen):
    """One decoder's score, with the 95% confidence interval of its balanced accuracy."""

    score: Score
    interval: Interval | None


class Comparison(Frozen):
    """Two decoders on the same trials, scored in the same way."""

    stored: Judged
    other: Judged
    p_value: float | None
    """Of the difference between their balanced accuracies."""


class RunComparison(Comparison):
    """The comparison on one run, with how the other decoder was trained."""

    run: RunSummary
    commands: int
    same_commands: int
    """In a P300 run, the commands are its choices."""
    followed: bool
    """The cues depended on the stored commands, and both decoders are scored against them as they came."""
    first_commands: int | None
    """Only so many of each trial's commands are scored, and not its outcome."""
    stored_model: bool
    """It started from the very model that the run did."""
    taught_by_runs: tuple[int, ...]
    lost_runs: tuple[int, ...]
    """These would have trained it too, but their files are gone."""
    learned: bool
    counted: bool


class PooledComparison(Comparison):
    """The comparison on the trials of several runs of one paradigm together."""

    paradigm: str
    simulated: bool
    runs: int


def compare(
    paradigm: str,
    stored: Sequence[TrialResult],
    other: Sequence[TrialResult],
    stored_measures: dict[str, float] | None = None,
    other_measures: dict[str, float] | None = None,
    *,
    usable_shares: tuple[float | None, float | None] = (None, None),
) -> Comparison:
    """Score two decoders' results on the same trials, and test their difference."""
    choices = paradigm_class(paradigm).choices

    def judged(
        results: Sequence[TrialResult], measures: dict[str, float] | None, share: float | None
    ) -> Judged:
        score = score_of(results, choices).model_copy(
            update={"measures": measures or {}, "usable_share": share}
        )
        return Judged(score=score, interval=accuracy_interval(results, choices))

    return Comparison(
        stored=judged(stored, stored_measures, usable_shares[0]),
        other=judged(other, other_measures, usable_shares[1]),
        p_value=difference_p_value(stored, other, choices),
    )
