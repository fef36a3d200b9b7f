"""The Python API as docs/python.md describes it, with the code taken from that page."""

import subprocess
import sys
from operator import attrgetter

import mne
import numpy as np
import pytest

import muloop
from tests.cohorts import cli, example_code, page_code, write_run
from tests.serving import environment


def run_page(*words, **names):
    """Runs the blocks that hold these words, and gives what they defined."""
    for word in words:
        exec(next(block for block in page_code() if word in block), names)
    return names


@pytest.fixture(scope="module")
def mu_power():
    return run_page("class MuPower")["MuPower"]


def cued(seed=0, cues=8, mu_uv=0.0, **changes):
    """Simulated: noise, with a 10 Hz rhythm that imagery silences."""
    time_s = np.arange(128 * 3 * cues) / 128
    samples = np.random.default_rng(seed).normal(0, 10, (2, len(time_s)))
    samples += mu_uv * np.sin(2 * np.pi * 10 * time_s) * (time_s // 3 % 2 == 0)
    markers = [(3 * cue, 3, ("rest", "imagery")[cue % 2]) for cue in range(cues)]
    usual = {"samples": samples, "channels": ["C3", "C4"], "rate_hz": 128, "unit": "uV", "markers": markers}
    return muloop.recording_from_array(**usual | changes, simulated=True)


def test_the_worked_example_has_30_lines_and_scores_chance_on_noise():
    assert len(example_code().splitlines()) <= 30
    result = run_page("class MuPower", "noise =")["result"]
    assert (result.decoder, result.trials, result.simulated) == ("MuPower", 30, True)
    assert 0.4 < result.balanced_accuracy < result.chance_limit


def test_the_worked_example_decodes_a_rhythm_and_keeps_what_it_learned(mu_power):
    class Backwards(mu_power):
        def evidence(self, features):
            return -super().evidence(features)

    runs, shares = [cued(seed, mu_uv=15) for seed in (1, 2)], []
    right = muloop.evaluate(runs, task="grasp", decoder=mu_power, progress=shares.append)
    wrong = muloop.evaluate(runs, task="grasp", decoder=Backwards)
    assert wrong.runs[1].balanced_accuracy < 0.3 < 0.7 < right.runs[1].balanced_accuracy
    assert (shares == sorted(shares), shares[-1]) == (True, 1)


def test_a_decoder_that_is_certain_is_obeyed(mu_power):
    certain = {"ready": True, "evidence": lambda self, features: np.full(len(features), np.inf)}
    result = muloop.evaluate(cued(cues=2), task="grasp", decoder=type("Certain", (mu_power,), certain))
    assert result.decisions[-1].command == "imagery"


def test_a_person_who_is_in_the_prior_is_said_to_be_flattered():
    def flattered(name, decoder):
        result = muloop.evaluate(cued(cues=2, name=name), task="grasp", decoder=decoder)
        return any("flatters" in note for note in result.notes)

    cases = [("S004R04.edf", None), ("S008R04.edf", None), ("S004R04.edf", "apnn")]
    assert [flattered(*case) for case in cases] == [True, False, False]


def test_reading_gives_a_copy_of_what_lies_in_the_range(tmp_path):
    for recording in (cued(), muloop.read_recording(write_run(tmp_path / "run.vhdr", 0))):
        recording.read(0, 5)[:] = 0
        assert recording.read(0, 5).all()
        assert [recording.read(*span).shape[1] for span in ((-3, 5), (0, -1))] == [5, 0]


def test_the_function_gives_what_the_command_prints(tmp_path):
    file = write_run(tmp_path / "run.vhdr", 0, labels="ABAC")
    flags = ("--task", "grasp", "--channels", "C3,C4", "--events", "A=rest,B=left,C=right", "--json")
    printed = cli("evaluate", file, *flags).json
    events = {"A": "rest", "B": "left", "C": "right"}
    for given in (file, [str(file)], iter([muloop.read_recording(str(file))])):
        result = muloop.evaluate(given, task="grasp", channels=("c3", "c4"), events=events)
        names = (
            "task",
            "decoder",
            "simulated",
            "trials",
            "balanced_accuracy",
            "accuracy",
            "chance_limit",
            "p_value",
        )
        assert {name: getattr(result, name) for name in names} == {name: printed[name] for name in names}


def test_an_mne_recording_comes_in_whole():
    raw = mne.io.RawArray(np.full((2, 500), 2e-6), mne.create_info(["C3", "EOG"], 100), 300, verbose="error")
    raw.set_annotations(mne.Annotations([1.5], [2], ["left"]))
    recording = run_page("raw.get_data", raw=raw, muloop=muloop)["recording"]
    assert [(m.onset_sample, m.length_samples, m.label) for m in recording.markers] == [(150, 200, "left")]
    assert recording.read(0, 500) == pytest.approx(np.full((2, 500), 2))
    assert recording.montage.rows_of_kind("eog") == [1]


def test_the_promised_attributes_are_there(mu_power):
    class Watching(mu_power):
        def __init__(self, setup):
            super().__init__(setup)
            setups.append(setup)

    setups, recording = [], cued()
    result = muloop.evaluate(recording, task="grasp", decoder=Watching)
    sides = [(3 * cue, 3, ("left", "right")[cue % 2]) for cue in range(20)]
    figures = "trials balanced_accuracy accuracy chance_limit p_value auc"
    promises = [
        (result, f"task decoder runs decisions simulated notes {figures}"),
        (result.runs[0], figures),
        (result.decisions[0], "run time_s command score"),
        (recording, "name n_samples montage.names montage.rate_hz read markers simulated notes"),
        (recording.markers[0], "onset_sample length_samples label"),
        (
            setups[0],
            "montage.names montage.rate_hz window_samples hop_s hand contrast.positive contrast.negative",
        ),
        (
            muloop.calibrate(cued(cues=20, markers=sides)),
            "band accuracy best_band_accuracy qualified grade channels simulated notes",
        ),
    ]
    absent = [name for value, names in promises for name in names.split() if attrgetter(name)(value) is None]
    assert absent == ["auc", "auc", "score"]


@pytest.mark.parametrize(
    ("faults", "sentence"),
    [
        ({"observe": lambda self, block, ends, usable: block}, r"returned shape \(2, \d+\) from observe"),
        ({"observe": lambda *given: None}, "returned NoneType from observe"),
        ({"observe": lambda self, block, ends, usable: ends * np.nan}, "returned NaN or an infinity"),
        ({"evidence": lambda self, features: features}, r"returned shape \(\d+, 2\) from evidence"),
        ({"evidence": lambda self, features: 0.5}, r"returned shape \(\) from evidence"),
        (
            {"learn": lambda *given: 1 / 0},
            r"failed in learn at line \d+ of test_python.py \(ZeroDivisionError",
        ),
        ({"state": lambda self: {"model": object()}}, "returned a state whose 'model' cannot be stored"),
        ({"state": lambda self: None}, "returned NoneType from state"),
        ({"ready": lambda self: False}, "has ready as a method"),
        ({"smoothing_s": -1}, "has a smoothing_s of -1"),
        ({"__init__": lambda self: None}, "failed in __init__"),
    ],
)
def test_a_decoder_that_breaks_the_contract_gets_a_sentence(mu_power, faults, sentence):
    with pytest.raises(muloop.MuloopError, match=f"^The decoder Faulty {sentence}"):
        muloop.evaluate(cued(cues=4), task="grasp", decoder=type("Faulty", (mu_power,), faults))


@pytest.mark.parametrize(
    ("given", "sentence"),
    [
        ({"runs": []}, "nothing to evaluate"),
        ({"runs": np.zeros((2, 9))}, "use recording_from_array"),
        ({"runs": "."}, "is a folder"),
        ({"task": "chess"}, "There is no task 'chess'"),
        ({"decoder": dict}, "a subclass of muloop.ImageryDecoder"),
        ({"task": "p300", "decoder": muloop.ImageryDecoder}, "no flash decoder ImageryDecoder"),
        ({"channels": "C3,C4"}, "a list of names"),
        ({"channels": []}, "Cannot use channels"),
        ({"events": "A=rest"}, "a dict of meanings"),
    ],
)
def test_a_mistaken_call_gets_a_sentence(given, sentence):
    with pytest.raises(muloop.MuloopError, match=sentence):
        muloop.evaluate(**{"runs": cued(), "task": "grasp"} | given)


@pytest.mark.parametrize(
    ("given", "sentence"),
    [
        ({"samples": np.zeros((100, 2))}, r"have shape \(100, 2\)"),
        ({"samples": [[1, 2], [3]]}, "no array of real numbers"),
        ({"rate_hz": 0}, "rate of 0 Hz"),
        ({"unit": "T"}, "not a unit of EEG"),
        ({"markers": [(384, 0, "left")]}, "which lasts 24 s"),
        ({"markers": [(1, "left")]}, r"as \(onset, duration, label\)"),
    ],
)
def test_an_array_that_is_no_recording_gets_a_sentence(given, sentence):
    with pytest.raises(muloop.MuloopError, match=sentence):
        cued(**given)


def test_importing_loads_nothing_heavy():
    probe = "import sys, muloop; muloop.MuloopError; print({'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True, env=environment()) == "set()\n"
    assert cli("--version").out == f"muloop {muloop.__version__}\n"
