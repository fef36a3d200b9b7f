"""The detection of bad electrodes from their samples. docs/methods/bad-channels.md has the method."""

from collections import defaultdict, deque
from functools import cache

import numpy as np

from muloop.core.bad_channels import Cause, Mark
from muloop.core.base import Bools, Floats
from muloop.core.montage import Montage
from muloop.dsp.block_filters import BlockFilters
from muloop.dsp.fault_record import FaultRecord
from muloop.dsp.filters import (
    HIGH_PASS_HZ,
    MAINS_HZ,
    band_pass_within,
    high_pass,
    low_pass,
    mains_notches,
    wide_band,
)
from muloop.dsp.ten_ten import grid_position

STEP_S = 0.1
"""Electrodes are judged on this much signal at a time."""
FAST_BAND_HZ = (18.0, 42.0)
"""Above alpha and blinks, where the noise of a poor contact stands out most."""
SLOW_HZ = 5.0
"""Below alpha, where a lead that moves stands out."""
HUM_BAND_HZ = (48.0, 62.0)
FIRST_S, HISTORY_S = 3, 30

# Amplitudes are RMS in µV. A ratio is of amplitudes.
NOISE_UV, MUSCLE_UV, CERTAIN_NOISE_UV = 15.0, 75.0, 150.0
SHARED_NOISE_UV, CERTAIN_SHARED_NOISE_UV = 30.0, 100.0
HUM_UV, STEADY_HUM_UV = 30.0, 100.0
"""The notches remove moderate hum, so that is a fault only where it is new."""
SHARED_HUM_UV, CERTAIN_SHARED_HUM_UV = 500.0, 1000.0
DRIFT_UV, FOREHEAD_DRIFT_UV = 20.0, 400.0
GROSS_UV, FOREHEAD_GROSS_UV = 350.0, 1200.0
WEAK_UV, SILENT_UV = 0.5, 0.0001
RAIL_UV = 5000.0
NEAR_RAIL_UV, RAIL_JITTER_UV = 100_000.0, 2.0
EEG_STEPS, HUM_STEPS = 1.2, 2.0
"""The power of their sample-to-sample steps, relative to their own. An amplifier's noise has more."""
OVER_USUAL, UNDER_USUAL = 5.0, 10.0
OVER_OTHERS, DRIFT_OVER_OTHERS, ALWAYS_OVER_OTHERS = 3.0, 4.0, 7.0
MUSCLE_RISE = 1.5
"""While the other electrodes are this far over their usual level, noise is put down to muscle."""
HYSTERESIS = 0.75
"""The limits of an electrode that is left out are this much lower."""

WEAK_S = 0.3
REPORT_AFTER_S: dict[Cause, float] = {"flat": 0.3, "railed": 0.3, "lost": 0.3, "hum": 1.0, "loose": 3.0}
ALL_DEAD_S = 1.0
"""Files are padded with zeros, so a short silence of all electrodes is not put down to any."""

_WIDE, _SLOW, _FAST, _HUM = range(4)


