"""Accuracy, and what luck could have done.

Commands within a stretch are not independent, so luck is judged on whole stretches: for two classes by
shuffling their truths, and for a choice among more by the binomial distribution.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.stats import binom

from muloop.core.base import Floats
from muloop.core.results import Score, Stretch, TrialResult

ALPHA = 0.05
SHUFFLES = 1999


def score_of(results: Sequence[TrialResult], choices: int = 2) -> Score:
    stretches = [stretch for result in results for stretch in result.stretches]
    confusion = _summed(stretches)
    score = Score(trials=len(results), chance=1 / choices, confusion=confusion)
    if not confusion:
        return score
    right = np.array([row.decided.get(row.truth, 0) for row in confusion])
    total = np.array([sum(row.decided.values()) for row in confusion])
    figures = {"accuracy": float(right.sum() / total.sum())}
    if choices > 2:
        # Every choice is as likely as any other, so there is no imbalance to correct.
        figures |= {
            "balanced_accuracy": figures["accuracy"],
            "chance_limit": float(binom.ppf(1 - ALPHA, total.sum(), 1 / choices) / total.sum()),
            "p_value": float(binom.sf(right.sum() - 1, total.sum(), 1 / choices)),
        }
    elif groups := _two_class_groups(stretches):
        rng = np.random.default_rng(0)
        accuracies = np.mean([_true_and_shuffled(group, rng) for group in groups], axis=0)
        figures |= {
            "balanced_accuracy": float(accuracies[0]),
            "chance_limit": float(np.quantile(accuracies, 1 - ALPHA, method="higher")),
            "p_value": float(np.mean(accuracies >= accuracies[0] - 1e-12)),
        }
    return score.model_copy(update=figures)


def _summed(stretches: Sequence[Stretch]) -> tuple[Stretch, ...]:
    sums: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for stretch in stretches:
        sums[stretch.decoder, stretch.truth].update(stretch.decided)
    return tuple(
        Stretch(decoder=decoder, truth=truth, decided=dict(counts))
        for (decoder, truth), counts in sorted(sums.items())
    )


def _two_class_groups(stretches: Sequence[Stretch]) -> list[list[Stretch]]:
    by_decoder = defaultdict(list)
    for stretch in stretches:
        by_decoder[stretch.decoder].append(stretch)
    return [group for group in by_decoder.values() if len({stretch.truth for stretch in group}) == 2]


def _true_and_shuffled(stretches: Sequence[Stretch], rng: np.random.Generator) -> Floats:
    """The balanced accuracy, followed by those under shuffled truths."""
    first, second = sorted({stretch.truth for stretch in stretches})
    counts = np.array(
        [[s.decided.get(first, 0), s.decided.get(second, 0), sum(s.decided.values())] for s in stretches],
        dtype=np.float64,
    )
    is_first = np.tile([float(stretch.truth == first) for stretch in stretches], (SHUFFLES + 1, 1))
    rng.permuted(is_first[1:], axis=1, out=is_first[1:])
    as_first = is_first @ counts
    as_second = counts.sum(axis=0) - as_first
    return np.asarray((as_first[:, 0] / as_first[:, 2] + as_second[:, 1] / as_second[:, 2]) / 2)
