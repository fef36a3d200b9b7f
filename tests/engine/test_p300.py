from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pydantic import ValidationError

from muloop.core.cues import Flash
from muloop.core.errors import MuloopError
from muloop.core.events import FlashReport, Pause, Resume
from muloop.engine.offline import InputReplayer
from muloop.lab.stimulus.presenter import Presenter
from muloop.lab.streaming.watcher import Step
from muloop.paradigms.p300 import P300Settings
from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from muloop.sources.source import Prompt
from tests.driving import engine_for, noise, of_type
from tests.faults import with_fault

CHANNELS = ("Fz", "Cz", "Pz", "Oz")
QUICK = {"ready_s": 2, "interval_ms": 200, "result_s": 0.5}
CALIBRATION = P300Settings(purpose="calibration", trials=4, **QUICK)
SCORED = P300Settings(purpose="scored", trials=3, confidence=0.999, **QUICK)


def subject(run=0, skill=1):
    return SimulatedSubject(SimulatedSettings(skill=skill, run=run), channels=CHANNELS)


MONTAGE = subject().montage


def play(engine, source, meddle=lambda inputs, sample: inputs, spoil=lambda block, sample: block):
    presenter, events, blocks = Presenter(), [], []
    while not engine.done:
        blocks.append(spoil(source.read(Prompt(None, engine.take_attended_flashes())), engine.sample))
        new = engine.feed(blocks[-1])
        presenter.advanced(Step(engine.sample, blocks[-1], new, 0, 0))
        answers = [
            event for given in meddle(presenter.inputs(), engine.sample) for event in engine.apply(given)
        ]
        presenter.advanced(Step(engine.sample, blocks[-1][:, :0], answers, 0, 0))
        events += new + answers
    return events, np.concatenate(blocks, axis=1)


def results(events):
    return [event.result for event in of_type(events, "trial")]


@pytest.fixture(scope="module")
def calibrated():
    engine = engine_for(CALIBRATION, MONTAGE)
    return *play(engine, subject()), engine.model()


@pytest.fixture(scope="module")
def model(calibrated):
    return calibrated[2]


@pytest.fixture(scope="module")
def scored(model):
    return play(engine_for(SCORED, MONTAGE, model=model), subject(1))


def test_calibration_flashes_whole_random_blocks_and_scores_only_once_it_has_learned(calibrated):
    events, _, model = calibrated
    stimuli = [event.stimulus for event in of_type(events, "flashed")]
    assert len(stimuli) == len(model.arrays["targets"]) == 4 * 12 * 6
    assert all(sorted(stimuli[at : at + 6]) == [1, 2, 3, 4, 5, 6] for at in range(0, len(stimuli), 6))
    assert all(one != other for one, other in pairwise(stimuli[:72]))
    assert len({result.target for result in results(events)}) == 4
    assert [bool(result.stretches) for result in results(events)] == [False, True, True, True]


def test_the_default_calibration_is_long_enough():
    paradigm = engine_for(P300Settings(), MONTAGE).paradigm
    next(paradigm.trial(0, 0))
    assert paradigm.n_trials * len(paradigm.schedule) >= 360


def test_the_scenes_alone_show_every_flash(calibrated):
    events = calibrated[0]
    scenes = of_type(events, "scene")
    lit = [(on.sample, off.sample - on.sample, on.scene.lit) for on, off in pairwise(scenes) if on.scene.lit]
    assert lit == [(flash.onset_sample, 25, flash.stimulus) for flash in of_type(events, "flashed")]


def test_a_scored_run_picks_the_attended_pictures_and_stops_early(scored):
    score = of_type(scored[0], "trial")[-1].score
    assert (score.accuracy, score.chance) == (1, 1 / 6)
    assert 2 <= score.measures["mean_blocks"] < 15
    assert all(result.measures["confidence"] >= 0.999 for result in results(scored[0]))


def test_free_choice_names_no_target_and_teaches_nothing(model):
    engine = engine_for(SCORED.model_copy(update={"purpose": "free", "trials": 1}), MONTAGE, model=model)
    events, _ = play(engine, subject(2))
    assert results(events)[0].measures["chosen"] == engine.paradigm.attended
    assert {event.scene.target for event in of_type(events, "scene")} == {None}
    assert {event.is_target for event in of_type(events, "flashed")} == {None}
    assert engine.score.accuracy is None
    assert np.array_equal(engine.model().arrays["epochs"], model.arrays["epochs"])


