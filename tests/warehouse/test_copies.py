"""A lost warehouse, a log that another program left, and a reader that holds the file on Windows."""

import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import pyarrow as pa
import pytest

from flows.home import Home
from flows.home.holdings import Holding, save_holdings
from warehouse import copies, database
from warehouse.copies import Copies

ANALYST = (
    "import duckdb, os, sys; db = duckdb.connect(sys.argv[1]);"
    "db.execute('CREATE TABLE mine AS FROM range(9); DELETE FROM store.watchlist'); print(flush=True); input();"
    "os._exit(1)"
)


def issue_list(path, ticker):
    with database.rewrite(path) as db:
        db.execute(
            "INSERT INTO store.watchlist (as_of, ticker, tier) VALUES ('2024-04-30', ?, 'high')", [ticker]
        )


def listed(path):
    with database.read(path) as db:
        return sorted(ticker for (ticker,) in db.execute("SELECT ticker FROM store.watchlist").fetchall())


def archive_a_file(home):
    (home.archive / "ab").mkdir(parents=True)
    (home.archive / "ab" / "abcdef").write_text("a filing")


def set_day(monkeypatch, day):
    monkeypatch.setattr(copies, "date", type("Clock", (), {"today": lambda: date(2100, 1, day)}))


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("template"))
    save_holdings(home, [Holding("AAAA")])
    issue_list(home.warehouse, "AAAA")
    archive_a_file(home)
    return home.root


@pytest.fixture
def home(template, tmp_path):
    return Home(shutil.copytree(template, tmp_path / "home"))


@pytest.mark.parametrize("opening", [database.read, database.rewrite])
def test_a_deleted_warehouse_comes_back_with_its_lists_and_holdings(home, opening, caplog):
    held = home.holdings.read_bytes()
    home.warehouse.unlink()
    home.holdings.unlink()
    with opening(home.warehouse):
        assert "restored" in caplog.text
    assert (listed(home.warehouse), home.holdings.read_bytes()) == (["AAAA"], held)


def test_a_recovery_is_told_once(home):
    home.warehouse.unlink()
    assert "restored" in database.recover(home.warehouse)
    assert database.recover(home.warehouse) is None


def test_with_no_copy_only_a_rebuild_may_start_afresh(home):
    home.warehouse.unlink()
    shutil.rmtree(Copies(home.warehouse).folder)
    with pytest.raises(RuntimeError), database.rewrite(home.warehouse, is_rebuild=True):
        raise RuntimeError
    for attempt in (database.exists, listed, lambda path: issue_list(path, "BBBB")):
        with pytest.raises(database.LostWarehouse, match="idxwatch rebuild"):
            attempt(home.warehouse)
    with database.rewrite(home.warehouse, is_rebuild=True):
        pass
    assert listed(home.warehouse) == []


def test_an_interrupted_first_ingest_is_no_loss(tmp_path):
    home = Home(tmp_path)
    with pytest.raises(RuntimeError), database.rewrite(home.warehouse):
        archive_a_file(home)
        raise RuntimeError
    assert not database.exists(home.warehouse)


def test_a_plain_copy_by_an_earlier_release_is_restored_and_in_time_dropped(home, monkeypatch):
    kept = Copies(home.warehouse)
    kept.newest_first()[0].unlink()
    plain = home.warehouse.replace(kept.folder / "000007-2024-05-02.duckdb")
    assert "2024-05-02" in database.recover(home.warehouse)
    assert home.warehouse.read_bytes() == plain.read_bytes()
    for day in (1, 2, 3):
        set_day(monkeypatch, day)
        kept.keep(home.warehouse)
    kept.prune()
    assert [copy.name[:6] for copy in kept.newest_first()] == ["000010", "000009", "000008"]


@pytest.mark.parametrize("damage", [lambda _: b"x" * 20_000, lambda whole: whole[:-100], lambda _: b""])
def test_a_damaged_copy_is_passed_over_for_an_earlier_one(home, monkeypatch, damage):
    set_day(monkeypatch, 1)
    issue_list(home.warehouse, "BBBB")
    newest = Copies(home.warehouse).newest_first()[0]
    newest.write_bytes(damage(newest.read_bytes()))
    home.warehouse.unlink()
    assert "idxwatch rebuild" in database.recover(home.warehouse)
    assert listed(home.warehouse) == ["AAAA"]


def test_a_copy_that_opens_but_has_a_damaged_table_is_passed_over(home, monkeypatch):
    set_day(monkeypatch, 1)
    noise = "SELECT hash(range) AS mark FROM range(200_000)"  # which fills blocks of its own
    with database.rewrite(home.warehouse) as db:
        db.execute(f"CREATE TABLE store.noise AS {noise}")
        (mark,) = db.execute("SELECT hash(50_000::BIGINT)").fetchone()
    damaged = home.warehouse.read_bytes().replace(mark.to_bytes(8, "little"), bytes(8))
    assert damaged != home.warehouse.read_bytes()
    Copies(home.warehouse).newest_first()[0].write_bytes(pa.compress(damaged, "zstd", asbytes=True))
    home.warehouse.unlink()
    assert "idxwatch rebuild" in database.recover(home.warehouse)
    assert listed(home.warehouse) == ["AAAA"]


def test_the_last_copy_of_each_of_three_days_is_kept(home, monkeypatch):
    for day in (1, 2, 2, 3, 3):
        set_day(monkeypatch, day)
        issue_list(home.warehouse, f"DAY{day}")
    kept = Copies(home.warehouse).newest_first()
    assert [copies.day_of(copy) for copy in kept] == ["2100-01-03", "2100-01-02", "2100-01-01"]
    assert pa.input_stream(kept[0], compression="zstd").read() == home.warehouse.read_bytes()
    assert 2 * kept[0].stat().st_size < home.warehouse.stat().st_size


@pytest.mark.parametrize("is_swapped_under_it", [False, True])
def test_the_log_of_an_analysts_crashed_program_is_set_aside(home, is_swapped_under_it):
    later = shutil.copy(home.warehouse, home.root / "later.duckdb")
    issue_list(later, "BBBB")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ANALYST, home.warehouse], **pipes) as analyst:
        analyst.stdout.readline()
        with pytest.raises(database.WarehouseError, match="open for writing"):
            listed(home.warehouse)
        assert home.warehouse.with_suffix(".duckdb.wal").exists()
        analyst.communicate("\n")
    if is_swapped_under_it:  # as an earlier release left it
        later.replace(home.warehouse)
    else:
        issue_list(home.warehouse, "BBBB")
    assert listed(home.warehouse) == ["AAAA", "BBBB"]
    assert home.warehouse.with_suffix(".duckdb.wal-set-aside").exists()


def test_a_reader_that_holds_the_file_on_windows_stops_no_write(home, monkeypatch):
    before, replace = home.warehouse.read_bytes(), Path.replace

    def as_on_windows(source, target):
        if target == home.warehouse:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    with monkeypatch.context() as held:
        held.setattr(Path, "replace", as_on_windows)
        issue_list(home.warehouse, "BBBB")
        issue_list(home.warehouse, "CCCC")
        assert (listed(home.warehouse), home.warehouse.read_bytes()) == (["AAAA", "BBBB", "CCCC"], before)
    issue_list(home.warehouse, "DDDD")
    shutil.rmtree(Copies(home.warehouse).folder)
    assert listed(home.warehouse) == ["AAAA", "BBBB", "CCCC", "DDDD"]
