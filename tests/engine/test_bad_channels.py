"""Decoding with bad channels, and scoring with unusable signal. The subjects are simulated."""

from dataclasses import replace
from functools import cache
from itertools import cycle

import numpy as np
import pytest

from muloop.core.cues import Cue
from muloop.core.events import MarkChannel, channel_marks
from muloop.core.montage import Montage
from muloop.decoders.imagery.base import ImageryDecoder
from muloop.decoders.registry import IMAGERY_DECODERS
from muloop.dsp.filters import Filter, band_pass
from muloop.engine.imagery import ImageryEngine
from muloop.engine.offline import InputReplayer
from muloop.engine.settings import Decoding
from muloop.paradigms.base import RunContext
from muloop.paradigms.glass import GlassSettings
from muloop.paradigms.grasp import Grasp, GraspSettings
from muloop.paradigms.self_paced import SelfPacedSettings
from muloop.paradigms.steering import CrossSettings
from muloop.sources.live.wiring import Lead, Wired, Wiring
from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from tests.driving import closed_loop, engine_for, noise, of_type
from tests.faults import with_blinks, with_fault

NAMES = ("Fp1", "F3", "F4", "Fz", "Pz", "C3", "C4", "Cz")
MONTAGE = Montage.of_eeg(NAMES, 250)
GRASP = GraspSettings(trials=4)
TRIAL = 17 * 250


@cache
def eeg(run):
    subject = SimulatedSubject(SimulatedSettings(seed=2, skill=1, run=run), channels=NAMES)
    return closed_loop(engine_for(GRASP, MONTAGE), subject)[1]


def decoded(samples, model=None, decoder=None, montage=MONTAGE, settings=GRASP, **more):
    engine = engine_for(settings, montage, decoder, model, **more)
    return engine, engine.feed(samples)


@cache
def trained(decoder="riemann"):
    return decoded(eeg(0), decoder=decoder)[0].model()


def accuracy(*given, **more):
    return decoded(*given, **more)[0].score.balanced_accuracy


def log_odds(events, from_s=0):
    return np.array(
        [e.log_odds["grasp"] for e in of_type(events, "evidence") if e.sample > 250 * from_s], float
    )


def outcomes(events):
    return [event.result.outcome for event in of_type(events, "trial")]


def all_flat(samples, start_s, stop_s=None):
    samples = samples.copy()
    samples[:, round(250 * start_s) : stop_s and round(250 * stop_s)] = 0
    return samples


@pytest.mark.parametrize("decoder", IMAGERY_DECODERS)
def test_every_decoder_goes_on_with_its_model(decoder):
    samples = with_fault(with_fault(eeg(1), MONTAGE, "F3", "railed"), MONTAGE, "Pz", "hiss", 10)
    engine, events = decoded(samples, trained(decoder), decoder, learn=False)
    assert [each.name for each in of_type(events, "channels")[-1].bad] == ["F3", "Pz"]
    assert engine.score.usable_share == 1
    assert engine.score.balanced_accuracy > accuracy(eeg(1), trained(decoder), decoder, learn=False) - 0.1


def test_a_plug_in_gets_a_signal_of_the_usual_size_and_full_rank():
    class Listener(ImageryDecoder):
        ready = False
        evidence = learn = restore = state = lambda *_: {}

        def observe(self, block, ends, usable):
            blocks.append(block)
            return np.zeros((len(ends), 1))

    spectra = []
    for samples in (eeg(0), with_fault(eeg(0), MONTAGE, "C3", "wander", 20)):
        blocks = []
        ImageryEngine(Grasp(GRASP, RunContext(250)), MONTAGE, Decoding(), None, False, Listener).feed(samples)
        spectra.append(np.linalg.eigvalsh(np.cov(Filter(band_pass((8, 30), 250))(np.hstack(blocks[200:])))))
    assert spectra[1] == pytest.approx(spectra[0], rel=0.5)


def test_a_channel_that_is_back_gives_the_evidence_of_one_that_never_left():
    whole = log_odds(decoded(eeg(1), trained(), learn=False)[1], from_s=40)
    fixed = log_odds(
        decoded(with_fault(eeg(1), MONTAGE, "C3", "railed", 10, 25), trained(), learn=False)[1], 40
    )
    assert np.corrcoef(whole, fixed)[0, 1] > 0.98


