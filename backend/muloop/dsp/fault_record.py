"""When an electrode with faults is left out, reported as bad, and taken back."""

from collections import deque
from math import inf

from muloop.core.bad_channels import Cause

OUT_AFTER_FAULT_S = 0.25
FORGET_S = 4.0
REPEATS, REPEATS_WITHIN_S = 5, 15.0
"""So many separate faults get an electrode reported, however short they are."""
RETURN_AFTER_S, LONGEST_RETURN_S = 2.0, 16.0
AGAIN_WITHIN_S = 30.0
"""An electrode that fails again within this time must be good for twice as long before it returns."""
NEW_CAUSE_S = 6.0
"""Longer than the filters ring after a lead is put back."""
_SAME_FAULT_S = 1.0


class FaultRecord:
    """The recent faults of one electrode. Times are in seconds from the start of the run."""

    def __init__(self) -> None:
        self.cause: Cause | None = None
        """Set while the electrode is reported as bad."""
        self.since_s = 0.0
        """When its present fault began."""
        self.towards_report = 0.0
        """It is reported at 1."""
        self._cause_seen_s = self._fault_seen_s = self._out_until_s = self._returned_s = -inf
        self._return_after_s = RETURN_AFTER_S
        self._starts_s: deque[float] = deque(maxlen=REPEATS)

    def is_out(self, now_s: float) -> bool:
        """Return whether the electrode's samples must not be used."""
        return self.cause is not None or self._out_until_s > now_s

    def add_good(self, now_s: float, step_s: float) -> None:
        """Count a step with no fault, which ends now."""
        self.towards_report = max(0.0, self.towards_report - step_s / FORGET_S)
        if self.cause and now_s - self._fault_seen_s >= self._return_after_s:
            self.cause, self.towards_report, self._returned_s = None, 0.0, now_s

    def add_fault(self, fault: Cause, now_s: float, step_s: float, wait_s: float, leave_out: bool) -> None:
        """Count a faulty step, which ends now. `wait_s` of such steps get the electrode reported."""
        if not self.cause and now_s - self._fault_seen_s > _SAME_FAULT_S:
            self.since_s = now_s - step_s
        self._fault_seen_s = now_s
        if leave_out:
            if self._out_until_s < now_s and wait_s < inf:
                self._starts_s.append(now_s)
                if len(self._starts_s) == REPEATS and now_s - self._starts_s[0] < REPEATS_WITHIN_S:
                    self.towards_report = 1.0
            self._out_until_s = now_s + OUT_AFTER_FAULT_S
        self.towards_report = min(1.0, self.towards_report + step_s / wait_s)
        if self.cause is None and self.towards_report > 1 - 1e-6:
            again = now_s - self._returned_s < AGAIN_WITHIN_S
            self._return_after_s = (
                min(2 * self._return_after_s, LONGEST_RETURN_S) if again else RETURN_AFTER_S
            )
            self.cause, self.since_s = fault, max(self.since_s, self._returned_s)
        elif self.cause not in (None, fault) and now_s - self._cause_seen_s > NEW_CAUSE_S:
            self.cause, self.since_s = fault, now_s
        if self.cause == fault:
            self._cause_seen_s = now_s