class ChannelMonitor:
    """Judges each electrode against its own past and against the others.

    An electrode is left out from its first faulty step, so that the fault never reaches a decoder. It is
    reported as bad only once the fault has lasted.
    """

    def __init__(self, electrodes: Montage) -> None:
        n_rows, rate_hz = len(electrodes.channels), electrodes.rate_hz
        self._rate_hz = rate_hz
        fast = band_pass_within(FAST_BAND_HZ, rate_hz, order=3)
        slow = np.concatenate(
            [high_pass(HIGH_PASS_HZ, rate_hz), low_pass(min(SLOW_HZ, rate_hz / 4), rate_hz)]
        )
        filters = [wide_band(rate_hz), slow, np.concatenate([fast, *mains_notches(rate_hz)])]
        if rate_hz > 2 * MAINS_HZ[0] + 2:
            filters.append(band_pass_within(HUM_BAND_HZ, rate_hz, order=2))
        self._filters = BlockFilters(*filters)
        self._forehead = np.array([_sees_blinks(each.name, each.kind) for each in electrodes.channels])
        self._gross = np.where(self._forehead, FOREHEAD_GROSS_UV, GROSS_UV) ** 2
        self._least_drift = np.where(self._forehead, FOREHEAD_DRIFT_UV, DRIFT_UV) ** 2
        self._least_noise = np.where(self._forehead, MUSCLE_UV, NOISE_UV) ** 2
        self._step_samples = max(1, int(STEP_S * rate_hz) - 1)

        self._history: deque[Floats] = deque(maxlen=HISTORY_S)
        self._second: list[Floats] = []
        self._seconds, self._second_ends_s = 0, 1.0
        self._usual: Floats = np.full((n_rows, len(filters)), np.inf)
        """Power in µV², for each electrode and band."""
        self._upper, self._lower = np.full_like(self._usual, np.inf), np.zeros_like(self._usual)
        self._upper[:, _WIDE], self._lower[:, _WIDE] = self._gross, WEAK_UV**2
        self._set_shared_limits()
        self._now_s = 0.0
        self._waiting: list[tuple[Floats, Floats]] = []
        self._weak_s: Floats = np.zeros(n_rows)
        self._whiteness = 0.0
        """Positive while the quiet electrodes' steps have been as large as those of noise."""
        self._records: dict[int, FaultRecord] = defaultdict(FaultRecord)
        self._nothing_pending = False
        self._marked_good: Bools = np.zeros(n_rows, dtype=bool)

        self.marked_bad: Bools = np.zeros(n_rows, dtype=bool)
        self.out: frozenset[int] = frozenset()
        """The electrodes whose samples must not be used now, whether or not they are reported yet."""
        self.bad: dict[int, tuple[Cause, int]] = {}
        """The electrodes that are reported, each with its cause and the sample at which its fault began."""
        self.shared_noise = False
        """Most electrodes are too noisy at once, for which none is blamed."""

    def mark(self, row: int, mark: Mark) -> None:
        """Take the experimenter's judgement of an electrode."""
        self.marked_bad[row], self._marked_good[row] = mark == "bad", mark == "good"
        self._nothing_pending = False
        if mark == "good" and row in self.bad and self.bad[row][0] in ("loose", "hum"):
            del self._records[row]
            self._publish()

    def add(self, raw: Floats, bridged: Floats, all_moved: bool) -> tuple[Floats, bool]:
        """Take the next block, as it came and bridged.

        Return it without offset and hum, and whether the judgement may have changed. `all_moved` says that
        every electrode changed within the block, and that no value was lost.
        """
        self._nothing_pending &= all_moved
        bands = self._filters(bridged)
        signal, squares = bands[:, _WIDE], bands * bands
        if self._waiting or raw.shape[1] < self._step_samples:
            self._waiting.append((raw, squares))
            if sum(each.shape[1] for each, _ in self._waiting) < self._step_samples:
                return signal, False
            raw, squares = (np.concatenate(parts, axis=-1) for parts in zip(*self._waiting, strict=True))
            self._waiting = []
        length = raw.shape[1]
        power = squares.reshape(-1, length).dot(_mean_weights(length)).reshape(self._upper.shape)
        step_s = length / self._rate_hz
        self._now_s += step_s
        judged = not self._nothing_pending or self._stands_out(power)
        if judged:
            self._judge(raw, power, step_s)
        else:
            self._second.append(power)
        if self._now_s >= self._second_ends_s:
            self._remember_second()
        return signal, judged

    def _stands_out(self, power: Floats) -> bool:
        """Whether a step could hold a fault. It is a quick test, which most steps of good EEG fail."""
        if np.count_nonzero(power < self._lower):
            return True
        if not np.count_nonzero(over := power > self._upper):
            return False
        typical = _lower_median(power)
        lone = over & (power > OVER_OTHERS**2 * typical)
        return bool(np.count_nonzero(lone) or np.count_nonzero(typical > self._shared_limits))

    def _judge(self, raw: Floats, power: Floats, step_s: float) -> None:
        known = np.isfinite(raw)
        arrived = known.any(axis=0)
        if not arrived.any():
            return
        faults = self._dead(raw[:, arrived], power, step_s if arrived.all() else 0.0)
        active = np.array([row not in faults for row in range(len(power))]) & ~self.marked_bad
        self.shared_noise &= bool(active.any())
        drifting, others_noisy = self._add_noisy(faults, power, active) if active.any() else (set(), False)
        for row in faults.keys() | self._records.keys():
            if (fault := faults.get(row)) is None:
                self._records[row].add_good(self._now_s, step_s)
                continue
            wait_s = np.inf if others_noisy and fault == "loose" else REPORT_AFTER_S[fault]
            wait_s = wait_s if active.any() else ALL_DEAD_S
            self._records[row].add_fault(fault, self._now_s, step_s, wait_s, leave_out=row not in drifting)
        self._publish()
        pending = any(each.towards_report for each in self._records.values())
        pending |= bool((np.abs(raw[:, -1]) > NEAR_RAIL_UV).any())
        self._nothing_pending = bool(self._history) and not (
            pending or self.out or self.shared_noise or self._weak_s.any() or self.marked_bad.any()
        )
        if arrived.all() and active.any() and not self.shared_noise:
            usable = active.copy()
            # An electrode has no past to be held to until its first seconds are remembered.
            usable[list(self.out if len(self._history) >= FIRST_S else self.bad)] = False
            usual = self._usual if self._history else _lower_median(power[active])
            self._second.append(np.where(usable[:, None], power, usual))

    def _publish(self) -> None:
        records = self._records.items()
        self.out = frozenset(row for row, each in records if each.is_out(self._now_s))
        self.bad = {
            row: (each.cause, round(each.since_s * self._rate_hz)) for row, each in records if each.cause
        }

    def _dead(self, raw: Floats, power: Floats, step_s: float) -> dict[int, Cause]:
        """The electrodes that carry no signal."""
        weak = (power[:, _FAST] < self._lower[:, _FAST]) | self._only_amplifier_noise(raw, power)
        self._weak_s = np.where(weak, self._weak_s + step_s, 0.0)
        lost = np.asarray(~np.isfinite(raw).all(axis=1))
        # A few samples between two gaps may be equal by chance.
        still = (raw == raw[:, :1]).all(axis=1) & (2 * raw.shape[1] > self._step_samples)
        return {
            row: "lost" if lost[row] else "railed" if abs(raw[row, -1]) > RAIL_UV else "flat"
            for row in np.flatnonzero(lost | still | (self._weak_s > WEAK_S - 1e-6)).tolist()
        }

    def _only_amplifier_noise(self, raw: Floats, power: Floats) -> Bools:
        """The electrodes that are too quiet for EEG, whatever their past."""
        raw, tiny = np.nan_to_num(raw, posinf=0, neginf=0), power[:, _WIDE] < WEAK_UV**2
        near_rail = np.abs(raw[:, -1]) > NEAR_RAIL_UV
        found = np.zeros(len(raw), dtype=bool)
        if near_rail.any():
            found |= near_rail & (raw.std(axis=1) < RAIL_JITTER_UV)
        if 2 * tiny.sum() > len(tiny) and raw.shape[1] > 1:
            of_eeg = EEG_STEPS * power[tiny, _WIDE] + HUM_STEPS * power[tiny, _HUM:].sum(axis=1)
            excess = (np.diff(raw[tiny]) ** 2).mean(axis=1) - of_eeg
            self._whiteness += STEP_S / HISTORY_S * (float(excess.mean()) - self._whiteness)
            found |= tiny & (self._whiteness > 0)
        return found

    def _add_noisy(self, faults: dict[int, Cause], power: Floats, active: Bools) -> tuple[set[int], bool]:
        """Add the loose and humming electrodes to the faults.

        Return those that only drift, which a blink would also do, and whether the others are noisy too.
        """
        others = active.copy()
        others[list(self.bad)] = False
        others = others if others.any() else active
        typical = _lower_median(power[others])
        if not self._history:
            self._set_limits(typical)
        overruled = 2 * self._marked_good[others].sum() > others.sum()
        limits = self._shared_limits * (HYSTERESIS**2 if self.shared_noise else 1)
        self.shared_noise = not overruled and bool((typical > limits).any())

        raised = power.copy()
        raised[list(self.out)] /= HYSTERESIS**2
        over = (raised > self._upper) & (raised > OVER_OTHERS**2 * typical)
        eyes = power[others & self._forehead & ~over[:, _FAST], _WIDE].max(initial=0)
        no_blink = self._forehead | (power[:, _WIDE] > eyes)
        drifts, gross = over[:, _SLOW] & no_blink, over[:, _WIDE] & no_blink
        hums = np.zeros(len(power), dtype=bool)
        if power.shape[1] > _HUM:
            lone = raised[:, _HUM] > OVER_USUAL**2 * typical[_HUM]
            hums = over[:, _HUM] & lone & (power[:, _HUM] > 2 * power[:, _FAST])
        harmful = hums | gross | over[:, _FAST]
        judged = active & (gross | ~self._marked_good)
        for row in np.flatnonzero(judged & (harmful | drifts)).tolist():
            faults[row] = "hum" if hums[row] and not over[row, _FAST] else "loose"
        others_noisy = self.shared_noise or bool(typical[_FAST] > MUSCLE_RISE**2 * self._all_usual[_FAST])
        return set(np.flatnonzero(judged & drifts & ~harmful).tolist()), others_noisy

    def _set_shared_limits(self) -> None:
        """Set the powers that most electrodes must not pass at once."""
        self._all_usual = _lower_median(self._usual)
        limits = self._shared_limits = OVER_USUAL**2 * self._all_usual
        limits[_WIDE], limits[_SLOW] = _lower_median(self._gross), np.inf
        limits[_FAST] = np.clip(limits[_FAST], SHARED_NOISE_UV**2, CERTAIN_SHARED_NOISE_UV**2)
        limits[_HUM:] = np.clip(limits[_HUM:], SHARED_HUM_UV**2, CERTAIN_SHARED_HUM_UV**2)

    def _remember_second(self) -> None:
        self._second_ends_s = self._now_s + 1
        if self._second:
            self._history.append(np.add.reduce(self._second) / len(self._second))
            self._seconds += 1
            if self._seconds <= FIRST_S or self._seconds % FIRST_S == 0:
                self._usual = _lower_median(np.array(self._history))
                self._set_shared_limits()
                self._set_limits(self._all_usual)
        self._second = []

    def _set_limits(self, others: Floats) -> None:
        """Set the powers between which an electrode needs no closer look, given the others' usual ones."""
        # An electrode that has been noisy from the start has no good past, so the others stand in for it.
        own = self._usual[:, _FAST]
        ratio = np.where(own > MUSCLE_UV**2, OVER_USUAL, ALWAYS_OVER_OTHERS)
        expected = np.where(own > ratio**2 * others[_FAST], others[_FAST], own)
        self._upper[:, _SLOW] = np.maximum(DRIFT_OVER_OTHERS**2 * others[_SLOW], self._least_drift)
        noise = np.minimum(OVER_USUAL**2 * expected, CERTAIN_NOISE_UV**2)
        self._upper[:, _FAST] = np.maximum(noise, self._least_noise)
        steady_hum = np.maximum(OVER_USUAL**2 * others[_HUM:], STEADY_HUM_UV**2)
        self._upper[:, _HUM:] = np.maximum(
            np.minimum(OVER_USUAL**2 * self._usual[:, _HUM:], steady_hum), HUM_UV**2
        )
        weak = (own if self._history else others[_FAST]) / UNDER_USUAL**2
        self._lower[:, _FAST] = np.minimum(weak, WEAK_UV**2) + SILENT_UV**2


@cache
def _mean_weights(length: int) -> Floats:
    """A product with these takes a short block's mean several times as fast as `mean` does."""
    return np.full(length, 1 / length)


def _lower_median(values: Floats) -> Floats:
    """Along the first axis. It is raised only if more than half of the values are."""
    return np.asarray(np.sort(values, axis=0)[(len(values) - 1) // 2])


def _sees_blinks(name: str, kind: str) -> bool:
    """Whether an electrode lies by the eyes: an EOG channel, the rows Fp and AF, or F7 to F10."""
    across, forward = grid_position(name) or (0, 0)
    return kind == "eog" or forward >= 3 or (forward == 2 and abs(across) >= 4)
