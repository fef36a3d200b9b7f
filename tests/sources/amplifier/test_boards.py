import ctypes
from types import SimpleNamespace

import numpy as np
import pytest
from pydantic import ValidationError

from muloop.core.errors import MuloopError
from muloop.sources.amplifier import library, ports
from muloop.sources.amplifier.advice import explain
from muloop.sources.amplifier.boards import find_board, list_boards
from muloop.sources.amplifier.settings import BrainFlowSettings
from tests.cyton_emulator import CytonEmulator


def test_every_eeg_board_is_listed_with_its_own_fields():
    boards = {board.name: board for board in list_boards()}
    assert len(boards) >= 57
    assert not {"playback_file", "streaming", "emotibit", "callibri_emg"} & set(boards)
    assert [name for name, board in boards.items() if board.simulated] == ["synthetic"]
    assert (boards["cyton"].required, boards["cyton"].optional) == (("serial_port",), ())
    assert boards["muse_2"].required == ()
    assert boards["ganglion"].inputs == ("Ch1", "Ch2", "Ch3", "Ch4")
    assert len({board.label for board in boards.values()}) == len(boards)
    assert all(BrainFlowSettings(board=name).board == name for name in boards)


@pytest.mark.parametrize("spelling", ["CYTON_DAISY_BOARD", "Cyton + Daisy", "cyton-daisy", 2, " 2"])
def test_a_board_is_found_however_it_is_spelled(spelling):
    assert find_board(BrainFlowSettings(board=spelling).board).name == "cyton_daisy"


@pytest.mark.parametrize("name", ["citon", "-2", "playback_file", "999"])
def test_any_other_name_gets_suggestions(name):
    with pytest.raises(MuloopError, match=r"no EEG board .* such as \w"):
        find_board(name)


@pytest.mark.parametrize("fields", [{"board": ""}, {"serial_port": "x" * 999}, {"serial_port": "a\0b"}])
def test_settings_are_bounded(fields):
    with pytest.raises(ValidationError):
        BrainFlowSettings(**{"board": "cyton"} | fields)


def test_every_exit_code_becomes_advice():
    for code in library.board_shim().BrainFlowExitCodes:
        advice = str(explain(code.value, find_board("cyton"), "COM3"))
        assert advice.startswith("The Cyton")
        assert "; " in advice


def test_a_library_that_does_not_load_is_explained(monkeypatch):
    def refuse(path):
        raise OSError("wrong ELF class")

    monkeypatch.setattr(library.board_shim().BoardControllerDLL, "_BoardControllerDLL__instance", None)
    monkeypatch.setattr(ctypes.cdll, "LoadLibrary", refuse)
    with pytest.raises(MuloopError, match=r"does not load.*wrong ELF class.*LSL"):
        library.board_shim.__wrapped__()


def usb(device, vendor, serial_number=None):
    return SimpleNamespace(device=device, description="n/a", vid=vendor, serial_number=serial_number)


def test_the_only_likely_port_is_used_and_followed_to_its_next_name(monkeypatch, tmp_path):
    found = [usb("built-in", None), usb("mouse", 0x046D)]
    monkeypatch.setattr(ports.list_ports, "comports", lambda: found)
    with pytest.raises(MuloopError, match=r"No serial port looks like.*built-in, mouse"):
        ports.Dongle("cyton", "")
    found.append(usb("first-name", 0x0403, "DM00"))
    assert ports.list_serial_ports("cyton")[0].device == "first-name"
    dongle = ports.Dongle("cyton", "")
    with CytonEmulator(tmp_path, np.ones((8, 1))) as cyton:
        found[2:] = [usb("another", 0x0403, "DM99"), usb(cyton.port, 0x0403, "DM00")]
        assert dongle.device() == cyton.port
    with pytest.raises(MuloopError, match=r"could be on any of .*another"):
        ports.Dongle("cyton", "")
