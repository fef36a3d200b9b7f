from typing import Annotated

from fastapi import APIRouter, Query

from muloop.lab import subjects
from muloop.server.context import TheLab
from muloop.store.runs import LARGEST_ID

router = APIRouter()


@router.get("/subjects", tags=["subjects"])
def list_subjects(lab: TheLab) -> list[subjects.SubjectSummary]:
    return subjects.list_subjects(lab)


@router.get("/subjects/{subject_id}", tags=["subjects"])
def get_subject(lab: TheLab, subject_id: int) -> subjects.SubjectDetail:
    return subjects.subject_detail(lab, subject_id)


@router.get("/sessions", tags=["sessions"])
def list_sessions(
    lab: TheLab, subject_id: Annotated[int | None, Query(ge=1, le=LARGEST_ID)] = None
) -> list[subjects.SessionSummary]:
    return subjects.list_sessions(lab, subject_id)
