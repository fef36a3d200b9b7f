"""BrainVision, the format of muloop's own recordings.

It is read here, not by MNE, so that a recording cut off by a crash opens, and so that a header cannot name a
file outside its own folder.
"""

import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from muloop.core.errors import MuloopError, NotFoundError
from muloop.core.montage import ChannelKind
from muloop.core.recording import Marker, Recording
from muloop.formats.channels import check_channel_count, montage_of
from muloop.formats.paging import paged

_TYPES = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}
_MICROVOLTS = {"": 1.0, "µv": 1.0, "μv": 1.0, "uv": 1.0, "nv": 1e-3, "mv": 1e3, "v": 1e6}

Sections = dict[str, dict[str, str]]


def read_brainvision(path: Path) -> Recording:
    header = _sections(path.read_bytes())
    common, comment = header["common infos"], header.get("comment", {})
    n_channels = int(common["numberofchannels"])
    check_channel_count(path.name, n_channels)
    entries = [[*header["channel infos"][f"ch{row + 1}"].split(","), "", "", ""] for row in range(n_channels)]
    units = [_MICROVOLTS.get(entry[3].strip().lower()) for entry in entries]
    scales = np.array([[float(e[2] or 1) * (unit or 1)] for e, unit in zip(entries, units, strict=True)])
    kinds: list[Any] = comment.get("muloop.kinds", "").split(",")
    if len(kinds) != n_channels or not set(kinds) <= set(get_args(ChannelKind)):
        kinds = [None if unit else "misc" for unit in units]
    labels = [_unescape(entry[0]) for entry in entries]
    montage = montage_of(path.name, labels, 1e6 / float(common["samplinginterval"]), kinds)
    data = _data_file(path, header, n_channels)
    load = data.load if np.all(scales == 1) else lambda start, stop: data.load(start, stop) * scales
    return Recording(
        path.name,
        montage,
        data.n_samples,
        paged(path, n_channels, data.n_samples, load),
        _markers(sibling(path, common["markerfile"])) if common.get("markerfile") else (),
        simulated=comment.get("muloop.simulated", "").lower() == "true",
    )


def sibling(header: Path, name: str) -> Path:
    path = header.with_name(PureWindowsPath(name).name)
    if not path.is_file():
        raise NotFoundError(
            f"{header.name} needs {path.name}, which is not beside it; put them in one folder."
        )
    return path


@dataclass(frozen=True)
class _DataFile:
    path: Path
    dtype: np.dtype[Any]
    n_channels: int
    n_samples: int
    multiplexed: bool

    def load(self, start: int, stop: int) -> NDArray[Any]:
        if self.multiplexed:
            values = self._values(start * self.n_channels, (stop - start) * self.n_channels)
            return values.reshape(-1, self.n_channels).T
        firsts = range(start, self.n_channels * self.n_samples, self.n_samples)
        return np.stack([self._values(first, stop - start) for first in firsts])

    def _values(self, first: int, count: int) -> NDArray[Any]:
        return np.fromfile(self.path, self.dtype, count, offset=first * self.dtype.itemsize)


def _data_file(path: Path, header: Sections, n_channels: int) -> _DataFile:
    common = header["common infos"]
    if common.get("dataformat", "BINARY").upper() != "BINARY":
        raise MuloopError(f"{path.name} keeps its samples as text; export it again with binary samples.")
    binary = header["binary infos"]
    order = ">" if binary.get("usebigendianorder", "").upper() == "YES" else "<"
    dtype = np.dtype(order + _TYPES[binary["binaryformat"].upper()])
    data_path = sibling(path, common["datafile"])
    n_samples = data_path.stat().st_size // (dtype.itemsize * n_channels)
    multiplexed = common.get("dataorientation", "MULTIPLEXED").upper() == "MULTIPLEXED"
    return _DataFile(data_path, dtype, n_channels, n_samples, multiplexed)


def _markers(path: Path) -> tuple[Marker, ...]:
    content = path.read_bytes()
    # A last line with no ending may have been cut within a number; it is whole if it reaches its fifth field.
    whole, _, last = content.rpartition(b"\n")
    markers = []
    for entry in _sections(content if last.count(b",") >= 4 else whole).get("marker infos", {}).values():
        kind, description, position, length, *_ = [*entry.split(","), "", "", ""]
        if kind == "New Segment" and int(position) <= 1:
            continue
        label = description if kind == "Comment" else "/".join(filter(None, (kind, description)))
        # The format gives an instant the length of one sample.
        length_samples = int(length or 0) if int(length or 0) > 1 or label.startswith("BAD") else 0
        markers.append(Marker(int(position) - 1, length_samples, _unescape(label)))
    return tuple(markers)


def _sections(content: bytes) -> Sections:
    """The `key=value` lines of each section, with section names and keys in lower case."""
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    sections: Sections = {}
    section: dict[str, str] = {}
    for line in map(str.strip, re.split(r"[\r\n]+", text)):
        if line.startswith("[") and line.endswith("]"):
            section = sections.setdefault(line[1:-1].lower(), {})
        elif "=" in line and not line.startswith(";"):
            key, _, value = line.partition("=")
            section[key.strip().lower()] = value.strip()
    return sections


def _unescape(text: str) -> str:
    return text.replace("\\1", ",")
