from datetime import date

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from muloop.store.tables import ModelRow, RunRow, SessionRow


def current_model(db: Session, subject_id: int, task: str, decoder: str, simulated: bool) -> ModelRow | None:
    kin = select(ModelRow).filter_by(subject_id=subject_id, task=task, decoder=decoder, simulated=simulated)
    return db.scalar(kin.filter_by(current=True))


def make_current(db: Session, model: ModelRow) -> None:
    """Add a model, or go back to one, so that the next run starts from it."""
    kin = update(ModelRow).filter_by(
        subject_id=model.subject_id, task=model.task, decoder=model.decoder, simulated=model.simulated
    )
    db.execute(kin.values(current=False))
    model.current = True
    db.add(model)
    db.flush()


def count_days_learned(db: Session, model: ModelRow, before: date) -> int:
    """On how many earlier days a model or its ancestors were taught."""
    line = select(ModelRow.id, ModelRow.parent_id).where(ModelRow.id == model.id).cte(recursive=True)
    line = line.union_all(select(ModelRow.id, ModelRow.parent_id).where(ModelRow.id == line.c.parent_id))
    days = (
        select(func.count(SessionRow.day.distinct()))
        .join(RunRow, RunRow.session_id == SessionRow.id)
        .where(RunRow.end_model_id.in_(select(line.c.id)), RunRow.mode == "adaptive", SessionRow.day < before)
    )
    return db.scalar(days) or 0
