"""The `riemann` decoder, which is the default for motor imagery."""

from functools import cache

import numpy as np

from muloop.core.base import Arrays, Bools, Floats, Ints
from muloop.decoders.imagery.base import DecoderSetup
from muloop.decoders.imagery.covariance import CovarianceDecoder
from muloop.decoders.imagery.prior import Prior, shipped_prior
from muloop.decoders.math import spd
from muloop.decoders.math.running_lda import RunningLda
from muloop.dsp.estimation import KNOWN_AFTER_S
from muloop.dsp.windows import POWER_FLOOR_UV2, BandCovariance

BAND_HZ = (8.0, 30.0)
FILTER_ORDER = 2
CENTRE_MEMORY_S = 30.0
"""Long beside a phase, or the centre would follow the imagery itself."""
CENTRE_STEP_S = 0.2
"""Windows closer together than this say nothing new about the centre."""
COMMON_POWER_VARIANCE = 4.0
"""The power of all channels together varies this many times as much as a tangent vector's other parts."""
SMOOTHING_S = 1.0
STEERING_SMOOTHING_S = 2.0
"""A steering trial has one intent, and its average starts afresh, so its first command comes no later."""


def regularised(covariances: Floats) -> Floats:
    """Return covariances that have full rank even with flat, duplicated or average-referenced channels.

    Most of the load is each channel's own variance, so that one loose electrode does not drown the others.
    """
    gains, floor = _loads(covariances.shape[-1])
    return spd.shrink(covariances * gains, 1e-5) + floor


@cache
def _loads(n_channels: int) -> tuple[Floats, Floats]:
    return 1 + 1e-3 * np.eye(n_channels), POWER_FLOOR_UV2 * np.eye(n_channels)


def _usual_shape(n_channels: int) -> Floats:
    rows, columns = spd.upper_triangle(n_channels)
    common = (rows == columns) / np.sqrt(n_channels)
    shape = np.eye(len(common)) + (COMMON_POWER_VARIANCE - 1) * np.outer(common, common)
    return np.asarray(shape / shape.diagonal().mean())


class Riemann(CovarianceDecoder):
    """Shrinkage LDA in the Riemannian tangent space, `riemann` on the command line.

    Each window's 8-30 Hz covariance C is mapped to the tangent space at a running mean R, which needs no
    labels and moves a fraction t toward C about every 0.2 s, for a memory of 30 s:

        R       ←  R^½ (R^-½ C R^-½)^t R^½
        x        = upper(log(R^-½ C R^-½))
        evidence = (m₊ - m₋)ᵀ S⁻¹ (x - (m₊ + m₋) / 2)

    `upper` takes the upper triangle, with the terms off the diagonal times √2. The class means m₊ and m₋ and
    the shrunk within-class covariance S start from a population prior, which counts for less as the subject's
    own windows come in.

    Shapes:
        block      (n_channels, n_samples)
        C and R    (n_channels, n_channels)
        features   (n_windows, n_channels (n_channels + 1) / 2)
        evidence   (n_windows,)

    References:
    - Barachant, Bonnet, Congedo and Jutten (2012). Multiclass brain-computer interface classification by
      Riemannian geometry. IEEE Transactions on Biomedical Engineering 59(4), 920-928. It is the source of the
      tangent space features.
    """

    def __init__(self, setup: DecoderSetup, prior: Prior | None = None) -> None:
        """`prior` takes the place of the one that is shipped."""
        super().__init__(setup)
        self.smoothing_s = STEERING_SMOOTHING_S if setup.contrast.name == "left-right" else SMOOTHING_S
        n_channels = len(setup.montage.channels)
        self._covariances = BandCovariance(
            BAND_HZ, n_channels, setup.montage.rate_hz, setup.window_samples, FILTER_ORDER
        )
        self._stride = max(1, round(CENTRE_STEP_S / setup.hop_s))
        self._windows_seen = 0
        self._set_centre(np.eye(n_channels))
        self._centre_weight_s = 0.0
        prior_means = (prior or shipped_prior()).class_means(setup.montage, setup.contrast)
        self._lda = RunningLda(n_channels * (n_channels + 1) // 2, prior_means, _usual_shape(n_channels))

    def observe(self, block: Floats, ends: Ints, usable: Bools) -> Floats:
        covariances = regularised(self._completed(self._covariances(block, ends)))
        first_due = -self._windows_seen % self._stride
        self._windows_seen += len(ends)
        follows = self.setup.adapt_bias or not self.trained
        features, start = [], 0
        for index in range(first_due, len(ends), self._stride):
            if follows and usable[index]:
                if index > start:
                    features.append(spd.tangent_vectors(covariances[start:index], self._whitener))
                self._move_centre(covariances[index])
                start = index
        rest = spd.tangent_vectors(covariances[start:], self._whitener)
        return np.concatenate([*features, rest]) if features else rest

    def _usual_covariance(self) -> Floats | None:
        return self._centre if self._centre_weight_s >= KNOWN_AFTER_S else None

    def _move_centre(self, covariance: Floats) -> None:
        step_s = self._stride * self.setup.hop_s
        self._centre_weight_s = min(self._centre_weight_s + step_s, max(CENTRE_MEMORY_S, 2 * step_s))
        self._set_centre(spd.geodesic(self._centre, covariance, step_s / self._centre_weight_s))

    def _set_centre(self, centre: Floats) -> None:
        self._centre: Floats = centre
        self._whitener: Floats = spd.power(centre, -0.5)

    @property
    def ready(self) -> bool:
        return self._lda.ready

    @property
    def trained(self) -> bool:
        return self._lda.trained

    def evidence(self, features: Floats) -> Floats:
        return self._lda.log_odds(features)

    def learn(self, features: Floats, positive: Bools) -> None:
        self._lda.learn(features, positive)

    def state(self) -> Arrays:
        centre = {"centre": self._centre.copy(), "centre_weight_s": np.array(self._centre_weight_s)}
        return centre | self._lda.state()

    def restore(self, state: Arrays) -> None:
        self._set_centre(state["centre"].copy())
        self._centre_weight_s = float(state["centre_weight_s"])
        self._lda.restore(state)
