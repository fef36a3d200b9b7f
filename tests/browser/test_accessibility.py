"""The pages that no other test shows to axe, or shows it only in the light."""

from playwright.sync_api import expect

from tests.browser.pages import NO_WEBGL, serious_accessibility_faults
from tests.running import conduct

PAGES = {
    "/console?step=subject": "Subject code",
    "/console?step=source": "Skill",
    "/runs/1": "Signal quality",
    "/runs/1/replay": "Evidence against the cue",
    "/sessions/9": "There is no session 9",
    "/nowhere": "There is no such page",
}


def test_axe_finds_nothing_serious_in_the_dark(lab, server, new_page):
    conduct(lab)
    page = new_page(server.address, init_script=NO_WEBGL, color_scheme="dark")
    for path, text in PAGES.items():
        page.goto(server.address + path)
        expect(page.get_by_text(text).first).to_be_visible()
        assert serious_accessibility_faults(page) == [], path

    page.goto(server.address + "/runs/1")
    page.get_by_role("button", name="Note or exclude").click()
    page.get_by_label("Exclude this run").check()
    page.get_by_label("Reason").fill("coughed")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".page-head").get_by_text("Excluded")).to_be_visible()
