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
from muloop.lab.tokens import Tokens
from muloop.server import pages
from muloop.server.context import Station
from muloop.server.gate import Gate
from muloop.server.guard import Guard
from muloop.server.hub import Hub
from muloop.server.routes import (
    access,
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
from muloop.server.rules import Rule, doors_of
from muloop.server.schema import add_socket_messages
from muloop.server.site import Site

_health = APIRouter()

_RULES = (
    (_health, Rule.OPEN),
    (runs.router, Rule.EXPERIMENTER),
    (subjects.router, Rule.EXPERIMENTER),
    (study.router, Rule.EXPERIMENTER),
    (reports.router, Rule.EXPERIMENTER),
    (exports.router, Rule.EXPERIMENTER),
    (uploads.router, Rule.EXPERIMENTER),
    (paradigms.router, Rule.EXPERIMENTER),
    (amplifiers.router, Rule.EXPERIMENTER),
    (calibration.router, Rule.EXPERIMENTER),
    (flashes.router, Rule.EXPERIMENTER),
    (jobs.router, Rule.EXPERIMENTER),
    (live.router, Rule.EXPERIMENTER),
    (access.router, Rule.EXPERIMENTER),
)
_EXCEPTIONS = {"WS /api/live": Rule.DISPLAY, "WS /api/flashes": Rule.DISPLAY}


class Refusal(Frozen):
    detail: str
    """One sentence: what, why, and what to do."""


class Health(Frozen):
    version: str


@_health.get("/health")
async def health(request: Request) -> Health:
    return Health(version=request.app.version)


def create_app(lab: Lab, site: Site | None = None) -> FastAPI:
    site = site or Site()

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
    for kind in (MuloopError, RequestValidationError, ValidationError):
        app.add_exception_handler(kind, _refuse)

    api = APIRouter(prefix="/api", responses={"4XX": {"model": Refusal, "description": "Refused"}})
    rules = {door.name: Rule.OPEN for door in doors_of([*app.routes, *pages.router.routes])}
    for router, rule in _RULES:
        api.include_router(router)
        for door in doors_of(router.routes):
            name = f"{door.method} {api.prefix}{door.path}"
            rules[name] = _EXCEPTIONS.get(name, rule)
    app.include_router(api)
    app.include_router(pages.router)
    add_socket_messages(app)

    app.state.site, app.state.rules = site, rules
    app.add_middleware(Gate, routes=app.routes, rules=rules, tokens=Tokens(lab.folder), site=site)
    app.add_middleware(Guard, site=site)
    return app


async def _refuse(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError | ValidationError):
        sentence, status = refusal_of(error.errors()), 422
    else:
        sentence = str(error)
        status = 404 if isinstance(error, NotFoundError) else 409 if isinstance(error, BusyError) else 400
    return JSONResponse({"detail": sentence.encode(errors="replace").decode()}, status)
