"""From a subject's stored runs or files to a stored `csp-blc` model."""

import secrets
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Annotated

from pydantic import Field

from muloop.analysis.calibration import FittedCalibration, calibrate
from muloop.core.base import Frozen
from muloop.core.cues import LEFT_RIGHT, Cue
from muloop.core.errors import BusyError, MuloopError
from muloop.core.events import channel_marks
from muloop.core.model import Model, nest
from muloop.core.recording import Recording
from muloop.formats.events import cues_of
from muloop.formats.native.model_file import write_model
from muloop.formats.read import read_recording
from muloop.lab.jobs import JobContext, Work
from muloop.lab.lab import Lab
from muloop.lab.run.fingerprint import fingerprint_of
from muloop.lab.run.settings import UploadSettings
from muloop.lab.run.source_factory import open_recording
from muloop.lab.run.stored_files import stored_events
from muloop.lab.run_summary import RunSummary, summary_of
from muloop.lab.transfer import uploads
from muloop.store.database import add
from muloop.store.models import make_current
from muloop.store.runs import list_runs, require_run
from muloop.store.subjects import clean_code, ensure_subject, find_subject, subject_key
from muloop.store.tables import ModelRow, RunRow

TASK = "left-right"
DECODER = "csp-blc"


class CalibrationRequest(Frozen):
    """The runs and files to calibrate a subject on."""

    subject: str
    """A code; a new one makes a new subject."""
    runs: tuple[int, ...] = Field((), max_length=200)
    """The ids of stored runs of this subject."""
    uploads: tuple[UploadSettings, ...] = Field((), max_length=uploads.KEPT)
    channels: tuple[Annotated[str, Field(max_length=80)], ...] | None = Field(
        None, min_length=1, max_length=512
    )
    """Null takes up to 28 round the motor cortex."""


class CuedRun(Frozen):
    """A stored run, with its numbers of left and right cues."""

    run: RunSummary
    left_cues: int
    right_cues: int


def cued_runs(lab: Lab, code: str) -> list[CuedRun]:
    """Return the subject's finished runs that have left or right cues, oldest first."""
    found = []
    with lab.database.reading() as db:
        subject = find_subject(db, code)
        for run in list_runs(db, subject.id) if subject else ():
            counts = Counter[str]()
            with suppress(MuloopError):
                counts.update(cue.intent for cue in _read_run(lab, run)[1])
            if run.status != "running" and (counts["left"] or counts["right"]):
                summary = summary_of(lab, run)
                found.append(CuedRun(run=summary, left_cues=counts["left"], right_cues=counts["right"]))
    return found


def calibration_work(lab: Lab, request: CalibrationRequest) -> Work:
    """Return a job whose result is the model's id. What can be refused without EEG is refused here."""
    clean_code(request.subject)
    if not request.runs and not request.uploads:
        raise MuloopError("There is nothing to calibrate on; choose a stored run or a file.")
    _chosen_runs(lab, request)
    for upload in request.uploads:
        uploads.uploaded_recording(lab.folder, upload.upload)
    return partial(_calibrate_and_store, request)


def store_calibration(
    lab: Lab,
    code: str,
    calibration: FittedCalibration,
    recordings: Sequence[Recording],
    overrule: bool = False,
) -> int:
    """Store a calibration's model and return its id.

    It becomes current only if the subject qualified, or with `overrule`.
    """
    report = calibration.report
    fingerprints = frozenset(map(fingerprint_of, recordings))
    arrays = nest(LEFT_RIGHT.name, calibration.state)
    path = lab.folder.models / f"{secrets.token_hex(8)}.npz"
    try:
        with lab.database.writing() as db:
            subject = ensure_subject(db, code)
            write_model(path, Model(TASK, DECODER, calibration.montage, subject.hand, arrays, fingerprints))
            row = ModelRow(
                subject_id=subject.id,
                task=TASK,
                decoder=DECODER,
                simulated=report.simulated,
                current=False,
                file=path.name,
                trials=report.left_trials + report.right_trials,
                calibration=report.model_dump(mode="json"),
                created_at=lab.now(),
            )
            if report.qualified or overrule:
                make_current(db, row)
            add(db, row)
    except Exception:
        path.unlink(missing_ok=True)
        raise
    return row.id


def _calibrate_and_store(request: CalibrationRequest, context: JobContext) -> str:
    with Lab(context.folder) as lab:
        runs = _chosen_runs(lab, request)
        cued = [_read_run(lab, run) for run in runs]
        marks = [channel_marks(stored_events(lab.folder, run.id)) for run in runs]
        for upload in request.uploads:
            recording = open_recording(lab.folder, upload)
            cued.append((recording, cues_of(recording, upload.event_map)))
        calibration = calibrate(cued, request.channels, context.progress, marks)
        recordings = [recording for recording, _ in cued]
        context.commit()
        return str(store_calibration(lab, request.subject, calibration, recordings))


def _chosen_runs(lab: Lab, request: CalibrationRequest) -> list[RunRow]:
    with lab.database.reading() as db:
        runs = [require_run(db, run_id) for run_id in dict.fromkeys(request.runs)]
    for run in runs:
        if run.subject.key != subject_key(request.subject):
            raise MuloopError(
                f"Run {run.id} is of {run.subject.code}, and a model is one person's; "
                f"choose runs of {clean_code(request.subject)}."
            )
        if run.status == "running":
            raise BusyError(f"Run {run.id} is still live; stop it or let it end first.")
    return runs


def _read_run(lab: Lab, run: RunRow) -> tuple[Recording, Sequence[Cue]]:
    stored = read_recording(lab.folder.recording(run.id))
    recording = replace(stored, name=f"Run {run.id}", simulated=run.simulated)
    return recording, cues_of(recording)
