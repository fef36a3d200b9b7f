"""The notes of `evaluate` on bad channels and unusable runs."""

from collections.abc import Iterable

from muloop.core.bad_channels import BadChannel
from muloop.core.events import ChannelsChanged
from muloop.core.recording import Recording


def signal_notes(
    label: str, recording: Recording, changes: Iterable[ChannelsChanged], no_accuracy_reason: str | None
) -> list[str]:
    """Return a sentence for each channel that was left out of a run, and for a run with no accuracy."""
    first: dict[str, BadChannel] = {}
    since: dict[str, int] = {}
    samples_out: dict[str, int] = {}
    for change in (*changes, ChannelsChanged(sample=recording.n_samples, bad=())):
        now = {channel.name: channel for channel in change.bad}
        for name in since.keys() - now.keys():
            samples_out[name] = samples_out.get(name, 0) + change.sample - since.pop(name)
        for name, channel in now.items():
            first.setdefault(name, channel)
            since.setdefault(name, channel.since_sample)
    rate_hz = recording.montage.rate_hz
    notes = [
        f"{label}: {channel.problem} It was left out for {samples_out[name] / rate_hz:.0f} s, "
        f"first at {channel.since_sample / rate_hz:.0f} s."
        for name, channel in first.items()
    ]
    return [*notes, f"{label}: {no_accuracy_reason}"] if no_accuracy_reason else notes
