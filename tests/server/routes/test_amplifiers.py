"""The signal check, saved montages, and what a run would lack."""

import json

import numpy as np
import pytest

from muloop.lab.lab import Lab
from tests.cyton_emulator import NAMES, CytonEmulator, real_eeg
from tests.serving import PATIENCE_S, receive, wait_for
from tests.watching import SHORT_GRASP, watched_run

CHECK = "/api/signal-check"
SIMULATED = {"kind": "simulated"}


def order(socket, source, **view):
    socket.send(json.dumps({"source": source, **view}))


def state_when(socket, wanted):
    return receive(socket, lambda message: message["type"] == "check" and wanted(message))


def ending(socket):
    return state_when(socket, lambda state: state["status"] == "ended")["problem"]


def hum_uv(socket, row):
    """At 50 Hz, in the next second of a trace at 250 Hz."""
    values = []
    while len(values) < 250:
        values += receive(socket, lambda message: message["type"] == "traces")["rows_uv"][row]
    return abs(np.fft.rfft(values[:250])[50]) / 125


def wiring(*names, **more):
    return {"inputs": [{"name": name, "kind": "eeg"} for name in names], "reference": "recorded", **more}


def test_the_check_names_bad_electrodes_notches_its_traces_and_hands_the_board_to_a_run(
    server, lab, real_data, tmp_path
):
    eeg = real_eeg(real_data)
    eeg[2], eeg[4] = 0, 1e6
    eeg[7] += 200 * np.sin(2 * np.pi * 50 * np.arange(eeg.shape[1]) / 250)
    with CytonEmulator(tmp_path, eeg) as cyton, server.socket(CHECK) as socket:
        cyton.drop(20, 5)
        order(socket, cyton.source)
        state = state_when(socket, lambda state: state["samples"] >= 500)
        states = {each["name"]: each["state"] for each in state["quality"]["electrodes"]}
        assert states == dict.fromkeys(NAMES[:8], "good") | {"C3": "flat", "P7": "railed", "O2": "hum"}
        assert (state["lost_samples"], state["quality"]["mains_hz"], state["simulated"]) == (5, 50, False)
        assert hum_uv(socket, 7) == pytest.approx(200, rel=0.1)
        order(socket, cyton.source, notch_hz=50)
        wait_for(lambda: hum_uv(socket, 7) < 5, "the notch")
        assert server.get("/api/runs") == []

        with Lab() as elsewhere, watched_run(elsewhere, source=cyton.source) as (live, seen):
            assert "made way for a run" in ending(socket)
            with server.socket(CHECK) as late:
                order(late, cyton.source)
                assert "is live" in ending(late)
            wait_for(lambda: seen.sample > 100, "the run's samples")
        assert (cyton.connections, live.wait().lost_samples) == (2, 0)


def test_a_newer_check_takes_the_board_and_leaving_releases_it(server, tmp_path):
    with CytonEmulator(tmp_path, np.ones((8, 10))) as cyton, server.socket(CHECK) as first:
        order(first, cyton.source)
        state_when(first, lambda state: state["status"] == "open")
        with server.socket(CHECK) as second:
            order(second, cyton.source)
            assert "another window" in ending(first)
            receive(second, lambda message: message["type"] == "traces")
            assert cyton.streaming
        wait_for(lambda: server.get(CHECK)["status"] == "ended" and not cyton.streaming, "the release")


def test_a_recording_is_checked_a_page_of_channels_at_a_time(server, real_data):
    upload = server.http.post("/api/uploads").json()["upload"]
    content = (real_data / "eegmmidb/S004/S004R04.edf").read_bytes()
    server.http.put(f"/api/uploads/{upload}/files/S004R04.edf", content=content).raise_for_status()
    source = {"kind": "upload", "upload": upload}
    with server.socket(CHECK) as socket:
        order(socket, source)
        state = state_when(socket, lambda state: state["quality"])
        names = [channel["name"] for channel in state["montage"]["channels"]]
        assert (len(state["quality"]["electrodes"]), state["measured_rate_hz"]) == (len(names), None)
        order(socket, source, page=99)
        last = names[20 * (state["pages"] - 1) :]
        receive(socket, lambda message: message.get("channels") == last)


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ({"kind": "file", "path": "eeg.edf"}, "opens no path"),
        ({"kind": "brainflow", "board": "cyten"}, "such as cyton"),
        ({"kind": "brainflow", "board": "cyton", "serial_port": "absent"}, "no serial port absent"),
        ({"kind": "brainflow", "board": "synthetic", "wiring": wiring("C3", "c3")}, "share a name"),
    ],
)
def test_a_check_that_cannot_start_says_why(server, source, said):
    with server.socket(CHECK) as socket:
        order(socket, source)
        assert said in ending(socket)


