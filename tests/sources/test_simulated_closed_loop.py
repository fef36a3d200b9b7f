import numpy as np
import pytest

from muloop.paradigms.grasp import GraspSettings
from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from tests.driving import closed_loop, engine_for


def balanced_accuracies(decoder, n_runs, **settings):
    """Of grasp runs of five trials, each starting from the model that the last one left."""
    model, accuracies = None, []
    for run in range(n_runs):
        subject = SimulatedSubject(SimulatedSettings(run=run, **settings))
        engine = engine_for(GraspSettings(), subject.montage, decoder, model)
        closed_loop(engine, subject)
        model = engine.model()
        accuracies.append(engine.score.balanced_accuracy)
    return accuracies


def test_a_subject_of_skill_0_scores_at_chance():
    assert 0.42 < np.mean(balanced_accuracies(None, 3, skill=0)) < 0.58


@pytest.mark.parametrize("decoder", ["riemann", "apnn"])
def test_a_skilled_subject_is_over_80_percent_by_the_second_run(decoder):
    assert balanced_accuracies(decoder, 2, skill=1)[1] > 0.8


def test_the_default_subject_has_control_but_makes_mistakes():
    assert 0.68 < np.mean([balanced_accuracies(None, 2, seed=seed)[1] for seed in (1, 2)]) < 0.85
