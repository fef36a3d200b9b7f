"""The results of one subject with one decoder."""

from typing import Any

from muloop.cli.output import NO_ACCURACY, percent, print_json, print_table, remark
from muloop.core.errors import MuloopError
from muloop.evaluation.batch.jobs import Job, JobResult
from muloop.evaluation.calibrate import Calibration
from muloop.families.registry import family_of_task
from muloop.families.results import Metrics, Task

CALIBRATION_HEADER = ["band", "trials", "nested accuracy", "best-band accuracy", "grade", "qualified"]
_CALIBRATION_FIELDS = {
    *("band", "accuracy", "best_band_accuracy", "qualified", "grade", "simulated"),
    *("left_trials", "right_trials", "moved", "left_out"),
}


def require_result(outcome: JobResult) -> None:
    """Raise a job's first failure, or else print its notes."""
    if outcome.failures:
        raise MuloopError(outcome.failures[0].sentence)
    remark(outcome.notes)


def print_evaluation(job: Job, outcome: JobResult, as_json: bool) -> None:
    """Print one subject's evaluation, as tables or as JSON."""
    if as_json:
        print_json(evaluation_json(job, outcome))
        return
    evaluation = outcome.evaluation
    names = [*job.files_used(outcome), "all (simulated)" if evaluation.simulated else "all"]
    results = zip(names, [*evaluation.runs, evaluation], strict=True)
    rows = [[name, *evaluation_cells(evaluation.task, metrics)] for name, metrics in results]
    print_table(["file", *evaluation_header(evaluation.task)], rows)
    report = evaluation.details
    if by_blocks := report.get("by_blocks"):
        print(f"\n{report['n_choices']} choices, where chance is {percent(report['chance'])}")
        rows = [[r["most_blocks"], percent(r["accuracy"]), f"{r['bits_per_minute']:.1f}"] for r in by_blocks]
        print_table(["blocks", "accuracy", "bits/min"], rows)


def evaluation_json(job: Job, outcome: JobResult) -> dict[str, Any]:
    """Return an evaluation as `--json` prints it."""
    evaluation = outcome.evaluation
    runs = zip(job.files_used(outcome), evaluation.runs, strict=True)
    return {
        "task": evaluation.task,
        "decoder": evaluation.decoder,
        "simulated": evaluation.simulated,
        **evaluation.details,
        "runs": [{"file": str(file), **metrics.details} for file, metrics in runs],
    }


def evaluation_header(task: Task) -> list[str]:
    """Return the headings of a task's results."""
    return [*(heading for heading, _ in family_of_task(task).columns), "usable"]


def evaluation_cells(task: Task, metrics: Metrics) -> list[object]:
    """Return the cells under `evaluation_header`."""
    family = family_of_task(task)
    cells = {key: _cell(key, metrics.details[key]) for _, key in family.columns}
    if metrics.no_accuracy_reason:
        cells[family.measure] = NO_ACCURACY
    return [*cells.values(), percent(metrics.usable_share)]


def _cell(key: str, value: float | None) -> object:
    if isinstance(value, int):
        return value
    return f"{value:.3f}" if key == "auc" and value is not None else percent(value)


def print_calibration(outcome: JobResult, model_id: int | None, in_use: bool, as_json: bool) -> None:
    """Print one subject's calibration, as a table or as JSON."""
    calibration = outcome.calibration
    if as_json:
        print_json({**calibration_json(calibration), "model_id": model_id, "in_use": in_use})
        return
    *metrics, grade, qualified = calibration_cells(calibration)
    grade += " (simulated)" if calibration.simulated else ""
    qualified += ", overruled" if in_use and not calibration.qualified else ""
    print_table(CALIBRATION_HEADER, [[*metrics, grade, qualified]])


def calibration_json(calibration: Calibration) -> dict[str, Any]:
    """Return a calibration as `--json` prints it."""
    metrics = calibration.fitted.report.model_dump(mode="json", include=_CALIBRATION_FIELDS)
    return {**metrics, "channels": calibration.channels}


def calibration_cells(calibration: Calibration) -> list[str]:
    """Return the cells under `CALIBRATION_HEADER`."""
    report = calibration.fitted.report
    return [
        "{}-{} Hz".format(*report.band),
        str(report.left_trials + report.right_trials),
        percent(report.accuracy),
        percent(report.best_band_accuracy),
        report.grade,
        "yes" if report.qualified else "no",
    ]
