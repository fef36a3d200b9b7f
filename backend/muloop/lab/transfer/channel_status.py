"""What an export says about a run's bad channels and unusable signal."""

from collections.abc import Collection, Sequence

from muloop.analysis.outages import Outage, UnusablePeriod, outages_of, unusable_periods
from muloop.core.events import Event
from muloop.core.recording import Marker, Recording
from muloop.formats.writers.run_metadata import UNUSABLE, ChannelStatus


def signal_annotations(
    recording: Recording, events: Sequence[Event], decoded: Collection[str]
) -> tuple[dict[int, ChannelStatus], list[Marker]]:
    """Return the status of each channel that was decoded or out, by row, and markers of unusable signal."""
    outages = outages_of(events, recording.n_samples)
    unusable = unusable_periods(events, recording.montage.rate_hz, recording.n_samples)
    statuses = {}
    for row, name in enumerate(recording.montage.names):
        own = [outage for outage in outages if outage.channel == name]
        if own or name in decoded:
            statuses[row] = _status(recording, own, unusable)
    return statuses, [Marker(period.start_sample, _length(period), UNUSABLE) for period in unusable]


def _status(
    recording: Recording, outages: Sequence[Outage], unusable: Sequence[UnusablePeriod]
) -> ChannelStatus:
    if not outages:
        return ChannelStatus(bad=False)
    out, rate_hz = sum(map(_length, outages)), recording.montage.rate_hz
    # A cap that is taken off must not make every channel bad for the time before that.
    usable = recording.n_samples - sum(map(_length, unusable))
    out_while_usable = out - sum(_overlap(outage, period) for outage in outages for period in unusable)
    causes = ", ".join(dict.fromkeys(outage.cause for outage in outages))
    return ChannelStatus(
        bad=2 * out_while_usable >= usable,
        description=(
            f"Out for {out / rate_hz:.1f} s of {recording.n_samples / rate_hz:.1f} s ({causes}), "
            f"first at {outages[0].start_sample / rate_hz:.1f} s."
        ),
        outages=tuple(Marker(o.start_sample, _length(o), f"outage/{o.cause}") for o in outages),
    )


def _length(span: Outage | UnusablePeriod) -> int:
    return span.end_sample - span.start_sample


def _overlap(outage: Outage, period: UnusablePeriod) -> int:
    return max(0, min(outage.end_sample, period.end_sample) - max(outage.start_sample, period.start_sample))
