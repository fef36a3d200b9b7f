from concurrent.futures import Future
from pathlib import Path

import mne
import numpy as np
import pytest

from muloop.core.errors import BusyError, MuloopError
from muloop.core.montage import Channel, Montage
from muloop.core.recording import Recording
from muloop.engine.imagery import ImageryEngine
from muloop.formats.native.event_log import read_events
from muloop.formats.read import read_recording
from muloop.lab.run.fingerprint import Fingerprint, fingerprint_of
from muloop.lab.run.runner import LiveRun
from muloop.lab.study.runs import history, run_detail
from muloop.lab.study.subjects import list_subjects
from tests.driving import of_type
from tests.running import BRIEF, LabOnAnotherDay, conduct, from_file, noise_file, settings_for
from tests.serving import PATIENCE_S, wait_for
from tests.watching import opened_by_mne


class Watching:
    def __init__(self):
        self.states, self.steps = [], []

    def changed(self, state):
        self.states.append(state)

    def advanced(self, step):
        self.steps.append(step)

    @property
    def sample(self):
        return self.steps[-1].sample if self.steps else 0


def events_of(lab, run):
    return list(read_events(lab.folder.events(run.id)))


def cues_in(raw):
    rate_hz = raw.info["sfreq"]
    return [
        (round(a["onset"] * rate_hz), round(a["duration"] * rate_hz), a["description"])
        for a in raw.annotations
    ]


def test_mne_reads_back_a_real_recordings_samples_and_cues(lab, real_data):
    path = real_data / "eegmmidb/S004/S004R04.edf"
    run = conduct(lab, **from_file(path))
    original = mne.io.read_raw_edf(path, verbose="error")
    stored = mne.io.read_raw_brainvision(run.recording, verbose="error")
    assert (run.status, run.samples, run.trials, run.simulated) == ("completed", original.n_times, 15, False)
    assert stored.info["sfreq"] == 160
    assert [name.upper() for name in stored.ch_names] == [
        name.strip(".").upper() for name in original.ch_names
    ]
    np.testing.assert_array_equal(stored.get_data(), original.get_data())
    meanings = {"T0": "Comment/rest", "T1": "Comment/left", "T2": "Comment/right"}
    assert cues_in(stored) == [(onset, length, meanings[label]) for onset, length, label in cues_in(original)]


def test_mne_reads_back_what_the_engine_was_fed_and_the_protocols_cues(lab):
    watching = Watching()
    run = conduct(lab, [watching], paradigm={"kind": "grasp", "trials": 1})
    stored = mne.io.read_raw_brainvision(run.recording, verbose="error")
    fed = np.concatenate([step.samples for step in watching.steps], axis=1)
    np.testing.assert_array_equal(stored.get_data(units="uV").astype(np.float32), fed)
    assert cues_in(stored) == [
        (0, 1250, "Comment/rest"),
        (1750, 1250, "Comment/imagery"),
        (3000, 1250, "Comment/imagery"),
    ]
    assert events_of(lab, run) == [event for step in watching.steps for event in step.events]


def test_samples_are_on_the_disk_before_they_are_decoded(lab, monkeypatch):
    feed, behind = ImageryEngine.feed, []

    def checked_feed(engine, samples):
        on_disk = lab.folder.recording(1).with_suffix(".eeg").stat().st_size // (4 * len(samples))
        behind.append(engine.sample + samples.shape[1] - on_disk)
        return feed(engine, samples)

    monkeypatch.setattr(ImageryEngine, "feed", checked_feed)
    assert conduct(lab).status == "completed"
    assert set(behind) == {0}


def test_a_seed_gives_the_same_run_at_any_speed(lab):
    fast, paced = conduct(lab, subject="A", seed=3), conduct(lab, subject="B", seed=3, speed=40)
    assert events_of(lab, fast) == events_of(lab, paced)
    assert events_of(lab, conduct(lab, subject="C", seed=4)) != events_of(lab, fast)


