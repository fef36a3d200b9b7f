"""A trained decoder's state, as it is stored."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from muloop.core.base import Arrays, Side
from muloop.core.errors import MuloopError, listing
from muloop.core.montage import Montage

RATE_TOLERANCE = 0.002
"""Files round a rate, or measure it afresh each day. This much moves 30 Hz by 0.06 Hz."""


@dataclass(frozen=True)
class Model:
    """What a decoder has learned, with what it takes to use it again."""

    task: str
    decoder: str
    montage: Montage
    hand: Side
    arrays: Arrays
    recordings: frozenset[str] = frozenset()
    """Fingerprints of the recordings that it learned from."""

    def rows_in(self, montage: Montage) -> list[int | None]:
        """Return the rows of the model's channels in a signal, with None for the few that it may lack."""
        advice = "use a source like the one it learned from, or start a new model"
        if not math.isclose(montage.rate_hz, self.montage.rate_hz, rel_tol=RATE_TOLERANCE):
            raise MuloopError(
                f"The {self.decoder} model learned at {self.montage.rate_hz:g} Hz but this signal is "
                f"sampled at {montage.rate_hz:g} Hz; {advice}."
            )
        rows = [montage.find(name) for name in self.montage.names]
        if not self.serves(rows):
            missing = (name for name, row in zip(self.montage.names, rows, strict=True) if row is None)
            raise MuloopError(
                f"The {self.decoder} model needs {listing(missing)} but this signal has "
                f"{listing(montage.names)}; {advice}."
            )
        return rows

    @staticmethod
    def serves(rows: Sequence[int | None]) -> bool:
        """Return whether a model can work with these of its channels: more than half must be there."""
        return 2 * rows.count(None) < len(rows)


def nest(prefix: str, arrays: Arrays) -> Arrays:
    """Return the arrays with a prefix on their names, so that several decoders can share a model."""
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def nested(prefix: str, arrays: Arrays) -> Arrays:
    """Return the arrays that `nest` put under a prefix."""
    start = f"{prefix}."
    return {name.removeprefix(start): array for name, array in arrays.items() if name.startswith(start)}
