from typing import Annotated

from fastapi import APIRouter, Query

from muloop.core.errors import BusyError, MuloopError
from muloop.lab.conduct import LiveRun, Order
from muloop.lab.history import RunDetail, RunSummary, history, run_detail, run_summary
from muloop.lab.settings import RunSettings
from muloop.server.context import TheLab, TheStation

router = APIRouter(prefix="/runs", tags=["runs"])


@router.get("")
def list_runs(
    lab: TheLab, subject: str | None = None, latest: Annotated[int, Query(ge=1, le=10_000)] = 100
) -> list[RunSummary]:
    """The latest runs, oldest first."""
    return history(lab, subject, latest)


@router.post("", status_code=201)
def start_run(station: TheStation, settings: RunSettings) -> RunSummary:
    if settings.source.kind == "file":
        raise MuloopError("The API opens no path on the server; upload the recording instead.")
    station.live = LiveRun(station.lab, settings, [station.hub])
    return station.live.run


@router.get("/{run_id}")
def get_run(lab: TheLab, run_id: int) -> RunDetail:
    return run_detail(lab, run_id)


@router.post("/{run_id}/orders/{order}", status_code=204)
def order_run(station: TheStation, run_id: int, order: Order) -> None:
    """Pause, resume or stop the live run."""
    live = station.live
    if live is None or live.over or live.run.id != run_id:
        raise BusyError(f"Run {run_summary(station.lab, run_id).id} is not live on this server.")
    live.order(order)