def test_a_simulated_subject_never_gives_the_same_noise_twice(lab):
    first, second = (Path(conduct(lab, seed=1).recording).with_suffix(".eeg").read_bytes() for _ in range(2))
    assert first[:1000] != second[:1000]


def test_the_model_is_carried_on_and_is_frozen_from_the_third_day(lab):
    no_prior = {"decoding": {"decoder": "apnn"}}
    runs = [conduct(lab, **no_prior), conduct(lab, **no_prior)]
    for day in (1, 2):
        with LabOnAnotherDay(day) as later:
            runs.append(conduct(later, subject=" s 1", **no_prior))
    assert [run.mode for run in runs] == ["adaptive", "adaptive", "adaptive", "static"]
    assert [(run.start_model_id, run.end_model_id) for run in runs] == [(None, 1), (1, 2), (2, 3), (3, 3)]
    assert [run.session_id for run in runs] == [1, 1, 2, 3]
    assert [of_type(events_of(lab, run), "evidence")[0].label_free for run in runs] == [
        True,
        False,
        False,
        False,
    ]


def test_simulated_and_real_data_never_share_a_model(lab, tmp_path):
    simulated = conduct(lab)
    real = conduct(lab, **from_file(noise_file(tmp_path / "a_raw.fif")))
    replayed = conduct(lab, **from_file(simulated.recording, subject="S2"))
    assert (real.simulated, real.start_model_id) == (False, None)
    assert replayed.simulated


def test_a_recording_seen_before_teaches_nothing_in_whichever_file_it_comes(lab, tmp_path):
    first = conduct(lab, **from_file(noise_file(tmp_path / "a_raw.fif")))
    other = conduct(lab, **from_file(noise_file(tmp_path / "b_raw.fif", seed=1)))
    assert not first.seen_before
    assert not other.seen_before
    for path in (tmp_path / "a_raw.fif", first.recording):
        again = conduct(lab, **from_file(path))
        assert again.seen_before
        assert again.start_model_id == again.end_model_id == other.end_model_id
    assert not conduct(lab, **from_file(first.recording, new_model=True)).seen_before


def test_a_glass_run_replays_exactly_but_not_with_another_decoder(lab):
    glass = {"kind": "glass", "trials": 1}
    conduct(lab, paradigm=glass)
    original = conduct(lab, paradigm=glass)
    again = conduct(lab, **from_file(original.recording, "glass"))
    assert again.seen_before
    assert events_of(lab, again) == events_of(lab, original)
    with pytest.raises(MuloopError, match="run 2, whose subject reacted to the riemann decoder"):
        conduct(lab, **from_file(original.recording, "glass", decoding={"decoder": "apnn"}))


def test_a_glass_run_that_now_decodes_otherwise_keeps_the_cues_that_its_subject_saw(lab):
    original = conduct(lab, paradigm={"kind": "glass", "trials": 2}, seed=1)
    samples = np.memmap(lab.folder.recording(original.id).with_suffix(".eeg"), "<f4", "r+")
    samples.reshape(original.samples, -1)[1000:, original.montage.find("C3")] = 0
    samples.flush()
    again = conduct(lab, **from_file(original.recording, "glass"))

    def of_kind(run, kind):
        return [event for event in events_of(lab, run) if event.type == kind]

    assert of_kind(again, "command") != of_kind(original, "command")
    assert of_kind(again, "phase") == of_kind(original, "phase")


def test_a_glass_run_is_told_from_others_that_begin_alike_and_leaves_the_subjects_hand_alone(lab):
    conduct(lab, subject="A", seed=1, hand="left", paradigm=BRIEF | {"trials": 1})
    twins = [
        conduct(lab, subject=code, seed=1, paradigm={"kind": "glass", "trials": 1, "wait_s": wait_s})
        for code, wait_s in (("B", 4), ("C", 5))
    ]
    assert len({fingerprint_of(read_recording(Path(run.recording))) for run in history(lab)}) == 1
    for original in twins:
        again = conduct(lab, **from_file(original.recording, "glass", subject="A"))
        assert f"repeats run {original.id} " in again.remarks[0]
        assert events_of(lab, again) == events_of(lab, original)
    assert {subject.code: subject.hand for subject in list_subjects(lab)}["A"] == "left"


