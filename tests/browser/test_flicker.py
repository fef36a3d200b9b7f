"""Nothing flickers before its viewer has seen the seizure warning and clicked."""

import pytest
from playwright.sync_api import expect

from muloop.families.registry import family_of
from muloop.formats.native.event_log import read_events
from tests.browser.pages import NO_WEBGL, go_to_step, serious_accessibility_faults
from tests.driving import of_type
from tests.running import BRIEF
from tests.serving import wait_for

P300 = {"kind": "p300", "trials": 20, "ready_s": 2, "interval_ms": 200, "patch": True}

# Notes whether anything was ever lit, from before the page's own scripts run.
WATCH = """{
  window.flashed = false;
  window.told = 0;
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (text) { told++; send.call(this, text); };
  new MutationObserver(() => {
    const white = (part) => getComputedStyle(part).backgroundColor === "rgb(255, 255, 255)";
    const covered = document.querySelector(".subject-view-overlay");
    flashed ||= !covered && [...document.querySelectorAll(".p300-picture, .p300-patch")].some(white);
  }).observe(document, { subtree: true, childList: true, attributes: true });
}"""


def show_button(page):
    return page.get_by_role("button", name="Show the flashes")


def sample_of(page):
    return int(page.locator(".subject-view").get_attribute("data-sample"))


def wait_until_past(page, sample):
    wait_for(lambda: sample_of(page) > sample, f"sample {sample} to be reached")


def assert_flashes_only_after_the_click(page):
    expect(page.get_by_role("alert").filter(has=show_button(page))).to_contain_text("photosensitive epilepsy")
    assert not page.evaluate("flashed")
    show_button(page).click()
    wait_for(lambda: page.evaluate("flashed"), "a flash")


def open_display(server, new_page):
    display = new_page(server.address + "/display", init_script=WATCH)
    wait_for(lambda: display.evaluate("told > 5"), "the display's clock to be known")
    return display


def test_a_replay_a_link_and_a_saved_file_wait_whatever_is_pressed(lab, server, new_page, tmp_path):
    run = server.complete_run(paradigm=P300 | {"trials": 1})
    lit = [each.sample for each in of_type(read_events(lab.folder.events(1)), "scene") if each.scene.lit]
    key = server.http.post("/api/runs/1/shares", json={}).raise_for_status().json()["key"]
    saved = tmp_path / "replay.html"
    saved.write_bytes(server.http.get("/api/runs/1/replay.html").raise_for_status().content)
    for address, stranger in (
        (f"{server.address}/runs/{run['id']}/replay", False),
        (f"{server.address}/watch/{key}", True),
        (saved.as_uri(), True),
    ):
        page = new_page(address, width=375, height=667, init_script=WATCH, stranger=stranger)
        expect(show_button(page)).to_be_in_viewport(ratio=1)
        expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
        assert (sample_of(page), serious_accessibility_faults(page)) == (0, [])
        for pressed in ("Enter", "ArrowRight", "ArrowLeft"):
            page.keyboard.press(pressed)
        page.get_by_role("slider", name="Position").fill(str(lit[0]))
        expect(page.locator(".subject-view")).to_have_attribute("data-sample", str(lit[0]))
        page.keyboard.press("Space")
        wait_until_past(page, lit[3])
        page.get_by_role("button", name="Pause").click()
        assert_flashes_only_after_the_click(page)
        page.reload()
        expect(show_button(page)).to_be_visible()
        page.close()


def test_each_viewer_of_a_run_that_someone_else_started_clicks_for_themselves(server, new_page):
    console, mirror = (
        new_page(server.address + path, init_script=WATCH) for path in ("/console", "/display?mirror")
    )
    run = server.start_run(paradigm=P300)
    for page in (console, mirror):
        wait_until_past(page, 4 * run["rate_hz"])
        assert serious_accessibility_faults(page) == []
        assert_flashes_only_after_the_click(page)
    console.reload()
    wait_until_past(console, sample_of(mirror) + run["rate_hz"])
    assert_flashes_only_after_the_click(console)
    server.command(run, "stop")
    assert server.ended(run)["displayed"] is False


def test_a_run_waits_for_the_click_on_its_display_which_is_needed_once(lab, server, new_page):
    display, console = open_display(server, new_page), new_page(server.address + "/console")
    run = server.start_run(paradigm=P300)
    expect(console.locator(".notice", has_text="The display shows a seizure warning")).to_be_visible()
    wait_until_past(display, 4 * run["rate_hz"])
    clicked = sample_of(display)
    assert_flashes_only_after_the_click(display)
    display.reload()
    wait_for(lambda: display.evaluate("flashed"), "a flash after the reload")
    wait_until_past(display, sample_of(display) + run["rate_hz"])
    server.command(run, "stop")
    assert server.ended(run)["displayed"]
    flashes = of_type(read_events(lab.folder.events(run["id"])), "flashed")
    assert min(flash.onset_sample for flash in flashes) > clicked


@pytest.mark.parametrize("speed", [4, "max"])
def test_a_run_that_is_sped_up_never_flashes_even_where_flashing_is_allowed(server, new_page, speed):
    display = open_display(server, new_page)
    display.get_by_role("button", name="Allow flashing light").click()
    run = server.start_run(paradigm=P300, speed=speed)
    expect(display.get_by_text("This run is sped up")).to_be_visible()
    wait_until_past(display, 6 * run["rate_hz"])
    server.http.post(f"/api/runs/{run['id']}/orders/stop")
    expect(display.get_by_text("The run is over")).to_be_visible()
    assert (display.evaluate("flashed"), server.ended(run)["displayed"]) == (False, False)


def test_the_next_run_of_a_plan_warns_if_this_browser_has_not(server, new_page):
    console = new_page(f"{server.address}/console?subject=S1&paradigm=p300&source=simulated")
    go_to_step(console, "Run")
    plan = {"subject": "S1", "plan": {"runs": 3, "rest_s": 0}}
    server.http.post("/api/sessions", json=plan).raise_for_status()
    server.complete_run(paradigm=P300 | {"trials": 1})
    console.goto(f"{server.address}/console?run=1")
    console.get_by_role("button", name="Start run 2").click()
    expect(console.get_by_role("dialog")).to_contain_text("photosensitive epilepsy")
    assert len(server.get("/api/runs")) == 1
    console.get_by_role("button", name="I have asked").click()
    console.wait_for_url("**/console?run=2")
    expect(console.locator(".p300-board")).to_be_visible()


def test_the_warning_follows_the_familys_property(server, new_page, monkeypatch):
    monkeypatch.setattr(family_of("grasp"), "flickers", True)
    server.start_run(paradigm=BRIEF | {"trials": 20})
    display = new_page(server.address + "/display", init_script=NO_WEBGL)
    expect(show_button(display)).to_be_visible()
    expect(display.locator("[data-scene]")).to_have_count(0)
    show_button(display).click()
    expect(display.locator("[data-scene=grasp]")).to_be_visible()
