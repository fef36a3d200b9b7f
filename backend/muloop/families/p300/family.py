"""The record of the P300 family."""

from dataclasses import replace

from muloop.core.errors import MuloopError
from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.core.recording import Recording
from muloop.decoders.registry import (
    DEFAULT_FLASH_DECODER,
    FLASH_DECODERS,
    DecoderChoice,
    flash_decoder_class,
    make_flash_decoder,
    restored,
)
from muloop.engine.p300 import P300Engine
from muloop.engine.settings import Decoding, decoded_channels
from muloop.families.base import EventMap, ParadigmFamily
from muloop.families.p300 import evaluation, redecode, report
from muloop.formats.events import any_flashes_of
from muloop.paradigms.base import Paradigm, RunContext
from muloop.paradigms.p300 import P300, P300Settings
from muloop.paradigms.registry import ParadigmSettings


class P300Family(ParadigmFamily):
    """Paradigms in which the subject selects an item by attending to its flashes."""

    name, label = "p300", "P300"
    flickers = needs_display = needs_calibration = True
    tasks = ("p300",)
    columns = (("flashes", "n_flashes"), ("AUC", "auc"))
    measure = "auc"
    decision = "score"
    evaluate = staticmethod(evaluation.evaluate)
    redecode = staticmethod(redecode.redecode)
    report = staticmethod(report.run_report)

    def decoder_names(self) -> list[str]:
        return list(FLASH_DECODERS)

    def check_decoder(self, decoder: DecoderChoice) -> str:
        flash_decoder_class(decoder)
        return str(decoder)

    def read_markers(self, recording: Recording, event_map: EventMap, context: RunContext) -> RunContext:
        flashes = any_flashes_of(recording, event_map)
        return replace(context, cues=(), flashes=flashes, end_sample=recording.n_samples)

    def make_engine(
        self, paradigm: Paradigm, montage: Montage, decoding: Decoding, model: Model | None, learn: bool
    ) -> P300Engine:
        assert isinstance(paradigm, P300)
        channels = decoded_channels(montage, decoding.channels, paradigm.default_channels, model)
        name = decoding.decoder or DEFAULT_FLASH_DECODER
        decoder = restored(model) if model else make_flash_decoder(name, channels.montage)
        if not paradigm.calibrating and not decoder.ready:
            raise MuloopError(
                f"Choosing needs a calibrated {name} model and there is none "
                "(simulated and real EEG never share one); first do a P300 calibration run with that decoder."
            )
        return P300Engine(paradigm, montage, channels, name, decoder, learn)

    def complete_settings(self, settings: ParadigmSettings, model: Model | None) -> ParadigmSettings:
        if not isinstance(settings, P300Settings) or settings.purpose != "auto":
            return settings
        purpose = "scored" if model and restored(model).ready else "calibration"
        return settings.model_copy(update={"purpose": purpose})

    def presentation(self, settings: ParadigmSettings) -> P300Settings:
        assert isinstance(settings, P300Settings)
        return settings
