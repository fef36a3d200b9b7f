import csv
from pathlib import Path
from typing import Annotated, Literal

import typer

from muloop.cli import options
from muloop.cli.output import percent, print_json, print_table, progress_bar, remark


def evaluate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One subject's runs, in order.")],
    task: Annotated[Literal["grasp", "left-right"], typer.Option(help="What to tell apart.")],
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
    from muloop.analysis.evaluate import evaluate
    from muloop.engine.settings import Decoding
    from muloop.formats.markers import cues_of, parse_event_map
    from muloop.formats.reading import read_recording

    decoding = Decoding(decoder=decoder, channels=options.channel_names(channels))
    event_map = parse_event_map(events) if events else None
    recordings = [read_recording(path, rate_hz=rate, unit=unit) for path in files]
    remark(note for recording in recordings for note in recording.notes)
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
