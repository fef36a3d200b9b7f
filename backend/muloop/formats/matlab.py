"""Loading MATLAB files within the size limit."""

import struct
import zlib
from pathlib import Path
from typing import Any

from muloop.core.errors import MuloopError
from muloop.formats.guards import MOST_BYTES_IN_MEMORY, check_promise, check_size

_HEADER_BYTES = 128
_COMPRESSED = 15


def load_variables(path: Path) -> dict[str, Any]:
    """A file's variables by name, with structs as dicts."""
    from scipy.io import loadmat

    check_size(path.name, _unpacked_bytes(path), MOST_BYTES_IN_MEMORY)
    with path.open("rb") as file:
        variables = loadmat(file, simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _unpacked_bytes(path: Path) -> int:
    total = 0
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if header.startswith(b"MATLAB 7.3"):
            raise MuloopError(f"{path.name} is in MATLAB's version 7.3 format; save it again with -v7.")
        tag = struct.Struct({b"IM": "<II", b"MI": ">II"}[header[-2:]])
        while len(content := file.read(tag.size)) == tag.size:
            kind, size = tag.unpack(content)
            end = file.tell() + size
            check_promise(path, end)
            if kind == _COMPRESSED:
                _, size = tag.unpack(zlib.decompressobj().decompress(file.read(min(size, 4096)), tag.size))
            elif size == 0:
                raise ValueError("an empty variable")
            total += size
            file.seek(end)
    return total
