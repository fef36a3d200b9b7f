import re

from playwright.sync_api import expect

from muloop.store.tables import RunRow
from tests.bad_signal import CAP_OFF, as_first_release, faulty_file
from tests.browser.pages import NO_WEBGL, serious_accessibility_faults
from tests.running import conduct, from_file

OUTAGES = "Bad channels and unusable signal"


def test_the_page_and_the_lists_say_what_was_out_and_why_there_is_no_accuracy(
    lab, server, new_page, tmp_path
):
    lead_off = conduct(lab, **from_file(faulty_file(tmp_path / "a.vhdr", [("C3", 20, 30)])))
    cap_off = conduct(lab, **from_file(faulty_file(tmp_path / "b.vhdr", CAP_OFF, seed=1)))
    with lab.database.writing() as db:
        db.get_one(RunRow, cap_off.id).source = "brainflow:cyton"

    page = new_page(f"{server.address}/runs/{lead_off.id}", init_script=NO_WEBGL)
    figure = page.get_by_role("figure", name=OUTAGES)
    expect(figure).to_contain_text(re.compile(r"C3 was out from 0:(19|20) to 0:3\d: flat\."))
    expect(figure.locator('.outage[data-outcome="warn"]')).to_have_count(1)
    expect(page.get_by_test_id("balanced-accuracy")).to_be_visible()
    expect(page.get_by_text("No display")).to_have_count(0)

    page.get_by_role("link", name="Next run").click()
    expect(page.get_by_text(cap_off.no_accuracy_reason)).to_be_visible()
    expect(figure).to_contain_text(re.compile(r"The signal was unusable from 0:1[45] to the end\."))
    expect(page.get_by_text("No display showed this run")).to_be_visible()
    expect(page.get_by_role("figure", name="Confusion matrix")).to_have_count(0)
    page.get_by_text(re.compile(r"Table of \d trials? and \d void")).click()
    expect(page.get_by_role("region", name="Trials").get_by_text("Void: unusable signal")).to_have_count(
        cap_off.planned_trials - cap_off.trials
    )
    assert serious_accessibility_faults(page) == []

    for path in ("/", f"/sessions/{cap_off.session_id}", f"/subjects/{cap_off.subject_id}"):
        page.goto(server.address + path)
        expect(page.get_by_role("row", name=f"Run {cap_off.id}")).to_contain_text("Too little usable signal")
        expect(page.get_by_text(cap_off.no_accuracy_reason)).to_be_visible()


def test_a_p300_selection_without_usable_flashes_is_shown_as_void(lab, server, new_page, tmp_path):
    for seed, flat in enumerate([(), CAP_OFF]):
        run = conduct(
            lab, **from_file(faulty_file(tmp_path / f"{seed}.vhdr", flat, seed, flashes=True), "p300")
        )
    page = new_page(f"{server.address}/runs/{run.id}", init_script=NO_WEBGL)
    expect(page.get_by_role("figure", name=OUTAGES)).to_contain_text("were out from 0:15 to the end: flat.")
    expect(page.get_by_text("there is no AUC")).to_be_visible()
    expect(page.get_by_role("cell", name="Void: unusable signal")).to_be_visible()
    expect(page.get_by_text("Wrong", exact=True)).to_have_count(0)


def test_a_run_of_the_first_release_that_mostly_abstained_is_excluded_with_a_click(lab, server, new_page):
    sound, spoiled = conduct(lab), conduct(lab)
    as_first_release(lab, sound)
    as_first_release(lab, spoiled, abstains_from=spoiled.samples // 5)

    def on_the_curve():
        return [run["id"] for run in server.get(f"/api/subjects/{sound.subject_id}/learning")["runs"]]

    page = new_page(f"{server.address}/runs/{sound.id}", init_script=NO_WEBGL)
    expect(page.get_by_role("figure", name="Timeline")).to_be_visible()
    expect(page.get_by_text("does not measure the subject")).to_have_count(0)
    page.get_by_role("link", name="Next run").click()
    page.get_by_role("button", name="Exclude this run").click()
    expect(page.get_by_text(re.compile(r"No usable signal for [78]\d% of the run"))).to_be_visible()
    expect(page.get_by_test_id("balanced-accuracy")).to_have_text(f"{spoiled.balanced_accuracy:.0%}")
    assert on_the_curve() == [sound.id]
    assert serious_accessibility_faults(page) == []
    page.get_by_role("button", name="Undo the exclusion").click()
    expect(page.get_by_role("button", name="Exclude this run")).to_be_visible()
    assert on_the_curve() == [sound.id, spoiled.id]