@pytest.mark.parametrize("chunk", [7, 10**6])
def test_the_logged_inputs_give_the_same_run_in_any_chunks(model, scored, chunk):
    events, samples = scored
    script = InputReplayer(engine_for(SCORED, MONTAGE, model=model), of_type(events, "input"))
    starts = range(0, samples.shape[1], chunk)
    assert [event for start in starts for event in script.feed(samples[:, start : start + chunk])] == events


def test_a_selections_labels_do_not_move_its_scores(model, scored):
    events, samples = scored
    first_end = of_type(events, "trial")[0].sample
    shown = [event for event in of_type(events, "flashed") if event.sample < first_end]

    def scores(target):
        flashes = tuple(Flash(each.onset_sample, each.stimulus == target, each.stimulus) for each in shown)
        engine = engine_for(SCORED, MONTAGE, model=model, flashes=flashes)
        return [event.score for event in of_type(play(engine, Played(samples))[0], "flash-scored")]

    assert scores(1) == scores(2) != []


class Played:
    def __init__(self, samples):
        self.blocks = (samples[:, start : start + 25] for start in range(0, samples.shape[1], 25))

    def read(self, prompt):
        return next(self.blocks)


def test_noise_scores_at_chance():
    settings = CALIBRATION.model_copy(update={"trials": 24, "calibration_blocks": 3})
    engine = engine_for(settings, MONTAGE)
    play(engine, Played(noise(MONTAGE, 200)))
    assert engine.score.p_value > 0.05


@pytest.mark.parametrize("purpose", ["scored", "free"])
def test_choosing_with_no_model_is_refused(purpose):
    with pytest.raises(MuloopError, match="first do a P300 calibration"):
        engine_for(P300Settings(purpose=purpose), MONTAGE)


def test_a_selection_whose_flashes_were_all_missed_is_void(model):
    def missed(inputs, sample):
        return [FlashReport(number=given.number, onset_sample=None) for given in inputs]

    engine = engine_for(SCORED.model_copy(update={"trials": 1, "most_blocks": 2}), MONTAGE, model=model)
    events, _ = play(engine, subject(), missed)
    assert of_type(events, "flashed") == of_type(events, "flash-scored") == []
    assert (results(events)[0].outcome, engine.score.accuracy) == ("void", None)
    assert engine.score.measures["missed_flashes"] == 12


def test_a_pause_voids_the_selection_which_teaches_nothing_and_comes_again():
    orders = [Pause(reason="A break."), Resume()]

    def pausing(inputs, sample):
        return [*inputs, orders.pop(0)] if orders and sample > 1500 else inputs

    engine = engine_for(CALIBRATION.model_copy(update={"trials": 1}), MONTAGE)
    events, _ = play(engine, subject(), pausing)
    assert [result.outcome for result in results(events)] == ["void", "completed"]
    assert len(engine.model().arrays["targets"]) == 72


def test_a_30_mv_transient_spoils_only_the_flashes_near_it(model):
    def transient(block, sample):
        return block + np.float32(30_000) * (sample == 750)

    engine = engine_for(SCORED.model_copy(update={"trials": 1}), MONTAGE, model=model)
    events, _ = play(engine, subject(1), spoil=transient)
    assert 6 < sum(event.score is None for event in of_type(events, "flash-scored")) < 20
    assert [event.problem is None for event in of_type(events, "signal")] == [False, True]
    assert engine.score.accuracy == 1


def test_a_flat_signal_is_reported_and_calibrates_nothing():
    engine = engine_for(CALIBRATION.model_copy(update={"trials": 1, "calibration_blocks": 4}), MONTAGE)
    events, _ = play(engine, subject(), spoil=lambda block, sample: np.full_like(block, 187_500))
    assert ["Too few channels" in event.problem for event in of_type(events, "signal")] == [True]
    assert (results(events)[0].unusable, engine.score.usable_share) == (True, 0)
    with pytest.raises(MuloopError, match="first do a P300 calibration"):
        engine_for(SCORED, MONTAGE, model=engine.model())


