"""Bad channels in the console: a lead or the whole cap that comes off, and the experimenter's marks."""

import json
import re
from itertools import pairwise

from playwright.sync_api import expect

from muloop.core.events import MarkChannel
from muloop.engine.offline import InputReplayer
from muloop.families.registry import make_engine
from muloop.formats.native.event_log import read_events
from muloop.lab.run.stored_run import load_run
from muloop.paradigms.registry import make_paradigm
from tests.browser.pages import NO_WEBGL, go_to_step, serious_accessibility_faults
from tests.cyton_emulator import MOTOR, CytonEmulator, real_eeg
from tests.running import BRIEF
from tests.serving import wait_for

LONG = BRIEF | {"trials": 1000}
# Notes how far the hand is closed, and any words that are laid over it, by sample.
WATCH = """
window.seen = [];
new MutationObserver(() => {
  const view = document.querySelector(".subject-view"), scene = document.querySelector(".scene");
  const overlay = document.querySelector(".subject-view-overlay, [role=alert], .notice")?.textContent;
  if (scene) seen.push({ ...scene.dataset, overlay, sample: Number(view.dataset.sample) });
}).observe(document, { subtree: true, attributes: true, childList: true });
"""


def sample_on(display):
    return int(display.locator(".subject-view").get_attribute("data-sample"))


def closing_of_the_hand(display, since_sample):
    """The sum of its closing movements in the phase `grasp`, where only commands close it."""
    frames = json.loads(display.evaluate("JSON.stringify(seen)"))
    frames = [frame for frame in frames if frame["sample"] > since_sample and "closure" in frame]
    return sum(
        max(0, float(after["closure"]) - float(before["closure"]))
        for before, after in pairwise(frames)
        if before["phase"] == after["phase"] == "grasp"
    )


def fits_the_screen(page):
    return page.evaluate(
        """() => [document.documentElement, ...document.querySelectorAll(".live > .card:not(.live-traces)")]
        .every((box) => box.scrollHeight <= box.clientHeight && box.scrollWidth <= box.clientWidth)"""
    )


def derived_again(lab, run_id):
    stored = load_run(lab, run_id)
    recording, paradigm = stored.recording, make_paradigm(stored.paradigm, stored.context)
    engine = make_engine(paradigm, recording.montage, stored.decoding, stored.model, stored.learned)
    return InputReplayer(engine, stored.inputs).feed(recording.read(0, recording.n_samples))


def test_a_lead_comes_off_and_is_put_back_while_the_hand_keeps_moving(
    server, lab, new_page, real_data, tmp_path
):
    display = new_page(f"{server.address}/display", width=480, height=320, init_script=NO_WEBGL + WATCH)
    console = new_page(f"{server.address}/console", width=1366, height=768, init_script=NO_WEBGL)
    notices = console.locator(".live-notices .notice").filter(has_not_text="No display")
    traces = console.get_by_role("img", name="EEG of")
    with CytonEmulator(tmp_path, real_eeg(real_data, names=MOTOR)) as cyton:
        first = server.complete_run(source=cyton.wired(MOTOR), paradigm=BRIEF | {"trials": 1})
        expect(console.get_by_text("Completed")).to_be_visible()
        run = server.start_run(source=cyton.wired(MOTOR), paradigm=LONG)
        expect(display.locator(".subject-view-overlay")).to_have_count(0)
        wait_for(lambda: sample_on(display) > 500, "the run's first seconds")
        expect(notices).to_have_count(0)
        display.evaluate("seen = []")

        cyton.take_off(MOTOR.index("C3"))
        expect(notices).to_have_text(
            "C3 is at the limit of the amplifier. Reseat the electrode on the skin and add gel. "
            "Decoding goes on from the other 6 channels."
        )
        named_at = sample_on(display)
        console.reload()
        expect(notices).to_contain_text("C3 is at the limit")
        expect(traces).to_have_accessible_name(re.compile(r"\. C3 is out$"))
        assert fits_the_screen(console)
        wait_for(lambda: closing_of_the_hand(display, named_at + 250) > 0.25, "the hand to move")
        moved_until = sample_on(display)
        cyton.put_back()
        expect(notices).to_have_count(0)

        console.get_by_role("button", name="Mark channels").press("Enter")
        for _ in range(3):
            console.keyboard.press("Tab")
        console.keyboard.press("Enter")
        expect(notices).to_contain_text(re.compile("Fp1 is marked as bad.*blinks are not cancelled"))
        expect(
            console.get_by_role("group", name="Mark Fp1").get_by_role("button", pressed=True)
        ).to_have_text("Bad")
        assert serious_accessibility_faults(console) == []
        console.keyboard.press("Escape")
        expect(console.get_by_role("button", name="Mark channels", expanded=False)).to_be_focused()
        expect(console.get_by_role("region", name="Score and health")).to_contain_text(
            re.compile(r"Usable signal\d+%")
        )
        marked_at = sample_on(display)
        wait_for(lambda: sample_on(display) > marked_at + 500, "some decoding with the mark")
        assert {frame.get("overlay") for frame in display.evaluate("seen")} == {None}
        server.command(run, "stop")
        run = server.ended(run)

    assert run["start_model_id"] == first["end_model_id"] is not None
    events = list(read_events(lab.folder.events(run["id"])))
    changes = [event for event in events if event.type == "channels"]
    causes = [[(channel.name, channel.cause) for channel in change.bad] for change in changes]
    assert causes == [[("C3", "railed")], [], [("Fp1", "marked")]]
    assert changes[1].sample > moved_until
    inputs = [event.input for event in events if event.type == "input"]
    assert inputs == [MarkChannel(channel="Fp1", mark="bad")]
    assert derived_again(lab, run["id"]) == events


