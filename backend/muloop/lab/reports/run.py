"""What a run's page shows beyond the run's row."""

from datetime import date, datetime

from muloop.analysis.abstentions import abstained_share
from muloop.analysis.erd import ErdMaps, erd_maps
from muloop.analysis.goal_distance import GoalDistance, by_goal_distance
from muloop.analysis.interval import Interval, accuracy_interval
from muloop.analysis.outages import without_bad_signal
from muloop.analysis.run_quality import RunQuality, quality_of
from muloop.analysis.timeline import Timeline, Trouble, timeline_of
from muloop.core.base import Frozen, Progress
from muloop.core.errors import BusyError, MuloopError, NotFoundError
from muloop.core.results import TrialResult
from muloop.families.registry import family_of
from muloop.formats.native.event_log import read_events
from muloop.formats.read import read_recording
from muloop.lab.jobs import JobContext
from muloop.lab.lab import Lab
from muloop.lab.run.markers import LOST
from muloop.lab.run.stored_files import Cache, stamp_of, stored_events, stored_recording
from muloop.lab.study.runs import run_detail
from muloop.store.database import Transaction
from muloop.store.models import require_model, training_run
from muloop.store.runs import list_trials, neighbour_ids, require_run, running_runs
from muloop.store.tables import RunRow

QUICK_VALUES = 2_000_000
"""A recording with no more samples × channels is analysed sooner than a job could start."""


class RunModel(Frozen):
    """The model that a run started from or ended with."""

    id: int
    trials: int
    """How many it has learned from, its ancestors' included."""
    created_at: datetime
    calibrated: bool
    current: bool
    left_by_run: int | None


class RunReport(Frozen):
    """The part of a run's report that needs only the database."""

    interval: Interval | None
    """Of the balanced accuracy."""
    start_model: RunModel | None
    end_model: RunModel | None
    session_day: date
    previous_run: int | None
    next_run: int | None
    """The same subject's."""


class RunAnalysis(Frozen):
    """The part of a run's report that needs its files. What needs an unreadable one is left out."""

    timeline: Timeline | None
    quality: RunQuality | None
    erd: tuple[ErdMaps, ...]
    goal_distances: tuple[GoalDistance, ...]
    abstained_share: float | None
    """For a run of 0.1.0, the share of its cued time or flashes that was scored with no usable signal."""
    problems: tuple[str, ...]


_CACHE = Cache("analysis", RunAnalysis)


def run_report(lab: Lab, run_id: int) -> RunReport:
    """Return a run's confidence interval, models and neighbours."""
    with lab.database.reading() as db:
        run = require_run(db, run_id)
        results = [TrialResult.model_validate(trial.result) for trial in list_trials(db, run_id)]
        previous_run, next_run = neighbour_ids(db, run)
        return RunReport(
            interval=None if run.no_accuracy_reason else accuracy_interval(results, round(1 / run.chance)),
            start_model=_model(db, run.start_model_id),
            end_model=_model(db, run.end_model_id),
            session_day=run.session.day,
            previous_run=previous_run,
            next_run=next_run,
        )


def family_report(lab: Lab, run_id: int) -> Frozen | None:
    """Return the report that the run's paradigm family adds, if it has one."""
    settings, folder = run_detail(lab, run_id).settings, lab.folder
    try:
        return family_of(settings.paradigm.kind).report(
            settings.paradigm,
            settings.decoding,
            read_events(folder.events(run_id)),
            lambda: read_recording(folder.recording(run_id)),
        )
    except FileNotFoundError:
        raise NotFoundError(f"The event log of run {run_id} is missing; restore it from a backup.") from None


def _model(db: Transaction, model_id: int | None) -> RunModel | None:
    if model_id is None:
        return None
    row, trainer = require_model(db, model_id), training_run(db, model_id)
    return RunModel.from_attributes(
        row, calibrated=row.calibration is not None, left_by_run=trainer and trainer.id
    )


def ready_analysis(lab: Lab, run_id: int) -> RunAnalysis | None:
    """Return a run's analysis, or None if it needs a job: it would take long, or slow a live run."""
    with lab.database.reading() as db:
        run = require_ended(db, run_id)
        quick = run.samples * len(run.montage["channels"]) <= QUICK_VALUES and not running_runs(db)
    return _CACHE.read(lab.folder, run_id) or (analyse(lab, run_id) if quick else None)


def analyse_as_job(run_id: int, context: JobContext) -> str:
    """Analyse a run as a job, and return the name of its JSON file."""
    with Lab(context.folder) as lab:
        analysis = analyse(lab, run_id, context.progress)
    (context.scratch / "analysis.json").write_text(analysis.model_dump_json(), encoding="utf-8")
    return "analysis.json"


def analyse(lab: Lab, run_id: int, progress: Progress = lambda share: None) -> RunAnalysis:
    """Work out a run's timeline, signal quality and ERD from its files, and cache them."""
    with lab.database.reading() as db:
        run = require_ended(db, run_id)
    stamp = stamp_of(lab.folder, run_id)
    recording = events = None
    problems = []
    try:
        recording = stored_recording(lab.folder, run_id) if run.samples else None
    except MuloopError as error:
        problems.append(str(error))
    try:
        events = stored_events(lab.folder, run_id)
    except MuloopError as error:
        problems.append(str(error))
    if recording and recording.n_samples < run.samples:
        problems.append(
            f"The recording holds {recording.n_samples} of the run's {run.samples} samples; "
            "restore it from a backup."
        )
    lost = [
        Trouble(
            start_sample=m.onset_sample, end_sample=m.onset_sample + m.length_samples, reason="Samples lost."
        )
        for m in (recording.markers if recording else ())
        if m.label == LOST
    ]
    timeline = None if events is None else timeline_of(events, run.rate_hz, lost, run.samples)
    progress(0.3)
    quality = quality_of(recording) if recording and recording.n_samples >= run.rate_hz else None
    progress(0.7)
    good_signal = without_bad_signal(recording, events) if recording and events else None
    has_goals = run.paradigm == "cross" and not run.no_accuracy_reason
    analysis = RunAnalysis(
        timeline=timeline,
        quality=quality,
        erd=erd_maps(good_signal, timeline.phases) if good_signal and timeline else (),
        goal_distances=by_goal_distance(events, run.rate_hz) if events and has_goals else (),
        abstained_share=abstained_share(events, run.rate_hz) if events and not run.channels_watched else None,
        problems=tuple(problems),
    )
    if not problems:
        _CACHE.write(lab.folder, run_id, stamp, analysis)
    return analysis


def require_ended(db: Transaction, run_id: int) -> RunRow:
    """Return a run, or raise `BusyError` if it is live."""
    run = require_run(db, run_id)
    if run.status == "running":
        raise BusyError(f"Run {run_id} is still running; let it end first.")
    return run
