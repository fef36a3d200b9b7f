"""The contract of every source."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from muloop.core.base import Samples
from muloop.core.cues import Intent
from muloop.core.montage import Montage


@dataclass(frozen=True)
class Prompt:
    """What the scene asks of the subject now. Only a simulated subject needs telling."""

    intent: Intent | None = None
    attended_flashes: tuple[int, ...] = ()
    """Onset samples of flashes of the attended image, each given once, up to 200 ms late."""


class Source(ABC):
    """An open stream of samples. Opening raises `MuloopError` with advice; one thread reads and closes it."""

    montage: Montage

    live: bool = False
    """A live source sets its own pace and cannot wait. Any other gives samples as fast as it is read."""

    trouble: str | None = None
    """While a live source is silent or reconnecting, a sentence that says so."""

    @abstractmethod
    def read(self, prompt: Prompt) -> Samples | None:
        """The next samples, or None at the end. A live source waits up to 50 ms, then may return none."""

    def close(self) -> None:  # noqa: B027 - most sources hold nothing to release
        """Release the device."""
