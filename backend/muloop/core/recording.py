from collections.abc import Callable, Iterator
from dataclasses import dataclass

from muloop.core.base import Samples
from muloop.core.montage import Montage


@dataclass(frozen=True)
class Marker:
    """An event as a file has it, before anyone has said what its label means."""

    onset_sample: int
    length_samples: int
    """Zero where the file gives no duration."""
    label: str


@dataclass(frozen=True)
class Recording:
    """Continuous EEG with its markers. Samples are read on demand, so a long file need not fit in memory."""

    name: str
    montage: Montage
    n_samples: int
    read: Callable[[int, int], Samples]
    """A copy of the samples that lie from a start up to a stop, in µV."""
    markers: tuple[Marker, ...] = ()
    notes: tuple[str, ...] = ()
    """What had to be assumed to read it, as sentences to show the user."""
    simulated: bool = False

    @classmethod
    def in_memory(
        cls, name: str, montage: Montage, samples: Samples, markers: tuple[Marker, ...] = ()
    ) -> "Recording":
        def read(start: int, stop: int) -> Samples:
            return samples[:, max(start, 0) : max(stop, 0)].copy()

        return cls(name, montage, samples.shape[1], read, markers)

    def blocks(self, length_samples: int) -> Iterator[Samples]:
        for start in range(0, self.n_samples, length_samples):
            yield self.read(start, min(start + length_samples, self.n_samples))
