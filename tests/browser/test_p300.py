from playwright.sync_api import expect

from tests.browser.pages import go_to_step, serious_accessibility_faults
from tests.serving import wait_for

P300 = {"kind": "p300", "ready_s": 2, "interval_ms": 200, "result_s": 1.5, "patch": True}
SUBJECT = {"kind": "simulated", "skill": 1}

WATCH = """{
  window.lit = new Set();
  window.tones = window.told = 0;
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (text) { told++; send.call(this, text); };
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (...given) { tones++; start.apply(this, given); };
  new MutationObserver(() => {
    const white = (part) => getComputedStyle(part).backgroundColor === "rgb(255, 255, 255)";
    const parts = [...document.querySelectorAll(".p300-picture, .p300-patch")].filter(white);
    if (parts.length) lit.add(parts.map((part) => part.textContent || "patch").join());
  }).observe(document, { subtree: true, attributeFilter: ["data-lit"] });
}"""
HIDE = "hidden => Object.defineProperty(document, 'visibilityState', {value: hidden, configurable: true})"
LABELS = ["Water", "Nurse", "<b>Light</b>", "Door", "Air", "W" * 24]


def open_display(server, new_page, path="/display"):
    page = new_page(server.address + path, width=800, height=500, init_script=WATCH)
    expect(page.get_by_text("Sit back and relax")).to_be_visible()
    page.get_by_role("button", name="Allow flashing light").click()
    return page


def test_a_display_calibrates_and_then_picks_the_attended_picture(server, new_page):
    display = open_display(server, new_page)
    mirror = open_display(server, new_page, "/display?mirror")
    wait_for(lambda: display.evaluate("told > 5"), "the display's clock to be known")

    run = server.start_run(source=SUBJECT, seed=1, paradigm=P300 | {"trials": 2, "labels": LABELS})
    expect(display.locator("main")).to_have_attribute("data-timing", "master")
    display.evaluate(HIDE, "hidden")
    expect(mirror.get_by_text("Paused", exact=True)).to_be_visible()
    display.evaluate(HIDE, "visible")
    every_picture = "labels => labels.every((label) => lit.has(`${label},patch`))"
    for page in (mirror, display):
        wait_for(lambda page=page: page.evaluate(every_picture, LABELS), "each picture to flash")
    pictures = mirror.locator(".p300-picture > svg:first-child")
    assert len(set(pictures.evaluate_all("all => all.map((one) => one.clientHeight)"))) == 1
    mirror.close()
    calibration = server.ended(run)
    assert (calibration["status"], calibration["settings"]["paradigm"]["purpose"]) == (
        "completed",
        "calibration",
    )
    assert calibration["trial_list"][0]["result"]["outcome"] == "void"
    assert calibration["score"]["measures"]["display_flashes"] > 120
    assert display.evaluate("[lit.size, tones >= 2]") == [6, True]

    run = server.start_run(source=SUBJECT, seed=1, paradigm=P300 | {"trials": 1, "confidence": 0.999})
    target = display.locator(".scene[data-phase=ready] [data-mark=target]").text_content()
    result = display.locator(".scene[data-phase=result] .scene-instruction").text_content()
    assert result == f"Chosen: \N{FIRST STRONG ISOLATE}{target}\N{POP DIRECTIONAL ISOLATE}"
    scored = server.ended(run)
    assert (scored["accuracy"], scored["score"]["measures"]["display_flashes"] >= 12) == (1, True)

    display.goto(f"{server.address}/runs/{run['id']}")
    expect(display.get_by_role("img", name="The average responses at Pz")).to_be_visible()
    expect(display.get_by_role("img", name="Accuracy against blocks")).to_be_visible()
    assert serious_accessibility_faults(display) == []


def test_the_console_warns_of_flashing_light_before_a_subjects_first_run(server, new_page):
    address = f"{server.address}/console?subject=S1&paradigm=p300"
    console = new_page(address)
    go_to_step(console, "Protocol")
    expect(console.get_by_label("Start from")).to_be_visible()
    expect(console.get_by_label("Blink canceller")).to_have_count(0)
    go_to_step(console, "Run")
    console.get_by_role("button", name="Start run").click()
    expect(console.get_by_role("dialog")).to_contain_text("photosensitive epilepsy")
    assert server.get("/api/runs") == []
    console.get_by_role("button", name="I have asked").click()
    expect(console.get_by_role("heading", name="Probability of each picture")).to_be_visible()
    expect(console.locator(".p300-board")).to_be_visible()
    (run,) = server.get("/api/runs")
    server.command(run, "stop")
    server.ended(run)

    console.goto(address)
    console.get_by_role("button", name="Start run").click()
    console.wait_for_url("**/console?run=2")
    expect(console.get_by_role("button", name="Show the flashes")).to_be_visible()
