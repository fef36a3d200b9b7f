"""The electrodes behind a run's decoded channels: which are bad, and the reference without them."""

from collections.abc import Sequence

import numpy as np

from muloop.core.bad_channels import BadChannel, Mark
from muloop.core.base import Bools, Floats, Samples
from muloop.core.errors import listing
from muloop.core.montage import AVERAGE_REFERENCE, REFERENCE_SUFFIX, Channel, Montage
from muloop.core.results import MIN_USABLE_SHARE
from muloop.dsp.bridge import Bridge
from muloop.dsp.channel_monitor import ChannelMonitor

LOST_S = 0.2
"""A shorter gap in all channels can be decoded across."""
TROUBLE_AFTER_S = 5.0
"""A problem for which no electrode is reported, such as a jaw clench, is waited out for this long."""
RECOVERED_AFTER_S = 1.0
_MAX_EMPTY_SHARE = 0.6
"""Held this low, so that the share is soon under one half again after a long gap."""
_SUM_TOLERANCE = 0.02

NO_SAMPLES = "Most samples are missing or not numbers; check the amplifier and the link."
MOSTLY_BAD = "Most channels are flat or noisy; check the cap, the reference and the ground."
SHARED_NOISE = (
    "Most channels are too noisy; ask the subject to keep still and relax the jaw, "
    "and check the cap, the reference and the ground."
)


