from dataclasses import replace

import duckdb
import pandas as pd
import pytest

from models.watchlist.placement import plain_rows
from tests.support.builders import day, filing, rows, store, table
from tests.support.warehouses import copy_of
from warehouse import database, frames, snapshots

DAYS = [day("2021-06-30"), day("2022-06-30"), day("2022-07-04")]
FIRST = filing("2020-12-31", total_liabilities=600, total_equity=400)


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    path = tmp_path_factory.mktemp("snapshots") / "warehouse.duckdb"
    with database.rewrite(path) as db:
        store(db, [FIRST, table("prices", ("DEMO01", "2021-06-30", 500, 1e9))])
        snapshots.stacked(db, DAYS)
    return path


@pytest.fixture
def db(kept):
    with copy_of(kept) as db:
        yield db


def taken_again(db, days=DAYS):
    """How many had to be taken, given that the result is what taking them all gives."""
    counts = [0]
    found = snapshots.stacked(db, days, lambda taken, count: counts.append(count) or taken)
    fresh = pd.concat([frames.firms(db, each) for each in days], ignore_index=True)
    assert repr(plain_rows(found, found.columns)) == repr(
        plain_rows(fresh.astype(found.dtypes), fresh.columns)
    )
    return counts[-1]


@pytest.mark.parametrize(
    ("added", "stale"),
    [
        ([], 0),
        ([table("prices", ("DEMO01", "2022-07-04", 510, 1e9))], 1),
        ([table("notations", ("DEMO01", "M", "2022-01-03"))], 2),
        ([filing("2021-12-31", total_liabilities=1100, total_equity=-100)], 2),
        ([table("publications", ("DEMO01", "2020-12-31", "2021-08-02"))], 3),
        ([table("issuers", ("DEMO01", "Named"))], 3),
        (
            [
                table("issuers", ("DEMO09", "Newly listed")),
                table("prices", ("DEMO09", "2022-07-04", 90, 1e9)),
            ],
            1,
        ),
        ([replace(FIRST, ticker="DEMO02")], 3),
    ],
)
def test_only_the_days_that_new_rows_bear_on_are_taken_again(db, added, stale):
    store(db, added)
    assert taken_again(db) == stale


def test_an_evening_replaces_the_one_before_it(db):
    assert taken_again(db, [*DAYS[:2], day("2022-07-05")]) == 1
    both = "FROM derived.snapshots UNION ALL FROM derived.recent_snapshots"
    kept = rows(db, f"SELECT DISTINCT as_of FROM ({both}) ORDER BY 1")
    assert [row["as_of"] for row in kept] == [*DAYS[:2], day("2022-07-05")]


def test_a_release_with_other_columns_starts_afresh(db, monkeypatch):
    db.execute("ALTER TABLE derived.snapshots DROP COLUMN total_assets")
    monkeypatch.setattr(snapshots, "WAREHOUSE_CODE", ["models"])
    assert [taken_again(db), taken_again(db)] == [3, 0]


def test_a_new_name_shows_on_every_day_and_none_is_taken_again(db):
    store(db, [table("issuers", ("DEMO01", "Named"))])
    taken_again(db)
    db.execute("UPDATE derived.register SET name = 'Renamed'")
    assert taken_again(db) == 0


def test_a_runs_own_results_leave_the_snapshots_standing(db):
    columns = "as_of, ticker, tier, filing_id"
    db.execute(
        f"INSERT INTO store.watchlist ({columns}) SELECT ?, ticker, 'clear', filing_id FROM filings",
        DAYS[-1:],
    )
    assert taken_again(db) == 0


def test_a_day_that_is_asked_for_again_stays_beside_a_new_one(db):
    days = [DAYS[2], day("2022-07-05")]
    assert [taken_again(db, days), taken_again(db, days), taken_again(db)] == [1, 0, 0]


def test_days_come_the_same_however_many_are_taken_at_once(db, monkeypatch):
    monkeypatch.setattr(snapshots, "ROWS_AT_ONCE", 2)
    assert taken_again(db, [day("2021-03-31"), DAYS[0], day("2021-09-30"), day("2021-12-31")]) == 3


def test_days_that_do_not_fit_in_the_memory_limit_are_taken_once_each(db, monkeypatch):
    query = snapshots._query

    def failing_once(days, keys):
        if days == [day("2022-07-05")]:
            monkeypatch.setattr(snapshots, "_query", query)
            raise duckdb.OutOfMemoryException
        return query(days, keys)

    monkeypatch.setattr(snapshots, "_query", failing_once)
    assert taken_again(db, [DAYS[0], day("2021-09-30"), day("2022-07-05")]) == 2


def test_the_frame_has_the_types_that_duckdb_gives(db):
    store(db, [table("prices", ("DEMO00", "2022-07-04", 90, 1e9))])
    expected = db.execute("FROM firms_as_of(?)", DAYS[-1:]).df()
    assert len(expected) == 2
    pd.testing.assert_frame_equal(snapshots.stacked(db, DAYS[-1:]), expected)


def test_a_day_before_any_firm_gives_no_rows(db):
    assert snapshots.stacked(db, [day("2001-01-02")]).shape == (0, snapshots.stacked(db, DAYS).shape[1])


def test_chosen_columns_come_as_they_are_in_the_whole_however_few_are_read_at_once(db, monkeypatch):
    whole, chosen = snapshots.stacked(db, DAYS), {"as_of", "name", "total_assets", "close", "stand_ins"}
    monkeypatch.setattr(snapshots, "CELLS_AT_ONCE", 2 * len(DAYS))
    expected = whole[[name for name in whole if name in chosen]]
    pd.testing.assert_frame_equal(snapshots.stacked(db, DAYS, columns=chosen), expected)


def test_a_reader_joins_the_kept_days_to_those_that_it_takes(db, monkeypatch):
    monkeypatch.setattr(snapshots, "_can_write", lambda db: False)
    days = [DAYS[0], day("2021-12-31"), DAYS[1], day("2022-09-30")]
    assert [taken_again(db, days), taken_again(db, days)] == [2, 2]


def test_all_that_is_stored_of_a_file_counts_but_its_name_and_when_it_was_saved(db):
    db.execute("UPDATE store.files SET file_name = 'other', modified_at = '2000-01-01'")
    assert taken_again(db) == 0
    db.execute("ALTER TABLE store.files ADD COLUMN later INTEGER DEFAULT 1")
    assert taken_again(db) == 3


def test_the_order_of_the_sources_counts_on_the_days_that_they_bear_on(db):
    store(db, [table("prices", ("DEMO01", "2022-06-30", 510, 1e9))])
    taken_again(db)
    db.execute("UPDATE derived.sources SET precedence = precedence + 10")
    assert taken_again(db) == 0
    db.execute("UPDATE derived.sources SET precedence = -precedence")
    assert taken_again(db) == 2
