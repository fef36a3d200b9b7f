from pathlib import Path
from typing import Annotated

import typer

from muloop.cli import options
from muloop.cli.output import percent, print_json, print_table, progress_bar, remark
from muloop.core.errors import MuloopError

_PRINTED = {
    *("band", "accuracy", "best_band_accuracy", "qualified", "grade", "simulated"),
    *("left_trials", "right_trials", "moved", "left_out"),
}


def calibrate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One subject's recordings.")],
    channels: options.Channels = None,
    events: options.Events = None,
    subject: Annotated[
        str | None, typer.Option(metavar="CODE", help="Store the model and its report with this subject.")
    ] = None,
    overrule: Annotated[
        bool, typer.Option("--overrule", help="Use the model even if the subject does not qualify.")
    ] = False,
    rate: options.Rate = None,
    unit: options.Unit = None,
    as_json: options.Json = False,
) -> None:
    """Find the band that best tells left from right hand imagery, and grade the subject."""
    from muloop.analysis.calibration import calibrate
    from muloop.formats.markers import cues_of, parse_event_map
    from muloop.formats.reading import read_recording

    if subject is not None:
        from muloop.store.subjects import clean_code

        subject = clean_code(subject)
    elif overrule:
        raise MuloopError("--overrule concerns a stored model, and none is stored; add --subject CODE.")
    event_map = parse_event_map(events) if events else None
    recordings = [read_recording(path, rate_hz=rate, unit=unit) for path in files]
    cued = [(recording, cues_of(recording, event_map)) for recording in recordings]
    with progress_bar("Searching 325 bands") as progress:
        calibration = calibrate(cued, options.channel_names(channels), progress)
    report, model_id = calibration.report, None
    remark(report.notes)

    in_use = subject is not None and (report.qualified or overrule)
    if subject is not None:
        from muloop.lab.calibrating import store_calibration
        from muloop.lab.lab import Lab

        with Lab() as lab:
            model_id = store_calibration(lab, subject, calibration, recordings, overrule)
        fate = (
            f"{subject}'s next csp-blc runs start from this model"
            if in_use
            else f"{subject} did not qualify, so no run starts from this model unless you --overrule"
        )
        remark([f"{fate}; its report is at /calibrations/{model_id} in the app."])

    if as_json:
        figures = report.model_dump(mode="json", include=_PRINTED)
        print_json({**figures, "channels": calibration.montage.names, "model_id": model_id, "in_use": in_use})
        return
    row = [
        "{}-{} Hz".format(*report.band),
        report.left_trials + report.right_trials,
        percent(report.accuracy),
        percent(report.best_band_accuracy),
        report.grade + (" (simulated)" if report.simulated else ""),
        "yes" if report.qualified else "no, overruled" if in_use else "no",
    ]
    print_table(["band", "trials", "nested accuracy", "best-band accuracy", "grade", "qualified"], [row])
