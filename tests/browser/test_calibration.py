import re

import pytest
from playwright.sync_api import expect

from tests.browser.drawn import changes, drawn_until_the_end, open_display
from tests.browser.pages import NO_WEBGL, go_to_step, serious_accessibility_faults

SHORT = {"cross": {"steps": 2}, "basket": {"steps": 3, "fall_s": 3}, "bar": {"steps": 3}}


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(re.compile(rf"^{label}( \(s\))?$")).fill(str(value))


def start_and_finish(console, server):
    console.get_by_role("button", name="Start run").click()
    console.wait_for_url(re.compile(r"run=\d+"))
    run_id = console.url.rpartition("=")[2]
    # Drawing the traces would only slow the test.
    console.goto("about:blank")
    return server.ended({"id": run_id})


def assert_drawn_as_stored(frames, run):
    """Each trial showed its target, moved to the side that won, and showed the stored outcome."""
    results = [trial["result"] for trial in run["trial_list"]]
    cues = [words for words in changes(frames, "words") if words.startswith("Imagine")]
    assert cues == [f"Imagine your {result['target']} hand" for result in results]
    ends = [
        frame
        for frame, following in zip(frames, [*frames[1:], {}], strict=True)
        if "outcome" in frame and "outcome" not in following
    ]
    # A recording may end with its last cue, which leaves no time to show that outcome.
    assert len(ends) >= len(results) - (not run["simulated"])
    assert [frame["outcome"] for frame in ends] == [result["outcome"] for result in results[: len(ends)]]
    decided = [frame for frame in ends if frame["outcome"] != "timeout"]
    assert decided
    for frame in decided:
        lead = float(frame["position"]) + float(frame["rightFill"]) - float(frame["leftFill"])
        assert lead != 0
        assert (("right" if lead > 0 else "left") == frame["target"]) == (frame["outcome"] == "hit")


def test_from_a_calibration_run_through_the_report_to_a_run_in_each_scene(server, new_page):
    page = new_page(server.address + "/calibrate?subject=S1", init_script=NO_WEBGL)
    expect(page.get_by_text("S1 has no run with left and right cues")).to_be_visible()
    page.get_by_role("link", name="Record a calibration run").click()
    fill(page, {"Skill": 1})
    page.get_by_label("Speed").select_option("max")
    go_to_step(page, "Protocol")
    fill(page, {"Trials": 24, "Fixation": 0.5, "Shortest pause": 1, "Added at random": 0})
    display = open_display(new_page, server)
    assert start_and_finish(page, server)["paradigm"] == "calibration"
    cued = {(frame.get("side"), frame["words"]) for frame in drawn_until_the_end(display, "calibration")}
    assert {("left", "Imagine your left hand"), ("right", "Imagine your right hand")} <= cued

    page.goto(server.address + "/calibrate?subject=S1")
    expect(page.get_by_role("checkbox", name="Run 1")).to_be_checked()
    assert serious_accessibility_faults(page) == []
    page.get_by_role("button", name="Search the bands").click()
    expect(page.get_by_role("heading", name="Qualifies")).to_be_visible()
    report_address, report = page.url, server.get("/api/calibrations/1")["report"]
    expect(page.get_by_test_id("nested-accuracy")).to_have_text(f"{report['accuracy']:.1%}")
    expect(page.locator("[data-band]")).to_have_count(325)
    band = next(band for band in report["bands"] if (band["low_hz"], band["high_hz"]) == (20, 27))
    page.locator("[data-band='20-27']").hover()
    expect(page.get_by_text(f"27 Hz: {band['accuracy']:.1%}")).to_be_visible()
    expect(page.get_by_role("figure", name="CSP patterns").locator("canvas")).to_have_count(6)
    for title in ("Power at C3", "Power at C4", "Scores of held-out trials"):
        expect(page.get_by_role("figure", name=title).get_by_text("Simulated")).to_be_visible()
    assert serious_accessibility_faults(page) == []

    for kind, name in {"cross": "Cross", "basket": "Basket", "bar": "Bars"}.items():
        page.goto(report_address)
        page.get_by_role("link", name=name).click()
        fill(page, {"Trials": 2, **({"Time to fall": 4} if kind == "basket" else {})})
        run = start_and_finish(page, server)
        assert (run["paradigm"], run["decoder"], run["mode"]) == (kind, "csp-blc", "static")
        assert run["start_model_id"] == 1
        assert_drawn_as_stored(drawn_until_the_end(display, kind), run)


def test_each_scene_runs_with_an_adaptive_decoder_and_no_calibration(server, new_page):
    display = open_display(new_page, server)
    for kind, settings in SHORT.items():
        paradigm = {"kind": kind, "trials": 2, **settings}
        source = {"kind": "simulated", "skill": 1}
        run = server.complete_run(subject=kind, source=source, paradigm=paradigm, seed=1)
        assert (run["mode"], run["start_model_id"], run["status"]) == ("adaptive", None, "completed")
        assert_drawn_as_stored(drawn_until_the_end(display, kind), run)


@pytest.fixture
def physionet(real_data):
    return [real_data / f"eegmmidb/S005/S005R{run:02}.edf" for run in (4, 8, 12)]


def test_real_files_that_do_not_qualify_are_overruled_and_a_third_is_replayed(server, new_page, physionet):
    page = new_page(server.address + "/calibrate?subject=P5", init_script=NO_WEBGL)
    page.get_by_role("radio", name="Files").check()
    page.get_by_label("Recording files").set_input_files(physionet[:2])
    expect(page.get_by_label("T1 means").first).to_have_value("left")
    expect(page.get_by_label("T0 means").nth(1)).to_have_value("rest")
    page.get_by_label("T0 means").first.select_option("ignore")
    expect(page.get_by_label("T0 means").nth(1)).to_have_value("ignore")
    fill(page, {"Channels": "FC3, FC4, C3, C4, CP3, CP4"})
    page.get_by_role("button", name="Search the bands").click()
    expect(page.get_by_role("heading", name="Does not qualify")).to_be_visible()
    expect(page.get_by_role("link", name="Cross")).to_have_count(0)
    expect(page.get_by_text("Simulated")).to_have_count(0)
    page.get_by_role("button", name="Overrule").click()
    expect(page.get_by_role("heading", name="Does not qualify; overruled")).to_be_visible()

    page.get_by_role("link", name="Cross").click()
    fill(page, {"Trials": 4})
    go_to_step(page, "Source")
    page.get_by_role("radio", name="Recording").check()
    page.get_by_label("Recording file").set_input_files(physionet[2])
    page.get_by_label("Speed").select_option("max")
    display = open_display(new_page, server)
    run = start_and_finish(page, server)
    assert (run["simulated"], run["seen_before"], run["start_model_id"], run["trials"]) == (
        False,
        False,
        1,
        4,
    )
    assert_drawn_as_stored(drawn_until_the_end(display, "cross"), run)
