import numpy as np
import pytest
from scipy.stats import binomtest, fisher_exact

from muloop.core.results import Stretch, TrialResult
from muloop.engine.scoring import Scorer, score_of


def trial(*stretches):
    return TrialResult(
        outcome="completed",
        stretches=tuple(Stretch(decoder="d", truth=truth, decided=decided) for truth, decided in stretches),
    )


def test_always_saying_imagery_is_two_thirds_plain_and_one_half_balanced():
    score = score_of([trial(("rest", {"imagery": 10}), ("imagery", {"imagery": 20}))] * 5)
    assert (score.accuracy, score.balanced_accuracy, score.p_value) == pytest.approx((2 / 3, 0.5, 1))


def test_none_is_never_right():
    score = score_of([trial(("rest", {"rest": 3, "none": 1}), ("imagery", {"imagery": 1, "none": 1}))])
    assert (score.accuracy, score.balanced_accuracy) == pytest.approx((4 / 6, (3 / 4 + 1 / 2) / 2))


def test_one_class_has_no_balanced_accuracy():
    score = score_of([trial(("left", {"left": 1}))])
    assert (score.accuracy, score.balanced_accuracy, score.p_value) == (1, None, None)


def test_single_decisions_give_fishers_exact_test():
    pairs = (
        [("left", "left")] * 7 + [("left", "right")] * 3 + [("right", "right")] * 7 + [("right", "left")] * 3
    )
    score = score_of([trial((truth, {said: 1})) for truth, said in pairs])
    assert score.p_value == pytest.approx(fisher_exact([[7, 3], [3, 7]], "greater").pvalue, abs=0.02)


def test_a_choice_among_six_is_binomial():
    score = score_of([trial((str(i), {str(i if i < 4 else 0): 1})) for i in range(6)], choices=6)
    assert score.p_value == pytest.approx(binomtest(4, 6, 1 / 6, "greater").pvalue)
    assert (score.chance, score.chance_limit) == pytest.approx((1 / 6, 3 / 6))


def test_a_decoder_that_sticks_for_whole_phases_rarely_beats_the_chance_limit():
    rng = np.random.default_rng(0)

    def stuck(truth, commands):
        said = rng.binomial(commands, rng.beta(0.3, 0.3))
        return truth, {"imagery": said, "rest": commands - said}

    scores = [
        score_of([trial(stuck("rest", 10), stuck("imagery", 20)) for _ in range(5)]) for _ in range(300)
    ]
    beaten = [score.balanced_accuracy > score.chance_limit for score in scores]
    assert 0.01 < np.mean(beaten) < 0.08
    assert all(score.p_value <= 0.05 for score, won in zip(scores, beaten, strict=True) if won)


def test_the_running_score_is_that_of_all_trials_so_far_and_exact_for_many_stretches():
    rng = np.random.default_rng(3)
    truths = ["left"] * 3 + rng.choice(["left", "right"], 147).tolist()
    pairs = [
        (truth, truth if rng.random() < 0.02 else str(rng.choice(["left", "right"]))) for truth in truths
    ]
    trials = [trial((truth, {said: 1})) for truth, said in pairs]
    scorer = Scorer(2)
    for each in trials:
        scorer.add(each)
        score = scorer.score()
    assert score == score_of(trials)
    table = [[pairs.count((truth, said)) for said in ("left", "right")] for truth in ("left", "right")]
    exact = fisher_exact(table, "greater").pvalue
    assert 0.03 < exact < 0.97
    assert score.p_value == pytest.approx(exact, abs=0.03)
