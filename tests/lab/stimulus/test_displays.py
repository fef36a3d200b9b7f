"""When a run waits for its display, and when it counts as displayed."""

import json
import threading
from contextlib import ExitStack, contextmanager, suppress
from types import SimpleNamespace

import pytest
from websockets.exceptions import ConnectionClosed

from muloop.lab.run.presenter_factory import presenter_for
from muloop.lab.run.source_factory import OpenSource
from muloop.lab.stimulus.displays import AT_WARNING, CLOSED, HIDDEN, SILENCE_S, SILENT, Displays
from muloop.lab.streaming.messages import ClockTold
from tests.cyton_emulator import CytonEmulator, real_eeg
from tests.running import BRIEF, conduct, settings_for
from tests.serving import receive

P300 = {"kind": "p300"}


class Room:
    """Displays on a clock that the test moves."""

    def __init__(self):
        self.now_s = 0.0
        self.displays = Displays(lambda: self.now_s)
        self._held = []

    def open(self, answers=True, **state):
        self._held.append(self.displays.connected(lambda message: None, print))
        display = self._held[-1].__enter__()
        if answers:
            self.tell(display, **state)
        return display

    def tell(self, display, visible=True, **state):
        for _ in range(4):
            number = display.ask().number
            display.hear(ClockTold(number=number, now_ms=1000 * self.now_s, visible=visible, **state))

    def presenter(self, source="amplifier", paradigm=BRIEF, speed=1):
        stand_in = SimpleNamespace(live=source == "amplifier", montage=SimpleNamespace(rate_hz=250))
        recording = SimpleNamespace() if source == "file" else None
        opened = OpenSource(stand_in, source, simulated=source == "simulated", recording=recording)
        return presenter_for(settings_for(paradigm=paradigm, speed=speed), opened, self.displays)


@pytest.fixture
def room():
    return Room()


def seen(presenter):
    return presenter.trouble, presenter.displayed


@pytest.mark.parametrize("kind", ["grasp", "glass", "cross", "calibration"])
def test_a_live_run_waits_while_its_display_is_hidden_silent_or_closed(room, kind):
    display = room.open(accepts_flicker=False)
    presenter = room.presenter(paradigm={"kind": kind})
    assert presenter.displayed
    room.tell(display, visible=False)
    assert presenter.trouble == HIDDEN
    room.tell(display)
    assert presenter.trouble is None
    room.now_s += SILENCE_S + 0.1
    assert presenter.trouble == SILENT
    room.displays.drop(display)
    assert seen(presenter) == (CLOSED, True)
    room.open()
    assert presenter.trouble is None


def test_either_of_two_displays_keeps_a_run_going(room):
    first, second = room.open(), room.open()
    presenter = room.presenter()
    room.displays.drop(second)
    assert presenter.trouble is None
    room.tell(first, visible=False)
    assert presenter.trouble == HIDDEN


def test_a_run_with_no_display_goes_on_until_it_has_had_one(room):
    presenter = room.presenter()
    assert seen(presenter) == (None, False)
    display = room.open()
    assert seen(presenter) == (None, True)
    room.displays.drop(display)
    assert presenter.trouble == CLOSED


def test_a_display_that_was_never_visible_holds_a_run_up_only_while_it_is_open(room):
    display = room.open(visible=False)
    presenter = room.presenter()
    assert seen(presenter) == (HIDDEN, False)
    room.displays.drop(display)
    assert seen(presenter) == (None, False)


def test_a_program_that_only_listens_is_no_display(room):
    room.open(answers=False)
    presenter = room.presenter()
    assert seen(presenter) == (None, False)
    room.now_s += 2 * SILENCE_S
    assert seen(presenter) == (None, False)
    display = room.open()
    assert seen(presenter) == (None, True)
    room.displays.drop(display)
    assert presenter.trouble == CLOSED


@pytest.mark.parametrize(("source", "paradigm"), [("file", BRIEF), ("simulated", BRIEF), ("file", P300)])
def test_files_and_simulations_never_wait_but_know_that_they_were_displayed(room, source, paradigm):
    display = room.open(visible=False)
    presenter = room.presenter(source, paradigm)
    assert seen(presenter) == (None, False)
    room.tell(display)
    assert seen(presenter) == (None, True)
    room.displays.drop(display)
    assert seen(presenter) == (None, True)


@pytest.mark.parametrize(
    ("source", "trouble"), [("amplifier", AT_WARNING), ("simulated", AT_WARNING), ("file", None)]
)
def test_flashes_behind_the_warning_are_not_displayed(room, source, trouble):
    display = room.open(accepts_flicker=False)
    presenter = room.presenter(source, P300)
    assert seen(presenter) == (trouble, False)
    room.tell(display)
    assert seen(presenter) == (None, True)


def test_an_earlier_display_does_not_time_the_flashes_for_one_at_its_warning(room):
    earlier, latest = room.open(), room.open(accepts_flicker=False)
    presenter = room.presenter(paradigm=P300)
    assert seen(presenter) == (AT_WARNING, False)
    room.displays.drop(latest)
    assert (presenter.trouble, room.displays.master()) == (None, earlier)


@pytest.mark.parametrize(("paradigm", "displayed"), [(P300, False), (BRIEF, True)])
def test_flashes_that_are_sped_up_are_not_displayed(room, paradigm, displayed):
    room.open()
    assert seen(room.presenter("simulated", paradigm, speed=2)) == (None, displayed)


def test_a_run_with_no_server_is_stored_as_not_displayed(lab):
    assert conduct(lab).displayed is False


@contextmanager
def released_display(server):
    """A program that answers on the display's socket with the fields of 0.1.0."""
    known = threading.Event()

    def answer(socket):
        with suppress(ConnectionClosed):
            for message in map(json.loads, socket):
                if message["type"] == "ask":
                    told = {"type": "clock", "number": message["number"], "now_ms": 0, "visible": True}
                    socket.send(json.dumps(told))
                    if message["number"] > 4:
                        known.set()

    with server.socket("/api/flashes") as socket:
        threading.Thread(target=answer, args=(socket,), daemon=True).start()
        assert known.wait(30)
        yield


def test_an_amplifier_run_follows_its_display_over_the_sockets(server, real_data, tmp_path):
    def paused(wanted):
        receive(live, lambda told: told["type"] == "snapshot" and told["state"]["paused"] == wanted)

    with CytonEmulator(tmp_path, real_eeg(real_data)) as cyton, ExitStack() as display:
        with server.socket("/api/flashes", max_queue=None):
            alone = server.ended(server.start_run(source=cyton.source, paradigm=BRIEF | {"trials": 1}))
        assert (alone["displayed"], len(alone["trial_list"]), alone["status"]) == (False, 1, "completed")

        display.enter_context(released_display(server))
        run = server.start_run(source=cyton.source, paradigm=BRIEF)
        with server.socket(max_queue=None) as live:
            paused(None)
            display.close()
            paused(CLOSED)
            with released_display(server):
                paused(None)
                server.command(run, "stop")
                run = server.ended(run)
    assert (run["displayed"], run["trial_list"][0]["result"]["outcome"]) == (True, "void")
