"""Each session's figures, kept by triggers. A migration that rebuilds `runs` must create them again."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_READ = (
    "subject_id, session_id, simulated, paradigm, chance, mode, balanced_accuracy, chance_limit, trial_s, "
    "status, seen_before, excluded"
)
_FILL = """
    INSERT INTO session_figures
    SELECT simulated, paradigm, chance, subject_id, session_id,
        CASE WHEN min(mode) = max(mode) THEN min(mode) ELSE 'both' END,
        count(*), avg(balanced_accuracy), max(balanced_accuracy), avg(chance_limit), avg(trial_s)
    FROM runs
    WHERE session_id IN ({sessions})
        AND status != 'running' AND NOT seen_before AND excluded IS NULL AND balanced_accuracy IS NOT NULL
    GROUP BY simulated, paradigm, chance, subject_id, session_id
"""
_TRIGGERS = (
    ("run_added", "INSERT", "new.session_id"),
    ("run_changed", f"UPDATE OF {_READ}", "old.session_id, new.session_id"),
    ("run_deleted", "DELETE", "old.session_id"),
)


def upgrade() -> None:
    op.create_table(
        "session_figures",
        sa.Column("simulated", sa.Boolean(), nullable=False),
        sa.Column("paradigm", sa.String(), nullable=False),
        sa.Column("chance", sa.Double(), nullable=False),
        sa.Column("subject_id", sa.Integer(), nullable=False),
        sa.Column("session_id", sa.Integer(), nullable=False),
        sa.Column("mode", sa.String(), nullable=False),
        sa.Column("runs", sa.Integer(), nullable=False),
        sa.Column("mean", sa.Double(), nullable=False),
        sa.Column("best", sa.Double(), nullable=False),
        sa.Column("chance_limit", sa.Double(), nullable=True),
        sa.Column("trial_s", sa.Double(), nullable=True),
        sa.PrimaryKeyConstraint(
            "simulated", "paradigm", "chance", "subject_id", "session_id", name=op.f("pk_session_figures")
        ),
        sqlite_with_rowid=False,
    )
    for column in ("subject_id", "session_id"):
        op.create_index(op.f(f"ix_session_figures_{column}"), "session_figures", [column])
    op.execute(_FILL.format(sessions="SELECT id FROM sessions"))
    for name, event, sessions in _TRIGGERS:
        op.execute(
            f"CREATE TRIGGER {name} AFTER {event} ON runs BEGIN "
            f"DELETE FROM session_figures WHERE session_id IN ({sessions}); "
            f"{_FILL.format(sessions=sessions)}; END"
        )
