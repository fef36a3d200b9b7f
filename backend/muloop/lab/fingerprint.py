"""Tells a recording again, in whichever file it comes."""

import hashlib

import numpy as np

from muloop.core.base import Samples
from muloop.core.montage import Montage
from muloop.core.recording import Recording

SPAN_S = 3
"""Only the start counts, so a run that was stopped early is known for the file that it came from."""


class Fingerprint:
    def __init__(self, montage: Montage) -> None:
        self._wanted = montage.samples(SPAN_S)
        self._hash = hashlib.sha256()

    def add(self, samples: Samples) -> None:
        if self._wanted:
            taken = samples[:, : self._wanted]
            self._wanted -= taken.shape[1]
            self._hash.update(np.nan_to_num(taken).T.astype("<f4").tobytes())

    @property
    def text(self) -> str:
        return self._hash.hexdigest()[:32]


def fingerprint_of(recording: Recording) -> str:
    fingerprint = Fingerprint(recording.montage)
    fingerprint.add(recording.read(0, min(recording.n_samples, recording.montage.samples(SPAN_S))))
    return fingerprint.text
