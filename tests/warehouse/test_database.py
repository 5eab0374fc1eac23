"""Opening, swapping, migrating and describing the warehouse."""

import shutil
import subprocess
import sys

import duckdb
import pytest

from tests.support.builders import filing, rows, store
from tests.support.warehouses import made_in_memory
from warehouse import database, scripts
from warehouse.derive import derive
from warehouse.descriptions import describe
from warehouse.products import Product
from warehouse.query import as_frame


@pytest.fixture(scope="module", autouse=True)
def with_all_descriptions():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(database, "describe", describe)
        yield


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "warehouse.duckdb"
    with database.rewrite(path) as db:
        store(db, [filing("2021-12-31")])
    return path


@pytest.fixture
def path(template, tmp_path):
    return shutil.copy(template, tmp_path / template.name)


def count(path):
    with database.read(path) as db:
        return db.execute("SELECT count(*) FROM statements").fetchone()[0]


def test_every_table_view_and_column_is_described(template):
    with database.read(template) as db:
        assert (
            rows(
                db,
                "SELECT table_name, column_name FROM duckdb_columns() WHERE NOT internal AND comment IS NULL",
            )
            == []
        )
        assert (
            rows(db, "SELECT view_name FROM duckdb_views() WHERE NOT internal AND coalesce(comment, '') = ''")
            == []
        )
        assert rows(db, "SELECT table_name FROM duckdb_tables() WHERE coalesce(comment, '') = ''") == []


def test_tables_that_are_made_again_are_described_again(path):
    with database.rewrite(path) as db:
        db.execute("DELETE FROM derived.history")
        assert derive(db) == ["labels"]
    with database.read(path) as db:
        assert rows(db, "FROM duckdb_columns() WHERE table_name = 'history' AND comment IS NULL") == []


def test_the_idle_optimizers_are_off_and_one_that_duckdb_does_not_know_stops_nothing(path, monkeypatch):
    def switched_off():
        with database.read(path) as db:
            return set(db.execute("SELECT current_setting('disabled_optimizers')").fetchone()[0].split(","))

    assert switched_off() == {*database.IDLE_OPTIMIZERS}
    monkeypatch.setattr(database, "IDLE_OPTIMIZERS", ["renamed"])
    assert switched_off() == {""}


def test_a_warehouse_in_memory_has_the_columns_of_a_saved_one(template):
    query = "SELECT schema_name, table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal"
    with made_in_memory() as db, database.read(template) as saved:
        assert rows(db, f"{query} ORDER BY ALL") == rows(saved, f"{query} ORDER BY ALL")


def test_a_failed_write_changes_nothing(path):
    before = path.read_bytes()
    with pytest.raises(RuntimeError), database.rewrite(path) as db:
        db.execute("DELETE FROM derived.history")
        raise RuntimeError
    assert path.read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not replace an open file")
def test_an_analysts_connection_neither_blocks_a_write_nor_sees_it(path):
    script = (
        "import duckdb, sys; db = duckdb.connect(sys.argv[1], read_only=True); print(flush=True); input();"
        "print(db.execute('SELECT count(*) FROM statements').fetchone()[0])"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, path], **pipes) as analyst:
        analyst.stdout.readline()
        with database.rewrite(path) as db:
            store(db, [filing("2022-12-31")])
        assert analyst.communicate("\n")[0].strip() == "1"
    assert count(path) == 2


def test_a_warehouse_from_a_newer_release_is_refused_untouched(path):
    with duckdb.connect(path) as db:
        db.execute("INSERT INTO store.migrations VALUES ('999_future.sql')")
    before = path.read_bytes()
    for opening in (database.read, database.rewrite):
        with pytest.raises(database.WarehouseError, match="newer idxwatch"), opening(path):
            pass
    assert path.read_bytes() == before


def test_a_later_release_migrates_the_warehouse_and_keeps_its_rows(path, monkeypatch):
    later = scripts.migrations() | {
        "900_notes.sql": "ALTER TABLE store.filings ADD COLUMN note VARCHAR; --: A note"
    }
    monkeypatch.setattr(scripts, "migrations", lambda: later)
    monkeypatch.setattr("warehouse.derive.DEFINITIONS", Product("definitions", "later"))
    with database.read(path) as db:
        assert rows(db, "SELECT ticker, note FROM derived.filings") == [{"ticker": "DEMO01", "note": None}]
    assert count(path) == 1


def test_a_failed_migration_leaves_the_warehouse_as_it_was(path, monkeypatch):
    later = scripts.migrations() | {"900_bad.sql": "DELETE FROM store.filings; SELECT error('no')"}
    monkeypatch.setattr(scripts, "migrations", lambda: later)
    before = path.read_bytes()
    with pytest.raises(duckdb.Error):
        count(path)
    assert path.read_bytes() == before


def test_a_damaged_file_is_named(tmp_path):
    (tmp_path / "warehouse.duckdb").write_bytes(b"not a database" * 1000)
    with pytest.raises(database.DamagedWarehouse, match="idxwatch rebuild"):
        count(tmp_path / "warehouse.duckdb")


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM store.filings",
        "SELECT 1; DROP VIEW statements",
        "CREATE TABLE copied AS FROM statements; SELECT 1",
        "COPY (SELECT 1) TO '{path}'",
        "EXPLAIN ANALYZE COPY (SELECT 1) TO '{path}' (USE_TMP_FILE false)",
        "COPY (PIVOT filings ON status) TO '{path}.wal'",
        "ATTACH '{path}.other'",
        "SET enable_external_access = true",
        "",
    ],
)
def test_a_query_cannot_change_anything(path, query):
    before = path.read_bytes(), sorted(path.parent.iterdir())
    with database.read(path) as db, pytest.raises((database.WarehouseError, duckdb.Error)):
        as_frame(db, query.format(path=path))
    assert (path.read_bytes(), sorted(path.parent.iterdir())) == before


@pytest.mark.parametrize(
    "query", ["DESCRIBE ratios", "SHOW TABLES", "PIVOT filings ON status", "SUMMARIZE issuers"]
)
def test_the_ways_of_looking_are_allowed(template, query):
    with database.read(template) as db:
        assert len(as_frame(db, query))


def test_a_reader_apart_has_the_views_and_leaves_the_others_settings_alone(path):
    setting = "SELECT current_setting('disabled_optimizers')"
    with database.read(path) as db, database.read_apart(path) as apart:
        before = rows(db, setting)
        with database.joins_as_written(apart):
            assert rows(db, setting) == before != rows(apart, setting)
        assert (
            rows(apart, "FROM periods_as_of('2030-01-01')")
            == rows(db, "FROM periods_as_of('2030-01-01')")
            != []
        )
        with pytest.raises(duckdb.Error, match="read-only"):
            apart.execute("DELETE FROM store.filings")
