from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.decoders.catalog import DEFAULT_IMAGERY_DECODER, IMAGERY_DECODERS
from muloop.engine.engine import Engine
from muloop.engine.imagery import ImageryEngine
from muloop.engine.settings import Decoding
from muloop.paradigms.paradigm import ImageryParadigm, Paradigm


def decoders_for(paradigm: type[Paradigm]) -> list[str]:
    """The names of the decoders that a paradigm can use, the default first."""
    if paradigm.task is None:
        return []
    return sorted(IMAGERY_DECODERS, key=lambda name: name != DEFAULT_IMAGERY_DECODER)


def make_engine(
    paradigm: Paradigm, montage: Montage, decoding: Decoding, model: Model | None = None, learn: bool = True
) -> Engine:
    assert isinstance(paradigm, ImageryParadigm)
    return ImageryEngine(paradigm, montage, decoding, model, learn)