class Electrodes:
    """Watches the electrodes that some channels depend on.

    Those are the channels' own and, where muloop has re-referenced the signal, the reference's. They are
    judged as the amplifier sent them, or one bad electrode in the reference would make all look bad.
    """

    def __init__(
        self, montage: Montage, decoded: Montage, rows: Sequence[int | None], extra_row: int | None = None
    ) -> None:
        """`rows` has each `decoded` channel's row, or None if it is absent. `extra_row` follows them."""
        self._montage, self._decoded = montage, decoded
        self._outputs = [*rows] if extra_row is None else [*rows, extra_row]
        self._eeg = montage.rows_of_kind("eeg")
        last = montage.channels[-1]
        self._subtracted = last.kind == "misc" and last.name.endswith(REFERENCE_SUFFIX)
        self._averaged = self._subtracted and last.name == AVERAGE_REFERENCE
        in_reference = self._eeg if self._averaged else [len(montage.channels) - 1] * self._subtracted
        self._rows = list(dict.fromkeys(row for row in (*self._outputs, *in_reference) if row is not None))
        self._taken = np.array(self._rows)
        self._is_eeg = np.isin(self._rows, self._eeg)
        self._in_reference = np.isin(self._rows, in_reference)
        self._places = np.array([-1 if row is None else self._rows.index(row) for row in self._outputs])
        self._absent = self._places < 0
        self._direct = np.array_equal(self._places, np.arange(len(self._rows))) and not self._subtracted
        self.montage = Montage(channels=tuple(map(self._electrode, self._rows)), rate_hz=montage.rate_hz)
        """The rows of `as_sent`."""
        self._bridge, self._monitor = Bridge(len(self._rows)), ChannelMonitor(self.montage)
        self._marks: dict[int, tuple[Mark, int]] = {}
        self._sample = self._lost_samples = 0
        self._empty_share = 0.0
        """Of about the last second's samples, those that no electrode has."""
        self._problem_from: int | None = None
        self._problem_until = 0
        self._judged_as: object = None
        self._alive: Bools = np.zeros(len(rows), dtype=bool)
        self._all_alive = False

        self.version = 0
        """It rises whenever one of the attributes below may have changed."""
        self.out: Bools = np.zeros(len(self._rows), dtype=bool)
        """The electrodes whose samples must not be used now."""
        self.unsettled = False
        """A decoded channel is left out for a fault that has yet to be reported."""
        self.came_averaged = False
        """The EEG sums to zero, as in a file with an average reference. It is tested while any is out."""
        self.bad: tuple[BadChannel, ...] = ()
        self.problem: str | None = None
        """Why nothing can be decoded from the last block."""
        self.trouble: str | None = None
        """Why a run on a person must pause."""
        self.has_gap = False
        """Samples were lost from an electrode that is in use."""
        self._too_few: str | None = None
        self._too_few_reported = False
        self._update()

    @property
    def alive(self) -> Bools:
        """The decoded channels that have ever carried a signal. The others do not count as lost."""
        return self._alive.copy()

    def restore_alive(self, alive: Bools) -> None:
        """Take the channels that carried a signal in the runs that a model has learned from."""
        self._alive = alive.copy()
        self._update()

    @property
    def marked_good(self) -> tuple[str, ...]:
        """The names of the channels that the experimenter has marked as good."""
        return tuple(self._electrode(row).name for row, (mark, _) in self._marks.items() if mark == "good")

    def mark(self, channel: str, mark: Mark, sample: int) -> None:
        """Take the experimenter's judgement of any channel of the montage."""
        row = self._montage.rows([channel])[0]
        if self._marks.get(row, ("auto",))[0] != mark:
            self._marks[row] = mark, sample
        if row in self._rows:
            self._monitor.mark(self._rows.index(row), mark)
            self._judged_as = None
        self._update()

    def as_sent(self, samples: Samples) -> Floats:
        """Return the electrodes' samples from a block of the whole montage, with no reference subtracted."""
        raw = samples.take(self._taken, axis=0).astype(np.float64)
        if self._subtracted:
            raw[self._is_eeg] += np.nan_to_num(samples[-1], posinf=0, neginf=0)
        return raw

    def watch(self, samples: Samples) -> Floats:
        """Judge the next block of the whole montage, and return the electrodes' filtered signal."""
        raw, length = self.as_sent(samples), samples.shape[1]
        self._sample += length
        bridge, monitor = self._bridge, self._monitor
        bridged = bridge(raw)
        newly_alive = not self._all_alive and self._add_alive(bridge.moved)
        all_moved = bridge.whole and np.count_nonzero(bridge.moved) == len(raw)
        signal, judged = monitor.add(raw, bridged, all_moved)
        if judged or newly_alive:
            any_out = bool(monitor.out) or bool(monitor.marked_bad.any())
            self.came_averaged = any_out and not self._subtracted and self._is_averaged(samples)
            judged_as = monitor.out, monitor.bad, self.came_averaged
            if newly_alive or judged_as != self._judged_as:
                self._judged_as = judged_as
                self._update()
        self.has_gap = not (bridge.whole or np.isfinite(raw[~self.out]).all())
        self._follow(self._problem_of(raw), length)
        return signal

    def missing(self, out: Bools) -> Bools:
        """Return which of the decoded channels, and the extra one, are missing if some electrodes are out."""
        return np.asarray(out[self._places] | self._absent)

    def enough(self, out: Bools) -> bool:
        """Return whether decoding can go on without some electrodes."""
        if self._subtracted and not (self._in_reference & ~out).any():
            return False
        good = int(np.count_nonzero(~self.missing(out)[: len(self._alive)]))
        return 2 * good > int(self._alive.sum()) and good >= (2 if len(self._alive) > 2 else 1)

    def derivation(self, out: Bools, came_averaged: bool) -> tuple[Floats | None, float]:
        """Return the matrix that makes the channels from the electrodes, with some left out of the reference.

        It is None if the electrodes are the channels. The number is the share of each missing channel that
        the new reference adds to the others.
        """
        if self._direct and not came_averaged:
            return None, 0.0
        matrix = np.eye(len(out))
        share = 0.0
        if self._subtracted:
            kept = self._in_reference & ~out
            matrix[self._is_eeg] -= kept / max(1, kept.sum())
            share = self._averaged / max(1, kept.sum())
        elif came_averaged:
            # The good channels sum to minus the bad ones, so this subtracts the good ones' mean.
            share = 1 / max(1, len(self._eeg) - int((out & self._is_eeg).sum()))
            matrix[self._is_eeg] += share * (out & self._is_eeg)
        return matrix[self._places] * ~self._absent[:, None], share

    def _electrode(self, row: int) -> Channel:
        channel = self._montage.channels[row]
        if self._subtracted and row == len(self._montage.channels) - 1:
            return Channel(name=channel.name)
        return channel

    def _problem_of(self, raw: Floats) -> str | None:
        bridge, length = self._bridge, raw.shape[1]
        lost = not bridge.whole and not bridge.moved.any() and not np.isfinite(raw).all(axis=1).any()
        self._lost_samples = self._lost_samples + length if lost else 0
        empty = 0.0
        if not bridge.whole or 2 * np.count_nonzero(raw) < raw.size:
            # Some programs fill what they have lost with zeros.
            empty = 1 - float((np.isfinite(raw) & (raw != 0)).any(axis=0).mean())
        if empty or self._empty_share:
            step = (empty - self._empty_share) * min(1, length / self._montage.rate_hz)
            share = min(self._empty_share + step, _MAX_EMPTY_SHARE)
            self._empty_share = share if share > 0.01 else 0.0
        if lost and self._lost_samples >= self._montage.samples(LOST_S):
            return NO_SAMPLES
        if self._monitor.shared_noise:
            return SHARED_NOISE
        return self._too_few or (NO_SAMPLES if self._empty_share > 1 - MIN_USABLE_SHARE else None)

    def _add_alive(self, moved: Bools) -> bool:
        alive = self._alive | (moved[self._places] & ~self._absent)[: len(self._alive)]
        newly_alive = bool((alive != self._alive).any())
        self._alive, self._all_alive = alive, bool(alive.all())
        return newly_alive

    def _is_averaged(self, samples: Samples) -> bool:
        """Whether the EEG came with an average reference, as some files do."""
        eeg = samples[self._eeg].astype(np.float64)
        if len(eeg) < 3 or not np.isfinite(eeg).all():
            return False
        eeg -= eeg[:, :1].copy()
        return bool(np.abs(eeg.sum(axis=0)).max() < _SUM_TOLERANCE * np.abs(eeg).max())

    def _update(self) -> None:
        monitor, names = self._monitor, self.montage.names
        reported = monitor.marked_bad.copy()
        reported[list(monitor.bad)] = True
        self.out = reported.copy()
        self.out[list(monitor.out)] = True
        self.unsettled = bool((self.missing(self.out) != self.missing(reported))[: len(self._alive)].any())
        marked = {row: since for row, (mark, since) in self._marks.items() if mark == "bad"}
        self.bad = (
            *(
                BadChannel.of(names[place], cause, since)
                for place, (cause, since) in sorted(monitor.bad.items())
                if self._rows[place] not in marked
            ),
            *(BadChannel.of(self._electrode(row).name, "marked", marked[row]) for row in sorted(marked)),
            *(
                BadChannel.of(self._decoded.names[place], "absent", 0)
                for place in np.flatnonzero(self._absent)
            ),
        )
        self._too_few_reported = not self.enough(reported)
        self._too_few = None if self.enough(self.out) else self._why_too_few(reported)
        self.version += 1

    def _why_too_few(self, reported: Bools) -> str:
        if not self._too_few_reported:
            return MOSTLY_BAD
        if self._subtracted and not self._averaged and reported[self._in_reference].all():
            name = self._montage.names[-1].removesuffix(REFERENCE_SUFFIX)
            return f"The reference electrode {name} is bad, and every channel depends on it; reseat it."
        bad = np.array(self._decoded.names)[self.missing(reported)[: len(self._alive)]]
        verb = "is" if len(bad) == 1 else "are"
        by_marks = self.enough(reported & ~self._monitor.marked_bad)
        advice = "take a mark back" if by_marks else "check the cap, the reference and the ground"
        return f"Too few channels have a usable signal, since {listing(bad)} {verb} bad; {advice}."

    def _follow(self, problem: str | None, length: int) -> None:
        self.problem = problem
        if problem:
            if self._problem_from is None:
                self._problem_from = self._sample - length
            self._problem_until = self._sample
            lasting = self._sample - self._problem_from >= self._montage.samples(TROUBLE_AFTER_S)
            if lasting or self._too_few_reported:
                self.trouble = problem
        elif self._problem_from is not None and (
            self._sample - self._problem_until >= self._montage.samples(RECOVERED_AFTER_S)
        ):
            self._problem_from = self.trouble = None
