"""`evaluate` for motor imagery: one subject's runs in order, each decoded as it would have been live."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from typing import Any, Literal, cast

from muloop.core.base import Progress, part_of
from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.core.events import ChannelsChanged, Commanded, Event, TrialEnded
from muloop.core.recording import Recording, same_recording
from muloop.core.results import Score
from muloop.decoders.imagery.prior import prior_notes
from muloop.decoders.registry import DEFAULT_IMAGERY_DECODER, DecoderChoice
from muloop.engine.imagery import ImageryEngine
from muloop.engine.offline import InputReplayer
from muloop.engine.scoring import score_of
from muloop.engine.settings import Decoding
from muloop.engine.usable import usable_of_all
from muloop.families.base import EvaluationRequest
from muloop.families.notes import signal_notes
from muloop.families.results import Decision, Evaluation, Metrics
from muloop.formats.events import cues_of
from muloop.paradigms.base import RunContext
from muloop.paradigms.grasp import Grasp, GraspSettings
from muloop.paradigms.steering import CrossSettings, Steering

ImageryTask = Literal["grasp", "left-right"]


def evaluate(request: EvaluationRequest) -> Evaluation:
    """Decode the request's recordings, and note what may bias the result."""
    recordings, decoding = request.recordings, request.decoding
    notes = [note for each in recordings for note in (*each.notes, *prior_notes(decoding.decoder, each))]
    for index, recording in enumerate(recordings):
        if any(same_recording(recording, earlier) for earlier in recordings[:index]):
            notes.append(f"Run {index + 1}, {recording.name}, repeats an earlier one, so its score flatters.")
    cued = [(recording, cues_of(recording, request.event_map)) for recording in recordings]
    decoded = decode_runs(cued, cast(ImageryTask, request.task), decoding, request.progress, request.decoder)
    return replace(decoded, notes=tuple(dict.fromkeys([*notes, *decoded.notes])))


def decode_runs(
    runs: Sequence[tuple[Recording, Sequence[Cue]]],
    task: ImageryTask,
    decoding: Decoding,
    progress: Progress = lambda share: None,
    own_decoder: DecoderChoice | None = None,
    listen: Callable[[Event], None] = lambda event: None,
) -> Evaluation:
    """Decode recordings with their cues, starting with no model and carrying it from run to run.

    `own_decoder` takes the place of the one that `decoding` names. `listen` is given every event.
    """
    decisions, scores, pooled, notes, model = [], [], [], [], None
    for number, (recording, cues) in enumerate(runs, 1):
        montage = recording.montage
        context = RunContext(montage.rate_hz, cues=tuple(cues))
        paradigm = Grasp(GraspSettings(), context) if task == "grasp" else Steering(CrossSettings(), context)
        try:
            engine = ImageryEngine(paradigm, montage, decoding, model, True, own_decoder)
        except MuloopError as error:
            if number == 1:
                raise
            raise MuloopError(f"{recording.name} cannot follow the runs before it: {error}") from error
        results, changes = [], []
        for event in InputReplayer(engine).play(recording, part_of(progress, number - 1, len(runs))):
            listen(event)
            if isinstance(event, Commanded):
                decisions.append(Decision(number, event.sample / montage.rate_hz, event.commands[task]))
            elif isinstance(event, TrialEnded) and event.result.outcome != "void":
                results.append(event.result)
            elif isinstance(event, ChannelsChanged):
                changes.append(event)
        scores.append(score := engine.final_score)
        pooled += [] if score.no_accuracy_reason else results
        notes += signal_notes(f"Run {number}, {recording.name}", recording, changes, score.no_accuracy_reason)
        model = engine.model()
    weights = [sum(cue.length_samples for cue in cues) / each.montage.rate_hz for each, cues in runs]
    return Evaluation(
        task=task,
        decoder=decoding.decoder or DEFAULT_IMAGERY_DECODER,
        simulated=any(recording.simulated for recording, _ in runs),
        notes=tuple(notes),
        runs=tuple(Metrics(**_metrics(score)) for score in scores),
        decisions=tuple(decisions),
        **_metrics(score_of(pooled).model_copy(update=usable_of_all(scores, weights))),
    )


def _metrics(score: Score) -> dict[str, Any]:
    promised = {field.name for field in fields(Metrics)}
    return {**score.model_dump(include=promised), "details": score.model_dump(mode="json")}
