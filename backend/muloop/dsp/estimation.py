"""The estimation of missing channels from the good ones, by the channels' usual covariance."""

from functools import cached_property

import numpy as np

from muloop.core.base import Bools, Floats
from muloop.core.montage import Montage
from muloop.dsp.block_filters import BlockFilters
from muloop.dsp.filters import Filter, band_pass_within, high_pass, low_pass
from muloop.dsp.ten_ten import grid_position

BAND_HZ = (8.0, 30.0)
MEMORY_S = 60.0
KNOWN_AFTER_S = 3.0
"""With less signal than this, the electrodes' positions stand in for the covariance."""
_UPDATE_S = 1.0
_RIDGE = 1e-3
_REACH = 5.0
"""The distance, in steps of the 10-10 grid, at which the shared part of two channels has fallen to 1/e."""
_UNSHARED = 0.05
_UNKNOWN_CORRELATION = 0.6
_NOISE_CORNER_HZ = 12.0


def regression(covariance: Floats, missing: Bools, share: float = 0.0) -> tuple[Floats, Floats]:
    """Return the matrix that estimates all channels from the good ones, and the covariance of its error.

    Both are (n_channels, n_channels). With the good rows g and the missing rows b, and no `share`:

        B = R_bg R_gg⁻¹        S = R_bb - B R_gb

    `share` is how much of each missing channel a new average reference has added to the good ones.
    """
    observed = (np.eye(len(missing)) + share * missing)[~missing]
    among_good = observed @ covariance @ observed.T
    # An average reference or a bridge between electrodes leaves the good channels' covariance singular.
    loaded = among_good + np.diag(_RIDGE * among_good.diagonal() + 1e-12)
    weights = np.linalg.solve(loaded, observed @ covariance).T
    if not share:
        weights[~missing] = np.eye(len(observed))
    matrix = np.zeros(covariance.shape)
    matrix[:, ~missing] = weights
    error = np.eye(len(missing)) - weights @ observed
    return matrix, error @ covariance @ error.T


def completed(covariances: Floats, usual: Floats, missing: Bools) -> Floats:
    """Return windows' covariances with the missing channels' entries estimated from the good ones'."""
    matrix, error = regression(usual, missing)
    return np.asarray(matrix @ covariances @ matrix.T + error)


def covariance_by_position(montage: Montage, power: float) -> Floats:
    """Return a typical covariance of EEG channels, in which near electrodes are more alike."""
    places = np.array([grid_position(name) or (np.nan, np.nan) for name in montage.names])
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    if np.isnan(distances).any():
        shared = np.full(distances.shape, _UNKNOWN_CORRELATION)
    else:
        shared = (1 - _UNSHARED) * np.exp(-((distances / _REACH) ** 2))
    np.fill_diagonal(shared, 1.0)
    return power * shared


def _error_factor(error: Floats) -> Floats:
    """Return the matrix that gives unit noise this covariance."""
    values, vectors = np.linalg.eigh(error)
    return np.asarray((vectors * np.sqrt(values.clip(0))) @ vectors.T)


class ChannelEstimator:
    """A stage that replaces missing channels of a stream, and follows the channels' covariance at 8-30 Hz.

    It adds noise of the size of the estimate's error. Without that a channel would be an exact mix of the
    others, with too little power, which no decoder has seen. The noise is the same in every run.
    """

    def __init__(self, montage: Montage) -> None:
        self._montage, rate_hz = montage, montage.rate_hz
        n_channels = len(montage.channels)
        self._sections = band_pass_within(BAND_HZ, rate_hz, order=2)
        self._band = BlockFilters(self._sections)
        self._blocks: list[Floats] = []
        self._samples = 0
        self._all_clean = True
        self._solved_for: tuple[bytes, float] | None = None
        self._matrices = np.empty((n_channels, 2 * n_channels))
        self.covariance: Floats = np.zeros((n_channels, n_channels))
        self.weight_s = 0.0
        """How much signal the covariance rests on."""

    def estimate(self, eeg: Floats, missing: Bools, share: float) -> Floats:
        """Return the next block, (n_channels, n_samples), with its missing rows replaced."""
        known = self.weight_s >= KNOWN_AFTER_S
        if not known or self._solved_for != (missing.tobytes(), share):
            self._solved_for = (missing.tobytes(), share) if known else None
            matrix, error = regression(
                self.covariance if known else self._guess(eeg, missing), missing, share
            )
            self._matrices = np.hstack([matrix, _error_factor(error)])
        return np.asarray(self._matrices @ np.concatenate([eeg, self._noise(eeg.shape)]))

    def follow(self, eeg: Floats, clean: bool, estimated: bool) -> None:
        """Take the next block as the decoder gets it. A second that is not all `clean` is ignored."""
        self._blocks.append(eeg)
        self._samples += eeg.shape[1]
        self._all_clean &= clean
        if not estimated:
            self._solved_for = None
        if self._samples < _UPDATE_S * self._montage.rate_hz:
            return
        signal = self._band(np.concatenate(self._blocks, axis=1))[:, 0]
        if self._all_clean:
            seconds = self._samples / self._montage.rate_hz
            self.weight_s = min(self.weight_s + seconds, max(MEMORY_S, seconds))
            second = signal @ signal.T / self._samples
            self.covariance = self.covariance + (second - self.covariance) * seconds / self.weight_s
        self._blocks, self._samples, self._all_clean = [], 0, True

    @cached_property
    def _noise(self) -> "_Noise":
        return _Noise(self._montage, self._sections)

    def _guess(self, eeg: Floats, missing: Bools) -> Floats:
        if self.weight_s:
            power = self.covariance.diagonal()[~missing]
        else:
            power = (Filter(self._sections)(eeg[~missing]) ** 2).mean(axis=1)
        return covariance_by_position(self._montage, float(np.median(power)))


class _Noise:
    """Seeded noise with a spectrum that falls as EEG's does, and unit power in a band."""

    def __init__(self, montage: Montage, band: Floats) -> None:
        rate_hz = montage.rate_hz
        falling = low_pass(min(_NOISE_CORNER_HZ, rate_hz / 4), rate_hz, order=1)
        shape = np.concatenate([falling, high_pass(1.0, rate_hz, order=1)])
        impulse = np.eye(1, montage.samples(1.0) + 1, 1)
        self._gain = 1 / np.linalg.norm(Filter(np.concatenate([shape, band]))(impulse))
        self._filter, self._rng = BlockFilters(shape), np.random.default_rng(0)

    def __call__(self, shape: tuple[int, ...]) -> Floats:
        return np.asarray(self._gain * self._filter(self._rng.standard_normal(shape))[:, 0])
