"""Band covariances, re-centred without labels, in tangent space, with shrinkage LDA."""

import numpy as np

from muloop.core.base import Arrays, Bools, Floats, Ints
from muloop.decoders import spd
from muloop.decoders.imagery import DecoderSetup, ImageryDecoder
from muloop.dsp.windows import POWER_FLOOR_UV2, BandCovariance

BAND_HZ = (8.0, 30.0)
CENTRE_MEMORY_S = 60.0


class Riemann(ImageryDecoder):
    smoothing_s = 1.0

    def __init__(self, setup: DecoderSetup) -> None:
        super().__init__(setup)
        n_channels = len(setup.montage.channels)
        size = n_channels * (n_channels + 1) // 2
        self._covariances = BandCovariance(BAND_HZ, n_channels, setup.montage.rate_hz, setup.window_samples)
        self._centre: Floats = np.eye(n_channels)
        self._seen = 0
        self._counts: Floats = np.zeros(2)
        self._sums: Floats = np.zeros((2, size))
        self._products: Floats = np.zeros((size, size))
        self._weights: Floats = np.zeros(size)
        self._bias = 0.0

    def observe(self, block: Floats, ends: Ints, usable: Bools) -> Floats:
        covariances = spd.shrink(self._covariances(block, ends), 0.01)
        covariances += POWER_FLOOR_UV2 * np.eye(len(block))
        if n_usable := int(usable.sum()):
            self._seen += n_usable
            step = min(1, n_usable * max(1 / self._seen, self.setup.hop_s / CENTRE_MEMORY_S))
            self._centre = spd.geodesic(self._centre, covariances[usable][-1], step)
        return spd.tangent_vectors(covariances, self._centre)

    @property
    def ready(self) -> bool:
        return bool(self._counts.all())

    def evidence(self, features: Floats) -> Floats:
        return features @ self._weights + self._bias

    def learn(self, features: Floats, positive: Bools) -> None:
        for index, members in enumerate((features[~positive], features[positive])):
            self._counts[index] += len(members)
            self._sums[index] += members.sum(axis=0)
        self._products += features.T @ features
        self._solve()

    def _solve(self) -> None:
        if not self.ready:
            return
        means = self._sums / self._counts[:, None]
        within = spd.shrink((self._products - self._sums.T @ means) / self._counts.sum(), 0.5)
        self._weights = np.linalg.solve(within + 1e-6 * np.eye(len(within)), means[1] - means[0])
        self._bias = -float(self._weights @ means.mean(axis=0))

    def state(self) -> Arrays:
        names = ("centre", "seen", "counts", "sums", "products")
        return {name: np.array(getattr(self, f"_{name}")) for name in names}

    def restore(self, state: Arrays) -> None:
        self._centre, self._seen = state["centre"].copy(), int(state["seen"])
        self._counts, self._sums = state["counts"].copy(), state["sums"].copy()
        self._products = state["products"].copy()
        self._solve()
