import pickle

import numpy as np
import pytest

from benchmarks.band_search import noise_run, simulated_run
from muloop.analysis.calibration import CalibrationReport, calibrate
from muloop.analysis.calibration.cautions import chance_limit
from muloop.analysis.calibration.report import grade_of
from muloop.core.cues import LEFT_RIGHT
from muloop.core.montage import Montage
from muloop.decoders.imagery.base import DecoderSetup
from muloop.decoders.imagery.csp_blc import CspBlc
from muloop.dsp.conditioning import Conditioner
from muloop.sources.simulated import SimulatedSettings

CHANNELS = ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "Pz")
SUBJECT = SimulatedSettings(skill=1, mu_hz=14, seed=1)


@pytest.fixture(scope="module")
def shares():
    return []


@pytest.fixture(scope="module")
def calibration(shares):
    return calibrate([simulated_run(SUBJECT, (*CHANNELS, "Fp1", "EMG"), 60)], None, shares.append)


def test_a_skilled_subject_qualifies(calibration):
    report = calibration.report
    assert (report.qualified, report.grade) == (True, "very good")
    assert (report.left_trials, report.right_trials, report.left_out) == (30, 30, ())
    assert report.best_band_accuracy == max(band.accuracy for band in report.bands)
    assert calibration.montage.names == CHANNELS
    assert (report.emg_channels, report.moved) == (("EMG",), ())


def test_the_band_follows_the_planted_rhythm(calibration):
    slow = calibrate([simulated_run(SUBJECT.model_copy(update={"mu_hz": 7}), CHANNELS, 60)])
    for report, planted_hz, empty_hz in (calibration.report, 14, 7), (slow.report, 7, 14):
        accuracies = {(band.low_hz, band.high_hz): band.accuracy for band in report.bands}
        assert accuracies[planted_hz - 1, planted_hz + 1] > 0.95
        assert accuracies[empty_hz - 1, empty_hz + 1] < 0.7
        assert report.band[0] <= planted_hz <= report.band[1]
    # The simulated beta rhythm follows the hand too, so only the lower edge has reason to move.
    assert calibration.report.band[0] > 7


def test_the_scores_give_the_nested_accuracy(calibration):
    scores = calibration.report.scores
    hits = [s <= scores.threshold for s in scores.left] + [s > scores.threshold for s in scores.right]
    assert np.mean(hits) == pytest.approx(calibration.report.accuracy)


def test_each_hand_weakens_the_rhythm_on_the_other_side_of_the_head(calibration):
    report = calibration.report
    c3, c4 = report.spectra
    mu = c3.frequencies_hz.index(14)
    assert (c3.channel, c4.channel) == ("C3", "C4")
    assert c3.right_uv2_per_hz[mu] < c3.left_uv2_per_hz[mu] / 2
    assert c4.left_uv2_per_hz[mu] < c4.right_uv2_per_hz[mu] / 2
    first, *_, last = report.patterns
    assert first.right_share < 0.4 < 0.6 < last.right_share
    assert report.electrodes[first.weights.index(1)].position == pytest.approx((-0.4, 0), abs=0.01)
    assert report.electrodes[last.weights.index(1)].position == pytest.approx((0.4, 0), abs=0.01)
    assert report.electrodes[-1].position == pytest.approx((0, -0.4), abs=0.01)


def test_the_state_decodes_another_run_with_another_window(calibration):
    recording, cues = simulated_run(SUBJECT.model_copy(update={"run": 1}), CHANNELS, 20)
    decoder = CspBlc(DecoderSetup(calibration.montage, 375, 8, LEFT_RIGHT, adapt_bias=False))
    decoder.restore(calibration.state)
    condition = Conditioner(recording.montage, recording.montage, range(8), "off")
    eeg = np.hstack([condition(block).eeg for block in recording.blocks(100)])
    features = decoder.observe(eeg, np.array([cue.end_sample for cue in cues]), np.ones(20, bool))
    assert tuple(calibration.state["band_hz"]) == calibration.report.band
    assert np.mean((decoder.evidence(features) > 0) == [cue.intent == "right" for cue in cues]) >= 0.9


def test_it_survives_json_and_a_trip_between_processes(calibration):
    report = calibration.report
    assert CalibrationReport.model_validate_json(report.model_dump_json()) == report
    copy = pickle.loads(pickle.dumps(calibration))
    assert (copy.montage, copy.report) == (calibration.montage, report)
    np.testing.assert_equal(copy.state, calibration.state)


def test_progress_rises_in_small_steps_to_one(calibration, shares):
    assert (shares[0], shares[-1]) == (0, 1)
    assert 0 <= np.diff(shares).min() <= np.diff(shares).max() < 0.1


def test_two_unknown_channels_of_noise_work_and_are_doubted():
    report = calibrate([noise_run(Montage.of_eeg(["A", "B"], 64), 40, seed=0)]).report
    assert not report.qualified
    assert (len(report.patterns), report.spectra, report.electrodes[0].position) == (2, (), None)
    for words in ("2 spatial filters", "With 40 trials the accuracy is rough", "C3 and C4"):
        assert words in " ".join(report.notes)


@pytest.mark.parametrize(
    ("accuracy", "grade"),
    [(0.599, "very bad"), (0.6, "bad"), (0.75, "bad"), (0.751, "good"), (0.9, "good"), (0.901, "very good")],
)
def test_grades(accuracy, grade):
    assert grade_of(accuracy) == grade


def test_the_chance_limit_is_binomial_and_wider_for_unequal_classes():
    assert chance_limit(np.arange(20) < 10) == 0.7
    assert chance_limit(np.arange(160) < 80) == 90 / 160
    assert chance_limit(np.arange(160) < 10) > 0.62
