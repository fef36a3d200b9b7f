import numpy as np
import pytest
from scipy import signal

from muloop.core.montage import Channel, Montage
from muloop.dsp.quality import SignalQuality, check_signal
from tests.cyton_emulator import NAMES, real_eeg

MONTAGE = Montage.of_eeg(NAMES[:8], 250)
TIME_S = np.arange(1000) / 250


@pytest.fixture
def eeg(real_data):
    return real_eeg(real_data)[:, :1000]


def faults(samples, montage=MONTAGE, range_uv=None):
    quality = check_signal(samples.astype(np.float32), montage, range_uv)
    assert SignalQuality.model_validate_json(quality.model_dump_json()) == quality
    assert all((each.advice is None) == (each.state == "good") for each in quality.electrodes)
    return {each.name: each.state for each in quality.electrodes if each.state != "good"}


def test_real_eeg_passes_throughout_with_its_blinks_and_an_offset_and_a_drift(real_data):
    eeg = real_eeg(real_data)
    eeg += 40_000 + 300 * np.arange(eeg.shape[1]) / 250
    for start in range(0, 29_000, 1000):
        assert faults(eeg[:, start : start + 1000], range_uv=187_500) == {}


@pytest.mark.parametrize("range_uv", [187_500, None])
def test_each_fault_is_named(eeg, range_uv):
    noise = np.random.default_rng(0).normal(size=1000)
    eeg[1] = 12 + 0.1 * noise
    eeg[2] = -187_500
    eeg[3] += 40 * np.sin(2 * np.pi * 60 * TIME_S)
    eeg[4] += 200 * noise
    eeg[5] = np.nan
    eeg[6] = np.minimum(187_500 + eeg[6] - eeg[6].mean(), 187_500)
    expected = {"Fp2": "flat", "C3": "railed", "C4": "hum", "P7": "noisy", "P8": "missing", "O1": "railed"}
    assert faults(eeg, range_uv=range_uv) == expected


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1e3])
def test_volts_millivolts_and_nanovolts_are_implausible(eeg, scale):
    eeg[0] = 0
    assert faults(eeg * scale) == {"Fp1": "flat"} | dict.fromkeys(NAMES[1:8], "unit")


def test_gaps_do_not_count_as_faults_until_little_is_left(eeg):
    eeg[:, 300:560] = eeg[:, ::37] = np.nan
    assert faults(eeg) == {}
    for length in (0, 100):
        assert faults(eeg[:, :length]) == dict.fromkeys(NAMES[:8], "missing")


@pytest.mark.parametrize(
    ("rate_hz", "mains_hz"), [(125, 60), (125, 50), (500.5, 50), (50, None), (250, None)]
)
def test_amplitudes_and_the_mains_frequency(rate_hz, mains_hz):
    time_s = np.arange(round(4 * rate_hz)) / rate_hz
    samples = np.random.default_rng(0).normal(size=(2, len(time_s))) + 20 * np.sin(2 * np.pi * 10 * time_s)
    samples += 100 * np.sin(2 * np.pi * (mains_hz or 0) * time_s)
    montage = Montage(channels=(Channel(name="Cz"), Channel(name="Aux", kind="misc")), rate_hz=rate_hz)
    quality = check_signal(samples.astype(np.float32), montage)
    (cz,) = quality.electrodes
    assert (quality.mains_hz, cz.state) == (mains_hz, "hum" if mains_hz else "good")
    assert cz.rms_uv == pytest.approx(20 / 2**0.5, rel=0.05)
    assert cz.hum_uv == (pytest.approx(100 / 2**0.5, rel=0.05) if mains_hz else None)
    _, welch = signal.welch(samples[0], rate_hz, nperseg=round(rate_hz))
    assert cz.spectrum_db[10] == pytest.approx(10 * np.log10(welch[10]), abs=0.5)
