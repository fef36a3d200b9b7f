"""The base class of motor imagery decoders. It is public: docs/python.md says what is promised."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from muloop.core.base import Arrays, Bools, Floats, Ints, Side
from muloop.core.cues import Contrast
from muloop.core.montage import Montage


@dataclass(frozen=True)
class DecoderSetup:
    """The channels, window timing and classes of a run, which a decoder is given when the run starts."""

    montage: Montage
    """The channels to decode, in the order of a block's rows."""
    window_samples: int
    hop_s: float
    """From the end of one window to the end of the next."""
    contrast: Contrast
    """Its `positive` and `negative` are the two commands."""
    hand: Side = "right"
    """The subject's dominant hand."""
    adapt_bias: bool = True
    """Whether a calibrated classifier may follow drift, which needs no labels."""


class ImageryDecoder(ABC):
    """A motor imagery decoder, which classifies each window of EEG as one of two classes.

    It is never told the cues or phases. It gets labels only through `learn`, once their trial is over. The
    constructor raises `MuloopError` for a montage or a rate that it cannot work with.
    """

    smoothing_s: float = 0.0
    """The engine averages the evidence over this long before it votes."""

    def __init__(self, setup: DecoderSetup) -> None:
        self.setup = setup

    @abstractmethod
    def observe(self, block: Floats, ends: Ints, usable: Bools) -> Floats:
        """Take the next samples and return the features of the windows that end in them.

        `block` is (n_channels, n_samples): finite µV, high-passed, with blinks cancelled and bad channels
        estimated. Window i ends just before `block[:, ends[i]]`, so `ends` lie in 1..n_samples; there is at
        least one. `usable[i]` is false for a window that is incomplete or holds a gap, a gross artefact or a
        new fault: its features must be finite, but it must not move any running mean. Returns
        (n_windows, ...).
        """

    @property
    @abstractmethod
    def ready(self) -> bool:
        """Whether it can classify. Until then `LabelFreeRule` gives the feedback."""

    @property
    def trained(self) -> bool:
        """Whether it has learned both classes from this subject. With a prior it is ready before that."""
        return self.ready

    @abstractmethod
    def evidence(self, features: Floats) -> Floats:
        """Return the log odds of the positive class, (n_windows,). It is called only when `ready`."""

    @abstractmethod
    def learn(self, features: Floats, positive: Bools) -> None:
        """Learn from a finished trial's usable windows: in time order, about ten a second, of any classes."""

    @abstractmethod
    def state(self) -> Arrays:
        """Return a copy of all that carries over to the next run. Its size must not grow without bound."""

    @abstractmethod
    def restore(self, state: Arrays) -> None:
        """Load a `state` that was saved with the same channels and rate."""