def test_with_the_cap_off_the_console_says_why_the_run_waits(server, new_page, real_data, tmp_path):
    console = new_page(
        f"{server.address}/console", width=1366, height=768, init_script=NO_WEBGL, color_scheme="dark"
    )
    notices = console.locator(".live-notices")
    with CytonEmulator(tmp_path, real_eeg(real_data, names=MOTOR)) as cyton:
        run = server.start_run(source=cyton.wired(MOTOR), paradigm=LONG)
        expect(notices).to_contain_text("No display is open")
        cyton.take_off()
        expect(notices).to_contain_text("Paused until this is fixed.")
        expect(console.locator(".badge").first).to_have_text("Paused")
        expect(notices).to_contain_text("railed. For each: reseat the electrode")
        expect(notices).not_to_contain_text("Decoding goes on")
        assert fits_the_screen(console)
        assert serious_accessibility_faults(console) == []

        console.get_by_role("button", name="Stay paused once fixed").click()
        cyton.put_back()
        expect(notices).to_contain_text("Paused by the experimenter.")
        console.get_by_role("button", name="Resume").click()
        expect(notices).not_to_contain_text("Paused")
        expect(console.locator(".badge").first).to_have_text("Running")
        server.command(run, "stop")
        server.ended(run)


def test_the_notice_that_no_display_is_open_goes_when_one_is_opened(server, new_page):
    console = new_page(f"{server.address}/console", init_script=NO_WEBGL)
    server.start_run(source={"kind": "brainflow", "board": "synthetic"}, paradigm=LONG)
    console.locator(".live-notices").get_by_role("link", name="Open the display").click()
    expect(console.get_by_text("No display is open")).to_have_count(0)
    expect(console.get_by_text("Running")).to_be_visible()


def test_a_run_without_usable_signal_shows_why_it_has_no_accuracy(server, new_page):
    console = new_page(f"{server.address}/console", width=1366, height=768, init_script=NO_WEBGL)
    score = console.get_by_role("region", name="Score and health")
    marks = dict.fromkeys(("C3", "C4", "Cz", "Pz"), "bad")
    run = server.start_run(paradigm=LONG, speed=4, channel_marks=marks)
    expect(score).to_contain_text("No accuracy so far")
    assert fits_the_screen(console)
    server.command(run, "stop")
    run = server.ended(run)
    expect(console.get_by_text("Stopped")).to_be_visible()
    expect(score).to_contain_text(f"No accuracy{run['no_accuracy_reason']}")
    expect(score).to_contain_text(f"Void, not repeated{len(run['trial_list'])}Usable signal0%")
    expect(console.get_by_test_id("balanced-accuracy")).to_have_count(0)


def test_marks_from_the_signal_check_reach_the_run_and_then_only_the_same_subject(server, new_page):
    def marks_of(run_id):
        expect(console).to_have_url(re.compile(f"run={run_id}$"))
        return server.get(f"/api/runs/{run_id}")["settings"]["channel_marks"]

    server.http.post(
        "/api/sessions", json={"subject": "S1", "plan": {"runs": 9, "rest_s": 0}}
    ).raise_for_status()
    console = new_page(f"{server.address}/console?subject=S1&step=signal", init_script=NO_WEBGL)
    electrode = console.get_by_role("list", name="Electrodes").get_by_role("button", name=re.compile("^C4"))
    electrode.click()
    console.get_by_role("group", name="Mark C4").get_by_role("button", name="Bad").click()
    expect(electrode).to_contain_text("Marked bad")
    assert serious_accessibility_faults(console) == []
    console.get_by_role("button", name="Start run").click()
    assert marks_of(1) == {"C4": "bad"}

    console.get_by_role("button", name="Mark channels").click()
    console.get_by_role("group", name="Mark Pz").get_by_role("button", name="Good").click()
    expect(console.get_by_role("group", name="Mark Pz").get_by_role("button", pressed=True)).to_have_text(
        "Good"
    )
    console.keyboard.press("s")
    expect(console.get_by_label("Keep the marks: C4 bad, Pz good")).to_be_checked()
    console.get_by_role("button", name=re.compile(r"Start run \d")).click()
    assert marks_of(2) == {"C4": "bad", "Pz": "good"}

    expect(console.get_by_text("C4 is marked as bad.")).to_be_visible()
    console.keyboard.press("s")
    console.get_by_role("link", name="Change").click()
    offered = console.get_by_role("group", name="Channel marks").get_by_role("button")
    expect(offered).to_have_text(["C4 bad", "Pz good"])
    offered.last.click()
    expect(offered).to_have_text(["C4 bad"])
    go_to_step(console, "Subject S1")
    console.get_by_label("Subject code").fill("S2")
    expect(offered).to_have_count(0)
    console.get_by_role("button", name="Start run").click()
    assert marks_of(3) == {}


def test_the_setup_keeps_a_model_that_lacks_one_channel(server, new_page):
    server.complete_run(paradigm=BRIEF)
    console = new_page(
        f"{server.address}/console?subject=S1&source=brainflow&step=source", init_script=NO_WEBGL
    )
    console.get_by_label("Board", exact=True).select_option("synthetic")
    console.get_by_label("Preset").select_option(label="Grasp")
    console.get_by_label("Name of input 4").fill("CPz")
    go_to_step(console, "Protocol")
    fit = console.locator(".fit")
    expect(fit).to_contain_text("The subject's model will decode F3, F4, Fz, C3, C4, Cz. This run lacks Pz")
    expect(fit.get_by_role("button")).to_have_count(0)
    console.get_by_role("button", name="Start run").click()
    expect(console.get_by_text("Pz is in the model but not in this run.")).to_be_visible()
