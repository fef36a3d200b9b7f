"""The base class of decoders whose features are the channels' covariance."""

from abc import abstractmethod

from muloop.core.base import Bools, Floats
from muloop.decoders.imagery.base import ImageryDecoder
from muloop.dsp.estimation import completed


class CovarianceDecoder(ImageryDecoder):
    """A decoder that completes a window's covariance while channels are out.

    That is free of the noise in the engine's estimate of those channels, and rests on the decoder's own band.
    """

    missing: Bools | None = None
    """The channels that are estimated in the next windows. The engine sets it."""

    @abstractmethod
    def _usual_covariance(self) -> Floats | None:
        """The covariance that the model is used to, or None if it has seen too little."""

    def _completed(self, covariances: Floats) -> Floats:
        if self.missing is None or (usual := self._usual_covariance()) is None:
            return covariances
        return completed(covariances, usual, self.missing)
