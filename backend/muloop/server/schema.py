"""OpenAPI knows nothing of WebSockets, so their messages are added to its components here."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute

from muloop.lab.flash_messages import FromDisplay, ToDisplay
from muloop.lab.messages import Message
from muloop.server.playing import Position

_PATH = "/socket-messages"


def add_socket_messages(app: FastAPI) -> None:
    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            # Described as if a route sent them, so that they share their types with the real routes.
            stand_in = APIRoute(
                _PATH, lambda: None, response_model=tuple[Message, ToDisplay, FromDisplay, Position]
            )
            app.openapi_schema = get_openapi(
                title=app.title, version=app.version, routes=[*app.routes, stand_in]
            )
            del app.openapi_schema["paths"][_PATH]
        return app.openapi_schema

    app.openapi = openapi  # type: ignore[method-assign]
