"""Trains a P300 decoder on recorded flashes, and scores others, with the engine of a live run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from muloop.core.base import Floats, Progress, part_of
from muloop.core.cues import Flash
from muloop.core.errors import MuloopError, listing
from muloop.core.events import ChannelsChanged, FlashScored, InputApplied
from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.core.recording import Recording
from muloop.core.results import Score
from muloop.decoders.p300.base import FlashDecoder
from muloop.decoders.registry import DEFAULT_FLASH_DECODER, make_flash_decoder
from muloop.dsp.epochs import Epoch
from muloop.engine.offline import InputReplayer
from muloop.engine.p300 import P300Engine, train_on
from muloop.engine.settings import DecodedChannels
from muloop.families.notes import signal_notes
from muloop.paradigms.base import RunContext
from muloop.paradigms.p300 import FollowedP300, P300Settings

FlashRecording = tuple[Recording, Sequence[Flash]]
Notes = Callable[[list[str]], None]
"""Is given sentences to show the user."""


@dataclass(frozen=True, eq=False)
class ScoredRun:
    """A run's flashes in the order of their onsets."""

    montage: Montage
    """The epochs' channels, and the rate that the onsets are counted in."""
    epochs: Sequence[Epoch]
    scores: Floats
    """A log-likelihood ratio for each epoch; 0, no evidence, for an unusable one or an untrained decoder."""
    simulated: bool = False
    score: Score = Score()  # noqa: RUF009 - it is immutable
    """Its usable share, and why it has no AUC if that is too small."""
    channel_changes: Sequence[ChannelsChanged] = ()

    def decisions(self) -> list[tuple[float, float]]:
        """Each flash's onset in seconds, with its score."""
        onsets_s = [epoch.flash.onset_sample / self.montage.rate_hz for epoch in self.epochs]
        return list(zip(onsets_s, self.scores.tolist(), strict=True))


def evaluate_p300(
    training: Sequence[FlashRecording],
    scored: Sequence[FlashRecording],
    decoder_name: str = DEFAULT_FLASH_DECODER,
    channels: Sequence[str] | None = None,
    progress: Progress = lambda share: None,
    note: Notes = lambda sentences: None,
) -> list[ScoredRun]:
    """Train a new decoder on some recordings, and score each of the others with it."""
    count = len(training) + len(scored)
    decoder = train_flash_decoder(
        training, decoder_name, channels, lambda share: progress(share * len(training) / count), note
    )
    return [
        score_flashes(decoder, run, part_of(progress, index, count))
        for index, run in enumerate(scored, len(training))
    ]


def train_flash_decoder(
    runs: Sequence[FlashRecording],
    decoder_name: str = DEFAULT_FLASH_DECODER,
    channels: Sequence[str] | None = None,
    progress: Progress = lambda share: None,
    note: Notes = lambda sentences: None,
) -> FlashDecoder:
    """Return a new decoder, fitted once to all the runs. By default it uses the first's EEG channels."""
    first = runs[0][0]
    rows = _rows(first, channels) if channels else first.montage.rows_of_kind("eeg")
    if not rows:
        raise MuloopError(f"{first.name} has no EEG channel; name the channels to use.")
    decoder = make_flash_decoder(decoder_name, first.montage.pick(rows))
    passed = [
        score_flashes(decoder, run, part_of(progress, index, len(runs))) for index, run in enumerate(runs)
    ]
    epochs = [epoch for run in passed for epoch in run.epochs]
    for (recording, _), run in zip(runs, passed, strict=True):
        note(signal_notes(f"Training on {recording.name}", recording, run.channel_changes, None))
    names = listing(recording.name for recording, _ in runs)
    if all(epoch.signal is None for epoch in epochs):
        raise MuloopError(
            f"All {len(epochs)} flashes of {names} fall on lost samples, gross artefacts or the file's end; "
            "check the unit, or leave out the channels that are broken."
        )
    if not train_on(decoder, epochs):
        raise MuloopError(f"No flash of {names} says whether it was a target; calibrate on a labelled run.")
    decoder.check_ready()
    return decoder


def score_flashes(
    decoder: FlashDecoder,
    run: FlashRecording,
    progress: Progress = lambda share: None,
    marks: Sequence[InputApplied] = (),
) -> ScoredRun:
    """Pass a recording through the engine as one selection. The decoder learns nothing from it."""
    recording, flashes = run[0], sorted(run[1], key=lambda flash: flash.onset_sample)
    if not flashes:
        raise MuloopError(f"{recording.name} has no flashes; say which markers are targets and non-targets.")
    rate_hz, rows = (
        recording.montage.rate_hz,
        [recording.montage.find(name) for name in decoder.montage.names],
    )
    if not Model.serves(rows):
        missing = listing(name for name in decoder.montage.names if recording.montage.find(name) is None)
        raise MuloopError(
            f"{recording.name}: There is no channel {missing}, "
            "and the decoder needs more than half of its channels."
        )
    channels = DecodedChannels.at(recording.montage, rows, decoder.montage)
    paradigm = FollowedP300(
        P300Settings(), RunContext(rate_hz, end_sample=recording.n_samples), [(0, flashes)]
    )
    engine = P300Engine(paradigm, recording.montage, channels, type(decoder).__name__, decoder, learn=False)
    scores, changes = np.zeros(len(flashes)), []
    for event in InputReplayer(engine, marks).play(recording, progress):
        if isinstance(event, FlashScored):
            scores[event.number - 1] = event.score or 0.0
        elif isinstance(event, ChannelsChanged):
            changes.append(event)
    montage = Montage(channels=decoder.montage.channels, rate_hz=rate_hz)
    epochs = engine.epochs + engine.unfinished_epochs()
    return ScoredRun(montage, epochs, scores, recording.simulated, engine.final_score, changes)


def _rows(recording: Recording, channels: Sequence[str]) -> list[int]:
    try:
        return recording.montage.rows(channels)
    except MuloopError as error:
        raise MuloopError(f"{recording.name}: {error}") from error
