import numpy as np
import pytest

from benchmarks import blinks as real
from muloop.core.montage import Channel, Montage
from muloop.dsp.blinks import DEFAULT_CANCELLER, make_canceller, reference_row
from muloop.dsp.blinks_models import INPUT_SCALE_UV, RIDGE_UV2_S, LinearModel, NeuralModel
from muloop.dsp.filters import Filter, high_pass

RATE_HZ = 250
SPREAD = np.array([[0.5], [0.2], [-0.3]])
both = pytest.mark.parametrize("name", ["linear", "neural"])


def blinking(seconds, rate_hz=RATE_HZ):
    """Brain signal, the same with a blink every 3 s, and a reference."""
    time_s = np.arange(seconds * rate_hz) / rate_hz
    eyes = 200 * np.exp(-0.5 * ((time_s % 3 - 1.5) / 0.06) ** 2)
    noise = np.random.default_rng(0).normal(0, 4 * np.sqrt(rate_hz / RATE_HZ), (4, len(time_s)))
    return noise[1:], noise[1:] + SPREAD * eyes, noise[0] + eyes


def passed(samples, rate_hz=RATE_HZ):
    return Filter(high_pass(0.5, rate_hz))(np.atleast_2d(samples))


def cancel(name, eeg, reference, rate_hz=RATE_HZ, block_s=0.1):
    eeg, reference = passed(eeg, rate_hz), passed(reference, rate_hz)[0]
    canceller, size = make_canceller(name, len(eeg), rate_hz), round(block_s * rate_hz)
    starts = range(0, len(reference), size)
    return np.hstack([canceller(eeg[:, at : at + size], reference[at : at + size]) for at in starts])


def removed_db(brain, eeg, cleaned, from_s, rate_hz=RATE_HZ):
    """For the channel that does worst."""
    brain, eeg = passed(brain, rate_hz), passed(eeg, rate_hz)
    before, after = (((each - brain)[:, from_s * rate_hz :] ** 2).sum(axis=1) for each in (eeg, cleaned))
    return 10 * np.log10(before / after).min()


@pytest.mark.parametrize(
    ("names", "row"),
    [
        (["C3", "Fp2", "EEG FP1-Ref"], 2),
        (["Fp2", "Fpz."], 1),
        (["C3", "Fp2"], 1),
        (["Fp1", "EOG1", "EOG2"], 1),
        (["HEOG", "EOG3", "VEOG"], 2),
        (["EOGh", "EOG3"], 1),
        (["Fp1-A1", "Fp1-A2"], 0),
        (["C3", "F3"], None),
    ],
)
def test_the_reference_is_the_channel_nearest_the_eyelids(names, row):
    channels = tuple(Channel(name=name, kind="eog" if "EOG" in name else "eeg") for name in names)
    assert reference_row(Montage(channels=channels, rate_hz=RATE_HZ)) == row


def test_off_changes_nothing():
    _, eeg, reference = blinking(6)
    np.testing.assert_array_equal(cancel("off", eeg, reference), passed(eeg))


@both
@pytest.mark.parametrize(("rate_hz", "block_s"), [(100, 0.15), (250, 0.025), (2048, 0.1)])
def test_three_blinks_are_enough_to_learn_from(name, rate_hz, block_s):
    brain, eeg, reference = blinking(15, rate_hz)
    assert removed_db(brain, eeg, cancel(name, eeg, reference, rate_hz, block_s), 9, rate_hz) > 15


@both
def test_no_output_depends_on_a_later_block(name):
    _, eeg, reference = blinking(12)
    mid_blink = round(7.5 * RATE_HZ)
    cut_short = cancel(name, eeg[:, :mid_blink], reference[:mid_blink])
    np.testing.assert_array_equal(cut_short, cancel(name, eeg, reference)[:, :mid_blink])


@both
@pytest.mark.parametrize("spike_uv", [1000, 30_000])
@pytest.mark.parametrize("rows", [[0], [1], [0, 1, 2, 3]], ids=["reference", "channel", "all"])
def test_it_recovers_from_a_spike(name, spike_uv, rows):
    brain, eeg, reference = blinking(36)
    spiked = np.vstack([reference, eeg])
    spiked[rows, 3350:3400] += spike_uv
    cleaned = cancel(name, spiked[1:], spiked[0])
    assert np.isfinite(cleaned).all()
    assert removed_db(brain, eeg, cleaned, 27) > 10


@both
def test_a_gross_artefact_in_the_reference_stays_out_of_the_channels(name):
    _, eeg, reference = blinking(18)
    reference[3000:3050] += 30_000
    assert np.abs(cancel(name, eeg, reference)[:, 3000:]).max() < 150


@both
def test_a_flat_reference_changes_nothing_and_may_come_back(name):
    brain, eeg, reference = blinking(30)
    reference[: 15 * RATE_HZ] = 0
    cleaned = cancel(name, eeg, reference)
    np.testing.assert_array_equal(cleaned[:, : 15 * RATE_HZ], passed(eeg)[:, : 15 * RATE_HZ])
    assert removed_db(brain, eeg, cleaned, 24) > 15


@both
def test_it_follows_a_change_in_how_blinks_spread(name):
    brain, eeg, reference = blinking(120)
    eeg[:, 30 * RATE_HZ :] += 0.5 * (eeg - brain)[:, 30 * RATE_HZ :]
    assert removed_db(brain, eeg, cancel(name, eeg, reference), 105) > 15


@both
def test_a_flat_channel_stays_flat(name):
    _, eeg, reference = blinking(9)
    eeg[1] = 0
    assert not cancel(name, eeg, reference)[1].any()


def test_the_linear_model_reaches_the_least_squares_fit():
    rng = np.random.default_rng(0)
    inputs = rng.normal(0, 1000 * np.sqrt(RIDGE_UV2_S), (3, 500))  # so large that the ridge is as nothing
    targets = rng.normal(size=(2, 3)) @ inputs + rng.normal(0, 3000, (2, 500))
    model = LinearModel(3, 2)
    for x, y in zip(np.split(inputs, 20, axis=1), np.split(targets, 20, axis=1), strict=True):
        model.learn(x, y - model.predict(x), np.full(25, 1e-4))
    np.testing.assert_allclose(model.weights, np.linalg.lstsq(inputs.T, targets.T)[0].T, atol=2e-3)


def test_the_neural_model_learns_a_curve_that_the_linear_one_cannot():
    def error_uv(model):
        for inputs in np.random.default_rng(0).normal(0, INPUT_SCALE_UV, (300, 3, 25)):
            errors = 100 * np.tanh((inputs[:1] - inputs[1:2]) / INPUT_SCALE_UV) - model.predict(inputs)
            model.learn(inputs, errors, np.full(25, 1 / RATE_HZ))
        return errors.std()

    assert error_uv(NeuralModel(3, 1)) < 0.7 * error_uv(LinearModel(3, 1))


def test_the_default_removes_real_blinks_and_spares_the_motor_bands(real_data):
    runs = real.runs_with_blinks(real_data, "*/*R08.edf")
    pairs = [(run, real.cancel(DEFAULT_CANCELLER, run)) for run in runs]
    assert len(pairs) >= 12
    assert np.median([real.blink_reduction_db(*pair) for pair in pairs]) >= 10
    assert max(abs(real.band_change_db(*pair)) for pair in pairs) < 0.5
