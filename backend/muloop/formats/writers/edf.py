"""The writer of EDF+, through edfio. It holds a run's 16-bit samples in memory."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from muloop.core.base import Bools, Floats, Progress
from muloop.core.errors import listing
from muloop.core.montage import Channel
from muloop.core.recording import Marker, Recording
from muloop.formats.readers.paging import block_samples
from muloop.formats.writers.run_metadata import ExportedRun, distinct, in_ascii

_STEPS = 65535
_MAX_VALUE = 9_999_999
"""The header has eight characters for it, and its sign."""
_MAX_RECORD_S = 60


def write_edf(path: Path, run: ExportedRun, recording: Recording, progress: Progress) -> list[str]:
    """Write a run as EDF+, and return notes on what the format could not keep."""
    import edfio

    montage = recording.montage
    # A record holds a whole number of samples in a whole number of seconds.
    rate = max(Fraction(montage.rate_hz).limit_denominator(_MAX_RECORD_S), Fraction(1, _MAX_RECORD_S))
    padding = -recording.n_samples % rate.numerator
    least, most = _ranges(recording)
    low, high = np.clip(least, -_MAX_VALUE, _MAX_VALUE - 1), np.clip(most, 1 - _MAX_VALUE, _MAX_VALUE)
    digital, lost = _digitised(recording, low, high, padding, progress)

    # The recording's own marks of lost samples are found again here, with those that a crash left out.
    markers = [marker for marker in recording.markers if marker.label != "BAD_lost"]
    markers += _lost_markers(lost, montage.names, recording.n_samples)
    markers += [Marker(0, 0, flag) for flag in run.marks]
    if padding:
        markers.append(Marker(recording.n_samples, padding, "BAD_ACQ_SKIP"))
    labels = distinct(map(_label, montage.channels), max_length=16)
    # MNE reads LABEL@@CHANNEL as an annotation of that one channel.
    markers += [
        replace(outage, label=f"{outage.label}@@{labels[row].replace('@@', '@ @')}")
        for row, status in run.channel_status.items()
        for outage in status.outages
    ]
    started = run.recorded_at.astimezone().replace(microsecond=0) if run.recorded_at else None
    edfio.Edf(
        [
            edfio.EdfSignal.from_digital(
                digital[row],
                # As a float, the rate can fail edfio's test that the records come out even.
                cast(float, rate),
                label=labels[row],
                physical_dimension="" if channel.kind == "misc" else "uV",
                physical_range=(float(low[row]), float(high[row])),
            )
            for row, channel in enumerate(montage.channels)
        ],
        patient=edfio.Patient(code=run.subject_label),
        recording=edfio.Recording(
            startdate=started.date() if started else None, equipment_code="muloop", additional=run.marks
        ),
        starttime=started.time() if started else None,
        data_record_duration=rate.denominator,
        annotations=[
            edfio.EdfAnnotation(
                float(m.onset_sample / rate), float(m.length_samples / rate) or None, _printable(m.label)
            )
            for m in markers
        ],
    ).write(path)

    volts = [row for row, channel in enumerate(montage.channels) if channel.kind != "misc"]
    remarks = []
    if volts:
        error_uv = (high - low)[volts].max() / _STEPS / 2
        remarks.append(f"Rounding to 16 bits moved a sample by up to {error_uv:.2g} µV.")
    if clipped := [labels[row] for row in np.flatnonzero((least < low) | (most > high))]:
        remarks.append(f"Values beyond ±{_MAX_VALUE:,} were clipped in {listing(clipped)}.")
    if lost:
        remarks.append("Lost samples repeat the last good value, and are annotated as lost.")
    if padding:
        remarks.append(f"{padding} samples, annotated BAD_ACQ_SKIP, fill the last record.")
    if not math.isclose(rate, montage.rate_hz):
        remarks.append(f"The rate of {montage.rate_hz:.9g} Hz is given as {float(rate):.9g} Hz.")
    return remarks


def _ranges(recording: Recording) -> tuple[Floats, Floats]:
    """Return whole numbers below and above each channel's values."""
    n_channels = len(recording.montage.channels)
    least, most = np.full(n_channels, np.inf), np.full(n_channels, -np.inf)
    for block in recording.blocks(block_samples(n_channels)):
        known = np.isfinite(block)
        least = np.minimum(least, block.min(axis=1, where=known, initial=np.inf))
        most = np.maximum(most, block.max(axis=1, where=known, initial=-np.inf))
    least = np.floor(np.where(np.isfinite(least), least, 0))
    return least, np.maximum(np.ceil(most), least + 1)


def _digitised(
    recording: Recording, low: Floats, high: Floats, padding: int, progress: Progress
) -> tuple[NDArray[np.int16], dict[int, Bools]]:
    """Return the 16-bit samples, and a mask of the lost samples for each row that has any."""
    digital = np.zeros((len(low), recording.n_samples + padding), np.int16)
    lost: dict[int, Bools] = {}
    start = 0
    for block in recording.blocks(block_samples(len(low))):
        stop, known = start + block.shape[1], np.isfinite(block)
        shares = (np.where(known, block, 0) - low[:, None]) / (high - low)[:, None]
        digital[:, start:stop] = np.round(np.clip(shares, 0, 1) * _STEPS) - 32768
        for row in np.flatnonzero(~known.all(axis=1)).tolist():
            lost.setdefault(row, np.zeros(recording.n_samples, bool))[start:stop] = ~known[row]
        start = stop
        progress(stop / recording.n_samples)
    for row, missing in lost.items():
        for first, end in _segments(missing):
            digital[row, first:end] = digital[row, first - 1 if first else min(end, recording.n_samples - 1)]
    digital[:, start:] = digital[:, start - 1 : start]
    return digital, lost


def _lost_markers(lost: dict[int, Bools], names: tuple[str, ...], n_samples: int) -> Iterator[Marker]:
    everywhere = np.full(n_samples, len(lost) == len(names))
    for missing in lost.values():
        everywhere &= missing
    yield from (Marker(first, end - first, "BAD_lost") for first, end in _segments(everywhere))
    for row, missing in lost.items():
        alone = _segments(missing & ~everywhere)
        yield from (Marker(first, end - first, f"lost/{names[row]}") for first, end in alone)


def _segments(flags: Bools) -> Iterator[tuple[int, int]]:
    """Return the start and stop of each segment in which the flags are true."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(edges[::2], edges[1::2], strict=True)


def _label(channel: Channel) -> str:
    """Return a label that starts with the channel's kind where needed, since EDF has no field for it."""
    name, kind = in_ascii(channel.name) or "Ch", channel.kind.upper()
    is_reserved = name.casefold().startswith(("edf annotations", "status", "trigger"))
    return name if (kind == "EEG" or name.upper().startswith(kind)) and not is_reserved else f"{kind} {name}"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)
