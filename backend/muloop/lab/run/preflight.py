"""Whether a run's decoder and model suit its signal, found without opening a device."""

from contextlib import suppress
from dataclasses import replace

from muloop.core.base import Frozen
from muloop.core.errors import MuloopError
from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.formats.native.model_file import read_model
from muloop.lab.lab import Lab
from muloop.lab.run.settings import RunSettings
from muloop.lab.run.setup import for_subject, set_up_run, starting_model
from muloop.lab.run.source_factory import OpenSource, open_source
from muloop.paradigms.registry import paradigm_class
from muloop.sources.amplifier.boards import find_board
from muloop.sources.live.positions import nearest_channels
from muloop.sources.live.wiring import Wired
from muloop.sources.source import Prompt, Source


class Lack(Frozen):
    """A channel that is wanted but missing."""

    name: str
    nearest: tuple[str, ...]
    """The signal's spare EEG channels, nearest first."""


class Fit(Frozen):
    """The result of a preflight check."""

    problem: str | None
    """Why the run would be refused."""
    decoded: tuple[str, ...]
    """The channels that would be decoded, if it starts. A model goes without the few that are `lacking`."""
    wanted: tuple[str, ...]
    """Those that were asked for, else the model's, else the paradigm's."""
    lacking: tuple[Lack, ...]
    has_model: bool
    """The run starts from a stored model, so that other channels mean a new one."""
    remarks: tuple[str, ...]


class _Unopened(Source):
    live = True

    def __init__(self, montage: Montage) -> None:
        self.montage = montage

    def read(self, prompt: Prompt) -> None:
        return None


def preflight(lab: Lab, settings: RunSettings, stream_rate_hz: float | None = None) -> Fit:
    """Check whether a run could start.

    An LSL source needs its wiring and its rate, which otherwise only the network could tell.
    """
    settings = for_subject(lab, settings)
    opened = _described(lab, settings, stream_rate_hz)
    model = _model(lab, settings, opened.simulated)
    wanted = settings.decoding.channels or (
        model.montage.names if model else paradigm_class(settings.paradigm.kind).default_channels
    )
    nearest = nearest_channels(wanted, opened.source.montage, most=4)
    lacking = tuple(Lack(name=name, nearest=near) for name, near in nearest.items())
    fit = Fit(problem=None, decoded=(), wanted=wanted, lacking=lacking, has_model=bool(model), remarks=())
    try:
        setup = set_up_run(lab, settings, replace(opened, remarks=()))
    except MuloopError as error:
        return fit.model_copy(update={"problem": str(error)})
    return fit.model_copy(
        update={"decoded": setup.settings.decoding.channels or (), "remarks": setup.remarks}
    )


def _described(lab: Lab, settings: RunSettings, stream_rate_hz: float | None) -> OpenSource:
    source = settings.source
    if source.kind == "brainflow":
        board = find_board(source.board)
        wired = Wired(f"the {board.label}", Montage.of_eeg(board.inputs, board.rate_hz), source.wiring)
        return OpenSource(_Unopened(wired.montage), board.label, board.simulated)
    if source.kind == "lsl":
        if source.wiring is None or stream_rate_hz is None:
            raise MuloopError(f"The LSL stream {source.name} is not opened here; give its wiring and rate.")
        inputs = Montage.of_eeg((lead.name or "-" for lead in source.wiring.inputs), stream_rate_hz)
        wired = Wired(f"the LSL stream {source.name}", inputs, source.wiring)
        return OpenSource(_Unopened(wired.montage), source.name)
    return open_source(lab.folder, source, settings.hand or "right")


def _model(lab: Lab, settings: RunSettings, simulated: bool) -> Model | None:
    with lab.database.reading() as db:
        row = starting_model(db, settings, simulated)
    # Setting up the run reports a model that is damaged.
    with suppress(MuloopError):
        return read_model(lab.folder.models / row.file) if row else None
    return None
