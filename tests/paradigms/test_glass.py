from itertools import cycle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.core.events import Pause, Resume
from muloop.paradigms.glass import GlassSettings
from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from muloop.sources.source import Prompt
from tests.driving import engine_for, of_type
from tests.paradigms.scripted import Scripted, changes, idle, obedient

ONE = GlassSettings(trials=1)
STEPS = ("grasped", "filled", "rearmed", "released")


def obedient_but(**by_phase):
    return lambda engine: by_phase.get(engine.phase.name, obedient)(engine)


def false_c1_at(*seconds):
    return lambda engine: ["right"] if engine.sample / 100 in seconds else []


@pytest.mark.parametrize(("hand", "other"), [("right", "left"), ("left", "right")])
def test_a_perfect_trial(hand, other):
    run = Scripted(ONE, obedient, hand=hand).finish()
    assert run.phases == [
        *[("wait", 0), ("reach", 5), ("grasp", 5.8), ("fill", 10.8)],
        *[("locked", 16.8), ("rearm", 21.8), ("release", 26.7), ("outcome", 31.6)],
    ]
    assert run.paradigm.contrasts[0].positive == hand
    assert changes(s.imagine for s in run.scenes) == [None, hand, None, other, hand, None]
    assert changes(s.closure for s in run.scenes) == [0, 0.333, 0.667, 1, 0.667, 0.333, 0]
    assert changes(s.locked for s in run.scenes) == [False, True, False]
    assert (run.scene_at(5.4).reach, run.scene_at(13.8).fill) == (0.5, 0.5)
    assert (run.scenes[-1].fill, run.scenes[-1].outcome) == (1, "completed")
    assert run.score.balanced_accuracy == 1
    assert run.score.measures == {
        **dict.fromkeys(("c1_accuracy", "c1_balanced_accuracy", "c2_accuracy", "c2_balanced_accuracy"), 1),
        **{"slips": 0, "corrections": 0, "trials_completed": 1, "mean_duration_s": 25.8},
    }


def test_a_slip_stops_the_pouring_until_the_other_hand_corrects_it():
    run = Scripted(ONE, obedient_but(fill=false_c1_at(13.7))).finish()
    assert run.phases[3:7] == [("fill", 10.8), ("slip", 13.7), ("fill", 15.6), ("locked", 18.7)]
    slip, mended = run.scene_at(15.5), run.scene_at(15.6)
    assert (slip.phase, slip.slipped, slip.pouring, slip.imagine) == ("fill", True, False, "left")
    assert (slip.closure, mended.closure, mended.slipped, mended.pouring) == (0.667, 1, False, True)
    assert slip.fill == mended.fill == run.scene_at(13.7).fill == 0.483
    measures = run.score.measures
    assert (measures["slips"], measures["corrections"], measures["trials_completed"]) == (1, 1, 1)
    assert (measures["c1_accuracy"], measures["c2_accuracy"]) == (12 / 13, 1)


def test_a_slip_and_its_correction_are_each_one_scene():
    run = Scripted(ONE, obedient_but(fill=false_c1_at(13.7))).finish()
    shown = [event for event in of_type(run.events, "scene") if event.sample in (1370, 1560)]
    assert [(event.scene.slipped, event.scene.imagine) for event in shown] == [(True, "left"), (False, None)]


def test_an_uncorrected_slip_opens_the_hand_further_and_times_out():
    run = Scripted(ONE, obedient_but(fill=false_c1_at(13.7), slip=lambda engine: ["right"])).finish()
    assert run.phases[4:6] == [("slip", 13.7), ("locked", 23.7)]
    assert changes(s.closure for s in run.scenes if s.slipped) == [0.667, 0.333, 0]
    assert (run.scenes[-1].fill, run.results[0].outcome) == (0.483, "failed")
    assert [step for step in STEPS if not run.results[0].measures[step]] == ["filled"]


def test_slips_share_one_time_out():
    run = Scripted(GlassSettings(trials=1, fill_s=60), obedient_but(fill=lambda engine: ["right"])).finish()
    assert (run.score.measures["slips"], run.score.measures["corrections"]) == (6, 5)
    assert run.results[0].outcome == "failed"


def test_a_slip_with_the_last_drop_must_still_be_corrected():
    run = Scripted(GlassSettings(trials=1, fill_s=2.9), obedient_but(fill=false_c1_at(13.7))).finish()
    assert run.phases[4:6] == [("slip", 13.7), ("locked", 15.6)]
    assert run.results[0].outcome == "completed"


@pytest.mark.parametrize(
    ("phase", "step", "lasts_s"),
    [("grasp", "grasped", 5), ("rearm", "rearmed", 10), ("release", "released", 10)],
)
def test_a_step_that_times_out_fails_the_trial_which_goes_on(phase, step, lasts_s):
    run = Scripted(ONE, obedient_but(**{phase: idle})).finish()
    names, starts = zip(*run.phases, strict=True)
    assert names == ("wait", "reach", "grasp", "fill", "locked", "rearm", "release", "outcome")
    assert np.diff(starts)[names.index(phase)] == pytest.approx(lasts_s)
    assert [name for name in STEPS if not run.results[0].measures[name]] == [step]
    assert (run.scenes[-1].outcome, run.score.measures["trials_completed"]) == ("failed", 0)


