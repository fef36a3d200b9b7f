import mne
import numpy as np
import pytest
from pydantic import ValidationError
from scipy import signal, spatial, stats

from benchmarks.simulated import single_flash_auc
from muloop.core.errors import MuloopError
from muloop.sources.simulated import DEFAULT_CHANNELS, SimulatedSettings, SimulatedSubject
from muloop.sources.simulated_head import position
from muloop.sources.source import Prompt

RATE_HZ = 250


def record(prompts, channels=None, hand="right", **settings):
    subject = SimulatedSubject(SimulatedSettings(**settings), hand, channels)
    return np.hstack([subject.read(prompt) for prompt in prompts])


def asking(intent, seconds):
    return [Prompt(intent)] * round(10 * seconds)


def power_db(samples, low_hz, high_hz):
    hz, power = signal.welch(samples, RATE_HZ, nperseg=2 * RATE_HZ)
    return 10 * np.log10(power[..., (hz >= low_hz) & (hz <= high_hz)].mean(axis=-1))


def peak_hz(samples, above_hz):
    hz, power = signal.welch(samples, RATE_HZ, nperseg=RATE_HZ)
    return hz[np.argmax(power * (hz > above_hz))]


def test_it_gives_blocks_of_plausible_microvolts():
    subject = SimulatedSubject(SimulatedSettings())
    block = subject.read(Prompt())
    assert (subject.montage.names, subject.montage.rate_hz) == (DEFAULT_CHANNELS, RATE_HZ)
    assert (block.shape, block.dtype) == ((17, 25), np.float32)
    spread_uv = record(asking(None, 30)).std(axis=1)
    assert 8 < spread_uv.min() < spread_uv.max() < 60


@pytest.mark.parametrize("change", [{"seed": 1}, {"day": 1}, {"run": 1}])
def test_the_settings_fix_the_run(change):
    prompts = asking("rest", 5) + asking("imagery", 15)
    first = record(prompts)
    np.testing.assert_array_equal(first, record(prompts))
    assert abs(np.corrcoef(first[7], record(prompts, **change)[7])[0, 1]) < 0.2


def test_gains_drift_from_day_to_day_but_not_from_run_to_run():
    today, again, tomorrow = (
        power_db(record(asking("rest", 60), **change), 60, 120) for change in ({}, {"run": 1}, {"day": 1})
    )
    assert np.abs(again - today).mean() < 0.2
    assert np.abs(tomorrow - today).mean() > 0.5


