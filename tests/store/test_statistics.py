import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from sqlalchemy import delete, select, update

from muloop.store.database import MIGRATIONS, Database
from muloop.store.tables import RunRow, SessionFiguresRow, SubjectRow
from tests.studies import add_runs, add_runs_that_must_not_count

CHANGES = {
    "status": ["running", "stopped"],
    "seen_before": [False, False, True],
    "excluded": [None, None, "asleep"],
    "balanced_accuracy": [None, 0.3, 0.9],
    "chance_limit": [0.55, 0.7],
    "trial_s": [3, 9],
    "mode": ["adaptive", "static"],
    "paradigm": ["grasp", "glass"],
}


def assert_as_the_runs_say(database):
    with database.reading() as db:
        kinds = {}
        for run in db.scalars(select(RunRow)):
            if run.counted:
                kind = (run.simulated, run.paradigm, run.chance, run.subject_id, run.session_id)
                kinds.setdefault(kind, []).append(run)
        kept = {tuple(row[:5]): tuple(row[5:]) for row in db.execute(select(SessionFiguresRow.__table__))}
    assert kept.keys() == kinds.keys() != set()
    for kind, runs in kinds.items():
        mode = runs[0].mode if len({run.mode for run in runs}) == 1 else "both"
        figures = np.array([(run.balanced_accuracy, run.chance_limit, run.trial_s) for run in runs])
        mean, limit, trial_s = figures.mean(axis=0)
        assert kept[kind] == pytest.approx((mode, len(runs), mean, figures[:, 0].max(), limit, trial_s))


def test_the_figures_follow_every_change_to_the_runs(lab):
    rng = np.random.default_rng(0)
    for code, day in (("S1", 0), ("S1", 1), ("S2", 0)):
        add_runs(lab, code, day, rng.uniform(0.4, 1, 4))
    statements = [
        update(RunRow).filter_by(id=int(run_id)).values({column: value})
        for column, values in CHANGES.items()
        for value in values
        for run_id in rng.integers(1, 13, 2)
    ]
    for statement in (*statements, delete(RunRow).filter_by(id=5), delete(SubjectRow).filter_by(id=2)):
        with lab.database.writing() as db:
            db.execute(statement)
        assert_as_the_runs_say(lab.database)


def test_an_upgrade_sums_up_the_runs_that_are_there(lab, tmp_path):
    add_runs(lab, "S1", 0, [0.6, 0.8])
    add_runs_that_must_not_count(lab, "S1", 0)
    lab.database.close()
    earlier = shutil.copytree(MIGRATIONS, tmp_path / "migrations", ignore=lambda _, names: later(names))
    Database(tmp_path / "old.db", earlier).close()
    with closing(sqlite3.connect(tmp_path / "old.db")) as old, old:
        old.execute("ATTACH ? AS new", (str(lab.folder.database),))
        for table in ("subjects", "sessions", "runs"):
            columns = ", ".join(row[1] for row in old.execute(f"PRAGMA main.table_info({table})"))
            old.execute(f"INSERT INTO main.{table} ({columns}) SELECT {columns} FROM new.{table}")
    lab.database = Database(tmp_path / "old.db")
    assert_as_the_runs_say(lab.database)


def later(names):
    return [name for name in names if name[:4].isdigit() and name >= "0003"]
