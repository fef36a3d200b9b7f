"""The interface of a paradigm family, and what it is given and returns."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from muloop.core.base import Frozen, Progress
from muloop.core.events import Event, InputApplied
from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.core.recording import Recording
from muloop.core.results import Score, TrialResult
from muloop.decoders.registry import DecoderChoice
from muloop.engine.base import Engine
from muloop.engine.settings import Decoding
from muloop.families.results import Evaluation, Task
from muloop.paradigms.base import Paradigm, RunContext
from muloop.paradigms.registry import ParadigmSettings

EventMap = Mapping[str, str] | None
"""The meanings of a recording's markers by label, or None for a known layout."""


class Presentation(Protocol):
    """The settings that a display needs to time a paradigm's flashes."""

    @property
    def flash_ms(self) -> float:
        """How long a flash lasts."""

    @property
    def offset_ms(self) -> float:
        """The fixed delay of the screen and the amplifier."""


@dataclass(frozen=True)
class EvaluationRequest:
    """The checked arguments of `muloop.evaluate`, with the files opened."""

    task: Task
    decoder: DecoderChoice
    decoding: Decoding
    """It names the decoder, also where that is a user's own class."""
    event_map: EventMap
    training: Sequence[Recording]
    recordings: Sequence[Recording]
    origins: Sequence[object]
    """The `recordings` as they were given: paths, or recordings."""
    progress: Progress


@dataclass(frozen=True)
class LoggedRun:
    """A run that has been recorded, with all that it takes to decode it again."""

    paradigm: ParadigmSettings
    decoding: Decoding
    context: RunContext
    recording: Recording
    events: Sequence[Event]

    @property
    def inputs(self) -> tuple[InputApplied, ...]:
        """The inputs that the engine was given besides the samples."""
        return tuple(event for event in self.events if isinstance(event, InputApplied))


@dataclass(frozen=True)
class Redecoded:
    """A logged run's trials as a decoder has now decided them, beside the stored results."""

    results: list[TrialResult]
    stored_results: list[TrialResult]
    """The same trials as they went, scored in the same way."""
    commands: int
    same_commands: int
    followed: bool
    """The cues depended on the commands, and were given as they had been."""
    model: Model | None
    score: Score
    """The engine's own, which says how much of the signal was usable."""
    events: Sequence[Event] = ()
    first_commands: int | None = None
    """How many of each trial's commands were scored, where that differs from the run's own scoring."""
    measures: tuple[dict[str, float], ...] = ()
    """The paradigm's own measures, stored and new, unless it was followed."""


class ParadigmFamily(ABC):
    """All that differs between kinds of BCI, such as motor imagery and the P300.

    Code outside a family asks this record and never tests a name. docs/architecture.md says how to add one.
    """

    name: str
    """As in `Paradigm.family`, and in the front end's table of families."""
    label: str
    """Its name within a sentence."""
    flickers = False
    """Its scenes flash, so the console warns of seizures and a replay is never sped up."""
    needs_display = False
    """A run on a person needs a display to show and time the stimuli. See `presentation`."""
    has_erd = False
    """Its cues cause event-related desynchronization, which the reports then measure."""
    cancels_blinks = False
    """Its engine applies the blink canceller."""
    needs_calibration = False
    """Its decoders decide nothing before a calibration run, so `evaluate` needs recordings to train on."""
    tasks: tuple[Task, ...]
    """What `evaluate` offers."""
    columns: tuple[tuple[str, str], ...]
    """The headings of `evaluate`'s table, each with its key in `Metrics.details`."""
    measure: str
    """The attribute of `Evaluation` that is averaged over subjects."""
    decision: Literal["command", "score"]
    """The attribute that its `Decision`s have."""

    @abstractmethod
    def decoder_names(self) -> list[str]:
        """Return the names of its decoders, the default first."""

    @abstractmethod
    def check_decoder(self, decoder: DecoderChoice) -> str:
        """Return a decoder's name, or refuse one that is not of this family."""

    @abstractmethod
    def read_markers(self, recording: Recording, event_map: EventMap, context: RunContext) -> RunContext:
        """Return the context with the cues or flashes of a recording, which a paradigm then follows."""

    @abstractmethod
    def make_engine(
        self, paradigm: Paradigm, montage: Montage, decoding: Decoding, model: Model | None, learn: bool
    ) -> Engine:
        """Return the engine for a run of one of its paradigms, or refuse the run."""

    @abstractmethod
    def evaluate(self, request: EvaluationRequest) -> Evaluation:
        """Decode one subject's recordings with its engine, and score them."""

    @abstractmethod
    def redecode(self, run: LoggedRun, model: Model | None, learn: bool, progress: Progress) -> Redecoded:
        """Decode a logged run with its engine and the decoder that `run.decoding` names."""

    def check_markers(self, recording: Recording, event_map: EventMap, task: Task) -> None:
        """Refuse a recording that has no events of a task."""
        self.read_markers(recording, event_map, RunContext(recording.montage.rate_hz))

    def complete_settings(self, settings: ParadigmSettings, model: Model | None) -> ParadigmSettings:
        """Return the settings with the choices made that depend on the subject's model."""
        return settings

    def train_on_calibration(
        self,
        recording: Recording,
        logged: Sequence[Event],
        run: LoggedRun,
        model: Model | None,
        progress: Progress,
    ) -> Model | None:
        """Train the decoder of `run` on a recording that a band search used. Most families have none."""
        return model

    def presentation(self, settings: ParadigmSettings) -> Presentation:
        """Return how a display is to time the stimuli. Only a family that `needs_display` is asked."""
        raise NotImplementedError

    def report(
        self,
        settings: ParadigmSettings,
        decoding: Decoding,
        events: Iterable[Event],
        open_recording: Callable[[], Recording],
    ) -> Frozen | None:
        """Return its own report on a stored run, or None if the general report says everything."""
        return None