def test_a_calibration_with_no_usable_target_ends_with_an_untrained_model():
    engine = engine_for(CALIBRATION.model_copy(update={"trials": 1}), MONTAGE)

    def lose_targets(inputs, sample):
        schedule = engine.paradigm.schedule
        return [given for given in inputs if not schedule[given.number - 1].is_target]

    play(engine, subject(), lose_targets)
    with pytest.raises(MuloopError, match="first do a P300 calibration"):
        engine_for(SCORED, MONTAGE, model=engine.model())


RECORDED = tuple(Flash(100 + 50 * at, at % 6 == 2, at % 6 + 1) for at in range(24))


def test_a_recording_that_ends_on_a_flash_still_ends_its_selection(model):
    end = RECORDED[-1].onset_sample + 25
    settings = SCORED.model_copy(update={"stop_early": False})
    engine = engine_for(settings, MONTAGE, model=model, flashes=RECORDED, end_sample=end)
    events, _ = play(engine, Played(noise(MONTAGE, end / 250)))
    assert (len(of_type(events, "flash-scored")), results(events)[0].target) == (20, "Lamp")


@pytest.mark.parametrize(
    ("change", "refusal"),
    [({"stimulus": None}, "do not say which picture"), ({"is_target": False}, "has 0 target flashes")],
)
def test_a_recording_without_ids_or_targets_is_refused(change, refusal):
    with pytest.raises(MuloopError, match=refusal):
        engine_for(CALIBRATION, MONTAGE, flashes=tuple(replace(flash, **change) for flash in RECORDED))


@pytest.mark.parametrize(
    ("wrong", "refusal"),
    [
        ({"labels": list("ABCDE")}, "six labels and not 5"),
        ({"labels": list("ABCDEFG")}, "six labels and not 7"),
        ({"labels": list("ABCDEA")}, "must differ"),
        ({"labels": list("ABCDE ")}, "at least 1 character"),
        ({"flash_ms": 400}, "must be shorter"),
    ],
)
def test_impossible_settings_are_refused(wrong, refusal):
    with pytest.raises(ValidationError, match=refusal):
        P300Settings(**wrong)


def with_faults(start_sample, **faults):
    def corrupt(block, sample):
        for channel, fault in faults.items() if sample >= start_sample else ():
            block = with_fault(block, MONTAGE, channel, fault)
        return block

    return corrupt


@pytest.mark.parametrize(("fault", "start_sample"), [("railed", 0), ("nan", 1000), ("hiss", 1000)])
def test_selections_go_on_without_a_bad_channel(model, fault, start_sample):
    engine = engine_for(SCORED, MONTAGE, model=model)
    events, samples = play(engine, subject(1), spoil=with_faults(start_sample, Cz=fault))
    assert [each.name for each in of_type(events, "channels")[-1].bad] == ["Cz"]
    assert (engine.score.accuracy, engine.score.usable_share > 0.97) == (1, True)
    again = InputReplayer(engine_for(SCORED, MONTAGE, model=model), of_type(events, "input")).feed(samples)
    assert again == events


def test_a_calibration_with_a_bad_channel_serves_once_that_is_fixed():
    engine = engine_for(CALIBRATION, MONTAGE)
    play(engine, subject(), spoil=with_faults(0, Cz="railed"))
    fixed = engine_for(SCORED, MONTAGE, model=engine.model())
    play(fixed, subject(1))
    assert fixed.score.accuracy == 1


def test_inputs_that_never_had_a_lead_do_not_count_against_a_later_run():
    unused = with_faults(0, Fz="zero", Oz="zero")
    first = engine_for(CALIBRATION, MONTAGE)
    play(first, subject(), spoil=unused)
    second = engine_for(SCORED, MONTAGE, model=first.model())
    play(second, subject(1), spoil=unused)
    assert (second.score.trials, second.score.usable_share) == (3, 1)


def test_selections_with_no_usable_flash_are_void_and_not_wrong(model):
    engine = engine_for(SCORED.model_copy(update={"most_blocks": 3}), MONTAGE, model=model)
    events, _ = play(engine, subject(1), spoil=with_faults(1800, **dict.fromkeys(CHANNELS, "zero")))
    assert [result.unusable for result in results(events)] == [False, True, True]
    assert (engine.score.trials, engine.score.accuracy) == (1, None)
    assert "Too few channels" in engine.score.no_accuracy_reason
    assert "Too few channels" in engine.trouble
    assert sum(event.scene.decided for event in of_type(events, "scene")) == 1
