from functools import cache
from itertools import cycle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.core.events import Pause, Resume
from muloop.core.montage import Montage
from muloop.decoders.imagery.riemann import Riemann
from muloop.paradigms.grasp import GraspSettings
from muloop.paradigms.steering import CrossSettings
from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from tests.driving import closed_loop, engine_for, noise, of_type

MONTAGE = Montage.of_eeg(["Fp1", "F3", "F4", "Fz", "Pz", "C3", "C4", "Cz"], 160)
SHORT_GRASP = GraspSettings(trials=2, hold_s=3, fall_s=0.5, grasp_s=2, open_s=2)
SHORT_CROSS = CrossSettings(trials=4, preview_s=0.5, pause_s=1, timeout_s=3.3)


def commands(events):
    return [(event.sample, *event.commands.values()) for event in of_type(events, "command")]


def same_arrays(first, second):
    return first.keys() == second.keys() and all(np.array_equal(first[k], second[k]) for k in first)


@cache
def simulated_run(paradigm):
    subject = SimulatedSubject(SimulatedSettings(seed=1))
    _, samples = closed_loop(engine_for(paradigm, subject.montage), subject)
    samples[:, 700:720] = np.nan
    engine = engine_for(paradigm, subject.montage)
    return subject.montage, samples, engine.feed(samples), engine.model()


@pytest.mark.parametrize("paradigm", [SHORT_GRASP, SHORT_CROSS], ids=["grasp", "cross"])
@settings(max_examples=8)
@given(sizes=st.lists(st.integers(0, 700), min_size=1, max_size=12).filter(any))
def test_chunking_changes_no_event_and_no_model(paradigm, sizes):
    montage, samples, expected, model = simulated_run(paradigm)
    engine, events, start = engine_for(paradigm, montage), [], 0
    for size in cycle(sizes):
        if start >= samples.shape[1]:
            break
        events += engine.feed(samples[:, start : start + size])
        start += size
    assert events == expected
    assert same_arrays(engine.model().arrays, model.arrays)


@pytest.mark.parametrize(("decoder", "label_free"), [("riemann", False), ("apnn", True)])
def test_feedback_in_the_very_first_trial_follows_the_subject(decoder, label_free):
    balanced = []
    for seed in range(6):
        subject = SimulatedSubject(SimulatedSettings(seed=seed, skill=1))
        engine = engine_for(GraspSettings(trials=1), subject.montage, decoder)
        events, _ = closed_loop(engine, subject)
        assert all(event.label_free == label_free for event in of_type(events, "evidence"))
        balanced.append(engine.score.balanced_accuracy)
    assert np.mean(balanced) > 0.7


def test_a_trials_label_cannot_move_its_own_commands():
    samples = noise(MONTAGE, 24)
    common = [Cue(640 * i, 640, "imagery" if i % 2 else "rest") for i in range(4)]
    told = [
        commands(engine_for(GraspSettings(), MONTAGE, cues=(*common, *last)).feed(samples))
        for last in (
            (Cue(2560, 640, "rest"), Cue(3200, 640, "imagery")),
            (Cue(2560, 1280, "imagery"),),
        )
    ]
    assert told[0] == told[1]


def test_only_whole_clean_windows_of_finished_trials_are_taught(monkeypatch):
    lessons = []
    monkeypatch.setattr(Riemann, "learn", lambda self, features, positive: lessons.append(positive))
    samples = noise(MONTAGE, 34)
    samples[5, 17 * 160 + 400] = np.nan
    engine = engine_for(GraspSettings(trials=2), MONTAGE)
    engine.feed(samples[:, : 17 * 160 - 1])
    assert lessons == []
    engine.feed(samples[:, 17 * 160 - 1 :])
    # A 5 s phase holds 41 windows of 1 s, and 12 hold the 0.3 s for which the channel is left out.
    assert [((~lesson).sum(), lesson.sum()) for lesson in lessons] == [(41, 82), (29, 82)]


def test_a_static_run_teaches_nothing(monkeypatch):
    lessons = []
    monkeypatch.setattr(Riemann, "learn", lambda *lesson: lessons.append(lesson))
    engine = engine_for(SHORT_GRASP, MONTAGE, learn=False)
    engine.feed(noise(MONTAGE, 15))
    assert engine.done
    assert lessons == []


