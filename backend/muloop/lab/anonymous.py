"""A run as a display or a share link sees it: with nothing that tells who, when or where."""

from datetime import UTC, datetime

from muloop.core.events import Event, InputApplied, Pause
from muloop.lab.messages import Snapshot, Update
from muloop.lab.watcher import RunState

NO_DATE = datetime(1970, 1, 1, tzinfo=UTC)
PAUSED = "Please relax and wait."
"""The true reason can name a port or a stream."""


def anonymous_state(state: RunState) -> RunState:
    blanks = {"subject": "", "source": "", "recording": "", "subject_id": 0, "session_id": 0}
    run = state.run.model_copy(update={**blanks, "started_at": NO_DATE, "fault": None})
    return state.model_copy(
        update={"run": run, "remarks": (), "warning": None, "paused": state.paused and PAUSED}
    )


def anonymous_event(event: Event) -> Event:
    if isinstance(event, InputApplied) and isinstance(event.input, Pause):
        return event.model_copy(update={"input": Pause(reason=PAUSED)})
    return event


def anonymous_message(message: Snapshot | Update) -> Snapshot | Update:
    changes: dict[str, object] = {"events": tuple(map(anonymous_event, message.events))}
    if isinstance(message, Snapshot) and message.state:
        changes["state"] = anonymous_state(message.state)
    return message.model_copy(update=changes)
