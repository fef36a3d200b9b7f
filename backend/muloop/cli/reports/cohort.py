"""The results of several subjects or decoders: a row for each, their means, and what failed."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import typer

from muloop.cli.output import print_json, print_table, remark
from muloop.cli.reports import subject
from muloop.core.errors import listing
from muloop.evaluation.batch.discovery import Cohort
from muloop.evaluation.batch.jobs import FinishedJob, Job, JobResult
from muloop.evaluation.batch.means import DecoderMean, Mean, SubjectValue, means_of
from muloop.families.registry import family_of_task

_MEASURE_NAMES = {"accuracy": "nested accuracy", "auc": "AUC", "balanced_accuracy": "balanced"}


def print_cohort(cohort: Cohort, done: Sequence[FinishedJob], as_json: bool) -> None:
    """Print a cohort's results, and then exit with 1 if anything failed."""
    task = done[0][0].task
    main = _Results([(job, outcome) for job, outcome in done if job.task == task])
    rivals = [(job, outcome) for job, outcome in done if job.task != task]
    notes, failures = [*cohort.notes, *_notes(done)], _failures(done)
    remark(notes)
    if as_json:
        compared = {"compared": _Results(rivals).as_json()} if rivals else {}
        print_json({**main.as_json(), **compared, "failures": failures, "notes": notes})
    else:
        main.print()
        if any(outcome.result for _, outcome in rivals):
            print("\nUncalibrated, as they would have been live. These score each command, not whole trials.")
            _Results(rivals).print()
    for one in failures:
        remark([f"Failed for {one['subject']} ({one['file'] or listing(one['decoders'])}): {one['error']}"])
    if failures:
        raise typer.Exit(1)


class _Results:
    """Of one task."""

    def __init__(self, done: Sequence[FinishedJob]) -> None:
        self._task = done[0][0].task
        self._measure = "accuracy" if self._task == "calibration" else family_of_task(self._task).measure
        self._decoders = list(dict.fromkeys(job.decoder for job, _ in done))
        self._rows = [(job, outcome) for job, outcome in done if outcome.result]

    def as_json(self) -> dict[str, Any]:
        return {
            "task": self._task,
            "measure": self._measure,
            "decoders": self._decoders,
            "results": [self._row_json(job, outcome) for job, outcome in self._rows],
            "means": [asdict(mean) for mean in self._means()],
            "left_out": self._left_out(),
        }

    def print(self) -> None:
        if not self._rows:
            return
        task = self._task
        header = subject.CALIBRATION_HEADER if task == "calibration" else subject.evaluation_header(task)
        print_table(["subject", "decoder", "runs", *header], (self._cells(*row) for row in self._rows))
        if means := self._means():
            print()
            self._print_means(means)
        if left_out := self._left_out():
            print("\nLeft out of the means:")
            for one in left_out:
                print(f"{one['subject']} ({one['decoder']}): {one['reason']}")

    def _print_means(self, means: Sequence[DecoderMean]) -> None:
        header = ["decoder", "subjects", f"mean {_MEASURE_NAMES[self._measure]}", "95% interval"]
        if several := len(self._decoders) > 1:
            header += [f"minus {self._decoders[0]}", "95% interval"]
        rows = []
        for mean in means:
            subjects = f"{mean.subjects} (simulated)" if mean.simulated else mean.subjects
            difference = self._estimate(mean.difference, "+") if several else []
            rows.append([mean.decoder, subjects, *self._estimate(mean), *difference])
        print_table(header, rows)

    def _row_json(self, job: Job, outcome: JobResult) -> dict[str, Any]:
        row = {"subject": job.subject.name, "decoder": job.decoder, "complete": not outcome.failures}
        if self._task != "calibration":
            return row | subject.evaluation_json(job, outcome)
        files = [{"file": str(file)} for file in job.files_used(outcome)]
        return row | subject.calibration_json(outcome.calibration) | {"runs": files}

    def _cells(self, job: Job, outcome: JobResult) -> list[object]:
        assert outcome.result
        marks = ["simulated"] * outcome.result.simulated + ["incomplete"] * bool(outcome.failures)
        name = f"{job.subject.name} ({', '.join(marks)})" if marks else job.subject.name
        metrics: Sequence[object]
        if self._task == "calibration":
            metrics = subject.calibration_cells(outcome.calibration)
        else:
            metrics = subject.evaluation_cells(self._task, outcome.evaluation)
        return [name, job.decoder, len(outcome.used), *metrics]

    def _left_out(self) -> list[dict[str, str]]:
        """The rows that have no result for want of usable signal."""
        return [
            {"subject": job.subject.name, "decoder": job.decoder, "reason": reason}
            for job, outcome in self._rows
            if self._task != "calibration" and (reason := outcome.evaluation.no_accuracy_reason)
        ]

    def _means(self) -> list[DecoderMean]:
        points = [
            SubjectValue(job.subject.name, job.decoder, result.simulated, value)
            for job, outcome in self._rows
            if (result := outcome.result) and not outcome.failures
            if (value := getattr(result, self._measure)) is not None
        ]
        return means_of(points, self._decoders)

    def _estimate(self, mean: Mean | None, sign: str = "") -> list[str]:
        if mean is None:
            return ["-", "-"]
        form = sign + (".3f" if self._measure == "auc" else ".1%")
        interval = "-" if mean.low is None else f"{mean.low:{form}} to {mean.high:{form}}"
        return [f"{mean.mean:{form}}", interval]


def _notes(done: Sequence[FinishedJob]) -> list[str]:
    """Each once, after the subjects that it is about."""
    about: dict[str, dict[str, None]] = {}
    for job, outcome in done:
        for note in outcome.notes:
            about.setdefault(note, {})[job.subject.name] = None
    return [f"{listing(subjects, most=6)}: {note}" for note, subjects in about.items()]


def _failures(done: Sequence[FinishedJob]) -> list[dict[str, Any]]:
    """A bad file is one failure, however many decoders met it."""
    decoders: dict[tuple[str, str | None, str], dict[str, None]] = {}
    for job, outcome in done:
        for failure in outcome.failures:
            file = None if failure.file is None else str(job.subject.files[failure.file])
            decoders.setdefault((job.subject.name, file, failure.sentence), {})[job.decoder] = None
    return [
        {"subject": name, "decoders": list(met), "file": file, "error": sentence}
        for (name, file, sentence), met in decoders.items()
    ]
