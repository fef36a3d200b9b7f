"""A run's events as JSON Lines, after one line that gives the format's version."""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter

from muloop.core.errors import MuloopError
from muloop.core.events import Event

VERSION = 1
HEADER = json.dumps({"format": "muloop-events", "version": VERSION}).encode() + b"\n"


def event_lines(events: Iterable[Event]) -> bytes:
    return "".join(f"{event.model_dump_json()}\n" for event in events).encode()


def read_events(path: Path) -> Iterator[Event]:
    """A last line that a crash cut short is left out."""
    with path.open("rb") as file:
        lines = (line for line in file if line.endswith(b"\n"))
        version = json.loads(next(lines, HEADER))["version"]
        if version > VERSION:
            raise MuloopError(f"{path} is an event log of version {version}, from a newer muloop; upgrade.")
        yield from map(_events().validate_json, lines)


@cache
def _events() -> TypeAdapter[Event]:
    return TypeAdapter(Event)
