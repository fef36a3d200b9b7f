"""The choice of decoder and channels for a run."""

from collections.abc import Sequence
from typing import Annotated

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


def decoded_rows(
    montage: Montage, asked: Sequence[str] | None, preferred: Sequence[str], model: Model | None
) -> list[int]:
    """Return the rows to decode: the model's, else those asked for, else the paradigm's preferred ones."""
    rows = None if asked is None else montage.rows(asked)
    if model is not None:
        learned = model.rows_in(montage)
        if rows is not None and set(rows) != set(learned):
            raise MuloopError(
                f"The {model.decoder} model learned from {listing(model.montage.names)}, not from "
                f"{listing(montage.pick(rows).names)}; use its channels, or start a new model."
            )
        return learned
    if rows is None:
        eeg = montage.rows_of_kind("eeg")
        found = [row for row in map(montage.find, preferred) if row is not None and row in eeg]
        rows = found if 2 * len(found) > len(preferred) else eeg[:MAX_CHANNELS]
    if not rows:
        raise MuloopError(f"None of {listing(montage.names)} is an EEG channel; name the channels to decode.")
    if len(rows) > MAX_CHANNELS:
        raise MuloopError(f"{len(rows)} channels are too many to decode; choose at most {MAX_CHANNELS}.")
    return rows
