"""How much of a run of muloop 0.1.0 had no usable signal. That release scored such time as wrong."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import takewhile
from statistics import fmean

from muloop.analysis.timeline import phases_of
from muloop.core.events import Event, Evidence, FlashScored

LONGEST_WINDOW_S = 1.5


def abstained_share(events: Sequence[Event], rate_hz: float) -> float | None:
    """Return the share of finished trials' cued time, or flashes, in which the decoder had no output.

    A vote that merely had no majority is no abstention. Returns None if nothing was decoded.
    """
    abstained = [*_windows(events, rate_hz), *_flashes(events)]
    return fmean(abstained) if abstained else None


def _windows(events: Sequence[Event], rate_hz: float) -> Iterator[bool]:
    evidence = [event for event in events if isinstance(event, Evidence)]
    samples = [event.sample for event in evidence]
    for phase in phases_of(events):
        if not (phase.intent and phase.finished):
            continue
        within = evidence[bisect_right(samples, phase.start_sample) : bisect_right(samples, phase.end_sample)]
        leading = list(takewhile(_is_null, within))
        # Some phases have no output until their first window is full, whatever the signal.
        if leading and leading[-1].sample - phase.start_sample <= LONGEST_WINDOW_S * rate_hz:
            yield from [False] * len(leading)
            within = within[len(leading) :]
        yield from map(_is_null, within)


def _is_null(event: Evidence) -> bool:
    return None in event.log_odds.values()


def _flashes(events: Sequence[Event]) -> Iterator[bool]:
    trial: list[bool] = []
    for event in events:
        if isinstance(event, FlashScored):
            trial.append(event.score is None)
        elif event.type == "trial":
            yield from trial if event.result.outcome != "void" else ()
            trial = []
