"""Samples and flash reports -> epochs -> decoder -> selection -> paradigm."""

import heapq
import sys
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from muloop.core.base import Floats, Samples
from muloop.core.cues import Flash
from muloop.core.errors import MuloopError
from muloop.core.events import Flashed, FlashPlanned, FlashReport, FlashScored, Input, SignalChanged
from muloop.core.model import Model
from muloop.core.montage import Montage
from muloop.core.results import TrialResult
from muloop.decoders.p300.base import FlashDecoder
from muloop.dsp.electrodes import Electrodes
from muloop.dsp.epoch_repair import EpochRepair
from muloop.dsp.epochs import Epoch, EpochCutter, epoch_samples
from muloop.engine.base import Engine
from muloop.engine.flash_timing import timing_measures
from muloop.engine.selection import Selection, StopRule
from muloop.engine.settings import DecodedChannels
from muloop.paradigms.base import Phase
from muloop.paradigms.p300 import LEAD_S, P300, PICTURES, SelectionState, is_picture

MAX_BLOCK_S = 0.5
OFFLINE_BLOCK_S = 10.0
UNUSABLE = "The flashes fall on lost samples or gross artefacts; check the electrodes."
CUT_SHORT = "The flashes lie beyond the end of the recording."


@dataclass(frozen=True)
class _Numbered(Flash):
    number: int = 0