def test_a_pause_voids_the_trial_and_it_is_done_again():
    # With no prior, the label-free rule shows that the void trial taught nothing.
    engine = engine_for(GraspSettings(trials=1), MONTAGE, "apnn")
    events = engine.feed(noise(MONTAGE, 9)) + engine.apply(Pause(reason="A break."))
    assert engine.intent is None
    events += engine.feed(noise(MONTAGE, 20, 1)) + engine.apply(Resume()) + engine.feed(noise(MONTAGE, 17, 2))
    trials = [(e.trial, e.start_sample, e.sample, e.result.outcome) for e in of_type(events, "trial")]
    assert trials == [(1, 0, 9 * 160, "void"), (1, 29 * 160, 46 * 160, "completed")]
    assert all(event.label_free for event in of_type(events, "evidence"))
    assert sum(sum(row.decided.values()) for row in engine.score.confusion) == 30


@pytest.mark.parametrize("fault", [np.nan, np.inf, 0.0, 30_000.0, 3e38])
def test_a_fault_on_most_channels_stops_the_commands_is_reported_and_leaves_no_trace(fault):
    samples = noise(MONTAGE, 51) + 40_000 * np.isnan(fault)
    samples[4:, 20 * 160 : 24 * 160] = fault
    engine = engine_for(GraspSettings(trials=3), MONTAGE)
    events = engine.feed(samples)
    assert {said for at, said in commands(events) if 21 * 160 <= at <= 24 * 160} == {"none"}
    assert "none" not in {said for at, said in commands(events) if at > 33 * 160}
    begun, ended = of_type(events, "signal")
    assert "C3" in begun.problem
    assert 20 * 160 <= begun.since_sample <= 20.1 * 160
    assert ended.problem is None
    assert all(np.isfinite(array).all() for array in engine.model().arrays.values())


@pytest.mark.parametrize("dead", [np.nan, 0.0, 187_500.0])
def test_a_channel_that_is_dead_throughout_spoils_nothing(dead):
    subject = SimulatedSubject(SimulatedSettings(seed=2, skill=1))
    _, samples = closed_loop(engine_for(GraspSettings(), subject.montage), subject)
    samples[subject.montage.find("Fz")] = dead
    engine = engine_for(GraspSettings(), subject.montage)
    engine.feed(samples)
    assert engine.score.balanced_accuracy > 0.72


def test_no_window_of_a_cross_trial_reaches_back_before_its_start():
    events = engine_for(CrossSettings(trials=1), MONTAGE).feed(noise(MONTAGE, 5))
    start = next(event.sample for event in of_type(events, "phase") if event.name == "steer")
    decided = [e.sample for e in of_type(events, "evidence") if e.log_odds["left-right"] is not None]
    assert min(at for at in decided if at > start) == start + 160
    assert start + 160 + 5 * 16 in dict(commands(events))


@pytest.mark.parametrize(
    ("montage", "channels", "sentence"),
    [
        (Montage.of_eeg(MONTAGE.names, 250), None, "learned at 160 Hz but this signal is sampled at 250 Hz"),
        (MONTAGE.pick([0, 1, 2, 3]), None, "needs Pz, C3, C4, Cz but this signal has Fp1, F3"),
        (MONTAGE, ("C3", "C4"), "learned from F3, F4, Fz, Pz, C3, C4, Cz, not from C3, C4"),
        (MONTAGE, ("C9",), "no channel C9; choose from Fp1, F3"),
    ],
)
def test_a_model_that_does_not_fit_is_refused(montage, channels, sentence):
    model = engine_for(GraspSettings(), MONTAGE).model()
    with pytest.raises(MuloopError, match=sentence):
        engine_for(GraspSettings(), montage, model=model, channels=channels)


def test_a_model_finds_its_channels_in_another_order_and_spelling():
    samples = noise(MONTAGE, 15)
    first = engine_for(SHORT_GRASP, MONTAGE)
    first.feed(samples)
    other = Montage.of_eeg([f"EEG {name.upper()}-Ref" for name in MONTAGE.names[::-1]], 160)
    same = engine_for(SHORT_GRASP, MONTAGE, model=first.model()).feed(samples)
    assert engine_for(SHORT_GRASP, other, model=first.model()).feed(samples[::-1]) == same


def test_a_rate_too_low_for_the_bands_is_refused():
    with pytest.raises(MuloopError, match="sampled at 50 Hz, too slowly"):
        engine_for(GraspSettings(), Montage.of_eeg(MONTAGE.names, 50))
