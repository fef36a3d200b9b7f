"""The `csp-blc` decoder. Its filters and classifier are in `muloop.decoders.math.csp`."""

import numpy as np

from muloop.core.base import Arrays, Bools, Floats, Ints
from muloop.core.cues import LEFT_RIGHT
from muloop.core.errors import MuloopError, listing
from muloop.decoders.imagery.base import DecoderSetup
from muloop.decoders.imagery.covariance import CovarianceDecoder
from muloop.decoders.imagery.recent_windows import RecentWindows, labelled
from muloop.decoders.math.csp import CspModel, Packed, pack, unpack
from muloop.dsp.filters import Band
from muloop.dsp.windows import BandCovariance

UNCALIBRATED_BAND: Band = (8.0, 30.0)

BIAS_RATE_PER_TRIAL = 0.05
"""The update coefficient of the pooled mean, after Vidaurre."""

TRIAL_S = 10.0
"""A usual trial with its pause. The decoder is not told of trials, so the pooled mean moves with time."""

WINDOWS_PER_EXAMPLE = 10
"""Neighbouring windows are nearly the same, so about a second of them is remembered as their mean."""

EXAMPLES_PER_CLASS = 150


class CspBlc(CovarianceDecoder):
    """Common spatial patterns (CSP) with the Bayes linear classifier, `csp-blc` on the command line.

    From the classes' mean covariances C₊ and C₋ in one band, it keeps the filters f of the three smallest and
    three largest eigenvalues λ. For a window's covariance C:

        (C₊ - C₋) f = λ (C₊ + C₋) f
        x_i         = log(f_iᵀ C f_i / Σ_k f_kᵀ C f_k)
        evidence    = (m₊ - m₋)ᵀ S⁻¹ (x - (m₊ + m₋) / 2) - b

    m₊ and m₋ are the class means of x, and S is their regularised shared covariance. Only the left-right
    contrast divides by the sum. The bias b is a running mean of the term before it if the decoder is
    calibrated and follows drift, and is otherwise 0.

    It starts from a calibration, or untrained at 8-30 Hz. It learns by fitting again to the calibration's
    examples, which it always keeps, and to the latest others.

    Shapes:
        block      (n_channels, n_samples)
        features   (n_windows, n_channels (n_channels + 1) / 2 + 1): the upper triangle of C, then b
        filters    (n_filters, n_channels), with at most 6 filters
        evidence   (n_windows,)

    References:
    - El-Madani, Sorensen, Kjær, Thomsen and Puthusserypady (2015). Real-time brain computer interface using
      imaginary movements. Equations 1-13.
    """

    def __init__(self, setup: DecoderSetup) -> None:
        super().__init__(setup)
        n_channels = len(setup.montage.channels)
        if n_channels < 2:
            raise MuloopError(
                f"csp-blc compares channels and has only {listing(setup.montage.names)}; "
                "give it two or more, such as C3 and C4."
            )
        self._use_band(UNCALIBRATED_BAND)
        n_packed = n_channels * (n_channels + 1) // 2
        # Examples are kept as covariances, because new filters change the features of every earlier trial.
        self._calibration: Packed = np.empty((0, n_packed), np.float32)
        self._calibration_positive: Bools = np.empty(0, bool)
        self._recent = RecentWindows((n_packed,), EXAMPLES_PER_CLASS)
        self._model: CspModel | None = None
        self._pooled_score = 0.0
        self._bias_rate = 1 - (1 - BIAS_RATE_PER_TRIAL) ** (setup.hop_s / TRIAL_S)
        # Imagery against rest shows largely in the total power, which the paper's features divide away.
        self._normalised = setup.contrast == LEFT_RIGHT

    def calibrate(self, band: Band, covariances: Packed, right: Bools) -> None:
        """Start from left and right examples: packed covariances of the signal filtered to `band`."""
        self._use_band(band)
        self._calibration, self._calibration_positive = covariances.astype(np.float32), right.copy()
        self._fit()

    def observe(self, block: Floats, ends: Ints, usable: Bools) -> Floats:
        """Return each window's packed covariance, followed by the bias that was in force at its end."""
        covariances = pack(self._completed(self._covariance(block, ends)))
        drift = np.zeros(len(ends))
        if self.setup.adapt_bias and len(self._calibration) and self._model is not None:
            for window, score in enumerate(self._model.scores(covariances)):
                drift[window] = self._pooled_score
                if usable[window]:
                    self._pooled_score += self._bias_rate * (score - self._pooled_score)
        return np.column_stack([covariances, drift])

    @property
    def ready(self) -> bool:
        return self._model is not None

    def evidence(self, features: Floats) -> Floats:
        assert self._model is not None
        return self._model.scores(features[:, :-1]) - features[:, -1]

    def learn(self, features: Floats, positive: Bools) -> None:
        for label in (False, True):
            windows = features[positive == label, :-1]
            if len(windows):
                groups = np.array_split(windows, max(1, round(len(windows) / WINDOWS_PER_EXAMPLE)))
                means = np.stack([group.mean(axis=0) for group in groups])
                self._recent.add(means, np.full(len(means), label))
        self._fit()

    def state(self) -> Arrays:
        recent, recent_positive = labelled(*self._recent.classes)
        state: Arrays = {
            "band_hz": np.array(self._band),
            "pooled_score": np.array(self._pooled_score),
            "calibration_covariances": self._calibration.copy(),
            "calibration_positive": self._calibration_positive.copy(),
            "recent_covariances": recent.astype(np.float32),
            "recent_positive": recent_positive,
        }
        if self._model is not None:
            state["filters"] = self._model.filters.copy()
            state["weights"] = self._model.weights.copy()
            state["bias"] = np.array(self._model.bias)
        return state

    def restore(self, state: Arrays) -> None:
        if len(state["calibration_positive"]) and self.setup.contrast != LEFT_RIGHT:
            raise MuloopError(
                f"This calibration tells left from right and cannot decode {self.setup.contrast.name}; "
                "use it with the cross, the basket or the bar."
            )
        low_hz, high_hz = state["band_hz"]
        self._use_band((float(low_hz), float(high_hz)))
        self._pooled_score = float(state["pooled_score"])
        self._calibration = state["calibration_covariances"].copy()
        self._calibration_positive = state["calibration_positive"].copy()
        self._recent.clear()
        self._recent.add(state["recent_covariances"], state["recent_positive"])
        self._model = None
        if "filters" in state:
            filters, weights = state["filters"].copy(), state["weights"].copy()
            self._model = CspModel(filters, weights, float(state["bias"]), self._normalised)

    def _usual_covariance(self) -> Floats | None:
        examples = np.concatenate([self._calibration, *self._recent.classes], dtype=np.float32)
        return unpack(examples.mean(axis=0, dtype=np.float64)) if len(examples) else None

    def _use_band(self, band: Band) -> None:
        montage = self.setup.montage
        self._band = band
        self._covariance = BandCovariance(
            band, len(montage.channels), montage.rate_hz, self.setup.window_samples, any_blocks=True
        )

    def _fit(self) -> None:
        recent, recent_positive = labelled(*self._recent.classes)
        positive = np.concatenate([self._calibration_positive, recent_positive])
        if positive.any() and not positive.all():
            # In single precision, as they are stored, so that a restored decoder fits the same model.
            covariances = np.concatenate([self._calibration, recent], dtype=np.float32)
            self._model = CspModel.fit(covariances, positive, self._normalised)