@pytest.mark.parametrize("decoder", ["riemann", "csp-blc", "lda"])
@pytest.mark.parametrize("had_model", [True, False])
def test_what_is_learned_while_a_channel_is_out_does_no_damage(decoder, had_model):
    start = trained(decoder) if had_model else None
    after = {
        name: accuracy(eeg(2), decoded(samples, start, decoder)[0].model(), decoder, learn=False)
        for name, samples in (("whole", eeg(1)), ("out", with_fault(eeg(1), MONTAGE, "F3", "railed")))
    }
    assert after["out"] > after["whole"] - 0.06


@pytest.mark.parametrize("fault", ["hiss", "railed", "wander"])
def test_a_bad_blink_reference_reaches_no_channel(fault):
    samples = with_blinks(eeg(1), MONTAGE, {"Fp1": 200, "F3": 80, "F4": 80, "Fz": 80}, every_s=3)
    _, events = decoded(with_fault(samples, MONTAGE, "Fp1", fault, 20), trained(), learn=False)
    plain = engine_for(GRASP, MONTAGE.pick(range(1, 8)), model=trained(), learn=False).feed(samples[1:])
    assert [each.name for each in of_type(events, "channels")[-1].bad] == ["Fp1"]
    assert log_odds(events, 25) == pytest.approx(log_odds(plain, 25), abs=0.5)


def averaged(samples, with_reference):
    wired = Wired("it", MONTAGE, Wiring(inputs=[Lead(name=name) for name in NAMES], reference="average"))
    rows = range(8 + with_reference)
    return {"samples": wired(samples.astype(float))[rows], "montage": wired.montage.pick(rows)}


@pytest.mark.parametrize(
    ("channel", "fault", "with_reference"),
    [("Fz", "railed", True), ("Fz", "nan", True), ("Fp1", "hiss", True), ("Fz", "hiss", False)],
)
def test_a_bad_electrode_is_left_out_of_an_average_reference(channel, fault, with_reference):
    model = decoded(**averaged(eeg(0), with_reference))[0].model()
    _, whole = decoded(**averaged(eeg(1), with_reference), model=model, learn=False)
    faulty = averaged(with_fault(eeg(1), MONTAGE, channel, fault, 10), with_reference)
    engine, events = decoded(**faulty, model=model, learn=False)
    assert [[each.name for each in event.bad] for event in of_type(events, "channels")] == [[channel]]
    assert engine.score.usable_share == 1
    assert np.corrcoef(log_odds(whole, 12), log_odds(events, 12))[0, 1] > 0.9


@pytest.mark.parametrize("from_0_1_0", [False, True])
def test_a_model_serves_a_montage_that_lacks_a_few_of_its_channels(from_0_1_0):
    model, rows = trained(), [0, 1, 2, 5, 6, 7]
    if from_0_1_0:
        model = replace(model, arrays={k: v for k, v in model.arrays.items() if "." in k or k == "alive"})
    engine, events = decoded(eeg(1)[rows], model, montage=MONTAGE.pick(rows))
    assert "lacks Fz, Pz" in engine.channels.remarks[0]
    assert {(each.name, each.cause) for each in of_type(events, "channels")[0].bad} == {
        ("Fz", "absent"),
        ("Pz", "absent"),
    }
    assert engine.model().montage.names == model.montage.names
    assert engine.score.balanced_accuracy > accuracy(eeg(1), model) - 0.06
    assert decoded(eeg(1), model, channels=engine.channels.present)[1] == events


def test_a_run_with_faults_and_marks_derives_again_in_any_chunks():
    samples = all_flat(with_fault(eeg(1), MONTAGE, "C3", "hiss", 5, 20), 40, 43)
    engine = engine_for(GRASP, MONTAGE, model=trained())
    events = engine.feed(samples[:, :7013]) + engine.apply(MarkChannel(channel="Cz", mark="bad"))
    events += engine.feed(samples[:, 7013:])
    again, repeated, start = engine_for(GRASP, MONTAGE, model=trained()), [], 0
    replayer = InputReplayer(again, channel_marks(events))
    for size in cycle([1, 333, 7, 1200]):
        if start >= samples.shape[1]:
            break
        repeated += replayer.feed(samples[:, start : start + size])
        start += size
    assert repeated == events
    assert all(
        np.array_equal(array, again.model().arrays[name]) for name, array in engine.model().arrays.items()
    )


