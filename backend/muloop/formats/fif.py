"""FIF, through MNE, once the file's chain of tags has been checked."""

import struct
from pathlib import Path

from muloop.core.errors import MuloopError
from muloop.formats.guards import check_promise, companion, epoched
from muloop.formats.through_mne import recording_of
from muloop.formats.units import Draft

_TAG = struct.Struct(">iiii")
_FILE_ID, _BLOCK_START, _BLOCK_END, _ROLE, _FILE_NAME = 100, 104, 105, 115, 118
_EVOKED_BLOCK, _EPOCHS_BLOCK = 104, 373
_NEXT_FILE = 2
_LONGEST_NAME = 1024


def read_fif(path: Path) -> Draft:
    import mne

    parts = [path]
    while (name := _next_part(parts[-1])) is not None:
        if (part := companion(path, name)) in parts:
            raise ValueError("the parts form a loop")
        parts.append(part)
    raw = mne.io.read_raw_fif(path, verbose="error")
    # A file's index of tags could tell MNE of parts that its chain does not show.
    if any(Path(part).resolve().parent != path.resolve().parent for part in raw.filenames):
        raise ValueError("a part lies in another folder")
    return Draft(recording_of(path, raw))


def _next_part(path: Path) -> str | None:
    """Walks a file's tags, and gives the name of the file in which the recording goes on."""
    name, role, position, depth = None, None, 0, 0
    size_bytes = path.stat().st_size
    with path.open("rb") as file:
        while 0 <= position < size_bytes:
            file.seek(position)
            kind, _, size, following = _TAG.unpack(file.read(_TAG.size))
            end = position + _TAG.size + size
            if (position == 0 and kind != _FILE_ID) or size < 0 or 0 < following < end:
                raise ValueError("not a chain of FIF tags")
            check_promise(path, end)
            if kind in (_BLOCK_START, _BLOCK_END):
                depth += 1 if kind == _BLOCK_START else -1
                if int.from_bytes(file.read(4), "big") in (_EVOKED_BLOCK, _EPOCHS_BLOCK):
                    raise epoched(path.name)
                role = None
            elif kind == _ROLE:
                role = int.from_bytes(file.read(4), "big")
            elif kind == _FILE_NAME and role in (None, _NEXT_FILE):
                name = file.read(min(size, _LONGEST_NAME)).decode("latin-1")
                companion(path, name)
            position = following or end
    if depth > 0:
        raise MuloopError(f"{path.name} is cut short; copy or export it again.")
    return name
