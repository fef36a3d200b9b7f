import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import APIRouter, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import ValidationError

from muloop.core.base import Frozen
from muloop.core.errors import BusyError, MuloopError, NotFoundError, refusal_of
from muloop.lab.jobs import Jobs
from muloop.lab.lab import Lab
from muloop.server import pages
from muloop.server.context import Station
from muloop.server.guard import Guard
from muloop.server.hub import Hub
from muloop.server.routes import (
    amplifiers,
    calibration,
    exports,
    flashes,
    jobs,
    live,
    paradigms,
    reports,
    runs,
    study,
    subjects,
    uploads,
)
from muloop.server.schema import add_socket_messages

_ROUTES = (
    runs,
    subjects,
    study,
    reports,
    exports,
    uploads,
    paradigms,
    amplifiers,
    calibration,
    flashes,
    jobs,
    live,
)


class Refusal(Frozen):
    detail: str
    """One sentence: what, why, and what to do."""


class Health(Frozen):
    version: str


def create_app(lab: Lab, host: str = "127.0.0.1") -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, Station]]:
        station = Station(lab, Hub(), Jobs(lab.folder))
        try:
            yield {"station": station}
        finally:
            await asyncio.to_thread(station.close)

    # The interactive documentation is off because it loads its scripts from the internet.
    app = FastAPI(
        title="muloop",
        version=version("muloop"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.add_middleware(Guard, host=host)
    for kind in (MuloopError, RequestValidationError, ValidationError):
        app.add_exception_handler(kind, _refuse)

    api = APIRouter(prefix="/api", responses={"4XX": {"model": Refusal, "description": "Refused"}})

    @api.get("/health")
    async def health() -> Health:
        return Health(version=app.version)

    for routes in _ROUTES:
        api.include_router(routes.router)
    app.include_router(api)
    app.include_router(pages.router)
    add_socket_messages(app)
    return app


async def _refuse(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError | ValidationError):
        sentence, status = refusal_of(error.errors()), 422
    else:
        sentence = str(error)
        status = 404 if isinstance(error, NotFoundError) else 409 if isinstance(error, BusyError) else 400
    return JSONResponse({"detail": sentence.encode(errors="replace").decode()}, status)
