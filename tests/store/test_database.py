import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from muloop.core.errors import MuloopError
from muloop.store.database import MIGRATIONS, Database
from muloop.store.shares import ShareRow
from tests.running import conduct


def query(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def with_a_later_migration(lab, tmp_path, body):
    [(head,)] = query(lab.folder.database, "select * from alembic_version")
    scripts = shutil.copytree(MIGRATIONS, tmp_path / "migrations")
    source = f"from alembic import op\nrevision, down_revision = 'later', '{head}'\n"
    (scripts / "versions/later.py").write_text(f"{source}def upgrade():\n{body}")
    return scripts, head


def test_the_migrations_give_the_tables_with_wal_and_foreign_keys(lab):
    with lab.database.reading() as db:
        assert compare_metadata(MigrationContext.configure(db.connection()), ShareRow.metadata) == []
        assert [db.scalar(text(f"pragma {name}")) for name in ("journal_mode", "foreign_keys")] == ["wal", 1]


def test_a_migration_comes_after_a_backup_and_a_rebuilt_table_loses_no_rows(lab, tmp_path):
    conduct(lab)
    body = " with op.batch_alter_table('subjects', recreate='always') as t: t.drop_column('notes')"
    scripts, head = with_a_later_migration(lab, tmp_path, body)
    Database(lab.folder.database, scripts).close()
    backup = lab.folder.root / f"muloop-{head}.backup.db"
    for path, version in ((lab.folder.database, "later"), (backup, head)):
        assert query(path, "select version_num, (select count(*) from trials) from alembic_version") == [
            (version, 2)
        ]


def test_a_migration_that_fails_changes_nothing(lab, tmp_path):
    scripts, head = with_a_later_migration(lab, tmp_path, " op.drop_table('trials'); op.drop_table('absent')")
    with pytest.raises(MuloopError, match="no such table"):
        Database(lab.folder.database, scripts)
    assert query(
        lab.folder.database, "select version_num, (select count(*) from trials) from alembic_version"
    ) == [(head, 0)]


@pytest.mark.parametrize("newer", [True, False])
def test_a_newer_or_damaged_database_is_refused_untouched(tmp_path, newer):
    path = tmp_path / "muloop.db"
    if newer:
        Database(path).close()
        query(path, "update alembic_version set version_num = '9999'")
    else:
        path.write_bytes(b"not a database" * 100)
    before = path.read_bytes()
    with pytest.raises(
        MuloopError, match="version 9999, from a newer muloop" if newer else "cannot be opened"
    ):
        Database(path)
    assert path.read_bytes() == before