@pytest.mark.parametrize("start_uv", [0, 187_500, np.nan])
def test_recordings_that_begin_with_the_same_flat_stretch_are_told_apart(start_uv):
    montage = Montage(channels=(Channel(name="C3"), Channel(name="Count", kind="misc")), rate_hz=100)
    texts = set()
    for seed in (0, 1):
        samples = np.float32([np.random.default_rng(seed).normal(0, 10, 1000), np.arange(1000)])
        samples[0, :500] = start_uv
        stopped_early = Fingerprint(montage)
        for block in np.array_split(samples[:, :820], 37, axis=1):
            stopped_early.add(block)
        assert stopped_early.text == fingerprint_of(Recording.in_memory("a", montage, samples))
        texts.add(stopped_early.text)
    assert len(texts) == 2


def test_a_model_that_knows_one_class_is_not_frozen(lab):
    cross = {"kind": "cross", "trials": 1}
    conduct(lab, paradigm=cross)
    with pytest.raises(MuloopError, match="has not learned enough of both classes"):
        conduct(lab, paradigm=cross, mode="static")
    assert len(history(lab)) == 1


def test_a_model_serves_a_rate_that_was_rounded_or_measured_again(lab, tmp_path):
    first = conduct(lab, **from_file(noise_file(tmp_path / "a_raw.fif", rate_hz=127.97, cues=2)))
    assert conduct(lab, **from_file(first.recording)).seen_before
    later = conduct(lab, **from_file(noise_file(tmp_path / "b_raw.fif", rate_hz=128.02, cues=2, seed=1)))
    assert (later.status, later.start_model_id) == ("completed", first.end_model_id)
    with pytest.raises(MuloopError, match=r"learned at 128\.02 Hz but this signal is sampled at 125 Hz"):
        conduct(lab, **from_file(noise_file(tmp_path / "c_raw.fif", rate_hz=125, cues=2)))


@pytest.mark.parametrize(
    ("file", "given", "sentence"),
    [
        (None, {}, "There is no file .*a_raw.fif"),
        (b"not EEG" * 100, {}, "a_raw.fif is damaged"),
        ({"cues": 0}, {}, "has no markers"),
        ({"cues": 1}, {}, "has no cues|no imagery or left or right cue"),
        ({"rate_hz": 40}, {}, "sampled at 40 Hz"),
        ({}, {"decoding": {"channels": ["C5"]}}, "no channel C5; choose from Fp1, F3"),
        ({}, {"decoding": {"decoder": "psychic"}}, "psychic.*riemann"),
        ({}, {"mode": "static"}, "S1 has no riemann model for grasp from real EEG"),
        ({}, {"mode": "static", "new_model": True}, "static run cannot start a new model"),
        ({}, {"paradigm": "glass"}, "glass"),
        ({}, {"subject": "  "}, "1 to 64 characters, and this has 0"),
    ],
)
def test_bad_input_gets_a_sentence_and_stores_nothing(lab, tmp_path, file, given, sentence):
    path = tmp_path / "a_raw.fif"
    if isinstance(file, bytes):
        path.write_bytes(file)
    elif file is not None:
        noise_file(path, **file)
    with pytest.raises(MuloopError, match=sentence) as refusal:
        conduct(lab, **from_file(path, **given))
    assert "\n" not in str(refusal.value)
    assert (history(lab), list_subjects(lab)) == ([], [])
    assert not lab.folder.run(1).parent.exists()


def test_a_model_that_does_not_fit_is_refused_until_a_new_one_is_asked_for(lab, tmp_path):
    conduct(lab, **from_file(noise_file(tmp_path / "a_raw.fif")))
    other = noise_file(tmp_path / "b_raw.fif", channels=("C3", "C4"))
    with pytest.raises(MuloopError, match="needs F3, F4, Cz but this signal has C3, C4"):
        conduct(lab, **from_file(other))
    fresh = conduct(lab, **from_file(other, new_model=True))
    assert (fresh.id, fresh.status) == (2, "completed")
    assert any("Blinks are not cancelled" in remark for remark in fresh.remarks)


