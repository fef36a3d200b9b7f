"""The queries behind the dashboard's figures. Each takes counted runs only, and reads one narrow index."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, case, func, select
from sqlalchemy.orm import Session, aliased

from muloop.core.base import Frozen
from muloop.store.counted import counted
from muloop.store.tables import RunRow, SessionRow, SubjectRow

SPARKLINE_RUNS = 10

_Row = Row[*tuple[Any, ...]]


class Scope(Frozen):
    """Runs whose accuracies may be averaged together."""

    simulated: bool
    paradigm: str
    chance: float


def within(scope: Scope) -> ColumnElement[bool]:
    return counted(scope.simulated, scope.paradigm) & (RunRow.chance == scope.chance)


def list_scopes(db: Session, *conditions: ColumnElement[bool]) -> list[Scope]:
    """Real ones first, and then the most used."""
    kind = (RunRow.simulated, RunRow.paradigm, RunRow.chance)
    query = (
        select(*kind)
        .where(counted(RunRow.simulated.expression), *conditions)
        .group_by(*kind)
        .order_by(RunRow.simulated, func.count().desc(), RunRow.paradigm, RunRow.chance)
    )
    return [Scope(**row._asdict()) for row in db.execute(query)]


def run_points(db: Session, scope: Scope, whose: ColumnElement[bool]) -> Sequence[_Row]:
    """Oldest first."""
    query = select(
        RunRow.id,
        RunRow.session_id,
        RunRow.mode,
        RunRow.balanced_accuracy,
        RunRow.chance_limit,
        RunRow.trial_s,
    )
    return db.execute(query.where(within(scope), whose).order_by(RunRow.id)).all()


def session_points(db: Session, scope: Scope, *conditions: ColumnElement[bool]) -> Sequence[_Row]:
    """By subject, and then by day."""
    one_mode = func.min(RunRow.mode) == func.max(RunRow.mode)
    sessions = _means(RunRow.session_id, case((one_mode, func.min(RunRow.mode)), else_="both").label("mode"))
    figures = sessions.where(within(scope), *conditions).group_by(RunRow.session_id).subquery()
    query = select(SessionRow.subject_id, SessionRow.day, figures).join(
        figures, figures.c.session_id == SessionRow.id
    )
    return db.execute(query.order_by(SessionRow.subject_id, SessionRow.day)).all()


def paradigm_points(db: Session, simulated: bool) -> Sequence[_Row]:
    """Each subject's means with each paradigm."""
    kind = (RunRow.subject_id, RunRow.paradigm, RunRow.chance)
    query = _means(*kind, func.avg(RunRow.trial_s).label("trial_s"))
    return db.execute(query.where(counted(simulated)).group_by(*kind)).all()


def sparklines(db: Session) -> dict[int, tuple[Scope, list[float]]]:
    """By subject, the latest accuracies in the scope of their latest real run, or else simulated one."""

    def latest_id(simulated: bool) -> ColumnElement[int]:
        own = select(RunRow.id).where(RunRow.subject_id == SubjectRow.id, counted(simulated))
        return own.order_by(RunRow.id.desc()).limit(1).correlate(SubjectRow).scalar_subquery()

    latest, shown = aliased(RunRow), aliased(RunRow)
    alike = (
        select(RunRow.id)
        .where(RunRow.subject_id == latest.subject_id, counted(latest.simulated.expression))
        .where(RunRow.paradigm == latest.paradigm, RunRow.chance == latest.chance)
        .order_by(RunRow.id.desc())
        .limit(SPARKLINE_RUNS)
        .correlate(latest)
    )
    query = (
        select(SubjectRow.id, latest.simulated, latest.paradigm, latest.chance, shown.balanced_accuracy)
        .join_from(SubjectRow, latest, latest.id == func.coalesce(latest_id(False), latest_id(True)))
        .join(shown, shown.id.in_(alike))
        .order_by(shown.id)
    )
    lines: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for *kind, accuracy in db.execute(query):
        lines[*kind].append(accuracy)
    return {
        subject_id: (Scope(simulated=simulated, paradigm=paradigm, chance=chance), accuracies)
        for (subject_id, simulated, paradigm, chance), accuracies in lines.items()
    }


def _means(*columns: Any) -> Select[Any]:  # noqa: ANN401
    return select(
        *columns,
        func.count().label("runs"),
        func.avg(RunRow.balanced_accuracy).label("mean"),
        func.max(RunRow.balanced_accuracy).label("best"),
        func.avg(RunRow.chance_limit).label("chance_limit"),
    )
