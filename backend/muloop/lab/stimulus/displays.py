"""The connected displays: whether any shows the run, and which of them times its flashes."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Protocol, runtime_checkable

from muloop.core.errors import BusyError
from muloop.lab.stimulus.clock_sync import RemoteClock
from muloop.lab.streaming.messages import ClockAsked, ClockTold, FlashDrawn, FlashSchedule, ToDisplay

MAX_DISPLAYS = 16
SILENCE_S = 3.0
_MAX_UNREAD = 64

NO_DISPLAY = "Waiting for the display; open it on the subject's screen."
HIDDEN = "The display is hidden; bring it to the front."
SILENT = "The display does not answer; check its window and its network."
CLOSED = "The display was closed; open it again on the subject's screen."
AT_WARNING = (
    "The display shows a seizure warning; accept it in the display's own window "
    "if flashing is safe for the subject."
)


@dataclass(frozen=True)
class Drawn:
    """A display's report, on this computer's clock."""

    number: int
    drawn_s: float | None
    heard_s: float


class Display:
    """One display's connection. `ask` and `hear` belong to its thread, and the rest to the run's."""

    def __init__(
        self, send: Callable[[ToDisplay], None], dismiss: Callable[[str], None], now: Callable[[], float]
    ) -> None:
        self.send, self.dismiss, self._now = send, dismiss, now
        self.clock = RemoteClock()
        self.reports: deque[Drawn] = deque(maxlen=_MAX_UNREAD)
        self._numbers = count()
        self._asked: dict[int, float] = {}
        self._heard_s = -math.inf
        self._visible = self._accepts_flicker = True

    @property
    def has_answered(self) -> bool:
        """Whether it has ever told its clock. A program that only listens is not a display."""
        return self._heard_s > -math.inf

    def showing_trouble(self, flickers: bool) -> str | None:
        """Return why the subject cannot see a scene on it now, if that is so."""
        if not self._visible:
            return HIDDEN
        if self._now() - self._heard_s > SILENCE_S:
            return SILENT
        return AT_WARNING if flickers and not self._accepts_flicker else None

    def timing_trouble(self, flickers: bool) -> str | None:
        """Return why it cannot time flashes now, if it cannot."""
        return self.showing_trouble(flickers) or (None if self.clock.known else SILENT)

    def ask(self) -> ClockAsked:
        """Return a request for the display's clock, which must be sent at once."""
        number = next(self._numbers)
        self._asked[number] = self._now()
        self._asked.pop(number - _MAX_UNREAD, None)
        return ClockAsked(number=number)

    def hear(self, message: ClockTold | FlashDrawn) -> None:
        """Take a message from the display."""
        now_s = self._now()
        if isinstance(message, FlashDrawn):
            drawn_s = None if message.at_ms is None else message.at_ms / 1000 - self.clock.offset_s
            self.reports.append(Drawn(message.number, drawn_s, now_s))
        elif (asked_s := self._asked.pop(message.number, None)) is not None:
            self.clock.add(asked_s, message.now_ms / 1000, now_s)
            # The time comes last: the run's thread must not take a first answer's defaults for its content.
            self._visible, self._accepts_flicker = message.visible, message.accepts_flicker
            self._heard_s = now_s


class Displays:
    """The connected displays, of which one is the timing master.

    The master is the visible display that was opened last, and it stays so for the run.
    If it leaves, only one that connects afterwards takes over: the subject sees no mirror.
    """

    def __init__(self, now: Callable[[], float] = time.perf_counter) -> None:
        self.now = now
        self._lock = threading.Lock()
        self._connected: list[Display] = []
        self._candidates: list[Display] = []
        self._master: Display | None = None

    @contextmanager
    def connected(
        self, send: Callable[[ToDisplay], None], dismiss: Callable[[str], None]
    ) -> Iterator[Display]:
        """Hold a display's place while it is connected."""
        display = Display(send, dismiss, self.now)
        with self._lock:
            if len(self._connected) >= MAX_DISPLAYS:
                raise BusyError(f"{MAX_DISPLAYS} displays are open; close one first.")
            self._connected.append(display)
            self._candidates.append(display)
            send(FlashSchedule(role="mirror" if self._master else "idle"))
        try:
            yield display
        finally:
            self.drop(display)

    def drop(self, display: Display) -> None:
        """Remove a display."""
        with self._lock:
            self._connected = [other for other in self._connected if other is not display]
            self._candidates = [other for other in self._candidates if other is not display]
            if display is self._master:
                self._master, self._candidates = None, []

    def troubles(self, flickers: bool) -> set[str | None]:
        """Return what keeps each display from showing a scene. None stands for those that show it."""
        with self._lock:
            return {each.showing_trouble(flickers) for each in self._connected if each.has_answered}

    def awaits_consent(self) -> bool:
        """Return whether a display that could become the master is showing its seizure warning."""
        with self._lock:
            return any(each.showing_trouble(flickers=True) == AT_WARNING for each in self._candidates)

    def master(self, flickers: bool = True) -> Display | None:
        """Return the timing master, choosing one if there is none and one is fit."""
        with self._lock:
            visible = (each for each in reversed(self._candidates) if not each.timing_trouble(flickers=False))
            # An earlier display does not stand in for one at its warning, which may be the subject's.
            if (
                self._master is None
                and (chosen := next(visible, None))
                and not chosen.timing_trouble(flickers)
            ):
                self._master = chosen
                for display in self._connected:
                    display.send(FlashSchedule(role="master" if display is self._master else "mirror"))
            return self._master

    def release(self) -> None:
        """Make every display idle, at the end of a run."""
        with self._lock:
            self._master, self._candidates = None, list(self._connected)
            for display in self._connected:
                display.send(FlashSchedule(role="idle"))


@runtime_checkable
class DisplayHost(Protocol):
    """A watcher through which a run can reach displays."""

    displays: Displays
