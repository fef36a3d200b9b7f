"""The conditioning of raw samples into a finite, high-passed signal without hum, blinks or bad channels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from muloop.core.base import Arrays, Bools, Floats, Samples
from muloop.core.errors import listing
from muloop.core.montage import Montage
from muloop.dsp.amplitude import exceeds
from muloop.dsp.blinks import CancellerName, make_canceller, reference_row
from muloop.dsp.block_filters import BlockFilters
from muloop.dsp.bridge import Bridge
from muloop.dsp.electrodes import Electrodes
from muloop.dsp.estimation import ChannelEstimator
from muloop.dsp.filters import wide_band

ARTEFACT_UV = 500


def wide_band_signal(samples: Samples, rate_hz: float) -> Floats:
    """Return a whole signal with its gaps bridged and filtered as in a run, and nothing else done to it."""
    return BlockFilters(wide_band(rate_hz))(Bridge(len(samples))(samples))[:, 0]


@dataclass(frozen=True)
class Conditioned:
    """A block of conditioned EEG in µV, (n_channels, n_samples), with what was wrong in it."""

    eeg: Floats
    estimated: Bools | None
    """The channels that were estimated from the others, if any were."""
    doubtful: bool
    """It has a short gap, or the start of a fault. It can be decided, but is never learned from."""
    problem: str | None
    """Why nothing can be decided from this block."""


class Conditioner:
    """The preprocessing of the decoded channels.

    It bridges gaps, filters, estimates bad channels from the good ones, and cancels blinks.
    """

    def __init__(
        self, montage: Montage, decoded: Montage, rows: Sequence[int | None], canceller: CancellerName
    ) -> None:
        """`rows` has each `decoded` channel's row in the `montage`, or None if it is absent."""
        rate_hz = montage.rate_hz
        reference = None if canceller == "off" else reference_row(montage)
        self._names = np.array(decoded.names)
        self.electrodes = Electrodes(montage, decoded, rows, reference)
        self._canceller = None if reference is None else make_canceller(canceller, len(rows), rate_hz)
        self._estimator = ChannelEstimator(decoded)
        self._held_at_zero: Bools = np.zeros(len(rows), dtype=bool)
        self._version = -1

    def __call__(self, samples: Samples) -> Conditioned:
        """Condition the next raw block, which holds every channel of the montage."""
        electrodes, n_eeg = self.electrodes, len(self._names)
        signal = electrodes.watch(samples)
        if self._version != electrodes.version:
            self._version = electrodes.version
            self._derivation, self._share = electrodes.derivation(electrodes.out, electrodes.came_averaged)
            missing = electrodes.missing(electrodes.out)
            self._reference_missing = bool(missing[n_eeg:].any())
            self._missing = missing[:n_eeg] if missing[:n_eeg].any() else None
        if self._derivation is not None:
            signal = self._derivation.dot(signal)
        eeg, missing_now = signal[:n_eeg], self._missing
        if missing_now is not None and missing_now.all():
            eeg, missing_now = np.zeros_like(eeg), None
        elif missing_now is not None:
            eeg = self._estimator.estimate(eeg, missing_now, self._share)
            eeg[missing_now & self._held_at_zero] = 0
        if self._canceller:
            eeg = self._canceller(eeg, None if self._reference_missing else signal[n_eeg])
        doubtful = electrodes.has_gap or electrodes.unsettled
        problem = electrodes.problem or self._artefact(eeg)
        self._estimator.follow(eeg, not (doubtful or problem), missing_now is not None)
        return Conditioned(eeg, missing_now, doubtful, problem)

    def state(self) -> Arrays:
        """Return what a model keeps, so that a channel can be estimated from a later run's first sample."""
        return {
            "alive": self.electrodes.alive,
            "held_at_zero": self._held_at_zero & ~self.electrodes.alive,
            "covariance": self._estimator.covariance.copy(),
            "covariance_weight_s": np.array(self._estimator.weight_s),
        }

    def restore(self, state: Arrays) -> None:
        """Load a `state`, of which a model from a calibration or from 0.1.0 has only a part."""
        alive = state.get("alive", np.ones(len(self._names), dtype=bool))
        self.electrodes.restore_alive(alive)
        # 0.1.0 gave its decoders zeros for a channel that had never moved, so its models expect them.
        self._held_at_zero = state.get("held_at_zero", ~alive).copy()
        if "covariance" in state:
            self._estimator.covariance = state["covariance"].copy()
            self._estimator.weight_s = float(state["covariance_weight_s"])

    def _artefact(self, eeg: Floats) -> str | None:
        if not exceeds(eeg, ARTEFACT_UV):
            return None
        too_large = np.abs(eeg).max(axis=1) > ARTEFACT_UV
        return f"Over {ARTEFACT_UV} µV on {listing(self._names[too_large])}; look for a loose lead."
