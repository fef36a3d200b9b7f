import pytest

from muloop.analysis.goal_distance import by_goal_distance
from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.core.events import Pause, Resume
from muloop.paradigms.steering import BarSettings, CrossSettings
from tests.paradigms.scripted import RATE_HZ, Scripted, obedient, steering

MOVES = ("-+++++", "++------", "+.++", "++++")


def test_each_row_is_what_a_run_with_that_distance_gives():
    run = Scripted(CrossSettings(trials=4), steering(*MOVES)).finish()
    rows = by_goal_distance(run.events, RATE_HZ)
    assert [(row.steps, row.accuracy) for row in rows] == [(1, 0.75), (2, 1), (3, 0.75), (4, 0.5)]
    for row in rows:
        measures = (
            Scripted(CrossSettings(trials=4, steps=row.steps), steering(*MOVES)).finish().score.measures
        )
        assert row.mean_duration_s == pytest.approx(measures["mean_duration_s"])
        assert row.time_outs == measures["time_outs"]


def test_void_and_unfinished_trials_are_left_out():
    run = Scripted(CrossSettings(), steering("-" + "++++", "-")).wait(3.6)
    assert by_goal_distance(run.events, RATE_HZ) == ()
    run.give(Pause(reason="A break.")).give(Resume()).wait(12.5)
    assert [row.accuracy for row in by_goal_distance(run.events, RATE_HZ)] == [1, 1, 1, 1]


def test_a_recordings_trial_that_falls_short_keeps_its_outcome():
    run = Scripted(CrossSettings(steps=2), steering("+"), cues=(Cue(200, 400, "left"),)).finish()
    rows = by_goal_distance(run.events, RATE_HZ)
    assert [(row.accuracy, row.mean_duration_s) for row in rows] == [(1, 1.5), (1, 4)]


def test_another_paradigm_is_refused():
    with pytest.raises(MuloopError, match="This is a bar run"):
        by_goal_distance(Scripted(BarSettings(), obedient).wait(1).events, RATE_HZ)
