"""What-if for the P300: makes a logged run's selections again, from the flashes that the subject saw."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from muloop.core.base import Progress
from muloop.core.cues import Flash
from muloop.core.events import (
    Event,
    Flashed,
    FlashPlanned,
    FlashScored,
    TrialEnded,
    channel_marks,
    finished_trials,
)
from muloop.core.model import Model
from muloop.decoders.registry import DEFAULT_FLASH_DECODER, make_flash_decoder, restored
from muloop.engine.offline import InputReplayer
from muloop.engine.p300 import P300Engine
from muloop.engine.settings import decoded_channels
from muloop.families.base import LoggedRun, Redecoded
from muloop.paradigms.p300 import FollowedP300, P300Settings


def redecode(run: LoggedRun, model: Model | None, learn: bool, progress: Progress) -> Redecoded:
    """Decode a logged run again. A selection is compared if both decoders were trained enough to make it."""
    settings, montage = run.paradigm, run.recording.montage
    assert isinstance(settings, P300Settings)
    end_sample = max(run.recording.n_samples, run.events[-1].sample if run.events else 0)
    context = replace(run.context, end_sample=end_sample)
    stored = finished_trials(run.events)
    paradigm = FollowedP300(settings, context, list(_selections(run.events, settings.labels)))
    channels = decoded_channels(montage, run.decoding.channels, paradigm.default_channels, model)
    name = run.decoding.decoder or DEFAULT_FLASH_DECODER
    decoder = restored(model) if model else make_flash_decoder(name, channels.montage)
    engine = P300Engine(paradigm, montage, channels, name, decoder, learn)
    events = list(InputReplayer(engine, channel_marks(run.events)).play(run.recording, progress))
    # What a damaged recording lacks counts as lost samples, so the selections there are void.
    events += engine.feed(np.full((len(montage.channels), end_sample - engine.sample), np.nan, np.float32))
    results = finished_trials(events)
    pairs = [(was, results[place]) for place, was in enumerate(stored.values(), 1) if place in results]
    decided = [(was, now) for was, now in pairs if was.measures and now.measures]
    return Redecoded(
        results=[now for was, now in decided if was.target],
        stored_results=[was for was, _ in decided if was.target],
        commands=len(decided),
        same_commands=sum(was.measures.get("chosen") == now.measures.get("chosen") for was, now in decided),
        followed=settings.stop_early and settings.purpose != "calibration",
        model=engine.model(),
        score=engine.final_score,
    )


def _selections(logged: Sequence[Event], labels: Sequence[str]) -> Iterator[tuple[int, list[Flash]]]:
    """Each finished one's target, with the flashes that were scored then, or all if none was."""
    planned: list[int] = []
    scored: list[int] = []
    shown: dict[int, Flash] = {}
    for event in logged:
        if isinstance(event, FlashPlanned):
            planned.append(event.number)
        elif isinstance(event, Flashed):
            shown[event.number] = event.flash
        elif isinstance(event, FlashScored):
            scored.append(event.number)
        elif isinstance(event, TrialEnded):
            if event.result.outcome != "void":
                target = labels.index(event.result.target) + 1 if event.result.target else 0
                # A report that comes after a pause belongs to the void selection, not to this one.
                yield target, [shown[number] for number in scored or planned if number in shown]
            planned, scored, shown = [], [], {}