def test_a_second_run_is_refused_and_a_stopped_one_keeps_its_trials(lab):
    watching = Watching()
    live = LiveRun(lab, settings_for(paradigm=BRIEF | {"trials": 1000}, speed=20), [watching])
    try:
        with pytest.raises(BusyError, match="Run 1 of S1 is live"):
            conduct(lab, subject="S2")
        wait_for(lambda: history(lab)[0].trials)
    finally:
        live.command("stop")
    run = run_detail(lab, live.wait(PATIENCE_S).id)
    assert (run.status, run.fault, run.samples) == ("stopped", None, watching.sample)
    assert len(run.trial_list) == run.trials == run.samples // 1875
    assert [subject.code for subject in list_subjects(lab)] == ["S1"]
    assert conduct(lab).start_model_id == run.end_model_id is not None


@pytest.mark.parametrize("speed", [30, "max"])
@pytest.mark.parametrize("source", ["simulated", "file"])
def test_a_pause_voids_a_subjects_trial_but_a_recording_just_waits(lab, tmp_path, source, speed):
    given = from_file(noise_file(tmp_path / "a_raw.fif")) if source == "file" else {}
    started = []

    class Pausing(Watching):
        def advanced(self, step):
            if self.sample < 300 <= step.sample:
                wait_for(lambda: started)[0].command("pause")
            super().advanced(step)

    watching = Pausing()
    started.append(LiveRun(lab, settings_for(speed=speed, **given), [watching]))
    wait_for(lambda: watching.states[-1].paused)
    started[0].command("resume")
    run = run_detail(lab, started[0].wait(PATIENCE_S).id)
    outcomes = [trial.result.outcome for trial in run.trial_list]
    assert outcomes == (["completed"] * 3 if source == "file" else ["void", "completed", "completed"])
    assert [state.paused is not None for state in watching.states] == [False, True, False, False]


class Ordering(Watching):
    """Gives its first orders as the run begins, and the others once it is paused."""

    def __init__(self, at_start, when_paused=()):
        super().__init__()
        self.live, self._orders = Future(), {False: list(at_start), True: list(when_paused)}

    def changed(self, state):
        self.states.append(state)
        if state.paused:
            self._give(True)

    def advanced(self, step):
        super().advanced(step)
        self._give(False)

    def _give(self, paused):
        while self._orders[paused]:
            self.live.result(PATIENCE_S).command(self._orders[paused].pop(0))

    def start(self, lab, **given):
        self.live.set_result(LiveRun(lab, settings_for(**given), [self]))
        return self.live.result()


@pytest.mark.parametrize("source", ["simulated", "file"])
@pytest.mark.parametrize("orders", [(["stop"],), (["pause"], ["stop"])])
def test_a_run_stopped_at_once_or_in_a_pause_leaves_a_recording_that_opens(lab, tmp_path, source, orders):
    given = from_file(noise_file(tmp_path / "a_raw.fif")) if source == "file" else {}
    watching = Ordering(*orders)
    run = watching.start(lab, **given).wait(PATIENCE_S)
    assert (run.status, run.fault, watching.states[-1].paused) == ("stopped", None, None)
    assert opened_by_mne(run).n_times == run.samples > 0


def test_orders_keep_their_order_in_a_paused_simulation(lab):
    live = Ordering(["pause"], ["pause", "resume"]).start(lab)
    try:
        assert live.wait(PATIENCE_S).status == "completed"
    finally:
        live.command("stop")


def test_a_folder_left_without_its_row_is_kept_aside(lab):
    lab.folder.run(1).mkdir(parents=True)
    lab.folder.recording(1).write_text("precious")
    assert conduct(lab).status == "completed"
    assert [path.read_text() for path in lab.folder.root.glob("runs/*orphan*/*")] == ["precious"]
