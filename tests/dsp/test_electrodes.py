from functools import cache

import numpy as np
import pytest

from muloop.core.montage import Montage
from muloop.dsp.electrodes import Electrodes
from muloop.formats.read import read_recording
from muloop.sources.live.wiring import Lead, Wired, Wiring
from muloop.sources.simulated import SimulatedSettings, SimulatedSubject
from muloop.sources.source import Prompt
from tests.faults import FAULTS, with_blinks, with_clenches, with_fault

NAMES = ("Fp1", "F3", "F4", "Fz", "Pz", "C3", "C4", "Cz")
MONTAGE = Montage.of_eeg(NAMES, 250)


@cache
def eeg():
    subject, blocks = SimulatedSubject(SimulatedSettings(seed=3), channels=NAMES), []
    while sum(block.shape[1] for block in blocks) < 60 * 250:
        blocks.append(subject.read(Prompt("rest")))
    return np.hstack(blocks)[:, : 60 * 250]


def watched(samples, montage=MONTAGE, marks=(), block=25, decoded=None):
    """The time, bad channels, problem and trouble after each block."""
    rows = montage.rows(decoded) if decoded else montage.rows_of_kind("eeg")
    electrodes, states = Electrodes(montage, montage.pick(rows), rows), []
    for name, mark in marks:
        electrodes.mark(name, mark, 0)
    for start in range(0, samples.shape[1], block):
        electrodes.watch(samples[:, start : start + block])
        bad = {each.name: each.cause for each in electrodes.bad}
        states.append(((start + block) / montage.rate_hz, bad, electrodes.problem, electrodes.trouble))
    return states


def changes(states):
    before = [{}, *(bad for _, bad, *_ in states)]
    return [(at_s, bad) for (at_s, bad, *_), was in zip(states, before, strict=False) if bad != was]


@pytest.mark.parametrize("block", [6, 25, 125])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_and_the_channel_comes_back(fault, block):
    states = watched(with_fault(eeg(), MONTAGE, "C3", fault, 10, 30), block=block)
    (began_s, bad), (ended_s, none) = changes(states)
    assert (bad, none) == ({"C3": FAULTS[fault][0]}, {})
    assert 10 < began_s < (16 if bad["C3"] == "loose" else 12)
    assert 31 < ended_s < 37
    assert not any(problem or trouble for *_, problem, trouble in states)


@pytest.mark.parametrize("fault", FAULTS)
def test_two_channels_that_are_bad_from_the_first_sample_are_found(fault):
    samples = with_fault(with_fault(eeg(), MONTAGE, "C3", fault), MONTAGE, "Pz", "railed")
    states = watched(samples)
    assert {tuple(sorted(bad.items())) for at_s, bad, *_ in states if at_s > 6} == {
        (("C3", FAULTS[fault][0]), ("Pz", "railed"))
    }


@pytest.mark.parametrize(("bad_s", "good_s"), [(0.2, 0.2), (0.3, 1), (1, 3), (2, 5)])
def test_a_channel_that_flickers_is_soon_held_out(bad_s, good_s):
    samples = eeg().copy()
    samples[5, np.arange(samples.shape[1]) / 250 % (bad_s + good_s) > good_s] = 0
    found = changes(watched(samples))
    assert found[-1][1] == {"C3": "flat"}
    assert len(found) <= 5


@pytest.mark.parametrize("every_s", [0.4, 1, 4])
@pytest.mark.parametrize("decoded", [NAMES, NAMES[1:]])
def test_blinks_make_no_channel_bad(every_s, decoded):
    sizes = {"Fp1": 700, "F3": 280, "F4": 260, "Fz": 300, "C3": 90, "C4": 90, "Cz": 100, "Pz": 40}
    assert changes(watched(with_blinks(eeg(), MONTAGE, sizes, every_s), decoded=decoded)) == []


@pytest.mark.parametrize("length_s", [0.5, 2, 4])
@pytest.mark.parametrize("frontal_uv", [60, 200])
@pytest.mark.parametrize("central_share", [0.3, 1])
def test_jaw_clenches_make_no_channel_bad_and_pause_nothing(length_s, frontal_uv, central_share):
    sizes = dict.fromkeys(NAMES, frontal_uv * central_share) | dict.fromkeys(("F3", "F4"), frontal_uv)
    states = watched(with_clenches(eeg(), MONTAGE, sizes, length_s, every_s=8))
    assert changes(states) == []
    assert not any(trouble for *_, trouble in states)


def test_strong_alpha_on_one_channel_is_no_fault():
    samples = eeg().copy()
    samples[4, 2500:] += 100 * np.sin(2 * np.pi * 10.5 * np.arange(12500) / 250)
    assert changes(watched(samples)) == []


