"""The estimation of bad channels in the epochs after flashes."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np

from muloop.core.base import Bools, Floats, Samples
from muloop.core.montage import Montage
from muloop.dsp.channel_monitor import STEP_S
from muloop.dsp.electrodes import Electrodes
from muloop.dsp.estimation import covariance_by_position, regression

_REMEMBERED_S = 30.0
"""Longer than an epoch can wait to be cut."""


@dataclass(frozen=True)
class _Fault:
    """A step in which some electrode was out, or nothing could be decoded."""

    end_sample: int
    out: Bools
    problem: str | None
    came_averaged: bool


class EpochRepair:
    """Turns the electrodes' epochs into those of the decoded channels, with the bad ones estimated.

    The electrodes are judged in steps at fixed samples, so an epoch is the same whenever it is cut.
    """

    def __init__(
        self,
        electrodes: Electrodes,
        decoded: Montage,
        epoch_samples: int,
        learned_covariance: Callable[[], Floats | None],
    ) -> None:
        """`learned_covariance` gives the channels' covariance in the decoder's training epochs, if any."""
        self._electrodes, self._decoded = electrodes, decoded
        self._epoch_samples, self._learned_covariance = epoch_samples, learned_covariance
        self._step_samples = max(1, decoded.samples(STEP_S))
        self._rest: Samples | None = None
        self._watched = 0
        self._faults: deque[_Fault] = deque(maxlen=ceil(_REMEMBERED_S / STEP_S))

    def watch(self, samples: Samples) -> Iterator[int]:
        """Judge the next samples of the whole montage, and yield the sample at which each step ends."""
        electrodes = self._electrodes
        samples = samples if self._rest is None else np.concatenate([self._rest, samples], axis=1)
        whole = samples.shape[1] - samples.shape[1] % self._step_samples
        self._rest = samples[:, whole:].copy()
        for start in range(0, whole, self._step_samples):
            electrodes.watch(samples[:, start : start + self._step_samples])
            self._watched += self._step_samples
            if electrodes.problem or electrodes.out.any():
                self._faults.append(
                    _Fault(self._watched, electrodes.out, electrodes.problem, electrodes.came_averaged)
                )
            yield self._watched

    def problem_at(self, onset: int) -> str | None:
        """Return why nothing could be decoded during the epoch at an onset, if that was so."""
        return next((fault.problem for fault in self._faults_at(onset) if fault.problem), None)

    def estimated_at(self, onset: int) -> frozenset[int]:
        """Return the decoded channels that are estimated in the epoch at an onset."""
        return frozenset(np.flatnonzero(self._electrodes.missing(self._out_at(onset))).tolist())

    def __call__(self, onset: int, signal: Floats, spoiled: Bools) -> Floats | None:
        """Return an epoch's decoded channels, or None if it is unusable."""
        electrodes, faults = self._electrodes, self._faults_at(onset)
        out = self._out_at(onset)
        missing = electrodes.missing(out)
        out |= spoiled
        if any(fault.problem for fault in faults) or (electrodes.missing(out) != missing).any():
            return None
        if out.any() and not electrodes.enough(out):
            return None
        derivation, share = electrodes.derivation(out, any(fault.came_averaged for fault in faults))
        if derivation is not None:
            signal = derivation @ signal
        if missing.any():
            return np.asarray(regression(self._covariance(), missing, share)[0] @ signal)
        return signal

    def _out_at(self, onset: int) -> Bools:
        out = np.zeros_like(self._electrodes.out)
        for fault in self._faults_at(onset):
            out |= fault.out
        return out

    def _faults_at(self, onset: int) -> list[_Fault]:
        if not self._faults or self._faults[-1].end_sample <= onset:
            return []
        return [fault for fault in self._faults if onset < fault.end_sample <= onset + self._epoch_samples]

    def _covariance(self) -> Floats:
        learned = self._learned_covariance()
        return covariance_by_position(self._decoded, 1.0) if learned is None else learned
