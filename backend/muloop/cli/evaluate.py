import csv
from pathlib import Path
from typing import Annotated, Literal

import typer

from muloop.cli import options
from muloop.cli.output import percent, print_json, print_table, progress_bar, remark
from muloop.core.errors import MuloopError


def evaluate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One subject's runs, in order.")],
    task: Annotated[Literal["grasp", "left-right", "p300"], typer.Option(help="What to tell apart.")],
    train: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="For p300, a run to calibrate on; may be repeated."),
    ] = None,
    decoder: options.Decoder = None,
    channels: options.Channels = None,
    events: options.Events = None,
    decisions: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write every decision here.")
    ] = None,
    rate: options.Rate = None,
    unit: options.Unit = None,
    as_json: options.Json = False,
) -> None:
    """Decode recordings as they would have been live. Starts afresh and stores nothing."""
    from muloop.analysis.evaluate import evaluate, same_recording
    from muloop.engine.settings import Decoding
    from muloop.formats.free_choice import any_flashes_of
    from muloop.formats.markers import cues_of, parse_event_map
    from muloop.formats.reading import read_recording

    if task == "p300" and not train:
        raise MuloopError("There is no recording to calibrate on; name at least one with --train.")
    if task != "p300" and train:
        raise MuloopError(f"--train is for p300, and {task} learns as it goes; give all its runs in order.")
    given = [*(train or ()), *files]
    if decisions and decisions.exists() and any(path.exists() and path.samefile(decisions) for path in given):
        raise MuloopError(f"--decisions would overwrite the recording {decisions}; name another file.")
    decoding = Decoding(decoder=decoder, channels=options.channel_names(channels))
    event_map = parse_event_map(events) if events else None
    recordings = [read_recording(path, rate_hz=rate, unit=unit) for path in files]
    training = [read_recording(path, rate_hz=rate, unit=unit) for path in train or ()]
    remark(dict.fromkeys(note for recording in (*training, *recordings) for note in recording.notes))
    if task == "p300":
        from muloop.cli.evaluate_p300 import evaluate_flashes, kept_apart

        learned, scored = (
            [(each, any_flashes_of(each, event_map)) for each in part] for part in (training, recordings)
        )
        evaluate_flashes(files, *kept_apart(files, learned, scored), decoding, decisions, as_json)
        return
    for index, recording in enumerate(recordings):
        if any(same_recording(recording, earlier) for earlier in recordings[:index]):
            remark([f"Run {index + 1}, {files[index]}, repeats an earlier one, so its score flatters."])
    runs = [(recording, cues_of(recording, event_map)) for recording in recordings]
    with progress_bar("Decoding") as progress:
        evaluation = evaluate(runs, task, decoding, progress)

    if decisions:
        with decisions.open("w", newline="", encoding="utf-8") as handle:
            writer = csv.writer(handle)
            writer.writerow(["run", "time", "command"])
            writer.writerows((made.run, f"{made.time_s:.4f}", made.command) for made in evaluation.decisions)
    scores = list(zip(map(str, files), evaluation.runs, strict=True))
    simulated = any(recording.simulated for recording in recordings)
    if as_json:
        per_run = [{"file": name, **score.model_dump(mode="json")} for name, score in scores]
        overall = evaluation.overall.model_dump(mode="json")
        print_json({"task": task, "simulated": simulated, **overall, "runs": per_run})
        return
    print_table(
        ["file", "trials", "balanced", "chance limit", "plain"],
        (
            [name, score.trials, *map(percent, (score.balanced_accuracy, score.chance_limit, score.accuracy))]
            for name, score in [*scores, ("all (simulated)" if simulated else "all", evaluation.overall)]
        ),
    )
