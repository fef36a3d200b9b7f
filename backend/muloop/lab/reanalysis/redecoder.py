"""Trains another decoder on stored runs, and decodes a run with it."""

from dataclasses import dataclass, replace

from muloop.core.base import Progress, part_of
from muloop.core.errors import MuloopError
from muloop.core.model import Model
from muloop.families.base import Redecoded
from muloop.families.registry import family_of
from muloop.lab.lab import Lab
from muloop.lab.reanalysis.comparisons import RunComparison, compare
from muloop.lab.reanalysis.training_runs import TrainingRun
from muloop.lab.run.stored_files import stored_events, stored_recording
from muloop.lab.run.stored_run import StoredRun, load_run
from muloop.lab.run_summary import RunSummary
from muloop.paradigms.base import RunContext
from muloop.paradigms.registry import make_paradigm


@dataclass(frozen=True)
class RedecodeTask:
    """A run to decode again, and the runs to train on first."""

    run: RunSummary
    counted: bool
    training_runs: tuple[TrainingRun, ...] | None
    """None starts from the stored model."""
    lost_runs: tuple[int, ...]


class Redecoder:
    """The other decoder. It keeps its model after each series of training runs, so none is decoded twice."""

    def __init__(self, lab: Lab, decoder: str, from_scratch: bool, n_runs: int, progress: Progress) -> None:
        self._lab, self._decoder, self._from_scratch = lab, decoder, from_scratch
        self._models: dict[tuple[TrainingRun, ...], Model | None] = {(): None}
        self._n_runs, self._done, self._progress = n_runs, 0, progress

    def redecode(self, task: RedecodeTask) -> tuple[RunComparison, Redecoded]:
        """Decode one run, and compare the result with the stored one."""
        decoder, stored = self._decoder, self._load(task.run.id)
        if task.training_runs is None:
            model, learn = stored.model, stored.learned
        else:
            model = self._after(task.training_runs, stored)
            learn = task.run.mode == "adaptive" or model is None or self._from_scratch
        if make_paradigm(stored.paradigm, RunContext(stored.context.rate_hz)).needs_model:
            if model is None:
                raise MuloopError(
                    f"Run {task.run.id} needs a trained model, and no earlier run could teach {decoder}; "
                    "start from the same history, or compare a whole session."
                )
            learn = False
        again = self._decode(stored, model, learn)
        if task.training_runs is not None and learn:
            self._models[*task.training_runs, TrainingRun(task.run.id)] = again.model
        if again.score.no_accuracy_reason:
            raise MuloopError(f"Run {task.run.id} cannot be compared. {again.score.no_accuracy_reason}")
        shares = task.run.usable_share, again.score.usable_share
        comparison = RunComparison.from_attributes(
            again,
            **dict(
                compare(
                    task.run.paradigm,
                    again.stored_results,
                    again.results,
                    *again.measures,
                    usable_shares=shares,
                )
            ),
            run=task.run,
            stored_model=task.training_runs is None,
            taught_by_runs=tuple(training_run.run_id for training_run in task.training_runs or ()),
            lost_runs=task.lost_runs,
            learned=learn,
            counted=task.counted,
        )
        return comparison, again

    def _after(self, training_runs: tuple[TrainingRun, ...], run: StoredRun) -> Model | None:
        folder = self._lab.folder
        for count, training_run in enumerate(training_runs, 1):
            if training_runs[:count] in self._models:
                continue
            model, run_id = self._models[training_runs[: count - 1]], training_run.run_id
            if training_run.by_calibration:
                logged, recording = stored_events(folder, run_id), stored_recording(folder, run_id)
                family = family_of(run.paradigm.kind)
                model = family.train_on_calibration(recording, logged, run, model, self._next_progress())
            else:
                model = self._decode(self._load(run_id), model, learn=True).model
            self._models[training_runs[:count]] = model
        return self._models[training_runs]

    def _load(self, run_id: int) -> StoredRun:
        run = load_run(self._lab, run_id)
        return replace(run, decoding=run.decoding.model_copy(update={"decoder": self._decoder}))

    def _decode(self, run: StoredRun, model: Model | None, learn: bool) -> Redecoded:
        return family_of(run.paradigm.kind).redecode(run, model, learn, self._next_progress())

    def _next_progress(self) -> Progress:
        self._done += 1
        return part_of(self._progress, self._done - 1, self._n_runs)
