"""When a run's channels were bad and when its signal was unusable, from its event log."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from muloop.core.bad_channels import Cause
from muloop.core.base import Frozen, Samples
from muloop.core.events import ChannelsChanged, Commanded, Event, Flashed, FlashScored, SignalChanged
from muloop.core.recording import Recording
from muloop.dsp.epochs import EPOCH_S

BRIEF_PROBLEM = "A brief artefact or loss of signal."
"""The reason of a period that ended before the engine reported one."""


class Outage(Frozen):
    """A period in which one channel was left out of decoding, with the cause."""

    channel: str
    cause: Cause
    start_sample: int
    end_sample: int


class UnusablePeriod(Frozen):
    """A period in which the signal as a whole could not be decoded, with the reason."""

    start_sample: int
    end_sample: int
    reason: str


def outages_of(events: Iterable[Event], end_sample: int) -> tuple[Outage, ...]:
    """Return the channels' outages in order of their starts. Those of one channel never overlap.

    An outage lasts until the channel was decoded again, its cause changed, or `end_sample`.
    """
    outages: list[Outage] = []
    lasting: dict[str, Outage] = {}
    last_end: dict[str, int] = {}
    for event in events:
        if not isinstance(event, ChannelsChanged):
            continue
        bad = {channel.name: channel for channel in event.bad}
        for name, outage in list(lasting.items()):
            if name in bad and bad[name].cause == outage.cause:
                continue
            began_anew = name in bad and bad[name].since_sample > outage.start_sample
            last_end[name] = min(bad[name].since_sample if began_anew else event.sample, end_sample)
            outages.append(lasting.pop(name).model_copy(update={"end_sample": last_end[name]}))
        for name, channel in bad.items():
            start = max(channel.since_sample, last_end.get(name, 0))
            lasting.setdefault(
                name, Outage(channel=name, cause=channel.cause, start_sample=start, end_sample=end_sample)
            )
    outages += lasting.values()
    return tuple(sorted((o for o in outages if o.start_sample < o.end_sample), key=lambda o: o.start_sample))


def unusable_periods(events: Iterable[Event], rate_hz: float, end_sample: int) -> tuple[UnusablePeriod, ...]:
    """Return the periods of unusable signal in order, joined where they touch."""
    periods: list[UnusablePeriod] = []
    for start, end, reason in sorted(_unusable_spans(events, rate_hz, end_sample)):
        start, end = max(start, 0), min(end, end_sample)
        if start >= end:
            continue
        if periods and start <= periods[-1].end_sample:
            last = periods.pop()
            start, end = last.start_sample, max(end, last.end_sample)
            reason = reason if last.reason == BRIEF_PROBLEM else last.reason
        periods.append(UnusablePeriod(start_sample=start, end_sample=end, reason=reason))
    return tuple(periods)


def _unusable_spans(
    events: Iterable[Event], rate_hz: float, end_sample: int
) -> Iterator[tuple[int, int, str]]:
    problem: tuple[int, str] | None = None
    onsets: dict[int, int] = {}
    vote_start = 0
    for event in events:
        if isinstance(event, SignalChanged):
            if problem:
                yield problem[0], event.sample, problem[1]
            # Logs of version 1 lack `since_sample`, and report one bad channel as unusable signal.
            since = event.since_sample
            problem = (since, event.problem) if event.problem and since is not None else None
        elif isinstance(event, Commanded):
            if not event.usable:
                yield vote_start, event.sample, BRIEF_PROBLEM
            vote_start = event.sample
        elif isinstance(event, Flashed):
            onsets[event.number] = event.onset_sample
        elif isinstance(event, FlashScored) and event.score is None and event.number in onsets:
            yield onsets[event.number], onsets[event.number] + round(EPOCH_S * rate_hz), BRIEF_PROBLEM
    if problem:
        yield problem[0], end_sample, problem[1]


def without_bad_signal(recording: Recording, events: Sequence[Event]) -> Recording:
    """Return a recording that has NaN for each channel while it was out, and for all in unusable periods."""
    names, length = recording.montage.names, recording.n_samples
    spans = [
        (slice(None), period.start_sample, period.end_sample)
        for period in unusable_periods(events, recording.montage.rate_hz, length)
    ]
    for outage in outages_of(events, length):
        if outage.channel in names:
            row = names.index(outage.channel)
            spans.append((slice(row, row + 1), outage.start_sample, outage.end_sample))

    def read(start: int, stop: int) -> Samples:
        samples, start = recording.read(start, stop), max(start, 0)
        for rows, first, end in spans:
            if first < stop and end > start:
                samples[rows, max(first - start, 0) : end - start] = np.nan
        return samples

    return replace(recording, read=read)
