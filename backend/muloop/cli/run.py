import signal
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from muloop.cli import options
from muloop.cli.history import print_runs
from muloop.cli.output import print_json, progress_bar, remark
from muloop.core.errors import MuloopError, listing

if TYPE_CHECKING:
    from muloop.lab.watcher import RunState, Step


def run(
    subject: Annotated[str, typer.Option(metavar="CODE", help="A new code makes a new subject.")],
    source: Annotated[str, typer.Option(metavar="simulated|brainflow:BOARD|lsl:NAME|FILE")],
    paradigm: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="grasp, glass, self-paced, cross, basket, bar, p300 or calibration."
        ),
    ] = "grasp",
    decoder: options.Decoder = None,
    channels: options.Channels = None,
    events: options.Events = None,
    mode: Annotated[
        Literal["adaptive", "static"] | None, typer.Option(help="Whether the model learns.")
    ] = None,
    new_model: Annotated[bool, typer.Option("--new-model", help="Start with no model.")] = False,
    trials: Annotated[int | None, typer.Option(metavar="N")] = None,
    speed: Annotated[str, typer.Option(metavar="X|max", help="Times real time.")] = "1",
    seed: Annotated[int | None, typer.Option(metavar="N", help="Fixes the cues and the simulation.")] = None,
    hand: Annotated[
        Literal["left", "right"] | None, typer.Option(help="The subject's dominant hand.")
    ] = None,
    skill: Annotated[float | None, typer.Option(metavar="0..1", help="The simulated subject's.")] = None,
    serial_port: Annotated[str | None, typer.Option(metavar="PORT", help="The amplifier's.")] = None,
    lsl_outlets: Annotated[
        bool, typer.Option("--lsl-outlets", help="Send commands and cues over LSL.")
    ] = False,
    rate: options.Rate = None,
    unit: options.Unit = None,
    as_json: options.Json = False,
) -> None:
    """Conduct and store one run, with no browser."""
    from muloop.formats.markers import parse_event_map
    from muloop.lab.conduct import LiveRun
    from muloop.lab.lab import Lab
    from muloop.lab.settings import RunSettings
    from muloop.paradigms.catalog import PARADIGMS

    if paradigm not in PARADIGMS:
        raise MuloopError(f"There is no paradigm {paradigm}; choose from {listing(PARADIGMS)}.")
    kind, _, name = source.partition(":")
    described: dict[str, object]
    if source == "simulated":
        described = {"kind": kind, "skill": skill}
    elif kind == "brainflow":
        described = {"kind": kind, "board": name, "serial_port": serial_port}
    elif kind == "lsl":
        described = {"kind": kind, "name": name}
    else:
        event_map = parse_event_map(events) if events else None
        described = {"kind": "file", "path": source, "event_map": event_map, "rate_hz": rate, "unit": unit}
    settings = RunSettings.model_validate(
        {
            "subject": subject,
            "hand": hand,
            "source": _given(described),
            "paradigm": _given({"kind": paradigm, "trials": trials}),
            "decoding": {"decoder": decoder, "channels": options.channel_names(channels)},
            "mode": mode,
            "new_model": new_model,
            "speed": _speed(speed),
            "seed": seed,
            "lsl_outlets": lsl_outlets,
        }
    )
    with Lab() as lab, progress_bar("Trials") as progress:
        live = LiveRun(lab, settings, [_Narrator(progress)])
        for interruption in (signal.SIGINT, signal.SIGTERM):
            signal.signal(interruption, lambda *_: live.order("stop"))
        # Short waits, since Windows delivers no Ctrl-C during one.
        while not live.over:
            with suppress(TimeoutError):
                live.wait(0.2)
        ended = live.wait()
    if as_json:
        print_json(ended.model_dump(mode="json"))
    else:
        print_runs([ended])
    if ended.fault:
        raise MuloopError(ended.fault)


def _given(values: dict[str, object]) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


def _speed(text: str) -> float | str:
    try:
        return text if text == "max" else float(text)
    except ValueError:
        raise MuloopError(f"The speed cannot be {text}; give a number, such as 4, or max.") from None


class _Narrator:
    """Says on the terminal what the console would show."""

    def __init__(self, progress: Callable[[float], None]) -> None:
        self._progress = progress
        self._planned_trials = 1
        self._said: list[str] = []

    def changed(self, state: "RunState") -> None:
        self._planned_trials = state.run.planned_trials
        sentences = [sentence for sentence in (*state.remarks, state.paused, state.warning) if sentence]
        remark(sentence for sentence in sentences if sentence not in self._said)
        self._said = sentences

    def advanced(self, step: "Step") -> None:
        for event in step.events:
            if event.type == "trial":
                self._progress(event.score.trials / self._planned_trials)
            elif event.type == "signal" and event.problem:
                remark([event.problem])