@pytest.mark.parametrize(
    ("phase", "said"),
    [
        *[(phase, ["left", "right"]) for phase in ("wait", "reach", "grasp", "locked", "rearm", "release")],
        ("fill", ["left"]),
        ("outcome", ["left", "right"]),
    ],
)
def test_a_classifier_that_is_off_or_not_asked_for_moves_nothing(phase, said):
    run = Scripted(ONE, obedient_but(**{phase: lambda engine: said})).finish()
    assert run.scenes == Scripted(ONE, obedient).finish().scenes


def test_a_late_unlock_ends_its_phase_at_once():
    run = Scripted(ONE, obedient_but(rearm=lambda engine: ["left"] * (engine.phase_s > 6))).finish()
    assert run.phases[5:7] == [("rearm", 21.8), ("release", 28.7)]


def test_a_pause_in_a_slip_starts_the_trial_afresh():
    run = Scripted(ONE, obedient_but(fill=false_c1_at(13.7))).wait(14)
    run.give(Pause(reason="A break.")).wait(6).give(Resume()).finish()
    assert run.scene_at(20) == run.scenes[0]
    assert [result.outcome for result in run.results] == ["void", "completed"]
    assert run.score.measures["slips"] == 0


@settings(max_examples=40)
@given(
    said=st.lists(st.sets(st.sampled_from(["left", "right", "none"])), min_size=1, max_size=60),
    steps=st.integers(1, 4),
    fill_s=st.floats(2, 9),
    hand=st.sampled_from(["left", "right"]),
)
def test_no_commands_leave_the_hand_out_of_range_or_a_trial_stuck(said, steps, fill_s, hand):
    script = cycle(said)
    run = Scripted(GlassSettings(trials=1, steps=steps, fill_s=fill_s), lambda _: next(script), hand=hand)
    run.finish(within_s=5 + 0.8 + 5 + fill_s + 10 + 5 + 10 + 10 + 2 + 0.01)
    for scene in run.scenes:
        assert all(0 <= value <= 1 for value in (scene.closure, scene.fill, scene.reach))
        assert not scene.pouring or scene.closure == 1
        assert not scene.locked or scene.closure == 1
        assert scene.phase != "fill" or scene.slipped == (scene.imagine is not None) != scene.pouring
    fills = [scene.fill for scene in run.scenes]
    assert fills == sorted(fills)
    assert run.score.measures["slips"] - run.score.measures["corrections"] in (0, 1)
    # What is scored is the same whatever was said, so stopping on success earns nothing.
    assert [(s.truth == "rest", sum(s.decided.values())) for s in run.results[0].stretches] == [
        (rest, 4) for rest in (True, False, True, False, False)
    ]


def test_a_simulated_subject_completes_trials_and_corrects_a_slip():
    subject = SimulatedSubject(SimulatedSettings(seed=1, skill=0.9))
    engine, events = engine_for(GlassSettings(trials=3), subject.montage), []
    while not engine.done:
        last_fill = engine.score.trials == 2 and engine.phase.name == "fill"
        blunders = last_fill and "slip" not in {e.name for e in of_type(events, "phase") if e.trial == 3}
        events += engine.feed(subject.read(Prompt("right" if blunders else engine.intent)))
    last = of_type(events, "trial")[-1].result
    assert last.outcome == "completed"
    assert last.measures["slips"] == last.measures["corrections"] >= 1
    assert engine.score.balanced_accuracy > 0.8
    assert engine.score.p_value < 0.01
    assert not of_type(events, "evidence")[-1].label_free


def sticky_luck(seed):
    """Detections that ignore the scene, come in spells, and are rarer for one hand than for the other."""
    rng = np.random.default_rng(seed)
    level, threshold = rng.normal(size=2), rng.normal(0, 0.5, 2)

    def script(engine):
        level[:] = 0.6 * level + 0.8 * rng.normal(size=2)
        return [hand for hand, detected in zip(("right", "left"), level > threshold, strict=True) if detected]

    return script


def test_luck_scores_at_chance_although_it_moves_the_phases():
    quick = GlassSettings(trials=3, hop_s=0.25)
    scores = [Scripted(quick, sticky_luck(seed)).finish().score for seed in range(80)]
    assert np.mean([score.balanced_accuracy for score in scores]) == pytest.approx(0.5, abs=0.04)
    assert sum(score.p_value <= 0.05 for score in scores) <= 6


def test_a_recordings_cues_are_refused():
    with pytest.raises(MuloopError, match="needs a subject who reacts"):
        Scripted(ONE, idle, cues=(Cue(0, 400, "right"),))


@pytest.mark.parametrize(
    ("given", "sentence"),
    [
        ({"steps": 5}, "5 steps take 6 s but grasp_s is 5"),
        ({"steps": 4, "hop_s": 0.15}, "4 steps take 5.2 s but grasp_s is 5"),
        ({"release_timeout_s": 3}, "3 steps take 4 s but release_timeout_s is 3"),
        ({"steps": 1, "command_s": 2, "wait_s": 2}, "a command takes 3 s but wait_s is 2"),
    ],
)
def test_settings_that_nobody_could_complete_are_refused(given, sentence):
    with pytest.raises(ValidationError, match=sentence):
        GlassSettings(**given)
