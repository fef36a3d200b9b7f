"""The choice of decoder and channels for a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field

from muloop.core.bad_channels import Mark
from muloop.core.base import Frozen
from muloop.core.errors import MuloopError, listing
from muloop.core.events import MarkChannel
from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.dsp.blinks import DEFAULT_CANCELLER, CancellerName

MAX_CHANNELS = 32
"""A decoder's cost grows with the fourth power of its channels, and minutes of EEG cannot train more."""


class Decoding(Frozen):
    """The decoder, the channels and the blink canceller of a run."""

    decoder: str | None = Field(None, max_length=40)
    """Null takes the paradigm's default."""
    channels: tuple[Annotated[str, Field(max_length=80)], ...] | None = Field(
        None, min_length=1, max_length=512
    )
    """Null takes the model's, else the paradigm's, else the first 32 EEG channels."""
    canceller: CancellerName = DEFAULT_CANCELLER


def channel_mark(montage: Montage, channel: str, mark: Mark) -> MarkChannel:
    """Return the input that marks a channel, however its name is spelled. A missing channel is refused."""
    return MarkChannel(channel=montage.names[montage.rows([channel])[0]], mark=mark)


@dataclass(frozen=True)
class DecodedChannels:
    """The channels that a decoder gets, and where they are in the signal."""

    montage: Montage
    rows: tuple[int | None, ...]
    """None for a channel of the model that the run lacks."""

    @classmethod
    def at(cls, signal: Montage, rows: Sequence[int | None], known: Montage | None = None) -> Self:
        """Return the channels at some rows of a signal. `known` has those that are absent."""
        channels = (
            (known or signal).channels[place] if row is None else signal.channels[row]
            for place, row in enumerate(rows)
        )
        return cls(Montage(channels=tuple(channels), rate_hz=signal.rate_hz), tuple(rows))

    @property
    def present(self) -> tuple[str, ...]:
        """The names of those that the signal has."""
        return tuple(name for name, row in zip(self.montage.names, self.rows, strict=True) if row is not None)

    @property
    def remarks(self) -> tuple[str, ...]:
        """A note on the absent channels, if there are any."""
        if absent := [name for name in self.montage.names if name not in self.present]:
            return (f"This run lacks {listing(absent)}, which the model estimates from its other channels.",)
        return ()


def decoded_channels(
    montage: Montage, asked: Sequence[str] | None, preferred: Sequence[str], model: Model | None
) -> DecodedChannels:
    """Return the channels to decode: the model's, else those asked for, else the paradigm's own."""
    rows = None if asked is None else montage.rows(asked)
    if model is not None:
        learned = [row if rows is None or row in rows else None for row in model.rows_in(montage)]
        if rows is not None and not (set(rows) <= set(learned) and model.serves(learned)):
            raise MuloopError(
                f"The {model.decoder} model learned from {listing(model.montage.names)}, not from "
                f"{listing(montage.pick(rows).names)}; use its channels, or start a new model."
            )
        return DecodedChannels.at(montage, learned, model.montage)
    if rows is None:
        eeg = montage.rows_of_kind("eeg")
        found = [row for row in map(montage.find, preferred) if row is not None and row in eeg]
        rows = found if 2 * len(found) > len(preferred) else eeg[:MAX_CHANNELS]
    if not rows:
        raise MuloopError(f"None of {listing(montage.names)} is an EEG channel; name the channels to decode.")
    if len(rows) > MAX_CHANNELS:
        raise MuloopError(f"{len(rows)} channels are too many to decode; choose at most {MAX_CHANNELS}.")
    return DecodedChannels.at(montage, rows)
