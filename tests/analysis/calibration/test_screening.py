"""Bad recordings either work or are refused with their cause."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.band_search import noise_run
from muloop.analysis.calibration import calibrate
from muloop.analysis.calibration.cautions import cautions
from muloop.analysis.calibration.channels import MOTOR_CHANNELS, choose_channels
from muloop.analysis.calibration.emg import moved_trials
from muloop.analysis.calibration.epochs import segments_of
from muloop.analysis.calibration.screening import screen
from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.core.events import InputApplied, MarkChannel
from muloop.core.montage import Channel, Montage
from muloop.core.recording import Recording
from muloop.sources.live.wiring import Lead, Wired, Wiring
from tests.faults import with_fault

NAMES = ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4")


def run_of(names=NAMES, n_trials=30, rate_hz=64, seed=0):
    """A recording of noise, its cues, and its samples to corrupt."""
    recording, cues = noise_run(Montage.of_eeg(names, rate_hz), n_trials, seed, cue_s=2)
    recording, samples = opened_up(recording)
    return recording, cues, samples


def opened_up(recording):
    """The same recording, and samples whose changes show in it."""
    samples = recording.read(0, recording.n_samples)
    return replace(recording, read=lambda start, stop: samples[:, start:stop]), samples


def screened(*runs):
    notes = []
    montage = choose_channels([run[0] for run in runs], None, notes)
    epochs = [epoch for run in runs for epoch in segments_of(*run[:2])]
    trials, left_out = screen(epochs, montage, notes, lambda share: None)
    return trials, [(trial.number, trial.reason) for trial in left_out], " ".join(notes)


def refusal(*runs, channels=None):
    with pytest.raises(MuloopError) as error:
        calibrate([run[:2] for run in runs], channels)
    return str(error.value)


def test_too_few_trials_one_class_and_no_recording_are_refused():
    recording, cues, _ = run_of()
    assert "at least 10 trials of each hand and found 9 left and 9 right" in refusal(run_of(n_trials=18))
    lefts = [cue for cue in cues if cue.intent == "left"]
    assert "15 left and 0 right; check which events" in refusal((recording, lefts))
    assert "0 left and 0 right" in refusal((recording, [Cue(0, 200, "rest"), Cue(200, 200, "imagery")]))
    assert "nothing to calibrate on" in refusal()


def test_channels_that_no_scene_would_take_are_refused():
    assert "lies over the right one; add C4" in refusal(run_of(), channels=["FC3", "C3", "Cz"])
    run = run_of(("C3", "Cz", "C4"))
    run[2][2] = 0
    assert "C3, Cz lies over the right one" in refusal(run)


def test_limits_are_refused_before_anything_is_read():
    names = [f"E{number}" for number in range(33)]
    recording, cues, _ = run_of(names)
    recording = replace(recording, read=None)
    assert "33 channels are too many" in refusal((recording, cues), channels=names)
    assert "1020 trials are too many" in refusal((recording, cues * 34))
    assert "found E1;" in refusal((recording, cues), channels=["E1", "e1"])
    assert "record at more than 60 Hz" in refusal(run_of(rate_hz=50))


def test_unlike_recordings_are_refused():
    run, other = run_of(), run_of(NAMES[1:], seed=1)
    assert "noise 0 is sampled at 64 Hz and noise 1 at 128 Hz" in refusal(run, run_of(rate_hz=128, seed=1))
    assert "noise 1 is simulated" in refusal(run, (replace(other[0], simulated=True), other[1]))
    assert "noise 1 has no channel FC3" in refusal(run, other, channels=["FC3", "C4"])


def test_recordings_with_other_channels_are_matched_by_name():
    other = run_of([f"EEG {name.upper()}-Ref" for name in NAMES[:0:-1]], seed=1)
    other[2][0] *= 5
    trials, _, notes = screened(run_of(), other)
    assert (trials.montage.names, len(trials.eeg)) == (NAMES[1:], 60)
    assert trials.eeg[-1].std(axis=1).argmax() == trials.montage.find("CP4")
    assert "not every recording has them: FC3" in notes


@pytest.mark.parametrize(
    ("names", "chosen"),
    [
        (("Fp1", "O1", *MOTOR_CHANNELS, "T7"), MOTOR_CHANNELS),
        (("Fp1", "O1", "C3", "C4"), ("C3", "C4", "O1")),
        (tuple(f"E{number}" for number in range(40)), tuple(f"E{number}" for number in range(28))),
    ],
)
def test_default_channels(names, chosen):
    assert choose_channels([run_of(names, 2)[0]], None, []).names == chosen


def test_bad_trials_are_left_out_with_their_reason():
    recording, cues, samples = run_of()
    samples[2, cues[1].end_sample - 5] = np.nan
    samples[3, cues[2].end_sample - 20] = 2000
    samples[:, cues[3].end_sample - 30 : cues[3].end_sample] = 7
    cues[4] = replace(cues[4], length_samples=80)
    samples[:, cues[5].onset_sample - 20 : cues[5].onset_sample] = np.inf
    cues.append(Cue(recording.n_samples + 500, 128, "left"))
    trials, left_out, notes = screened((recording, cues))
    assert left_out == [(2, "gap"), (3, "artefact"), (4, "flat"), (5, "short"), (31, "short")]
    assert np.isfinite(trials.eeg).all()
    assert "1 left out for lost samples" in notes


def test_a_recording_given_twice_counts_once():
    trials, left_out, _ = screened(run_of(), run_of())
    assert (len(trials.eeg), {reason for _, reason in left_out}) == (30, {"repeat"})


def test_dead_wild_and_copied_channels_are_left_out():
    run = *_, samples = run_of()
    samples[0], samples[1], samples[6] = 187500, np.nan, -2 * samples[2]
    samples[3] *= 100
    trials, left_out, notes = screened(run)
    assert (trials.montage.names, left_out) == (("C3", "C4", "CP3"), [])
    for cause in ("flat signal", "lost samples", "over 500 µV", "CP4 repeats C3"):
        assert cause in notes


@pytest.mark.parametrize(
    ("corrupt", "cause"),
    [
        (lambda samples: 0 * samples, "30 left out for a flat signal"),
        (lambda samples: 1e3 * samples, "30 left out for a signal over 500 µV"),
        (lambda samples: 1e-6 * samples, "check the recording's unit"),
        (lambda samples: samples[0], "C4 repeats C3"),
        (lambda samples: samples * [[1], [0]], "Fewer than two channels remain without C4"),
    ],
)
def test_a_recording_with_nothing_to_use_is_refused(corrupt, cause):
    run = *_, samples = run_of(("C3", "C4"), 30)
    samples[:] = corrupt(samples)
    assert cause in refusal(run)


def test_average_referenced_trials_of_any_length_work():
    recording, cues, samples = run_of()
    cues = [replace(cue, length_samples=100 + 3 * number) for number, cue in enumerate(cues)]
    cues[0] = replace(cues[0], onset_sample=0)
    for cue in cues:
        samples[2 if cue.intent == "right" else 4, cue.onset_sample : cue.end_sample] *= 3
    samples -= samples.mean(axis=0)
    report = calibrate([(recording, cues)]).report
    assert (report.accuracy, report.left_out) == (1, ())
    assert "7 channels carry 6 independent signals" in " ".join(report.notes)


@pytest.mark.parametrize("fault", ["hum", "hiss", "shorted"])
def test_a_bad_electrode_under_the_artefact_limit_is_left_out(fault):
    run = recording, _, samples = run_of(rate_hz=250)
    faulty = with_fault(samples, recording.montage, "Cz", fault, start_s=30)
    samples[3] = faulty[3] if fault == "shorted" else (2 * samples[3] + faulty[3]) / 3
    trials, _, notes = screened(run)
    assert ("Cz" in trials.montage.names, len(trials.eeg)) == (False, 30)
    assert "a bad electrode in over a quarter of the trials: Cz" in notes


@pytest.mark.parametrize("subtracted_by", ["muloop", "the file's maker"])
def test_a_bad_electrode_is_left_out_of_an_average_reference(subtracted_by):
    recording, cues, samples = run_of(rate_hz=250)
    samples = with_fault(samples, recording.montage, "Cz", "hiss")
    wired = Wired("it", recording.montage, Wiring(inputs=[Lead(name=n) for n in NAMES], reference="average"))
    rows = range(len(NAMES) + (subtracted_by == "muloop"))
    averaged = Recording.in_memory("averaged", wired.montage.pick(rows), wired(samples.astype(float))[rows])
    trials, left_out, _ = screened((averaged, cues))
    assert ("Cz" in trials.montage.names, left_out) == (False, [])
    assert max(eeg.std() for eeg in trials.eeg) < 11


def test_a_channel_that_the_experimenter_marked_costs_its_trials():
    recording, cues, _ = run_of()
    marks = [
        InputApplied(sample=cues[trial].onset_sample, input=MarkChannel(channel="C3", mark=mark))
        for trial, mark in ((4, "bad"), (7, "auto"))
    ]
    report = calibrate([(recording, cues)], marks=[marks]).report
    assert [(trial.number, trial.reason) for trial in report.left_out] == [
        (n, "electrode") for n in (5, 6, 7)
    ]


def test_only_the_trials_are_read():
    recording, cues, samples = run_of()
    lengths = []

    def read(start, stop):
        lengths.append(stop - start)
        return samples[:, start:stop]

    screened((replace(recording, n_samples=10**10, read=read), cues))
    assert lengths == [4.5 * 64] * 30


def test_cues_in_blocks_and_low_bands_get_a_caution():
    trials, *_ = screened(run_of(n_trials=80))
    assert list(cautions(trials, (8, 12), n_moved=0)) == []
    blocks, eyes, moved = cautions(replace(trials, right=np.sort(trials.right)), (5, 12), n_moved=2)
    assert ("long blocks" in blocks, "eye movements" in eyes, "in 2 of" in moved) == (True, True, True)


def test_emg_flags_the_trials_in_which_an_arm_moved():
    arms = (Channel(name=name, kind="emg") for name in ("dead", "left arm", "right arm"))
    recording, cues = noise_run(Montage(channels=(Channel(name="C3"), *arms), rate_hz=250), 12, seed=0)
    recording, samples = opened_up(recording)
    samples[1] = 0
    for row, trial, start in [(2, 3, 100), (3, 7, 800), (0, 8, 100), (2, 9, -300)]:
        samples[row, cues[trial].onset_sample + start :][:80] *= 8
    moved = moved_trials(list(segments_of(recording, cues)))
    assert [(trial.number, trial.channel) for trial in moved] == [(4, "left arm"), (8, "right arm")]
