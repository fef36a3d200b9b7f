import asyncio
from contextlib import suppress

from fastapi import APIRouter, WebSocket, WebSocketDisconnect

from muloop.server.context import TheStation
from muloop.server.hub import Client

router = APIRouter()


@router.websocket("/live")
async def live(socket: WebSocket, station: TheStation, traces: bool = False) -> None:
    """Sends `Message`s about the latest run."""
    await socket.accept()
    with station.hub.client(traces) as client:
        sending = asyncio.create_task(_send(socket, client))
        try:
            while (await socket.receive())["type"] != "websocket.disconnect":
                pass
        finally:
            sending.cancel()


async def _send(socket: WebSocket, client: Client) -> None:
    with suppress(WebSocketDisconnect, RuntimeError):
        while True:
            await socket.send_text(await client.outbox.get())
