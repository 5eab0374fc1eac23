"""Chains of listed owners, and the lists beside which they may be shown."""

from datetime import datetime

import pytest

from tests.support.builders import day, filing, store, table, warehouse_of
from warehouse.groups import owners_of

EARLIER, NOW = day("2024-03-28"), day("2024-06-28")


@pytest.fixture(scope="module")
def db():
    stakes = [("KIDS", "MOMS", 60), ("MOMS", "GRAN", 51), ("SOLD", "GRAN", 30), ("GONE", "GRAN", 30)]
    loop = [("PING", "PONG", 25), ("PONG", "PING", 25)]
    with warehouse_of(filing("2023-12-31"), table("owners", *stakes, *loop)) as db:
        store(db, [table("owners", ("SOLD", "MOMS", 40), ("GONE", "GRAN", 0))], datetime(2026, 6, 2))
        for as_of, tier in ((EARLIER, "clear"), (NOW, "high")):
            db.execute(
                "INSERT INTO store.watchlist (as_of, ticker, tier) VALUES (?, 'GRAN', ?)", [as_of, tier]
            )
        yield db


def chains(db, tickers, as_of=NOW):
    columns = ("owner", "percent", "through", "owner_tier")
    return [tuple(row[column] for column in columns) for row in owners_of(db, tickers, as_of)]


def test_an_owners_owner_is_found_with_its_tier(db):
    assert chains(db, ["KIDS"]) == [("MOMS", 60, [], None), ("GRAN", None, ["MOMS"], "high")]
    assert chains(db, ["PING"]) == [("PONG", 25, [], None)]
    assert chains(db, []) == []


def test_a_later_table_replaces_a_firms_owners(db):
    assert chains(db, ["SOLD", "GONE"]) == [("MOMS", 40, [], None), ("GRAN", None, ["MOMS"], "high")]


def test_undated_owners_reach_no_past_list_and_no_snapshot(db):
    assert chains(db, None, EARLIER) == []
    assert not [
        name for name, *_ in db.execute("DESCRIBE FROM firms_as_of(?)", [NOW]).fetchall() if "owner" in name
    ]
    db.begin()
    db.execute("DELETE FROM store.watchlist")
    assert chains(db, ["MOMS"], EARLIER) == [("GRAN", 51, [], None)]
    assert chains(db, ["MOMS"], day("2022-12-30")) == [], "a first run for a date long past"
    db.rollback()
