"""Subjects and their sessions."""

from datetime import date

from sqlalchemy import func, select

from muloop.core.base import Frozen, Side
from muloop.core.errors import NotFoundError
from muloop.lab.history import RunSummary, summary_of
from muloop.lab.lab import Lab
from muloop.store.runs import LARGEST_ID, list_runs
from muloop.store.tables import RunRow, SessionRow, SubjectRow


class SubjectSummary(Frozen):
    id: int
    code: str
    hand: Side
    sessions: int
    last_session: date | None


class SessionSummary(Frozen):
    id: int
    subject_id: int
    day: date
    runs: int


class SubjectDetail(Frozen):
    id: int
    code: str
    hand: Side
    notes: str
    runs: tuple[RunSummary, ...]


def list_subjects(lab: Lab) -> list[SubjectSummary]:
    query = (
        select(SubjectRow, func.count(SessionRow.id), func.max(SessionRow.day))
        .outerjoin(SessionRow)
        .group_by(SubjectRow.id)
        .order_by(SubjectRow.key)
    )
    with lab.database.reading() as db:
        return [
            SubjectSummary(id=row.id, code=row.code, hand=row.hand, sessions=sessions, last_session=last)
            for row, sessions, last in db.execute(query)
        ]


def subject_detail(lab: Lab, subject_id: int) -> SubjectDetail:
    with lab.database.reading() as db:
        row = db.get(SubjectRow, subject_id) if 0 < subject_id <= LARGEST_ID else None
        if row is None:
            raise NotFoundError(f"There is no subject {subject_id}.")
        runs = tuple(summary_of(lab, run) for run in list_runs(db, row.id))
        return SubjectDetail(id=row.id, code=row.code, hand=row.hand, notes=row.notes, runs=runs)


def list_sessions(lab: Lab, subject_id: int | None = None) -> list[SessionSummary]:
    query = select(SessionRow, func.count(RunRow.id)).outerjoin(RunRow).group_by(SessionRow.id)
    if subject_id is not None:
        query = query.where(SessionRow.subject_id == subject_id)
    with lab.database.reading() as db:
        return [
            SessionSummary(id=row.id, subject_id=row.subject_id, day=row.day, runs=runs)
            for row, runs in db.execute(query.order_by(SessionRow.id))
        ]
