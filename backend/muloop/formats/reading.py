"""The one reader of EEG files."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from muloop.core.errors import MuloopError, NotFoundError, listing
from muloop.core.recording import Recording
from muloop.formats.brainvision import read_brainvision
from muloop.formats.through_mne import recording_of


def _read_edf(path: Path) -> Recording:
    import mne

    return recording_of(path, mne.io.read_raw(path, verbose="error"), 0xFFFF)


def _read_fif(path: Path) -> Recording:
    import mne

    return recording_of(path, mne.io.read_raw_fif(path, verbose="error"))


_READERS: dict[str, Callable[[Path], Recording]] = {
    ".edf": _read_edf,
    ".bdf": _read_edf,
    ".fif": _read_fif,
    ".vhdr": read_brainvision,
}
SUFFIXES = tuple(_READERS)
"""The endings of the files that can be read, in lower case."""


def read_recording(path: Path, *, rate_hz: float | None = None, unit: str | None = None) -> Recording:
    """Opens a recording. `rate_hz` and `unit` are for files that do not state their own."""
    if not path.is_file():
        raise NotFoundError(f"There is no file {path}; check its name and folder.")
    reader = _READERS.get(path.suffix.lower())
    if reader is None:
        raise MuloopError(
            f"{path.name} is not a kind of file that muloop reads; use {listing(SUFFIXES, 20)}."
        )
    if path.stat().st_size == 0:
        raise MuloopError(f"{path.name} is empty; copy or export it again.")
    try:
        with warnings.catch_warnings(action="ignore"):
            recording = reader(path)
            recording.read(recording.n_samples - 1, recording.n_samples)
    except MuloopError:
        raise
    except Exception as error:
        raise MuloopError(
            f"{path.name} is damaged or not a continuous {path.suffix} recording; export it again."
        ) from error
    if recording.n_samples == 0:
        raise MuloopError(f"{path.name} holds no samples; choose another recording.")
    inside = (marker for marker in recording.markers if 0 <= marker.onset_sample < recording.n_samples)
    return replace(recording, markers=tuple(sorted(inside, key=lambda marker: marker.onset_sample)))
