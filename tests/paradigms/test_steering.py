from collections import Counter

import pytest
from pydantic import ValidationError

from muloop.core.base import opposite
from muloop.core.cues import Cue
from muloop.paradigms.steering import BarSettings, BasketSettings, CrossSettings
from tests.paradigms.scripted import Scripted, changes, obedient, steering

CUES = (Cue(0, 400, "rest"), Cue(400, 400, "left"), Cue(800, 400, "rest"), Cue(1200, 400, "right"))


def test_a_cross_run_is_five_a_side_with_five_seconds_between():
    run = Scripted(CrossSettings(), obedient).finish()
    assert run.phases[:5] == [
        ("preview", 0),
        ("steer", 2),
        ("outcome", 5.3),
        ("preview", 8.3),
        ("steer", 10.3),
    ]
    assert Counter(result.target for result in run.results) == {"left": 5, "right": 5}
    assert (run.scenes[0].target, run.scene_at(8).outcome) == (run.results[0].target, "hit")
    assert run.score.accuracy == 1
    assert run.score.measures == pytest.approx(
        {"mean_duration_s": 3.3, "time_outs": 0, "bits_per_minute": 60 / 3.3}
    )


@pytest.mark.parametrize(
    ("settings", "moves", "outcome", "duration_s"),
    [
        (CrossSettings(trials=1), "+-.++++", "hit", 5.1),
        (CrossSettings(trials=1), "+-----", "miss", 4.5),
        (CrossSettings(trials=1), "+++", "timeout", 20),
        (BasketSettings(trials=1), "-++", "hit", 8),
        (BasketSettings(trials=1), "-", "miss", 8),
        (BasketSettings(trials=1), "+-", "timeout", 8),
        (BasketSettings(trials=1, steps=2), "+++++---", "miss", 8),
        (BarSettings(trials=1), "-" * 9 + "+" * 10, "hit", 12.3),
        (BarSettings(trials=1), "+" * 9 + "-" * 10, "miss", 12.3),
        (BarSettings(trials=1), "+" * 9, "timeout", 30),
    ],
)
def test_how_a_trial_ends(settings, moves, outcome, duration_s):
    run = Scripted(settings, steering(moves)).finish()
    (result,) = run.results
    assert (result.outcome, result.measures["duration_s"]) == (outcome, duration_s)
    decided = {"hit": result.target, "miss": opposite(result.target), "timeout": "none"}[outcome]
    assert result.stretches[0].decided == {decided: 1}
    assert (run.scenes[-1].phase, run.scenes[-1].outcome) == ("outcome", outcome)
    assert all(abs(s.position) <= 1 and max(s.left_fill, s.right_fill) <= 1 for s in run.scenes)


@pytest.mark.parametrize(
    ("kind", "given", "limit", "needed_s", "sentence"),
    [
        (CrossSettings, {}, "timeout_s", 3.3, "4 steps take at least 3.3 s but timeout_s is 3.25"),
        (BarSettings, {"steps": 50}, "timeout_s", 30.9, "50 steps take at least 30.9 s"),
        (BasketSettings, {"overlap": 0.5}, "fall_s", 3.5, "a step takes at least 3.5 s but fall_s is 3.45"),
    ],
)
def test_less_time_than_a_perfect_subject_needs_is_refused(kind, given, limit, needed_s, sentence):
    assert Scripted(kind(trials=1, **given, **{limit: needed_s}), obedient).finish().score.accuracy == 1
    with pytest.raises(ValidationError, match=sentence):
        kind(**given, **{limit: needed_s - 0.05})


def test_the_ball_falls_at_a_steady_speed():
    run = Scripted(BasketSettings(trials=1), obedient).finish()
    assert [run.scene_at(at).fallen for at in (1, 4, 6, 10, 12)] == [0, 0.25, 0.5, 1, 1]


def test_each_command_fills_its_own_bar():
    run = Scripted(BarSettings(), steering("++-"), cues=CUES[:2]).finish()
    assert changes((s.left_fill, s.right_fill) for s in run.scenes) == [
        (0, 0),
        (0.1, 0),
        (0.2, 0),
        (0.2, 0.1),
    ]


@pytest.mark.parametrize("settings", [CrossSettings(), BasketSettings(), BarSettings()])
def test_a_recordings_cue_is_decided_by_the_side_reached_at_its_end(settings):
    run = Scripted(settings, steering("-++", "+--"), cues=CUES).finish()
    assert run.phases == [
        *[("pause", 0), ("preview", 3), ("steer", 4)],
        *[("outcome", 8), ("pause", 9.5), ("preview", 11), ("steer", 12)],
    ]
    assert [(result.target, result.outcome) for result in run.results] == [("left", "hit"), ("right", "miss")]


def test_a_cross_at_its_goal_stays_there_until_the_recordings_cue_ends():
    run = Scripted(CrossSettings(steps=1), steering("+---"), cues=CUES[:2]).finish()
    assert (run.sample, run.results[0].outcome) == (800, "hit")
