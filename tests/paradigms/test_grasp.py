import pytest

from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.paradigms.grasp import GraspSettings
from tests.paradigms.scripted import Scripted, changes, idle, obedient

CUES = (
    *(Cue(100, 300, "rest"), Cue(400, 400, "left")),
    *(Cue(800, 400, "rest"), Cue(1200, 400, "right"), Cue(1600, 400, "rest")),
)


def always(engine):
    return ["imagery"]


def test_the_protocol_is_the_papers():
    run = Scripted(GraspSettings(), obedient, hand="left").finish()
    assert run.phases[:5] == [("hold", 0), ("fall", 5), ("grasp", 7), ("open", 12), ("hold", 17)]
    assert (run.sample, run.score.trials, run.score.accuracy) == (8500, 5, 1)
    tenths = [step / 10 for step in range(11)]
    assert changes(scene.closure for scene in run.scenes)[:21] == tenths + tenths[-2::-1]
    assert [run.scene_at(at).ball_height for at in (4, 5, 6, 7, 17)] == [None, 1, 0.75, 0, None]
    assert run.scenes[0].hand == "left"


def test_imagery_is_an_error_in_the_hold_and_does_nothing_in_the_fall():
    run = Scripted(GraspSettings(trials=2), always).finish()
    assert [run.scene_at(at).closure for at in (17, 19, 22, 23.9)] == [0, 0.4, 0, 0]
    assert [(s.truth, s.decided) for s in run.results[1].stretches] == [
        ("rest", {"imagery": 10}),
        ("imagery", {"imagery": 20}),
    ]
    assert run.score.balanced_accuracy == 0.5


def test_the_open_phase_starts_with_a_closed_hand_whatever_the_grasp_did():
    run = Scripted(GraspSettings(trials=1), idle).finish()
    assert (run.scene_at(11.9).closure, run.scene_at(12).closure) == (0, 1)


def test_a_recordings_imagery_cues_alternate_between_grasp_and_open():
    def either_hand(engine):
        return ["imagery"] * (engine.intent in ("left", "right"))

    run = Scripted(GraspSettings(), either_hand, cues=CUES).finish()
    assert run.phases == [("hold", 0), ("hold", 1), ("grasp", 4), ("hold", 8), ("open", 12)]
    assert [run.scene_at(at).closure for at in (4, 6, 11, 14, 16)] == [0, 0.5, 1, 0.5, 0]
    assert (run.sample, run.score.trials, run.score.accuracy) == (1600, 2, 1)


def test_a_short_cue_does_not_enlarge_the_steps_of_the_next_hold():
    cues = (Cue(200, 100, "imagery"), Cue(300, 400, "rest"), Cue(700, 400, "imagery"))
    assert Scripted(GraspSettings(), always, cues=cues).finish().scene_at(3.5).closure == 0.9


def test_a_recording_without_imagery_is_refused():
    with pytest.raises(MuloopError, match="no imagery or left or right cue, only rest"):
        Scripted(GraspSettings(), idle, cues=CUES[:1])
