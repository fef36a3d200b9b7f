"""Real outlets and inlets. The `check_` functions run in a loopback-only network."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from muloop.core.errors import MuloopError
from muloop.sources.lsl import library
from muloop.sources.lsl.description import describe
from muloop.sources.lsl.outlets import Outlets
from muloop.sources.lsl.settings import LslSettings
from muloop.sources.lsl.source import LslSource
from muloop.sources.lsl.streams import find_stream, list_streams
from tests.listening import Listener
from tests.lsl_namespace import isolated_pylsl, run_isolated

RATE_HZ = 200
NAME = 'Lab\'s "cap"'


def stream_info(name, channels, source_id="", rate_hz=RATE_HZ, values="double64"):
    info = isolated_pylsl().StreamInfo(name, "EEG", len(channels), rate_hz, values, source_id)
    described = info.desc().append_child("channels")
    for fields in channels:
        channel = described.append_child("channel")
        for key, value in zip(("label", "type", "unit"), fields, strict=True):
            channel.append_child_value(key, value)
    return info


class Sender:
    """Each sample's value, in µV, is its number since `start_s`."""

    def __init__(self, start_s, labels=("c3", "VEOG"), clock_offset_s=0.0):
        channels = [(labels[0], "EEG", "volts"), (labels[1], "", "microvolts")]
        self._outlet = isolated_pylsl().StreamOutlet(stream_info(NAME, channels))
        self.dropped = set()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._send, args=(start_s, clock_offset_s), daemon=True)
        self._thread.start()

    def _send(self, start_s, clock_offset_s):
        self.sent = int((time.monotonic() - start_s) * RATE_HZ)
        while not self._stop.wait(0.02):
            due = int((time.monotonic() - start_s) * RATE_HZ)
            for number in sorted(set(range(self.sent, due)) - self.dropped):
                self._outlet.push_sample([number * 1e-6, number], start_s + clock_offset_s + number / RATE_HZ)
            self.sent = due

    def close(self):
        self._stop.set()
        self._thread.join()
        del self._outlet


def check_a_stream_with_gaps_and_an_outage():
    start_s = time.monotonic()
    sender = Sender(start_s)
    with Listener(LslSource(LslSettings(name=NAME))) as listener:
        source = listener.source
        assert [(each.name, each.kind) for each in source.montage.channels] == [
            ("C3", "eeg"),
            ("VEOG", "eog"),
        ]
        assert (source.montage.rate_hz, source.notes) == (RATE_HZ, ())
        first = round(listener.take(RATE_HZ)[1, 0])
        soon = sender.sent + RATE_HZ // 2
        sender.dropped = {soon, *range(soon + 80, soon + 110)}
        listener.until(lambda: first + listener.count > soon + 120)
        assert set(listener.lost + first) == sender.dropped
        expected = np.arange(first, first + listener.count, dtype=float)
        expected[listener.lost] = np.nan
        np.testing.assert_allclose(listener.samples, [expected, expected], atol=1e-3)

        sender.close()
        listener.until(lambda: source.trouble)
        impostor = Sender(start_s, labels=("C4", "VEOG"))
        listener.until(lambda: "other channels" in source.trouble)
        impostor.close()
        sender = Sender(start_s, clock_offset_s=5000)
        listener.until(lambda: not source.trouble)
        # The new sender's clock is another, so the gap is only as exact as the time of arrival.
        assert abs(listener.samples[1, -1] - (first + listener.count - 1)) < RATE_HZ / 2
    sender.close()


def check_listing_and_naming():
    lsl = isolated_pylsl()
    one = [("Cz", "EEG", "uV")]
    outlets = [
        lsl.StreamOutlet(stream_info("Twin", one, "left")),
        lsl.StreamOutlet(stream_info("Twin", one, "right")),
        lsl.StreamOutlet(stream_info("Events", one, rate_hz=0, values="string")),
    ]
    while len(streams := list_streams()) < len(outlets):
        pass
    assert [(each.address, each.usable) for each in streams] == [
        ("left", True),
        ("right", True),
        ("Events", False),
    ]
    with pytest.raises(MuloopError, match=r"could be any of left \(EEG on .*right \(EEG on"):
        LslSource(LslSettings(name="Twin"))
    with pytest.raises(MuloopError, match="not numbers at a regular rate"):
        LslSource(LslSettings(name="Events"))
    with pytest.raises(MuloopError, match=r"no LSL stream Nobody \(found: Events, Twin"):
        find_stream("Nobody", 0)
    assert find_stream("right", 30).source_id() == "right"

    units = {"microvolts": 1, "µV": 1, "μV": 1, "mV": 1e3, "Volts": 1e6, "nV": 1e-3, "-6": 1, "0": 1e6}
    known = describe(stream_info("Units", [(f"E{n}", "EEG", unit) for n, unit in enumerate(units)]), None)
    assert (known.microvolts, known.notes) == (tuple(units.values()), ())
    odd = stream_info("Odd", [("", "", "counts"), ("TRIGGER", "EEG", "V"), ("X", "Accelerometer", "g")])
    assumed = describe(odd, None)
    assert [each.kind for each in assumed.inputs.channels] == ["eeg", "misc", "misc"]
    assert "does not name Ch1" in assumed.notes[0]
    assert "µV is assumed" in assumed.notes[1]
    assert describe(odd, "mV").microvolts == (1e3, 1, 1)
    assert describe(lsl.StreamInfo("Bare", "EEG", 2, 100, "int16", ""), None).inputs.names == ("Ch1", "Ch2")


def check_outlets():
    lsl = isolated_pylsl()
    outlets = Outlets()
    heard = {"muloop-commands": [], "muloop-cues": [], "muloop-choices": []}
    inlets = {name: lsl.StreamInlet(lsl.resolve_byprop("name", name, timeout=60)[0]) for name in heard}
    for inlet in inlets.values():
        inlet.open_stream(60)
    outlets.push_cue("left")
    outlets.push_choice("Tür")
    outlets.push_command("rest")
    outlets.push_command("left")
    outlets.close()
    outlets.push_command("right")
    outlets.close()
    for name, inlet in inlets.items():
        while heard[name][-1:] != ["none"] and (sample := inlet.pull_sample(10)[0]):
            heard[name] += sample
        assert inlet.samples_available() == 0
    assert heard == {
        "muloop-commands": ["rest", "left", "none"],
        "muloop-cues": ["left", "none"],
        "muloop-choices": ["Tür", "none"],
    }


def check_all():
    """In one process, since starting it is much of the cost. The listing needs an empty network."""
    check_listing_and_naming()
    with ThreadPoolExecutor() as pool:
        outlets = pool.submit(check_outlets)
        check_a_stream_with_gaps_and_an_outage()
        outlets.result()


def test_listing_streams_reading_one_through_faults_and_sending_commands(tmp_path):
    run_isolated(check_all, tmp_path)


def test_a_missing_pylsl_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    with pytest.raises(MuloopError, match="pip install pylsl"):
        library.pylsl.__wrapped__()
