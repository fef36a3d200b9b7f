"""A run's events, arranged for drawing along its time. All times are in samples."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from scipy.special import expit

from muloop.analysis.outages import Outage, UnusablePeriod, outages_of, unusable_periods
from muloop.core.base import Frozen
from muloop.core.cues import Command, ContrastName, Intent
from muloop.core.events import (
    Commanded,
    Event,
    Evidence,
    InputApplied,
    Pause,
    PhaseStarted,
    Resume,
    SignalChanged,
    TrialEnded,
)

EVIDENCE_STEP_S = 0.09
"""Evidence that comes faster is thinned."""


class PhaseSpan(Frozen):
    """One phase of a trial, with its start, its end and the intent that it cued."""

    start_sample: int
    end_sample: int
    name: str
    intent: Intent | None
    finished: bool
    """Its trial ran to the end, and was not void."""


class Trouble(Frozen):
    """A period of a run that was paused, lost or could not be decoded, with the reason."""

    start_sample: int
    end_sample: int
    reason: str


class Track(Frozen):
    """One decoder's output and commands over a run."""

    contrast: ContrastName
    evidence_samples: tuple[int, ...]
    evidence_percent: tuple[int | None, ...]
    """The probability of the positive class; null where no window counted."""
    command_samples: tuple[int, ...]
    commands: tuple[Command, ...]
    label_free_until_sample: int
    """Up to here the rule that needs no labels stood in."""


class Timeline(Frozen):
    """A run's phases, decoder outputs and interruptions."""

    samples: int
    phases: tuple[PhaseSpan, ...]
    tracks: tuple[Track, ...]
    troubles: tuple[Trouble, ...]
    """Pauses, lost samples, and signal that could not be decoded."""
    outages: tuple[Outage, ...]
    unusable: tuple[UnusablePeriod, ...]
    """The time that was not scored for want of signal, however brief."""


def timeline_of(
    events: Sequence[Event], rate_hz: float, lost: Iterable[Trouble] = (), samples: int = 0
) -> Timeline:
    """Return the timeline of a run's events.

    `lost` adds the periods of lost samples. `samples` is the run's length, which may go past its last event.
    """
    samples = max(samples, events[-1].sample if events else 0)
    troubles = sorted((*_troubles(events, samples), *lost), key=lambda trouble: trouble.start_sample)
    return Timeline(
        samples=samples,
        phases=phases_of(events),
        tracks=tracks_of(events, rate_hz),
        troubles=tuple(troubles),
        outages=outages_of(events, samples),
        unusable=unusable_periods(events, rate_hz, samples),
    )


def phases_of(events: Sequence[Event]) -> tuple[PhaseSpan, ...]:
    """Return a run's phases in time order, without those of zero length."""
    spans: list[PhaseSpan] = []
    started: list[PhaseStarted] = []

    def close(sample: int, finished: bool) -> None:
        ends = [*(phase.sample for phase in started[1:]), sample]
        spans.extend(
            PhaseSpan(start_sample=p.sample, end_sample=end, name=p.name, intent=p.intent, finished=finished)
            for p, end in zip(started, ends, strict=False)
            if end > p.sample
        )
        started.clear()

    for event in events:
        if isinstance(event, PhaseStarted):
            started.append(event)
        elif isinstance(event, TrialEnded):
            close(event.sample, event.result.outcome != "void")
    if events:
        close(events[-1].sample, finished=False)
    return tuple(spans)


def tracks_of(events: Iterable[Event], rate_hz: float) -> tuple[Track, ...]:
    """Return the track of each contrast that a run decoded."""
    evidence: dict[ContrastName, dict[int, int | None]] = defaultdict(dict)
    commands: dict[ContrastName, dict[int, Command]] = defaultdict(dict)
    kept_sample = label_free_until = 0
    for event in events:
        if isinstance(event, Commanded):
            for name, command in event.commands.items():
                commands[name][event.sample] = command
        elif isinstance(event, Evidence):
            label_free_until = event.sample if event.label_free else label_free_until
            if event.sample - kept_sample >= EVIDENCE_STEP_S * rate_hz:
                kept_sample = event.sample
                for name, odds in event.log_odds.items():
                    evidence[name][event.sample] = None if odds is None else round(100 * expit(odds))
    return tuple(
        Track(
            contrast=name,
            evidence_samples=tuple(values),
            evidence_percent=tuple(values.values()),
            command_samples=tuple(commands[name]),
            commands=tuple(commands[name].values()),
            label_free_until_sample=label_free_until,
        )
        for name, values in evidence.items()
    )


def _troubles(events: Iterable[Event], end_sample: int) -> Iterator[Trouble]:
    lasting: dict[str, tuple[int, str]] = {}
    for event in events:
        start = event.sample
        if isinstance(event, SignalChanged):
            reason = event.problem
            start = start if event.since_sample is None else event.since_sample
        elif isinstance(event, InputApplied) and isinstance(event.input, Pause | Resume):
            reason = event.input.reason if isinstance(event.input, Pause) else None
        else:
            continue
        if began := lasting.pop(event.type, None):
            yield Trouble(start_sample=began[0], end_sample=event.sample, reason=began[1])
        if reason is not None:
            lasting[event.type] = (start, reason)
    for start_sample, why in lasting.values():
        yield Trouble(start_sample=start_sample, end_sample=end_sample, reason=why)
