"""Carries a live run from its thread to the WebSocket clients, without ever holding it up."""

import asyncio
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby

import numpy as np

from muloop.lab.stimulus.displays import Displays
from muloop.lab.streaming.messages import Update
from muloop.lab.streaming.recent_events import RecentEvents
from muloop.lab.streaming.traces import Tracer
from muloop.lab.streaming.watcher import RunState, Step

BACKLOG = 64
"""A client this many messages behind loses them and gets a snapshot."""
TRACE_MEMORY = 200


class Client:
    """One WebSocket's queue of messages, and whether it wants traces."""

    def __init__(self, traces: bool) -> None:
        self.traces = traces
        self.outbox: asyncio.Queue[str] = asyncio.Queue()


class Hub:
    """Broadcasts the live run to clients. It is a `Watcher` and a `DisplayHost`.

    The `Watcher` methods may be called from any thread, and the others only from the event loop.
    """

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._lock = threading.Lock()
        self._inbox: list[RunState | Step] = []
        self._clients: set[Client] = set()
        self.displays = Displays()
        self.state: RunState | None = None
        self._begin(None)

    def changed(self, state: RunState) -> None:
        """Queue a new state of the run."""
        self._post(state)

    def advanced(self, step: Step) -> None:
        """Queue a step of the run."""
        self._post(step)

    def forget(self, subject_id: int | None = None) -> None:
        """Stop showing an ended run whose subject is erased, or anyone's after a restore."""
        self._deliver()
        run = self.state.run if self.state else None
        if run and run.status != "running" and subject_id in (None, run.subject_id):
            self.state = None
            self._begin(None)
            self._send(self._snapshot())

    @contextmanager
    def client(self, traces: bool) -> Iterator[Client]:
        """Subscribe a client, whose queue starts with a snapshot and any recent traces."""
        client = Client(traces)
        for text in (self._snapshot(), *(self._traces if traces else ())):
            client.outbox.put_nowait(text)
        self._clients.add(client)
        try:
            yield client
        finally:
            self._clients.remove(client)

    def _post(self, item: RunState | Step) -> None:
        with self._lock:
            self._inbox.append(item)
            first = len(self._inbox) == 1
        if first:
            self._loop.call_soon_threadsafe(self._deliver)

    def _deliver(self) -> None:
        with self._lock:
            items, self._inbox = self._inbox, []
        for are_steps, group in groupby(items, lambda item: isinstance(item, Step)):
            batch = list(group)
            if are_steps:
                self._advance([item for item in batch if isinstance(item, Step)])
            for state in batch:
                if isinstance(state, RunState):
                    self._change(state)

    def _begin(self, state: RunState | None) -> None:
        self._sample = self._lost_samples = 0
        self._recent = RecentEvents(state.montage.rate_hz if state else 1)
        self._tracer = Tracer(state.montage, state.decoded) if state else None
        self._traces: deque[str] = deque(maxlen=TRACE_MEMORY)

    def _change(self, state: RunState) -> None:
        if self.state is None or self.state.run.id != state.run.id:
            # A run announces its end after it has made way, so the next one may already have begun.
            if self.state and self.state.run.status == "running" and state.run.status != "running":
                return
            self._begin(state)
        self.state = state
        self._send(self._snapshot())

    def _advance(self, steps: list[Step]) -> None:
        start, last = self._sample, steps[-1]
        self._sample, self._lost_samples = last.sample, last.lost_samples
        events = tuple(event for step in steps for event in step.events)
        self._recent.add(events)
        update = Update(
            sample=last.sample,
            lost_samples=last.lost_samples,
            events=events,
            delay_ms=round(1000 * (time.perf_counter() - last.due), 2),
            due_ms=round(1000 * last.due, 3),
        )
        self._send(update.model_dump_json())
        if self._tracer:
            self._tracer.follow(events)
        if last.sample > start:
            # After the clients have had their turn: the scene must not wait for the traces.
            self._loop.call_soon(self._trace, self._tracer, steps, start)

    def _trace(self, tracer: Tracer | None, steps: list[Step], start: int) -> None:
        if tracer and tracer is self._tracer:
            samples = np.concatenate([step.samples for step in steps], axis=1)
            self._traces.append(tracer(samples, start).model_dump_json())
            self._send(self._traces[-1], traces=True)

    def _send(self, text: str, traces: bool = False) -> None:
        for client in self._clients:
            if client.outbox.qsize() >= BACKLOG + client.traces * TRACE_MEMORY:
                while not client.outbox.empty():
                    client.outbox.get_nowait()
                client.outbox.put_nowait(self._snapshot())
            elif client.traces or not traces:
                client.outbox.put_nowait(text)

    def _snapshot(self) -> str:
        return self._recent.snapshot(self.state, self._sample, self._lost_samples).model_dump_json()
