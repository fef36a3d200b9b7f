"""`evaluate` for the P300."""

from collections.abc import Sequence
from itertools import product

from muloop.core.errors import MuloopError
from muloop.core.recording import same_recording
from muloop.engine.usable import usable_of_all
from muloop.families.base import EvaluationRequest
from muloop.families.notes import signal_notes
from muloop.families.p300.scoring import FlashRecording, ScoredRun, evaluate_p300
from muloop.families.p300.statistics import flash_auc, p300_report
from muloop.families.results import Decision, Evaluation, Metrics
from muloop.formats.events import any_flashes_of
from muloop.formats.read import start_of_test_part


def evaluate(request: EvaluationRequest) -> Evaluation:
    """Train a decoder on the request's training recordings, and score each flash of the others."""
    everything, decoder = (*request.training, *request.recordings), str(request.decoder)
    notes = [note for recording in everything for note in recording.notes]
    learned: list[FlashRecording] = [(r, any_flashes_of(r, request.event_map)) for r in request.training]
    scored: list[FlashRecording] = [(r, any_flashes_of(r, request.event_map)) for r in request.recordings]
    notes += _keep_apart(learned, scored, request.origins)
    runs = evaluate_p300(learned, scored, decoder, request.decoding.channels, request.progress, notes.extend)
    for number, ((recording, _), run) in enumerate(zip(scored, runs, strict=True), 1):
        label = f"Run {number}, {recording.name}"
        notes += signal_notes(label, recording, run.channel_changes, run.score.no_accuracy_reason)
    report = p300_report(runs)
    usable = usable_of_all([run.score for run in runs], [len(run.epochs) for run in runs])
    if report.n_unusable:
        notes.append(
            f"{report.n_unusable} of {report.n_flashes} flashes fall on lost samples, gross artefacts "
            "or a file's end. They score 0, and are left out of the statistics."
        )
    return Evaluation(
        task="p300",
        decoder=decoder,
        simulated=any(recording.simulated for recording in everything),
        notes=tuple(dict.fromkeys(notes)),
        runs=tuple(map(_metrics, runs)),
        decisions=tuple(
            Decision(number, time_s, score=score)
            for number, run in enumerate(runs, 1)
            for time_s, score in run.decisions()
        ),
        auc=report.auc,
        details=report.model_dump(mode="json", exclude={"times_s", "channels", "simulated"}) | usable,
        **usable,
    )


def _keep_apart(
    learned: list[FlashRecording], scored: list[FlashRecording], origins: Sequence[object]
) -> list[str]:
    """No flash may be on both sides, so a file that is given on both is split into its two parts."""
    notes = []
    for one, other in product(range(len(learned)), range(len(scored))):
        (first, training), (second, flashes) = learned[one], scored[other]
        if not same_recording(first, second):
            continue
        if (start := start_of_test_part(origins[other])) is None:
            raise MuloopError(
                f"{second.name} is both learned from and scored, which proves nothing; score another run."
            )
        learned[one] = first, [flash for flash in training if flash.onset_sample < start]
        scored[other] = second, [flash for flash in flashes if flash.onset_sample >= start]
        notes.append(f"The training part of {second.name} is learned from, and its test part is scored.")
    return notes


def _metrics(run: ScoredRun) -> Metrics:
    metrics = {"auc": flash_auc([run]), **usable_of_all([run.score], [1])}
    return Metrics(**metrics, details={"n_flashes": len(run.epochs), **metrics})