class P300Engine(Engine):
    """The engine of the P300 family, for live runs, `evaluate` and what-if.

    In a live run it plans flashes, and counts each only once a `FlashReport` has said on which sample it
    fell. For a `FollowedP300` the onsets are known from the start.
    """

    paradigm: P300

    def __init__(
        self,
        paradigm: P300,
        montage: Montage,
        channels: DecodedChannels,
        name: str,
        decoder: FlashDecoder,
        learn: bool,
    ) -> None:
        """`decoder`, whose name is `name`, gets these `channels` of a signal with this `montage`."""
        super().__init__(paradigm, channels, Electrodes(montage, channels.montage, channels.rows))
        self._montage = channels.montage
        self._name, self._decoder = name, decoder
        self._learn = learn and not paradigm.needs_model
        self._electrodes.restore_alive(decoder.alive)
        self._repair = EpochRepair(
            self._electrodes, self._montage, epoch_samples(montage.rate_hz), decoder.channel_covariance
        )
        self._cutter = EpochCutter(len(self._electrodes.montage.channels), montage.rate_hz, self._repair)
        self._pending: list[Floats] = []
        block_s = MAX_BLOCK_S if paradigm.presents_flashes else OFFLINE_BLOCK_S
        self._block_samples = max(1, montage.samples(block_s))
        self._stops = [self._block_samples]

        self._to_plan: deque[Flash] = deque()
        self._planned = 0
        self._unreported: dict[int, Flash] = {}
        self._open: set[int] = set()
        """The present selection's flashes that may yet give evidence."""
        self._selection = Selection(PICTURES, StopRule())
        self._counted = 0
        self._epochs: list[Epoch] = []
        self.epochs: list[Epoch] = []
        """Those that counted in the last selection that ended."""
        self._reports: list[FlashReport] = []
        self._attended: list[int] = []
        self._unusable_in_a_row = self._unusable_since = 0

    def take_attended_flashes(self) -> tuple[int, ...]:
        onsets, self._attended = tuple(self._attended), []
        return onsets

    @property
    def trained(self) -> bool:
        return self._decoder.ready

    def model(self) -> Model:
        return Model("p300", self._name, self._montage, self.paradigm.context.hand, self._decoder.state())

    def unfinished_epochs(self) -> list[Epoch]:
        """End the signal, and return as unusable the epochs that its end cuts short."""
        epochs = self._cutter.finish()
        for epoch in epochs:
            self._usable.add(1, None, CUT_SHORT if epoch.signal is None else None)
        self._update_score()
        return epochs

    def _own_measures(self) -> dict[str, float]:
        return timing_measures(self._reports)

    def _take_input(self, given: Input) -> None:
        if not isinstance(given, FlashReport) or (flash := self._unreported.pop(given.number, None)) is None:
            return
        self._reports.append(given)
        if (onset := given.onset_sample) is None:
            self._open.discard(given.number)
            return
        self._events.append(
            Flashed(
                sample=self.sample,
                number=given.number,
                onset_sample=onset,
                stimulus=flash.stimulus or 0,
                is_target=flash.is_target,
            )
        )
        if flash.stimulus == self.paradigm.attended:
            self._attended.append(onset)
        if given.number in self._open:
            self._cutter.expect(_Numbered(onset, flash.is_target, flash.stimulus, given.number))
            self._stop_at(onset + self._cutter.epoch_samples)

    def _stop_at(self, sample: int) -> None:
        heapq.heappush(self._stops, max(sample, self.sample + 1))

    def _next_stop(self) -> int:
        return self._stops[0]

    def _take(self, samples: Samples) -> bool:
        for sample in self._repair.watch(samples):
            self._report_channels(sample)
        self._pending.append(self._electrodes.as_sent(samples))
        if self.sample < self._stops[0]:
            return False
        if self.sample % self._block_samples == 0:
            self._stop_at(self.sample + self._block_samples)
        while self._stops[0] <= self.sample:
            heapq.heappop(self._stops)
        block, self._pending = np.concatenate(self._pending, axis=1), []
        for epoch in self._cutter.push(block):
            assert isinstance(epoch.flash, _Numbered)
            if epoch.flash.number in self._open and not self._selection.done:
                self._open.remove(epoch.flash.number)
                self._count(epoch.flash, epoch.signal)
        if self.phase is None or self.phase.name != "flash":
            return False
        if self._selection.done or not (self._open or self._to_plan):
            return True
        self._plan_ahead()
        self._show()
        return False

    def _open_flash(self) -> int:
        self._planned += 1
        self._open.add(self._planned)
        return self._planned

    def _plan_ahead(self) -> None:
        lead = self._montage.samples(LEAD_S)
        while self._to_plan and self._to_plan[0].onset_sample <= self.sample + lead:
            flash = self._to_plan.popleft()
            self._unreported[self._open_flash()] = flash
            self._events.append(
                FlashPlanned(
                    sample=self.sample,
                    number=self._planned,
                    onset_sample=flash.onset_sample,
                    stimulus=flash.stimulus or 0,
                )
            )
            self._stop_at(flash.onset_sample)
            self._stop_at(flash.onset_sample + self.paradigm.flash_samples())
        if self._to_plan:
            self._stop_at(self._to_plan[0].onset_sample - lead)

    def _count(self, flash: _Numbered, signal: Floats | None) -> None:
        problem = (self._repair.problem_at(flash.onset_sample) or UNUSABLE) if signal is None else None
        self._usable.add(1, None, problem)
        self._watch_signal(problem, flash.onset_sample)
        self._epochs.append(Epoch(flash, signal, self._repair.estimated_at(flash.onset_sample)))
        if not self._decoder.ready:
            return
        score = None if signal is None else float(self._decoder.score(signal[None])[0])
        if is_picture(flash):
            self._selection.add(flash.stimulus or 0, score)
            self._counted += 1
            self._publish_state()
        self._events.append(
            FlashScored(
                sample=self.sample,
                number=flash.number,
                score=score,
                blocks=self._selection.blocks,
                probabilities=tuple(self._selection.posterior.round(4).tolist()),
            )
        )

    def _publish_state(self) -> None:
        self.paradigm.selection_state = SelectionState(
            self._selection.leader, self._selection.confidence, self._counted
        )

    def _watch_signal(self, problem: str | None, onset: int) -> None:
        was_bad = self._unusable_in_a_row >= PICTURES
        self._unusable_in_a_row = self._unusable_in_a_row + 1 if problem else 0
        if self._unusable_in_a_row == 1:
            self._unusable_since = onset
        if was_bad != (self._unusable_in_a_row >= PICTURES):
            since = None if was_bad else self._unusable_since
            self._events.append(SignalChanged(sample=self.sample, problem=problem, since_sample=since))

    def _trial_usable(self, has_target: bool) -> bool:
        # A selection none of whose flashes was shown has no unusable flash either.
        return super()._trial_usable(has_target) and bool(self._epochs)

    def _phase_started(self, phase: Phase) -> None:
        self._drop_plans()
        if phase.name != "flash":
            return
        paradigm, settings = self.paradigm, self.paradigm.settings
        if paradigm.calibrating or not paradigm.presents_flashes:
            # Only the end of the flashes ends the selection.
            rule = StopRule(confidence=None, most_blocks=sys.maxsize)
        else:
            confidence = settings.confidence if settings.stop_early else None
            rule = StopRule(confidence=confidence, most_blocks=settings.most_blocks)
        self._selection, self._counted = Selection(PICTURES, rule), 0
        if self._decoder.ready:
            self._publish_state()
        if paradigm.presents_flashes:
            self._to_plan.extend(paradigm.schedule)
            self._plan_ahead()
            return
        for flash in paradigm.schedule:
            self._cutter.expect(
                _Numbered(flash.onset_sample, flash.is_target, flash.stimulus, self._open_flash())
            )
        # Nobody waits for these scores, so there is no need to stop at each epoch.
        last_onset = max((flash.onset_sample for flash in paradigm.schedule), default=0)
        self._stop_at(min(last_onset + self._cutter.epoch_samples, self.sample + phase.length_samples))

    def _drop_plans(self) -> None:
        self._to_plan.clear()
        self._open.clear()

    def _trial_ended(self, result: TrialResult) -> None:
        self._drop_plans()
        self.epochs, self._epochs = self._epochs, []
        if self._learn or not self._decoder.ready:
            self._decoder.alive = self._electrodes.alive
        if self._learn and result.outcome != "void":
            # A selection whose usable flashes are not of both classes is not learned from.
            with suppress(MuloopError):
                train_on(self._decoder, self.epochs)


def train_on(decoder: FlashDecoder, epochs: Iterable[Epoch]) -> bool:
    """Train a decoder on those epochs that are usable and labelled. Return whether there were any."""
    usable = [(each.signal, each.flash.is_target) for each in epochs if each.signal is not None]
    labelled = [(signal, label) for signal, label in usable if label is not None]
    if labelled:
        signals, labels = zip(*labelled, strict=True)
        decoder.learn(np.stack(signals), np.array(labels))
    return bool(labelled)
