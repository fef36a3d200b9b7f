"""Adaptive cancelling of blinks from a forehead reference. docs/methods/blink-canceller.md has the method."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from muloop.core.base import Floats
from muloop.core.montage import Montage, channel_key
from muloop.dsp.amplitude import exceeds
from muloop.dsp.blinks_models import LinearModel, NeuralModel
from muloop.dsp.blinks_reference import N_INPUTS, BlinkReference

CancellerName = Literal["neural", "linear", "off"]
DEFAULT_CANCELLER: CancellerName = "neural"

Canceller = Callable[[Floats, Floats | None], Floats]
"""Takes the next EEG (n_channels, n) and reference (n,), in finite, high-passed µV, and gives clean EEG.

The reference is None while its electrode is bad.
"""

GROSS_UV = 1500.0
"""No blink is this large."""
SETTLING_S = 3.0
"""How long the high-pass filter rings after a gross artefact."""
USUAL_BLINK_UV = 200.0
FIRST_ERROR_UV = 40.0
SMALLEST_ERROR_UV = 2.0
ERROR_MEMORY_S = 0.5


def reference_row(montage: Montage) -> int | None:
    """Return the row that shows blinks best: an EOG channel (a vertical one first), else Fp1, Fpz or Fp2."""
    if eog := montage.rows_of_kind("eog"):
        names = {row: montage.names[row].upper().replace("EOG", "").strip(" :_-") for row in eog}
        return min(eog, key=lambda row: (not names[row].startswith("V"), names[row].startswith("H")))
    keys = [channel_key(name) for name in montage.names]
    return next((keys.index(key) for key in ("FP1", "FPZ", "FP2") if key in keys), None)


def make_canceller(name: CancellerName, n_channels: int, rate_hz: float) -> Canceller:
    """Return a new blink canceller. The one named `off` returns the EEG unchanged."""
    if name == "off":
        return lambda eeg, reference: eeg
    model = NeuralModel(N_INPUTS, n_channels) if name == "neural" else LinearModel(N_INPUTS, n_channels)
    return _AdaptiveCanceller(model, n_channels, rate_hz)


class _AdaptiveCanceller:
    def __init__(self, model: LinearModel | NeuralModel, n_channels: int, rate_hz: float) -> None:
        self._model = model
        self._rate_hz = rate_hz
        self._outsize = np.full(N_INPUTS, rate_hz / USUAL_BLINK_UV**2)
        self._reference = BlinkReference(rate_hz)
        self._settling = round(SETTLING_S * rate_hz)
        self._sample = self._reference_settles_at = 0
        self._channels_settle_at = np.zeros((n_channels, 1), dtype=np.int64)
        self._usual_error_uv: Floats = np.full((n_channels, 1), FIRST_ERROR_UV)

    def __call__(self, eeg: Floats, reference: Floats | None) -> Floats:
        if not eeg.shape[1]:
            return eeg
        self._sample += eeg.shape[1]
        if reference is None:
            reference = np.zeros(eeg.shape[1])
            self._reference_settles_at = max(self._reference_settles_at, self._sample + 1)
        self._watch_for_gross_artefacts(eeg, reference)
        if loose := self._sample < self._reference_settles_at:
            # Subtracting a loose reference would copy its artefact into every channel.
            reference = np.zeros_like(reference)
        inputs, gate = self._reference(reference)
        if gate is not None and not loose:
            self._learn(eeg, inputs, gate)
        return eeg - self._model.predict(inputs)

    def _learn(self, eeg: Floats, inputs: Floats, gate: Floats) -> None:
        """Outsize samples count for less, or one electrode pop would outweigh dozens of blinks."""
        weights_s = gate / (self._rate_hz + self._outsize.dot(inputs * inputs))
        settled = self._channels_settle_at <= self._sample
        errors = (eeg - self._model.predict(inputs)) * settled
        usual = self._usual_error_uv
        sizes = np.abs(errors)
        self._model.learn(inputs, np.copysign(np.minimum(sizes, 3.0 * usual), errors), weights_s)
        change = (np.minimum(sizes, 1.5 * usual) - usual).dot(weights_s) / ERROR_MEMORY_S
        self._usual_error_uv = np.maximum(usual + settled * change[:, None], SMALLEST_ERROR_UV)

    def _watch_for_gross_artefacts(self, eeg: Floats, reference: Floats) -> None:
        if exceeds(eeg, GROSS_UV):
            self._channels_settle_at[np.abs(eeg).max(axis=1) > GROSS_UV] = self._sample + self._settling
        if exceeds(reference, GROSS_UV):
            self._reference_settles_at = self._sample + self._settling
