import os

import duckdb
import pytest

from warehouse import database, memory
from warehouse.frames import scalar
from warehouse.query import as_frame

SPILLS = "CREATE TEMP TABLE numbers AS SELECT hash(range) FROM range(5_000_000)"
CANNOT_SPILL = "SELECT len(list(range)) FROM range(5_000_000)"


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "LIMIT_MB", 20)
    monkeypatch.setattr(memory, "LEAST_MB_A_THREAD", 0)
    with database.connect(tmp_path / "it's.duckdb") as db:
        db.execute("CREATE TABLE notes (note INTEGER)")
    return tmp_path / "it's.duckdb"


def settings(db):
    return db.execute(
        "SELECT current_setting('memory_limit'), current_setting('checkpoint_threshold')"
    ).fetchall()


def test_a_reader_spills_to_a_folder_that_goes_when_it_closes(path):
    with database.connect(path, read_only=True) as db:
        db.execute("SET threads = 1")
        before = settings(db)
        memory.within_limit(db, lambda: db.execute(SPILLS))
        assert list(path.parent.glob(f"{memory.SPILL}*/*")) and settings(db) == before
        database.connect(path, read_only=True).close()
    assert list(path.parent.iterdir()) == [path]


def test_an_analysts_query_has_no_limit_and_may_spill(path):
    with database.connect(path, read_only=True) as db:
        assert as_frame(db, CANNOT_SPILL).iloc[0, 0] == 5_000_000
    with database.connect(path, read_only=True) as db:
        db.execute("SET threads = 1; SET memory_limit = '50MB'")  # as on a small machine
        assert (
            as_frame(db, "SELECT count(DISTINCT hash(range)) FROM range(5_000_000)").iloc[0, 0] == 5_000_000
        )
        assert list(path.parent.glob(f"{memory.SPILL}*"))


def test_a_reader_that_can_spill_nowhere_does_without(path):
    with database.connect(path, read_only=True) as db:
        db.execute("SET temp_directory = ?", [str(path / "under a file")])
        memory.within_limit(db, lambda: db.execute(SPILLS))
        assert scalar(db, "SELECT count(*) FROM numbers") == 5_000_000


def test_work_that_does_not_fit_is_undone_and_done_again(path):
    tries = []

    def work():
        tries.append(db.begin())
        db.execute("INSERT INTO notes VALUES (1)")
        found = scalar(db, CANNOT_SPILL)
        db.commit()
        return found

    with database.connect(path) as db:
        assert memory.within_limit(db, work) == 5_000_000
        assert (len(tries), scalar(db, "SELECT count(*) FROM notes")) == (2, 1)


def test_the_callers_own_transaction_is_not_put_at_risk(path):
    with database.connect(path) as db:
        with database.all_or_nothing(db):
            db.execute("INSERT INTO notes VALUES (1)")
            memory.within_limit(db, lambda: scalar(db, CANNOT_SPILL))
        assert scalar(db, "SELECT count(*) FROM notes") == 1


def test_another_error_comes_through_and_the_limit_is_lifted(path):
    with database.connect(path) as db:
        with pytest.raises(duckdb.CatalogException):
            memory.within_limit(db, lambda: db.execute("FROM nowhere"))
        assert scalar(db, CANNOT_SPILL) == 5_000_000


def test_a_write_removes_what_a_killed_reader_spilled_but_not_a_live_ones(tmp_path):
    old, new = (memory.spill_folder(tmp_path / "warehouse.duckdb") for _ in range(2))
    old.mkdir(), new.mkdir(), os.utime(old, (0, 0))
    with database.rewrite(tmp_path / "warehouse.duckdb"):
        assert (old.exists(), new.exists()) == (False, True)
