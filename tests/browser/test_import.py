import zipfile

from playwright.sync_api import expect

from tests.browser.pages import NO_WEBGL, serious_accessibility_faults
from tests.importing import physionet_mirror, table_without_rate

DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_a_dropped_table_is_asked_about_previewed_stored_and_exported(server, new_page):
    page = new_page(f"{server.address}/import")
    expect(page.get_by_text("Cite Schalk")).to_be_visible()
    page.evaluate(DROP, ["film.mp4", "0"])
    expect(page.get_by_role("alert")).to_contain_text("not a kind of file")
    page.evaluate(DROP, ["100% #1.csv", table_without_rate().decode()])
    expect(page.get_by_text("Give its sampling rate")).to_be_visible()
    page.get_by_label("Sampling rate").fill("100")
    page.keyboard.press("Tab")
    expect(page.get_by_role("img", name="EEG of C3, C4, with 3 events")).to_be_visible()
    page.get_by_role("button", name="Later").click()
    expect(page.get_by_role("img", name="with 2 events")).to_be_visible()

    store = page.get_by_role("button", name="Store as a run")
    expect(store).to_be_disabled()
    page.get_by_label("go means").select_option("imagery")
    page.get_by_label("stop means").select_option("rest")
    page.reload()
    expect(page.get_by_label("go means")).to_have_value("imagery")
    page.get_by_label("Subject code").fill("P1")
    store.click()
    expect(page.get_by_text("Stored as run 1 of P1")).to_be_visible()
    assert serious_accessibility_faults(page) == []
    run = server.get("/api/runs/1")
    assert (run["source"], run["status"], run["samples"], run["trials"]) == (
        "100% #1.csv",
        "completed",
        3000,
        4,
    )

    page.goto(f"{server.address}/subjects/1")
    page.get_by_role("button", name="Export", exact=True).click()
    expect(page.get_by_role("button", name="EDF+")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("button", name="BIDS-EEG").click()
    assert download.value.suggested_filename == "muloop-P1-bids.zip"
    with zipfile.ZipFile(download.value.path()) as archive:
        assert len(archive.read("sub-P1/ses-01/eeg/sub-P1_ses-01_task-grasp_run-1_eeg.eeg")) == 2 * 3000 * 4


def test_a_fetched_file_is_replayed_in_the_console(server, new_page, monkeypatch, real_data):
    page = new_page(f"{server.address}/import", init_script=NO_WEBGL)
    with physionet_mirror(monkeypatch, real_data):
        page.get_by_label("Volunteer").fill("4")
        page.get_by_role("button", name="Fetch from PhysioNet").click()
        page.get_by_role("button", name="S004R08.edf").click()
    expect(page.get_by_label("T1 means")).to_have_value("left")
    page.get_by_label("T2 means").select_option("ignore")
    page.get_by_role("button", name="Replay in the console").click()
    expect(page.get_by_label("Speed")).to_have_value("1")
    page.get_by_role("button", name="Start run").click()
    page.wait_for_url("**/console?run=1")
    run = server.get("/api/runs/1")
    assert (run["subject"], run["source"]) == ("S004", "S004R08.edf")
    assert run["settings"]["source"]["event_map"] == {"T0": "rest", "T1": "left", "T2": "ignore"}
