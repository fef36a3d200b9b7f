"""The P300's run report, and the WebSocket through which a display reports its state and times flashes."""

import asyncio
import time
from contextlib import suppress

from fastapi import APIRouter, WebSocket, WebSocketDisconnect
from pydantic import TypeAdapter, ValidationError

from muloop.core.errors import MuloopError
from muloop.families.p300.report import P300RunReport
from muloop.lab.reports.run import family_report
from muloop.lab.run_summary import run_summary
from muloop.lab.stimulus.displays import Display
from muloop.lab.streaming.messages import MAX_MESSAGE_LENGTH, FromDisplay, ToDisplay
from muloop.server.security.authorization import close_socket
from muloop.server.sockets.outbox import Outbox
from muloop.server.state import AppStateDep, LabDep

ASK_EVERY_S = 0.25
FIRST_ASKS_EVERY_S = 0.02
MAX_MESSAGES_A_SECOND = 200
BACKLOG = 16

_FROM_DISPLAY: TypeAdapter[FromDisplay] = TypeAdapter(FromDisplay)

router = APIRouter(tags=["runs"])


@router.get("/runs/{run_id}/p300")
def get_p300_report(lab: LabDep, run_id: int) -> P300RunReport:
    """The average responses, selections and timing of a P300 run."""
    if not isinstance(report := family_report(lab, run_id), P300RunReport):
        kind = run_summary(lab, run_id).paradigm
        raise MuloopError(f"Run {run_id} is a {kind} run and has no flashes; choose a P300 run.")
    return report


@router.websocket("/flashes")
async def flashes(socket: WebSocket, app_state: AppStateDep) -> None:
    """For the subject's display, which says if it is visible and times flashes.

    One that breaks the rules is closed, with the reason.
    """
    await socket.accept()
    # Each schedule replaces the one before, so a slow display loses nothing by skipping some.
    outbox = Outbox[ToDisplay | str](BACKLOG)
    try:
        with app_state.hub.displays.connected(send=outbox.post, dismiss=outbox.post) as display:
            speaking = asyncio.create_task(_speak(socket, display, outbox))
            try:
                await _listen(socket, display)
            finally:
                speaking.cancel()
    except MuloopError as error:
        await close_socket(socket.send, str(error))


async def _listen(socket: WebSocket, display: Display) -> None:
    second, heard = 0, 0
    while (frame := await socket.receive())["type"] != "websocket.disconnect":
        now = int(time.monotonic())
        second, heard = now, heard + 1 if now == second else 1
        if heard > MAX_MESSAGES_A_SECOND:
            raise MuloopError(f"Send at most {MAX_MESSAGES_A_SECOND} messages a second.")
        text = frame.get("text") or ""
        if len(text) > MAX_MESSAGE_LENGTH:
            raise MuloopError(f"Send at most {MAX_MESSAGE_LENGTH} characters in a message.")
        try:
            display.hear(_FROM_DISPLAY.validate_json(text))
        except ValidationError:
            raise MuloopError("Send only clock and drawn messages of version 1, with finite times.") from None


async def _speak(socket: WebSocket, display: Display, outbox: asyncio.Queue[ToDisplay | str]) -> None:
    next_ask_s = 0.0
    with suppress(WebSocketDisconnect, RuntimeError):
        while True:
            if time.monotonic() >= next_ask_s:
                ask = display.ask()
                await socket.send_text(ask.model_dump_json())
                next_ask_s = time.monotonic() + (FIRST_ASKS_EVERY_S if ask.number < 8 else ASK_EVERY_S)
            try:
                async with asyncio.timeout(next_ask_s - time.monotonic()):
                    item = await outbox.get()
            except TimeoutError:
                continue
            if isinstance(item, str):
                return await close_socket(socket.send, item)
            await socket.send_text(item.model_dump_json())
