"""A run's events as JSON Lines, after one line that gives the format's version."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import TypeAdapter

from muloop.core.cues import Cue
from muloop.core.errors import MuloopError
from muloop.core.events import Event

VERSION = 2


def header_line(cues: Sequence[Cue] | None) -> bytes:
    """Return the log's first line.

    `cues` are all those of a replayed file: the markers of a run stopped early hold only some.
    """
    listed = None if cues is None else [astuple(cue) for cue in cues]
    return json.dumps({"format": "muloop-events", "version": VERSION, "cues": listed}).encode() + b"\n"


def event_lines(events: Iterable[Event]) -> bytes:
    """Return the events as lines of JSON."""
    return "".join(f"{event.model_dump_json()}\n" for event in events).encode()


def read_events(path: Path) -> Iterator[Event]:
    """Yield a log's events, leaving out a last line that a crash cut short."""
    with path.open("rb") as file:
        _read_header(file, path)
        yield from (_events().validate_json(line) for line in file if line.endswith(b"\n"))


def read_cues(path: Path) -> tuple[Cue, ...] | None:
    """Return the cues that drove the run, or None if its protocol did."""
    with path.open("rb") as file:
        listed = _read_header(file, path)["cues"]
    return None if listed is None else tuple(Cue(*fields) for fields in listed)


def _read_header(file: BinaryIO, path: Path) -> dict[str, Any]:
    line = file.readline()
    header: dict[str, Any] = json.loads(line if line.endswith(b"\n") else header_line(None))
    if header["version"] > VERSION:
        raise MuloopError(
            f"{path} is an event log of version {header['version']}, from a newer muloop; upgrade."
        )
    return header


@cache
def _events() -> TypeAdapter[Event]:
    return TypeAdapter(Event)
