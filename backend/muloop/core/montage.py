"""Channels, their names and the sampling rate."""

import re
from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from muloop.core.base import Frozen
from muloop.core.errors import MuloopError, listing

ChannelKind = Literal["eeg", "eog", "emg", "misc"]

REFERENCE_SUFFIX = " (reference)"
"""It ends the name of a last channel that holds what was subtracted from the EEG channels."""
AVERAGE_REFERENCE = f"Average{REFERENCE_SUFFIX}"

_PREFIX = re.compile(r"^(eeg|eog|emg)[\s:_-]+(?=\D)", re.IGNORECASE)
_REFERENCE = re.compile(r"[\s:_-]+(ref|le|re|avg|av|a1|a2|m1|m2)$", re.IGNORECASE)
TEN_TEN_KEY = re.compile(r"(?P<row>FP|AF|FT|FC|TP|CP|PO|[NFCTPOI])(?P<place>Z|10|[1-9])")
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}


def channel_key(name: str) -> str:
    """Return a name without its case, padding, prefix and reference: `EEG c3-Ref` gives `C3`."""
    key = _REFERENCE.sub("", _PREFIX.sub("", name.strip(" .\0"))).strip(" .").upper()
    return _OLD_NAMES.get(key, key)


def tidy_name(name: str) -> str:
    """Return the usual spelling of a 10-10 position (`Fcz.` gives `FCz`); other names are only trimmed."""
    key = channel_key(name)
    return key.replace("FP", "Fp").replace("Z", "z") if TEN_TEN_KEY.fullmatch(key) else name.strip()


class Channel(Frozen):
    """One row of a signal: its name and what it measures."""

    name: str = Field(min_length=1, max_length=80)
    kind: ChannelKind = "eeg"


class Montage(Frozen):
    """The rows of a signal, and its sampling rate."""

    channels: tuple[Channel, ...] = Field(min_length=1)
    rate_hz: float = Field(gt=0)

    @classmethod
    def of_eeg(cls, names: Iterable[str], rate_hz: float) -> "Montage":
        """Return a montage whose channels are all EEG."""
        return cls(channels=tuple(Channel(name=name) for name in names), rate_hz=rate_hz)

    @property
    def names(self) -> tuple[str, ...]:
        """The channels' names, in the order of the rows."""
        return tuple(channel.name for channel in self.channels)

    def rows_of_kind(self, kind: ChannelKind) -> list[int]:
        """Return the rows of the channels of one kind."""
        return [row for row, channel in enumerate(self.channels) if channel.kind == kind]

    def find(self, name: str) -> int | None:
        """Return a channel's row, however its name is spelled, or None. An ambiguous name is refused."""
        if name in self.names:
            return self.names.index(name)
        key = channel_key(name)
        rows = [row for row, known in enumerate(self.names) if channel_key(known) == key]
        if len(rows) > 1:
            matches = listing(self.names[row] for row in rows)
            raise MuloopError(f"Channel {name} could be any of {matches}; name one of them exactly.")
        return rows[0] if rows else None

    def rows(self, names: Iterable[str]) -> list[int]:
        """Return the rows of some channels, each once. A missing channel is refused."""
        found = {name: self.find(name) for name in names}
        if missing := [name for name, row in found.items() if row is None]:
            raise MuloopError(
                f"There is no channel {listing(missing)}; choose from {listing(self.names, most=70)}."
            )
        return list(dict.fromkeys(row for row in found.values() if row is not None))

    def pick(self, rows: Iterable[int]) -> "Montage":
        """Return the montage of some rows."""
        return Montage(channels=tuple(self.channels[row] for row in rows), rate_hz=self.rate_hz)

    def samples(self, seconds: float) -> int:
        """Return the whole number of samples that is nearest to a duration."""
        return round(seconds * self.rate_hz)
