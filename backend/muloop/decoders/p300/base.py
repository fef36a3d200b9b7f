"""The base class of P300 decoders."""

from abc import ABC, abstractmethod

import numpy as np

from muloop.core.base import Arrays, Bools, Floats
from muloop.core.errors import MuloopError
from muloop.core.montage import Montage
from muloop.decoders.p300.likelihood import held_out_folds, likelihood_line
from muloop.dsp.epochs import EPOCH_POINTS

MEMORY_EPOCHS = 3600
"""A decoder is fitted to this many of the latest epochs: 24 minutes of flashes at the usual pace."""
MIN_EPOCHS_PER_CLASS = 10

_WEIGHT = "weights."


class FlashDecoder(ABC):
    """A P300 decoder, which scores how much more likely an epoch is after a target than after a non-target.

    A subclass gives `fit` and `apply`; this class keeps the training data, calibrates the scores and saves
    the state. Epochs are finite µV from the epoch cutter, (n_epochs, n_channels, EPOCH_POINTS). Labels come
    only through `learn`.
    """

    def __init__(self, montage: Montage) -> None:
        self.montage = montage
        self._epochs = np.empty((0, len(montage.channels), EPOCH_POINTS), dtype=np.float32)
        self._targets: Bools = np.empty(0, dtype=bool)
        self._weights: Arrays = {}
        self._line: Floats = np.zeros(2)
        self._covariance: Floats | None = None
        self.alive: Bools = np.zeros(len(montage.channels), dtype=bool)
        """The channels that have carried a signal during its training. The engine sets it."""

    def prepare(self, epochs: Floats) -> Floats:
        """Preprocess epochs in a way that needs no training and keeps their shape.

        Each epoch passes through it once, before all else.
        """
        return epochs

    @abstractmethod
    def fit(self, epochs: Floats, targets: Bools) -> Arrays:
        """Return weights fitted to epochs in time order, with both classes among them.

        It must be deterministic and keep no state.
        """

    @abstractmethod
    def apply(self, weights: Arrays, epochs: Floats) -> Floats:
        """Return an output for each epoch by itself, higher for targets, on a like scale in every fit."""

    @property
    def ready(self) -> bool:
        """Whether it has learned enough to score."""
        return bool(self._weights)

    def learn(self, epochs: Floats, targets: Bools) -> None:
        """Add the usable epochs of a finished selection or run, in time order, and fit again.

        Epochs that are all of one class are refused, and nothing changes.
        """
        self._check(epochs)
        if targets.all() or not targets.any():
            missing = "non-target" if targets.any() else "target"
            raise MuloopError(
                f"None of the {len(targets)} usable flashes to learn from is a {missing}; "
                "calibrate on a run in which the subject attends to one named image."
            )
        known = np.concatenate([self._epochs, self.prepare(epochs[-MEMORY_EPOCHS:])], dtype=np.float32)
        known = known[-MEMORY_EPOCHS:]
        labels = np.concatenate([self._targets, targets], dtype=bool)[-MEMORY_EPOCHS:]
        if min(labels.sum(), (~labels).sum()) >= MIN_EPOCHS_PER_CLASS:
            self._weights, self._line = self._calibrated_fit(known.astype(np.float64), labels)
        self._epochs, self._targets, self._covariance = known, labels, None

    def channel_covariance(self) -> Floats | None:
        """Return the channels' covariance in the training epochs, or None if there are none."""
        if self._covariance is None and len(self._epochs):
            signal = self._epochs.swapaxes(0, 1).reshape(self._epochs.shape[1], -1).astype(np.float64)
            self._covariance = signal @ signal.T / signal.shape[1]
        return self._covariance

    def check_ready(self) -> None:
        """Refuse a decoder that has not learned enough to score."""
        if not self.ready:
            raise MuloopError(
                f"The decoder has learned from {self._targets.sum()} target and {(~self._targets).sum()} "
                f"non-target flashes and needs {MIN_EPOCHS_PER_CLASS} of each; calibrate before choosing."
            )

    def score(self, epochs: Floats) -> Floats:
        """Return natural log-likelihood ratios of target to non-target, (n_epochs,). It changes no state."""
        self.check_ready()
        self._check(epochs)
        if not len(epochs):
            return np.empty(0)
        slope, intercept = self._line
        return np.asarray(slope * self.apply(self._weights, self.prepare(epochs)) + intercept)

    def state(self) -> Arrays:
        """Return a copy of all that carries over to the next run. Its size is bounded."""
        state: Arrays = {
            "epochs": self._epochs,
            "targets": self._targets,
            "line": self._line,
            "alive": self.alive,
        }
        state |= {_WEIGHT + name: array for name, array in self._weights.items()}
        return {name: np.array(array) for name, array in state.items()}

    def restore(self, state: Arrays) -> None:
        """Load a `state` that this kind of decoder saved with the same channels, at any sampling rate."""
        weights = {
            name.removeprefix(_WEIGHT): np.array(state[name]) for name in state if name.startswith(_WEIGHT)
        }
        try:
            epochs, targets, line = (np.array(state[name]) for name in ("epochs", "targets", "line"))
            self._check(epochs)
            if weights:
                self.apply(weights, epochs[:1].astype(np.float64))
        except (KeyError, ValueError) as error:
            raise MuloopError(
                "The stored model is damaged or was made by another decoder; calibrate again."
            ) from error
        self._epochs, self._targets, self._line, self._weights = epochs, targets, line, weights
        self._covariance = None
        # 0.1.0 kept no such list, but its epochs are zero on a dead channel.
        self.alive = np.array(state["alive"] if "alive" in state else epochs.any(axis=(0, 2)))

    def _calibrated_fit(self, epochs: Floats, targets: Bools) -> tuple[Arrays, Floats]:
        held_out = np.full(len(targets), np.nan)
        for training, testing in held_out_folds(targets):
            held_out[testing] = self.apply(self.fit(epochs[training], targets[training]), epochs[testing])
        scored = ~np.isnan(held_out)
        return self.fit(epochs, targets), likelihood_line(held_out[scored], targets[scored])

    def _check(self, epochs: Floats) -> None:
        if epochs.shape[1:] != self._epochs.shape[1:]:
            raise MuloopError(
                f"The decoder takes epochs of {self._epochs.shape[1]} channels and {EPOCH_POINTS} points, "
                f"not of shape {epochs.shape[1:]}; use the channels that it was calibrated with."
            )
        if not np.isfinite(epochs).all():
            raise MuloopError("Some epochs hold lost samples; leave the unusable ones out.")
