"""Adaptive cancelling of blinks from a forehead reference. docs/methods/blink-canceller.md has the method."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from muloop.core.base import Floats
from muloop.core.montage import Montage, channel_key
from muloop.dsp.blinks_models import BlinkModel, LinearModel, NeuralModel
from muloop.dsp.blinks_reference import N_INPUTS, BlinkReference

CancellerName = Literal["neural", "linear", "off"]
DEFAULT_CANCELLER: CancellerName = "linear"

Canceller = Callable[[Floats, Floats], Floats]
"""Takes the next EEG (n_channels, n) and reference (n,), in finite, high-passed µV, and gives clean EEG."""

GROSS_UV = 1500.0
"""No blink is this large."""
SETTLING_S = 3.0
"""How long the high-pass filter rings after a gross artefact."""


def reference_row(montage: Montage) -> int | None:
    """The channel that sees blinks best: an EOG channel (a vertical one first), else Fp1, Fpz or Fp2."""
    if eog := montage.rows_of_kind("eog"):
        names = {row: montage.names[row].upper().replace("EOG", "").strip(" :_-") for row in eog}
        return min(eog, key=lambda row: (not names[row].startswith("V"), names[row].startswith("H")))
    keys = [channel_key(name) for name in montage.names]
    return next((keys.index(key) for key in ("FP1", "FPZ", "FP2") if key in keys), None)


def make_canceller(name: CancellerName, n_channels: int, rate_hz: float) -> Canceller:
    if name == "off":
        return lambda eeg, reference: eeg
    model = NeuralModel(N_INPUTS, n_channels) if name == "neural" else LinearModel(N_INPUTS, n_channels)
    return _AdaptiveCanceller(model, n_channels, rate_hz)


class _AdaptiveCanceller:
    def __init__(self, model: BlinkModel, n_channels: int, rate_hz: float) -> None:
        self._model = model
        self._rate_hz = rate_hz
        self._reference = BlinkReference(rate_hz)
        self._unsettled_s = np.zeros(n_channels)

    def __call__(self, eeg: Floats, reference: Floats) -> Floats:
        if not len(reference):
            return eeg
        self._unsettled_s -= len(reference) / self._rate_hz
        self._unsettled_s[np.maximum(np.abs(eeg), np.abs(reference)).max(axis=1) > GROSS_UV] = SETTLING_S
        inputs, gate = self._reference(np.clip(reference, -GROSS_UV, GROSS_UV))
        settled = self._unsettled_s <= 0
        if gate.any() and settled.any():
            errors = (eeg - self._model.predict(inputs)) * settled[:, None]
            self._model.learn(inputs, errors, gate / self._rate_hz)
        return eeg - self._model.predict(inputs)
