"""A run's share of usable signal, and whether a display showed it. Both are null for earlier runs."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("runs", sa.Column("usable_share", sa.Double(), nullable=True))
    op.add_column("runs", sa.Column("no_accuracy_reason", sa.String(), nullable=True))
    op.add_column("runs", sa.Column("displayed", sa.Boolean(), nullable=True))
