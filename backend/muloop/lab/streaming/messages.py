"""The WebSocket messages.

A page that follows a run gets a snapshot, then updates. A display that times flashes also talks to the server
at `/api/flashes`, where times are on the display's clock.
"""

from typing import Annotated, Literal

from pydantic import Field

from muloop.core.base import Frozen
from muloop.core.events import Event
from muloop.lab.streaming.watcher import RunState


class Versioned(Frozen):
    """The base class of the messages."""

    version: Literal[1] = 1


class Snapshot(Versioned):
    """A run's state, which replaces all that a client knew: first, on a change, and after lost frames."""

    type: Literal["snapshot"] = "snapshot"
    state: RunState | None
    """Null before the first run."""
    sample: int
    lost_samples: int
    events: tuple[Event, ...]
    """The last half minute's, after the latest earlier one of each type."""


class Update(Versioned):
    """The events of a run since the last message."""

    type: Literal["update"] = "update"
    sample: int
    lost_samples: int
    events: tuple[Event, ...]
    delay_ms: float
    """From the samples being due, or arriving, to this message being made."""
    due_ms: float | None = None
    """When they were due or arrived, on the clock that `/api/live/clock` reads. Null in a replay."""


class Traces(Versioned):
    """EEG that is band-passed and thinned for drawing. It is sent only to clients that ask."""

    type: Literal["traces"] = "traces"
    channels: tuple[str, ...]
    start_sample: int
    step_samples: int
    rows_uv: list[list[float | None]]
    """Null where a sample was lost."""


Message = Annotated[Snapshot | Update | Traces, Field(discriminator="type")]

MAX_MESSAGE_LENGTH = 256
"""In characters, from a display."""

Count = Annotated[int, Field(ge=0, lt=2**53)]
Milliseconds = Annotated[float, Field(ge=-1e13, le=1e13)]


class ClockAsked(Versioned):
    """A request for the time on a display's clock."""

    type: Literal["ask"] = "ask"
    number: int


class ScheduledFlash(Frozen):
    """A flash that a display is to draw."""

    number: int
    stimulus: int
    at_ms: float
    length_ms: float


class FlashSchedule(Versioned):
    """The flashes to draw, in place of the last schedule. A flash stays on it until it is reported."""

    type: Literal["schedule"] = "schedule"
    role: Literal["master", "mirror", "idle"]
    """A master draws these flashes in place of the scene's own. All are idle while no run needs one."""
    flashes: tuple[ScheduledFlash, ...] = ()


class ClockTold(Versioned):
    """The answer to `ask`, given at once."""

    type: Literal["clock"] = "clock"
    number: Count
    now_ms: Milliseconds
    visible: bool
    accepts_flicker: bool = True
    """False until someone at the display has clicked through its seizure warning."""


class FlashDrawn(Versioned):
    """A display's report of when it drew a flash."""

    type: Literal["drawn"] = "drawn"
    number: Count
    at_ms: Milliseconds | None
    """Null for a flash that could not be drawn."""


ToDisplay = Annotated[ClockAsked | FlashSchedule, Field(discriminator="type")]
FromDisplay = Annotated[ClockTold | FlashDrawn, Field(discriminator="type")]
