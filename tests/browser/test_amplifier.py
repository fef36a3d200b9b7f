"""An amplifier from the console's source step to a run that loses its signal."""

import numpy as np
from playwright.sync_api import expect

from tests.browser.pages import NO_WEBGL, go_to_step, serious_accessibility_faults
from tests.cyton_emulator import CytonEmulator, real_eeg
from tests.serving import wait_for


def test_from_the_montage_and_the_signal_check_to_a_run_that_survives_faults(
    server, new_page, real_data, tmp_path
):
    eeg = real_eeg(real_data)
    eeg[2] = 0
    eeg[6] += 200 * np.sin(2 * np.pi * 60 * np.arange(eeg.shape[1]) / 250)
    with CytonEmulator(tmp_path, eeg) as cyton:
        console = new_page(
            f"{server.address}/console?subject=S1&source=brainflow&step=source", init_script=NO_WEBGL
        )
        console.get_by_label("Board", exact=True).select_option("cyton")
        expect(console.get_by_label("IP address")).to_have_count(0)
        console.get_by_label("Serial port").fill(cyton.port)
        console.get_by_label("Preset").select_option(label="Grasp")
        console.get_by_label("Name of input 4").focus()
        console.get_by_role("button", name="Cz on input 7", exact=True).focus()
        console.keyboard.press("ArrowDown")
        console.keyboard.press("Enter")
        expect(console.get_by_label("Name of input 4")).to_have_value("CPz")
        console.get_by_label("Save as").fill("<b>Mine</b>")
        console.keyboard.press("Enter")
        expect(console.get_by_label("Preset").locator("option:checked")).to_have_text("<b>Mine</b>")
        assert serious_accessibility_faults(console) == []

        go_to_step(console, "Signal check")
        electrodes = console.get_by_role("list", name="Electrodes").get_by_role("button")
        expect(electrodes.filter(has_text="Good")).to_have_count(6)
        expect(electrodes.filter(has_text="Flat")).to_contain_text("Fz")
        expect(electrodes.filter(has_text="Mains hum")).to_contain_text("Cz")
        expect(console.get_by_text("check that the lead is plugged in")).to_be_visible()
        expect(console.get_by_text("notched at 60 Hz")).to_be_visible()
        assert serious_accessibility_faults(console) == []

        go_to_step(console, "Protocol")
        wait_for(lambda: not cyton.streaming, "the board's release")
        expect(console.get_by_text("The signal lacks Pz.")).to_be_visible()
        console.get_by_role("button", name="Use these channels").click()
        expect(console.get_by_text("will decode F3, F4, Fz, CPz, C3, C4, Cz.")).to_be_visible()

        go_to_step(console, "Signal check")
        expect(console.get_by_text("Lost samples")).to_be_visible()
        console.get_by_role("button", name="Start run").click()
        display = new_page(f"{server.address}/display", init_script=NO_WEBGL)
        notice, overlay = console.locator(".notice"), display.locator(".subject-view-overlay")
        for fault, fix, why in (
            (cyton.stall, cyton.resume, "check its battery"),
            (cyton.unplug, cyton.plug_in, "There is no serial port"),
        ):
            expect(display.locator(".subject-view .scene")).to_be_visible()
            expect(overlay).to_have_count(0)
            fault()
            expect(notice.filter(has_text=why)).to_be_visible()
            expect(overlay).to_have_text("PausedPlease relax and wait.")
            fix()
        expect(overlay).to_have_count(0)
        (run,) = server.get("/api/runs")
        server.command(run, "stop")
        run = server.ended(run)
    assert [trial["result"]["outcome"] for trial in run["trial_list"]].count("void") == 2
    assert run["settings"]["decoding"]["channels"][3] == "CPz"