def test_montages_are_saved_replaced_and_deleted_whatever_their_names(server, lab):
    names = ["../Cap", "CON", "a/b", "a?b", "Überhaube 脳"]
    for name in [*names, "../CAP "]:
        reply = server.http.post("/api/montages", json={"name": name, "wiring": wiring("C3", name.strip())})
        assert reply.status_code == 204
    folder = lab.folder.root / "montages"
    assert len(list(folder.iterdir())) == len(names)
    (folder / "torn.json").write_text('{"name": "To')
    listed = server.get("/api/montages")
    assert listed["saved"][0] == {"version": 1, "name": "../CAP", "wiring": wiring("C3", "../CAP")}
    assert [each["name"] for each in listed["saved"]][1:] == ["a/b", "a?b", "CON", "Überhaube 脳"]
    assert "torn.json is not usable" in listed["problems"][0]

    for name, said in (("grasp", "built-in"), (" ", "at least 1")):
        assert said in server.http.post("/api/montages", json={"name": name, "wiring": wiring("C3")}).text
    deletions = [server.http.delete("/api/montages", params={"name": "a/b"}).status_code for _ in range(2)]
    assert deletions == [204, 404]
    assert len(server.get("/api/montages")["saved"]) == len(names) - 1


def fit(server, source, query=None, **settings):
    body = {"subject": "S1", "source": source, **settings}
    return server.http.post("/api/runs/fit", json=body, params=query).raise_for_status().json()


def test_what_the_paradigm_lacks_is_said_without_opening_the_device(server):
    source = {"kind": "brainflow", "board": "cyton", "serial_port": "absent"}
    found = fit(server, source | {"wiring": wiring("F3", "F4", "Fz", "CPz", "C3", "FC4", "Cz", "O1")})
    assert {lack["name"]: lack["nearest"][0] for lack in found["lacking"]} == {"Pz": "CPz", "C4": "FC4"}
    assert (found["problem"], found["decoded"]) == (None, ["F3", "F4", "Fz", "C3", "Cz"])
    assert "Blinks are not cancelled" in found["remarks"][0]

    stream = {"kind": "lsl", "name": "Cap", "wiring": wiring("C3", "C4")}
    assert "too slowly" in fit(server, stream, {"stream_rate_hz": 40})["problem"]
    assert server.get("/api/subjects") == []


def test_a_stored_model_serves_a_montage_that_lacks_one_of_its_channels(server):
    server.complete_run(paradigm=SHORT_GRASP)
    kept = ["F3", "F4", "Fz", "C3", "C4", "Cz"]
    found = fit(server, {"kind": "brainflow", "board": "synthetic", "wiring": wiring(*kept, "CPz")})
    assert (found["problem"], found["has_model"], found["decoded"]) == (None, True, kept)
    assert [lack["name"] for lack in found["lacking"]] == ["Pz"]
    assert any("Pz" in remark for remark in found["remarks"])


def test_what_a_stored_model_lacks_is_said_with_the_nearest_channels(server, lab):
    with watched_run(lab, speed="max", decoding={"channels": ["C3", "C4"]}, paradigm=SHORT_GRASP) as (
        live,
        _,
    ):
        live.wait(PATIENCE_S)
    assert fit(server, SIMULATED) | {"remarks": []} == {
        **{"problem": None, "decoded": ["C3", "C4"], "wanted": ["C3", "C4"]},
        **{"lacking": [], "has_model": True, "remarks": []},
    }
    other = {"kind": "brainflow", "board": "synthetic", "wiring": wiring("C3", "Oz", "CP4")}
    found = fit(server, other)
    assert "model needs C4" in found["problem"]
    assert found["lacking"] == [{"name": "C4", "nearest": ["CP4"]}]
    assert fit(server, other, new_model=True, decoding={"channels": ["C3", "CP4"]})["problem"] is None
