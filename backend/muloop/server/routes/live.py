"""The WebSocket that follows the live run, the clock of its messages, and the marking of its channels."""

import asyncio
import time
from contextlib import suppress

from fastapi import APIRouter, WebSocket, WebSocketDisconnect
from pydantic import Field, TypeAdapter

from muloop.core.bad_channels import Mark
from muloop.core.base import Frozen
from muloop.core.errors import BusyError
from muloop.lab.run_summary import run_summary
from muloop.lab.streaming.anonymous import anonymous_message
from muloop.lab.streaming.messages import Message, Snapshot, Update
from muloop.server.sockets.hub import Client
from muloop.server.state import AppStateDep

router = APIRouter()

_MESSAGES: TypeAdapter[Message] = TypeAdapter(Message)


class ChannelMark(Frozen):
    """The experimenter's judgement of one channel of the live run."""

    channel: str = Field(min_length=1, max_length=80)
    mark: Mark
    """`auto` takes a mark back."""


@router.post("/runs/{run_id}/channel-marks", status_code=204, tags=["runs"])
def mark_channel(app_state: AppStateDep, run_id: int, marked: ChannelMark) -> None:
    """Mark a channel of the live run as bad or good. A `channels` event confirms it."""
    live, state = app_state.live, app_state.hub.state
    if live is None or live.over or live.run.id != run_id:
        raise BusyError(f"Run {run_summary(app_state.lab, run_id).id} is not live on this server.")
    if state and state.run.id == run_id and not state.feedback:
        raise BusyError(f"Decoding has failed in run {run_id}, so a mark cannot be applied.")
    live.mark_channel(marked.channel, marked.mark)


@router.get("/live/clock", tags=["runs"])
async def read_clock() -> float:
    """Return the server's clock in milliseconds, on which updates say when their samples were due."""
    return 1000 * time.perf_counter()


@router.websocket("/live")
async def live(socket: WebSocket, app_state: AppStateDep, traces: bool = False) -> None:
    """Send `Message`s about the latest run. A display gets them anonymous, and no traces."""
    trusted = socket.state.role == "experimenter"
    await socket.accept()
    with app_state.hub.client(traces and trusted) as client:
        sending = asyncio.create_task(_send(socket, client, trusted))
        try:
            while (await socket.receive())["type"] != "websocket.disconnect":
                pass
        finally:
            sending.cancel()


async def _send(socket: WebSocket, client: Client, trusted: bool) -> None:
    with suppress(WebSocketDisconnect, RuntimeError):
        while True:
            text = await client.outbox.get()
            if trusted:
                await socket.send_text(text)
            elif isinstance(message := _MESSAGES.validate_json(text), Snapshot | Update):
                await socket.send_text(anonymous_message(message).model_dump_json())