def test_a_marked_channel_has_no_say():
    def events_with(samples):
        engine = engine_for(GRASP, MONTAGE, model=trained())
        return engine.apply(MarkChannel(channel="C3", mark="bad")) + engine.feed(samples)

    other = eeg(1).copy()
    other[5] = eeg(2)[5]
    assert events_with(other) == events_with(eeg(1))


def test_unusable_commands_are_not_scored():
    engine, events = decoded(all_flat(eeg(1), 9, 11), trained())
    unusable = [event for event in of_type(events, "command") if not event.usable]
    assert 9 * 250 < unusable[0].sample < 10 * 250
    assert sum(sum(row.decided.values()) for row in engine.score.confusion) == 4 * 30 - 2 - len(unusable)
    assert engine.score.usable_share == pytest.approx(1 - len(unusable) / 120, abs=0.01)


def test_a_mostly_unusable_trial_is_void_trains_nothing_and_is_not_repeated():
    engine, events = decoded(all_flat(eeg(1), 19, 28)[:, : 2 * TRIAL], trained())
    first, second = of_type(events, "trial")
    assert (second.trial, second.result.outcome, second.result.unusable) == (2, "void", True)
    assert (second.score.trials, second.score.confusion) == (1, first.score.confusion)
    assert of_type(events, "phase")[-1].trial == 3
    one_trial = decoded(eeg(1)[:, :TRIAL], trained())[0].model().arrays
    assert np.array_equal(engine.model().arrays["grasp.scatter"], one_trial["grasp.scatter"])


@pytest.mark.parametrize("flat_from_s", [0, 15, 25])
def test_a_run_under_half_usable_has_no_accuracy_and_says_why(flat_from_s):
    engine, _ = decoded(all_flat(eeg(1), flat_from_s))
    score = engine.score
    assert engine.done
    assert (score.accuracy, score.balanced_accuracy, score.p_value, score.confusion) == (None, None, None, ())
    assert score.usable_share == pytest.approx(flat_from_s / 68, abs=0.03)
    assert "Too few channels have a usable signal, since F3, F4" in score.no_accuracy_reason


def test_a_target_whose_cue_is_unusable_is_void_however_good_the_rest_was():
    cues = (Cue(0, 2500, "rest"), Cue(2500, 1000, "left"), Cue(3500, 2500, "rest"), Cue(6000, 1000, "right"))
    samples = all_flat(noise(MONTAGE, 30), 24)
    assert outcomes(decoded(samples, settings=CrossSettings(), cues=cues)[1])[1] == "void"
    glass = decoded(noise(MONTAGE, 60), settings=GlassSettings(trials=1, hop_s=0.1))[0].model()
    test = SelfPacedSettings(cued_test=True, hop_s=0.1)
    assert outcomes(decoded(samples, glass, settings=test, cues=cues)[1])[1] == "void"


def test_the_subject_is_shown_no_outcome_of_a_void_trial():
    settings = CrossSettings(trials=1, timeout_s=4)
    for samples, shown in ((noise(MONTAGE, 10), True), (all_flat(noise(MONTAGE, 10), 2), False)):
        scenes = [event.scene for event in of_type(decoded(samples, settings=settings)[1], "scene")]
        assert (scenes[-1].phase, bool(scenes[-1].outcome)) == ("outcome", shown)


def test_unusable_rest_does_not_lower_the_false_activations():
    glass = decoded(noise(MONTAGE, 60), settings=GlassSettings(trials=1, hop_s=0.1))[0].model()
    test = SelfPacedSettings(cued_test=True, hop_s=0.1, trials=1, rest_s=20, rest_jitter_s=0)
    _, events = decoded(all_flat(noise(MONTAGE, 30), 5, 10), glass, settings=test)
    assert 10 < of_type(events, "trial")[0].result.measures["rest_s"] < 15


def test_usable_time_is_the_same_whatever_the_classifier_says():
    samples = all_flat(with_fault(eeg(1), MONTAGE, "C3", "hiss", 5, 20), 40, 50)

    def judgements(decoder, model):
        engine, events = decoded(samples, model, decoder)
        usable = [event.usable for event in of_type(events, "command")]
        return usable, of_type(events, "channels"), outcomes(events), engine.score.usable_share

    assert judgements("riemann", trained()) == judgements("apnn", None)
