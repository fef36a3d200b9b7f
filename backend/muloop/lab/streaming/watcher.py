"""What a live run tells those who watch it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from pydantic import Field

from muloop.core.base import Frozen, Samples
from muloop.core.events import Event
from muloop.core.montage import Montage
from muloop.dsp.blinks import reference_row
from muloop.families.registry import family_of
from muloop.lab.run_summary import RunSummary


def _blink_reference(fields: dict[str, Any]) -> str | None:
    montage: Montage = fields["montage"]
    row = reference_row(montage)
    return None if row is None else montage.names[row]


class RunState(Frozen):
    """A live run's state, apart from its events."""

    run: RunSummary
    montage: Montage
    decoded: tuple[str, ...]
    """The names of the channels that are decoded."""
    blink_reference: str | None = Field(default_factory=_blink_reference)
    """The channel that shows blinks best, which a blink canceller needs."""
    remarks: tuple[str, ...]
    paused: str | None = None
    """Why the run is paused, if it is."""
    warning: str | None = None
    """What the experimenter must know now."""
    feedback: bool = True
    """False once decoding has failed and only the recording goes on."""
    flickers: bool = Field(default_factory=lambda state: family_of(state["run"].paradigm).flickers)
    """Its scene flashes, so a page shows it only after a seizure warning."""
    sped_up: bool = False
    """It goes faster than real time, so a page does not show a scene that flashes at all."""


@dataclass(frozen=True)
class Step:
    """The next samples of a live run, and the events that they caused."""

    sample: int
    samples: Samples
    """The raw samples that end at `sample`."""
    events: Sequence[Event]
    lost_samples: int
    due: float
    """When the samples were due or arrived, on `time.perf_counter`."""


class Watcher(Protocol):
    """An observer of a live run. It is called on the run's own thread, so it must return at once."""

    def changed(self, state: RunState) -> None:
        """Take the run's new state."""

    def advanced(self, step: Step) -> None:
        """Take the run's next samples and events."""
