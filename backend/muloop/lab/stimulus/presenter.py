"""Follows whether a run is on a display, and tells its engine on which samples the planned flashes fell."""

from dataclasses import dataclass

import numpy as np

from muloop.core.events import FlashPlanned, FlashReport, FlashTiming, Input, PhaseStarted, TrialEnded
from muloop.families.base import Presentation
from muloop.lab.stimulus.clock_sync import SampleClock
from muloop.lab.stimulus.displays import (
    AT_WARNING,
    CLOSED,
    HIDDEN,
    NO_DISPLAY,
    SILENT,
    Display,
    Displays,
    Drawn,
)
from muloop.lab.streaming.messages import FlashSchedule, ScheduledFlash
from muloop.lab.streaming.watcher import Step

EARLIEST_S = 0.05
"""A frame may come this much before a flash's time, and the clocks may disagree by as much."""
LATEST_S = 0.5
REPORT_WITHIN_S = 1.5
MAX_MISSED_IN_A_ROW = 6
_LONG_GAP_S = 0.25
DISMISSED = "Six flashes running were not drawn, or were reported at impossible times; reload the display."


class Presenter:
    """Reports each flash at its planned time, which is true of a recording and of a simulated subject."""

    displayed = False
    """Whether a display has shown the run at any time so far."""

    def __init__(self) -> None:
        self._planned: list[FlashPlanned] = []
        self._sample = 0

    @property
    def trouble(self) -> str | None:
        """Why the run must pause, if it must."""
        return None

    def advanced(self, step: Step) -> None:
        """Take the engine's latest events."""
        self._sample = step.sample
        for event in step.events:
            if isinstance(event, FlashPlanned):
                self._planned.append(event)
            elif isinstance(event, PhaseStarted | TrialEnded):
                self._planned = [flash for flash in self._planned if flash.onset_sample < event.sample]

    def inputs(self) -> list[Input]:
        """Return the reports that the engine has yet to be given."""
        past = [flash for flash in self._planned if flash.onset_sample < self._sample]
        self._planned = [flash for flash in self._planned if flash.onset_sample >= self._sample]
        return [FlashReport(number=flash.number, onset_sample=flash.onset_sample) for flash in past]

    def close(self) -> None:
        """Let go of the displays, at the end of a run."""


class UntimedPresenter(Presenter):
    """A presenter whose scenes any display may show, with no timing.

    With `pauses`, a run that has had a display waits whenever none shows it. One that has had none waits
    only while a display is open but hidden, since that one was meant to be seen.
    """

    def __init__(self, displays: Displays, flickers: bool, pauses: bool) -> None:
        super().__init__()
        self._displays, self._flickers, self._pauses = displays, flickers, pauses
        self._look()

    @property
    def trouble(self) -> str | None:
        troubles = self._look()
        if not self._pauses or None in troubles:
            return None
        if reason := next((each for each in (AT_WARNING, HIDDEN) if each in troubles), None):
            return reason
        if not self.displayed:
            return None
        return SILENT if troubles else CLOSED

    def _look(self) -> set[str | None]:
        troubles = self._displays.troubles(self._flickers)
        self.displayed |= None in troubles
        return troubles


@dataclass
class _Awaited:
    stimulus: int
    due_s: float
    called_off: bool = False
    """The display may have drawn it before it heard."""


class DisplayPresenter(Presenter):
    """A presenter whose flashes are drawn and timed by the timing master."""

    def __init__(
        self, displays: Displays, settings: Presentation, rate_hz: float, flickers: bool = True
    ) -> None:
        self._displays, self._settings, self._flickers = displays, settings, flickers
        self._long_gap_samples = _LONG_GAP_S * rate_hz
        self._clock = SampleClock(rate_hz)
        self._awaited: dict[int, _Awaited] = {}
        self._missed_running = 0
        self._absence = NO_DISPLAY

    @property
    def trouble(self) -> str | None:
        master = self._master()
        if master is None:
            return AT_WARNING if self._flickers and self._displays.awaits_consent() else self._absence
        self._absence = NO_DISPLAY
        return master.timing_trouble(self._flickers)

    def advanced(self, step: Step) -> None:
        if length := step.samples.shape[1]:
            if not np.isnan(step.samples).all():
                self._clock.add(step.sample - 1, step.due)
            elif length > self._long_gap_samples:
                self._clock.restart()
        changed = False
        for event in step.events:
            if isinstance(event, FlashPlanned):
                self._awaited[event.number] = _Awaited(
                    event.stimulus, self._clock.time_of(event.onset_sample)
                )
            elif isinstance(event, PhaseStarted | TrialEnded):
                for flash in self._awaited.values():
                    flash.called_off |= flash.due_s > self._displays.now()
            else:
                continue
            changed = True
        if changed and (master := self._master()):
            master.send(self._schedule(master))

    def inputs(self) -> list[Input]:
        reports: list[Input] = []
        master = self._master()
        while master and master.reports:
            drawn = master.reports.popleft()
            if flash := self._awaited.pop(drawn.number, None):
                reports.append(self._report(flash, drawn, master))
        for number, flash in list(self._awaited.items()):
            if self._displays.now() > flash.due_s + REPORT_WITHIN_S:
                del self._awaited[number]
                if not flash.called_off:
                    reports.append(self._missed(number))
        if master is None or master.timing_trouble(self._flickers):
            self._missed_running = 0
        elif self._missed_running >= MAX_MISSED_IN_A_ROW:
            self._missed_running, self._absence = 0, DISMISSED
            self._displays.drop(master)
            master.dismiss(DISMISSED)
        return reports

    def close(self) -> None:
        self._displays.release()

    def _master(self) -> Display | None:
        master = self._displays.master(self._flickers)
        self.displayed |= master is not None
        return master

    def _schedule(self, master: Display) -> FlashSchedule:
        flashes = (
            ScheduledFlash(
                number=number,
                stimulus=flash.stimulus,
                at_ms=1000 * (flash.due_s + master.clock.offset_s),
                length_ms=self._settings.flash_ms,
            )
            for number, flash in self._awaited.items()
            if not flash.called_off
        )
        return FlashSchedule(role="master", flashes=tuple(flashes))

    def _report(self, flash: _Awaited, drawn: Drawn, master: Display) -> FlashReport:
        latest_s = min(flash.due_s + LATEST_S, drawn.heard_s + EARLIEST_S)
        if drawn.drawn_s is None or not flash.due_s - EARLIEST_S <= drawn.drawn_s <= latest_s:
            return self._missed(drawn.number)
        if not self._clock.known:
            return FlashReport(number=drawn.number, onset_sample=None)
        self._missed_running = 0
        return FlashReport(
            number=drawn.number,
            onset_sample=max(0, self._clock.sample_at(drawn.drawn_s + self._settings.offset_ms / 1000)),
            timing=FlashTiming(
                late_ms=round(1000 * (drawn.drawn_s - flash.due_s), 2),
                clock_uncertainty_ms=round(1000 * master.clock.uncertainty_s, 2),
                packet_jitter_ms=round(1000 * self._clock.jitter_s, 2),
                rate_error_ppm=round(self._clock.rate_error_ppm),
            ),
        )

    def _missed(self, number: int) -> FlashReport:
        self._missed_running += 1
        return FlashReport(number=number, onset_sample=None)
