"""The imagery decoders by name."""

from muloop.core.errors import MuloopError, listing
from muloop.decoders.apnn import Apnn
from muloop.decoders.baselines import Gmm, Lda, Qda
from muloop.decoders.csp_blc import CspBlc
from muloop.decoders.imagery import DecoderSetup, ImageryDecoder
from muloop.decoders.riemann import Riemann
from muloop.decoders.rllgmn import Rllgmn

DEFAULT_IMAGERY_DECODER = "riemann"

IMAGERY_DECODERS: dict[str, type[ImageryDecoder]] = {
    "riemann": Riemann,
    "apnn": Apnn,
    "rllgmn": Rllgmn,
    "csp-blc": CspBlc,
    "lda": Lda,
    "qda": Qda,
    "gmm": Gmm,
}


def make_imagery_decoder(name: str, setup: DecoderSetup) -> ImageryDecoder:
    if name not in IMAGERY_DECODERS:
        raise MuloopError(f"There is no imagery decoder {name!r}; choose from {listing(IMAGERY_DECODERS)}.")
    return IMAGERY_DECODERS[name](setup)
