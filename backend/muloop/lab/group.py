"""The subjects side by side. In every test the unit is the subject."""

from collections import defaultdict
from itertools import combinations, groupby
from statistics import fmean

from sqlalchemy import select
from sqlalchemy.orm import Session

from muloop.analysis.trends import Estimate, holm, mean_of
from muloop.core.base import Frozen
from muloop.lab.lab import Lab
from muloop.lab.learning import ScopeWish, SessionPoint
from muloop.paradigms.catalog import PARADIGMS
from muloop.store.figures import Scope, list_scopes, paradigm_points, session_points
from muloop.store.tables import SubjectRow


class Member(Frozen):
    id: int
    code: str
    sessions: tuple[SessionPoint, ...]


class GroupSession(Frozen):
    """The subjects' first sessions, or their second, and so on."""

    subjects: int
    mean: float
    best: float
    """The mean of the subjects' best runs."""


class Change(Frozen):
    """Among the subjects with two sessions or more."""

    subjects: int
    first: float
    last: float
    difference: Estimate


class FeedbackMean(Frozen):
    subject: str
    runs: int
    mean: float


class Feedback(Frozen):
    paradigm: str
    chance: float
    chance_limit: float | None
    subjects: tuple[FeedbackMean, ...]
    mean: float
    trial_s: float | None


class FeedbackDifference(Frozen):
    """Among the subjects who had both. The p-value is corrected for the number of comparisons."""

    first: str
    second: str
    subjects: int
    difference: Estimate
    """The second less the first."""


class Group(Frozen):
    scopes: tuple[Scope, ...] = ()
    scope: Scope | None = None
    members: tuple[Member, ...] = ()
    sessions: tuple[GroupSession, ...] = ()
    change: Change | None = None
    feedbacks: tuple[Feedback, ...] = ()
    comparisons: tuple[FeedbackDifference, ...] = ()


def group_of(lab: Lab, wish: ScopeWish) -> Group:
    with lab.database.reading() as db:
        scopes = tuple(list_scopes(db))
        if (scope := wish.among(scopes)) is None:
            return Group(scopes=scopes)
        codes = dict(db.execute(select(SubjectRow.id, SubjectRow.code).order_by(SubjectRow.key)).all())
        sessions = {
            subject_id: tuple(SessionPoint.model_validate(row, from_attributes=True) for row in rows)
            for subject_id, rows in groupby(session_points(db, scope), lambda row: row.subject_id)
        }
        feedbacks = _feedbacks(db, scope.simulated, codes)
    members = tuple(
        Member(id=key, code=code, sessions=sessions[key]) for key, code in codes.items() if key in sessions
    )
    return Group(
        scopes=scopes,
        scope=scope,
        members=members,
        sessions=_group_sessions(members),
        change=_change(members),
        feedbacks=feedbacks,
        comparisons=_comparisons(feedbacks),
    )


def _group_sessions(members: tuple[Member, ...]) -> tuple[GroupSession, ...]:
    by_place = defaultdict(list)
    for member in members:
        for place, session in enumerate(member.sessions):
            by_place[place].append(session)
    return tuple(
        GroupSession(subjects=len(held), mean=fmean(s.mean for s in held), best=fmean(s.best for s in held))
        for held in by_place.values()
    )


def _change(members: tuple[Member, ...]) -> Change | None:
    pairs = [(m.sessions[0].mean, m.sessions[-1].mean) for m in members if len(m.sessions) > 1]
    if not pairs:
        return None
    return Change(
        subjects=len(pairs),
        first=fmean(first for first, _ in pairs),
        last=fmean(last for _, last in pairs),
        difference=mean_of([last - first for first, last in pairs]),
    )


def _feedbacks(db: Session, simulated: bool, codes: dict[int, str]) -> tuple[Feedback, ...]:
    by_kind = defaultdict(list)
    for row in paradigm_points(db, simulated):
        by_kind[row.paradigm, row.chance].append(row)
    order = {paradigm: place for place, paradigm in enumerate(PARADIGMS)}
    feedbacks = (
        Feedback(
            paradigm=paradigm,
            chance=chance,
            chance_limit=_mean_of_known([row.chance_limit for row in rows]),
            subjects=tuple(FeedbackMean(subject=codes[r.subject_id], runs=r.runs, mean=r.mean) for r in rows),
            mean=fmean(row.mean for row in rows),
            trial_s=_mean_of_known([row.trial_s for row in rows]),
        )
        for (paradigm, chance), rows in by_kind.items()
    )
    return tuple(sorted(feedbacks, key=lambda each: (order.get(each.paradigm, len(order)), each.chance)))


def _comparisons(feedbacks: tuple[Feedback, ...]) -> tuple[FeedbackDifference, ...]:
    pairs = []
    for first, second in combinations(feedbacks, 2):
        before = {each.subject: each.mean for each in first.subjects}
        differences = [each.mean - before[each.subject] for each in second.subjects if each.subject in before]
        if differences and _scored_alike(first, second):
            pairs.append((first.paradigm, second.paradigm, len(differences), mean_of(differences)))
    corrected = holm([difference.p_value for *_, difference in pairs])
    return tuple(
        FeedbackDifference(
            first=one, second=other, subjects=n, difference=gap.model_copy(update={"p_value": p})
        )
        for (one, other, n, gap), p in zip(pairs, corrected, strict=True)
    )


def _scored_alike(first: Feedback, second: Feedback) -> bool:
    """Only scenes that share their rules measure the same thing; others score commands, not trials."""
    rules = [PARADIGMS[each.paradigm][1] for each in (first, second) if each.paradigm in PARADIGMS]
    return len(rules) == 2 and rules[0] is rules[1] and first.chance == second.chance


def _mean_of_known(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