def test_at_skill_0_the_prompt_changes_no_sample():
    intents = ["imagery", "left", "rest", "right"]
    busy = [Prompt(intents[block // 20 % 4], (25 * block,)) for block in range(200)]
    settings = {"channels": [*DEFAULT_CHANNELS, "EMG"], "skill": 0, "emg_share": 1}
    np.testing.assert_array_equal(record(busy, **settings), record(asking(None, 20), **settings))


@pytest.mark.parametrize(
    ("hand", "intent", "channels"),
    [
        ("right", "imagery", ["C3", "C4"]),
        ("left", "imagery", ["C4", "C3"]),
        ("right", "left", ["C4", "C3"]),
        ("left", "right", ["C3", "C4"]),
    ],
)
def test_rhythms_fall_most_opposite_the_imagined_hand(hand, intent, channels):
    rest, imagery = (record(asking(asked, 40), channels, hand, skill=1) for asked in ("rest", intent))
    for band in ((8, 13), (17, 25)):
        opposite_db, same_db = power_db(rest, *band) - power_db(imagery, *band)
        assert opposite_db > same_db + 1 > 1.3


def test_the_answer_comes_after_a_varying_reaction_time_and_then_fades():
    trial = asking("imagery", 3) + asking("rest", 9)
    answers = np.abs(record(trial * 8, ["C3"], skill=1) - record(asking("rest", 96), ["C3"], skill=1))
    answers = answers.reshape(8, -1)
    reactions_s = np.argmax(answers > 0.05, axis=1) / RATE_HZ
    assert 0.1 <= reactions_s.min() < reactions_s.max() - 0.05 < 0.8
    assert answers[:, -RATE_HZ:].max() < 0.05


def test_the_background_is_pink_and_shared_by_neighbours():
    cz, cpz, t8 = record(asking("rest", 60), ["Cz", "CPz", "T8"])
    assert 10 < power_db(cz, 2, 4) - power_db(cz, 30, 40) < 20
    assert np.corrcoef(cz, cpz)[0, 1] > 0.7 > 0.5 > np.corrcoef(cz, t8)[0, 1]


def test_alpha_mu_and_hum_lie_where_they_should():
    oz, c3 = record(asking("rest", 40), ["Oz", "C3"], mu_hz=14, mains_hz=60)
    assert 8 <= peak_hz(oz, 6) <= 12
    assert (peak_hz(c3, 6), peak_hz(c3, 35)) == (14, 60)


def test_blinks_shrink_from_the_eyes_back():
    samples = record(asking("rest", 120), ["EOG", "Fp1", "F3", "C3"])
    blinks = signal.find_peaks(samples[1], height=90, distance=RATE_HZ // 2)[0]
    eog, fp1, f3, c3 = samples[:, blinks].mean(axis=1)
    assert 12 <= len(blinks) <= 50
    assert eog > fp1 > 2 * f3 > 3 * c3 > 0


@pytest.mark.parametrize(("share", "fewest", "most"), [(0, 0, 0), (0.5, 12, 28), (1, 40, 40)])
def test_emg_bursts_in_its_share_of_imagery_periods(share, fewest, most):
    prompts = (asking("rest", 2) + asking("imagery", 2)) * 40
    last_half_seconds = record(prompts, ["EMG right"], emg_share=share).reshape(40, 2, -1)[..., -125:]
    at_rest, in_imagery = (last_half_seconds.std(axis=2) > 15).sum(axis=0)
    assert at_rest == 0
    assert fewest <= in_imagery <= most


def test_a_p300_is_centro_parietal_and_varies():
    channels = ["CPz", "Fz", "Oz", "T7"]
    flashing = [Prompt(None, (25 * block,) if block % 10 == 0 else ()) for block in range(300)]
    waves = (record(flashing, channels, skill=1) - record(asking(None, 30), channels, skill=1)).reshape(
        4, 30, -1
    )
    latencies_s, sizes_uv = waves[0].argmax(axis=1) / RATE_HZ, waves[0].max(axis=1)
    assert waves[0].max() > 1.5 * waves[1:].max()
    assert 0.3 < latencies_s.mean() < 0.45
    assert latencies_s.std() > 0.01
    assert sizes_uv.std() > 0.1 * sizes_uv.mean()


def test_a_flash_reported_200_ms_late_gets_the_same_answer():
    on_time, late = (
        record([Prompt(None, (25 * (block - delay),) if block % 10 == delay else ()) for block in range(200)])
        for delay in (0, 2)
    )
    np.testing.assert_array_equal(on_time, late)


def test_single_flashes_are_as_hard_to_tell_apart_as_in_people():
    assert 0.78 < np.mean([single_flash_auc(seed) for seed in range(2)]) < 0.87


def test_positions_agree_with_the_standard_montage():
    standard = mne.channels.make_standard_montage("biosemi64").get_positions()["ch_pos"]
    ours = spatial.distance.pdist([position(name) for name in standard])
    assert stats.spearmanr(ours, spatial.distance.pdist(list(standard.values()))).statistic > 0.95


def test_channels_are_tidied_and_given_their_kinds():
    montage = SimulatedSubject(SimulatedSettings(), channels=["c3..", "T3", "C3", "EOG", "EMG1"]).montage
    assert montage.names == ("C3", "T7", "EOG", "EMG1")
    assert [channel.kind for channel in montage.channels] == ["eeg", "eeg", "eog", "emg"]


@pytest.mark.parametrize(("channels", "found"), [(["C3", "X9"], "'X9'"), ([""], "''"), ([], "no channels")])
def test_unknown_channels_are_refused(channels, found):
    with pytest.raises(MuloopError, match=found):
        SimulatedSubject(SimulatedSettings(), channels=channels)


@pytest.mark.parametrize("bad", [{"skill": 1.1}, {"seed": -1}, {"day": -1}, {"mu_hz": 200}, {"emg_share": 2}])
def test_settings_have_bounds(bad):
    with pytest.raises(ValidationError, match=next(iter(bad))):
        SimulatedSettings(**bad)
