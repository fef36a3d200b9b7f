"""A real outlet feeds a run, and real inlets follow it, in a loopback-only network."""

import threading
import time

import numpy as np

from muloop.formats.native.event_log import read_events
from muloop.lab.lab import Lab
from muloop.lab.run_summary import run_summary
from tests.lsl_namespace import isolated_pylsl, run_isolated
from tests.serving import server_thread, wait_for
from tests.watching import SHORT_GRASP, opened_by_mne

RATE_HZ = 200
NAMES = ["C3", "Cz", "C4"]
EEG_UV = np.random.default_rng(0).normal(0, 10, (240 * RATE_HZ, len(NAMES)))


class Cap:
    """Sends volts."""

    def __init__(self):
        lsl = isolated_pylsl()
        info = lsl.StreamInfo("Cap", "EEG", len(NAMES), RATE_HZ, "double64", "cap-1")
        info.set_channel_labels(NAMES)
        info.set_channel_units("volts")
        self.silent = False
        threading.Thread(target=self._send, args=(lsl.StreamOutlet(info),), daemon=True).start()

    def _send(self, outlet):
        start_s, sent = time.monotonic(), 0
        while True:
            time.sleep(0.02)
            due = int((time.monotonic() - start_s) * RATE_HZ)
            for number in () if self.silent else range(sent, due):
                outlet.push_sample(EEG_UV[number] * 1e-6, start_s + number / RATE_HZ)
            sent = due


class Follower:
    def __init__(self, name):
        lsl = isolated_pylsl()
        self._inlet = lsl.StreamInlet(lsl.resolve_byprop("name", name, timeout=60)[0])
        self._inlet.open_stream(60)
        self.heard = []

    def latest(self):
        while self._inlet.samples_available():
            self.heard += self._inlet.pull_sample(0)[0]
        return self.heard[-1] if self.heard else None

    def until(self, *texts):
        wait_for(lambda: self.latest() in texts, f"one of {texts}")


def check_a_run():
    cap = Cap()
    with Lab() as lab, server_thread(lab) as server:
        (stream,) = wait_for(lambda: server.http.post("/api/streams/search").json(), "the stream")
        source = {"kind": "lsl", "name": stream["address"]}
        described = server.http.post("/api/streams/channels", json=source).json()
        assert [channel["name"] for channel in described["inputs"]["channels"]] == NAMES

        run = server.start_run(source=source, lsl_outlets=True, paradigm=SHORT_GRASP | {"trials": 20})
        commands, cues = Follower("muloop-commands"), Follower("muloop-cues")
        cues.until("imagery")
        commands.until("rest", "imagery")

        server.command(run, "pause")
        cues.until("none")
        commands.until("none")
        paused_at = len(commands.heard)
        wait_for(lambda: commands.latest() and len(commands.heard) > paused_at + 1, "more commands")
        assert set(commands.heard[paused_at:]) == {"none"}
        server.command(run, "resume")
        cues.until("rest")
        commands.until("rest", "imagery")

        cap.silent = True
        commands.until("none")
        cues.until("none")
        cap.silent = False
        commands.until("rest", "imagery")

        server.command(run, "stop")
        commands.until("none")
        assert server.ended(run)["status"] == "stopped"
        assert (commands.latest(), cues.latest()) == ("none", "none")

        given, paused = [], False
        for event in read_events(lab.folder.events(run["id"])):
            if event.type == "input":
                paused = event.input.type == "pause"
            elif (
                event.type == "command" and event.usable and not paused and event.commands["grasp"] != "none"
            ):
                given.append(event.commands["grasp"])
        heard = [command for command in commands.heard if command != "none"]
        assert heard == given[-len(heard) :]

        raw = opened_by_mne(run_summary(lab, run["id"]))
    stored = raw.get_data(units="uV").T
    first = np.abs(EEG_UV - stored[0]).sum(axis=1).argmin()
    received = ~np.isnan(stored)
    assert (raw.ch_names, received.all()) == (NAMES, False)
    np.testing.assert_allclose(stored[received], EEG_UV[first : first + len(stored)][received], atol=1e-4)


def test_a_stream_feeds_a_run_whose_commands_go_to_none_on_pause_loss_and_stop(tmp_path):
    run_isolated(check_a_run, tmp_path)
