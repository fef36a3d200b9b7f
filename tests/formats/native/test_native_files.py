import json

import mne
import numpy as np
import pytest

from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.core.events import SignalChanged
from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.core.recording import Marker
from muloop.formats.native import model_file
from muloop.formats.native.event_log import event_lines, header_line, read_cues, read_events
from muloop.formats.read import read_recording
from muloop.formats.writers.brainvision import BrainVisionWriter

MONTAGE = Montage.of_eeg(["C3", "left, ear", "Ω=1"], 255.97)
MODEL = Model("grasp", "riemann", MONTAGE, "left", {"a.b": np.eye(2)}, frozenset({"f1"}))


def test_a_recording_opens_while_it_is_being_written(tmp_path):
    samples = np.random.default_rng(0).normal(size=(3, 500)).astype(np.float32)
    samples[:, 100:110] = np.nan
    markers = (Marker(5, 50, "rest"), Marker(100, 10, "BAD_lost"))
    writer = BrainVisionWriter(tmp_path / "eeg.vhdr", MONTAGE, simulated=True)
    writer.append(samples)
    for marker in markers:
        writer.mark(marker)
    ours, theirs = (
        read_recording(tmp_path / "eeg.vhdr"),
        mne.io.read_raw(tmp_path / "eeg.vhdr", verbose="error"),
    )
    writer.close()
    assert (ours.montage, ours.markers, ours.simulated) == (MONTAGE, markers, True)
    np.testing.assert_array_equal(ours.read(0, 500), samples)
    assert tuple(theirs.ch_names) == MONTAGE.names
    assert theirs.get_data(reject_by_annotation="omit", verbose="error").shape == (3, 490)


def test_an_event_log_cut_anywhere_gives_its_whole_lines(tmp_path):
    events = [SignalChanged(sample=sample, problem="µ\n") for sample in range(2)]
    content, path = header_line([Cue(1, 2, "left")]) + event_lines(events), tmp_path / "events.jsonl"
    for length in range(0, len(content) + 1):
        path.write_bytes(content[:length])
        assert list(read_events(path)) == events[: max(0, content[:length].count(b"\n") - 1)]
    assert read_cues(path) == (Cue(1, 2, "left"),)


def test_a_model_comes_back_whole(tmp_path):
    model_file.write_model(tmp_path / "m.npz", MODEL)
    model = model_file.read_model(tmp_path / "m.npz")
    assert (model.montage, model.hand, model.recordings) == (MONTAGE, "left", {"f1"})
    assert {name: array.tolist() for name, array in model.arrays.items()} == {"a.b": [[1, 0], [0, 1]]}


def test_files_from_a_newer_version_and_damaged_models_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "file"
    path.write_text(json.dumps({"version": 3}) + "\n")
    with pytest.raises(MuloopError, match="version 3, from a newer muloop"):
        list(read_events(path))
    with pytest.raises(MuloopError, match="missing or damaged"):
        model_file.read_model(path)
    with monkeypatch.context() as newer:
        newer.setattr(model_file, "VERSION", 2)
        model_file.write_model(path, MODEL)
    with pytest.raises(MuloopError, match="version 2, from a newer muloop"):
        model_file.read_model(path)