@pytest.mark.parametrize("fault", ["zero", "shorted", "railed", "nan", "infinite", "hiss", "wander"])
def test_a_cap_that_comes_off_is_trouble_until_it_is_back(fault):
    samples = eeg()
    for place, name in enumerate(NAMES):
        samples = with_fault(samples, MONTAGE, name, fault, 10 + place / 250, 30)
    states = watched(samples)
    assert all(problem for at_s, _, problem, _ in states if 11.5 < at_s <= 30)
    assert all("check the" in trouble for at_s, *_, trouble in states if 16 < at_s <= 30)
    assert not any(any(state) for at_s, *state in states if at_s < 10 or at_s > 38)


def lost_but_for(kept, value):
    return lambda samples: np.where(np.arange(samples.shape[1]) % 32 < kept, samples, value)


def white(samples, size_uv):
    return np.random.default_rng(0).normal(0, size_uv, samples.shape)


NO_EEG = {
    "shorted inputs": lambda samples: white(samples, 0.2),
    "jitter at the rail": lambda samples: 187_500 + white(samples, 1),
    "hum alone": lambda samples: white(samples, 2) + 3000 * np.sin(0.4 * np.pi * np.arange(samples.shape[1])),
    "short gaps that add up": lost_but_for(4, np.nan),
    "gaps filled with zeros": lost_but_for(6, 0),
}


@pytest.mark.parametrize("start_s", [0, 10])
@pytest.mark.parametrize("kind", NO_EEG)
def test_a_signal_that_holds_no_eeg_is_unusable(kind, start_s):
    samples = eeg()[:, :7500] - eeg().mean(axis=1, keepdims=True)
    samples[:, 250 * start_s :] = NO_EEG[kind](samples[:, 250 * start_s :])
    assert all(problem for at_s, _, problem, _ in watched(samples) if at_s > start_s + 1.5)


def test_eeg_in_too_large_a_unit_and_a_few_lost_samples_stay_usable(real_data):
    recording = read_recording(real_data / "eegmmidb/S004/S004R04.edf")
    samples = recording.read(0, 160 * 60)
    for signal in (samples / 1000, lost_but_for(28, np.nan)(samples)):
        assert not any(any(state) for _, *state in watched(signal, recording.montage, (), 16, NAMES))


def test_zeros_that_pad_a_file_blame_no_electrode():
    states = watched(np.hstack([eeg(), np.zeros((8, 125), np.float32)]))
    assert (changes(states), bool(states[-1][2])) == ([], True)


def test_a_mark_brings_a_noisy_channel_back_at_once_unless_it_is_too_large_to_decode():
    samples = with_fault(with_fault(eeg(), MONTAGE, "C3", "hum"), MONTAGE, "C4", "wander")
    electrodes = Electrodes(MONTAGE, MONTAGE, range(8))
    seen = []
    for start in range(0, 5000, 25):
        if start == 2500:
            seen.append([each.name for each in electrodes.bad])
            electrodes.mark("C3", "good", start)
            electrodes.mark("C4", "good", start)
            seen.append([each.name for each in electrodes.bad])
        electrodes.watch(samples[:, start : start + 25])
    assert [*seen, [each.name for each in electrodes.bad]] == [["C3", "C4"], [], ["C4"]]


def test_a_mark_overrules_noise_but_not_a_dead_channel():
    samples = with_fault(with_fault(eeg(), MONTAGE, "C3", "hum"), MONTAGE, "C4", "zero")
    marks = [("C3", "good"), ("C4", "good"), ("Fz", "bad"), ("Pz", "bad"), ("Pz", "auto")]
    assert watched(samples, marks=marks)[-1][1] == {"C4": "flat", "Fz": "marked"}


def rereferenced(samples, reference):
    wired = Wired("it", MONTAGE, Wiring(inputs=[Lead(name=name) for name in NAMES], reference=reference))
    return wired(samples.astype(float)), wired.montage


@pytest.mark.parametrize("reference", ["average", 8])
@pytest.mark.parametrize("fault", ["zero", "railed", "nan", "hiss"])
def test_a_reference_neither_hides_nor_spreads_a_fault(fault, reference):
    samples, montage = rereferenced(with_fault(eeg() + 20_000, MONTAGE, "C3", fault, 10), reference)
    states = watched(samples, montage, decoded=("C3", "C4", "Fz"))
    assert [bad for _, bad in changes(states)] == [{"C3": FAULTS[fault][0]}]
    assert not any(problem for *_, problem, _ in states)


def test_a_bad_reference_electrode_is_named():
    *_, trouble = watched(*rereferenced(with_fault(eeg(), MONTAGE, "Cz", "railed", 10), 8))[-1]
    assert "The reference electrode Cz is bad" in trouble


def test_real_blinks_and_muscle_make_no_channel_bad(real_data):
    recording = read_recording(real_data / "eegmmidb/S013/S013R04.edf")
    assert changes(watched(recording.read(0, recording.n_samples), recording.montage, (), 16, NAMES)) == []
