"""Packing makes lists smaller, and changes nothing that is read."""

from datetime import date, timedelta

import pytest

from warehouse import database, lists, packing, scripts
from warehouse.frames import scalar, tuples

# As on most evenings, a firm's inputs are yesterday's. The models are in no order that sorting would give.
SCORES = """
INSERT INTO store.scores (as_of, ticker, model, risk, inputs)
SELECT ?, 'F' || firm, model, random(), to_json([md5(model || firm || i) FOR i IN range(20)])
FROM unnest(['pnn', 'altman', 'wknn']) AS models(model), range(?) AS firms(firm)
ORDER BY list_position(['pnn', 'altman', 'wknn'], model), 'F' || firm
"""
WATCHLIST = """
INSERT INTO store.watchlist (as_of, ticker, tier, basis)
SELECT DISTINCT as_of, ticker, 'clear', '{"close":  1.50}' FROM store.scores WHERE as_of = ? ORDER BY ticker
"""


@pytest.fixture
def db(tmp_path):
    with database.connect(tmp_path / "lists.duckdb") as db:
        db.execute(";".join(["BEGIN", *scripts.migrations().values(), "COMMIT"]))
        yield db


def issue(db, first, count, firms=5):
    days = [first + timedelta(number) for number in range(count)]
    for day in days:
        db.execute(SCORES, [day, firms])
        db.execute(WATCHLIST, [day])
    return days


def thin(db, days=()):
    with database.all_or_nothing(db):
        lists.drop(db, list(days))


def read(db):
    query = "FROM store.{} ORDER BY as_of, ticker, rowid"
    return [tuples(db, query.format(table)) for table in packing.TABLES]


def as_stored(db):
    return tuples(db, "SELECT as_of, ticker FROM store.watchlist ORDER BY rowid")


def test_every_row_stays_as_it_was_and_a_firms_models_in_their_order(db, monkeypatch):
    monkeypatch.setattr(packing, "ROWS_AT_ONCE", 40)
    days = issue(db, date(2024, 12, 26), 10)
    before, stored = read(db), as_stored(db)
    thin(db, days[:1])
    assert read(db) == [[row for row in rows if row[0] != days[0]] for rows in before]
    assert as_stored(db) == sorted(stored[5:], key=lambda x: (x[0].year, x[0] == days[-1], x[1], x[0]))


def test_lists_that_repeat_one_another_take_little_more_room_than_one(db):
    def blocks():
        db.execute("CHECKPOINT")
        return scalar(db, "SELECT used_blocks FROM pragma_database_size()")

    issue(db, date(2024, 5, 1), 12, firms=600)
    loose = blocks()
    thin(db)
    assert 3 * blocks() < loose


def test_nothing_is_moved_until_a_week_is_loose_nor_a_year_that_is_closed(db):
    issue(db, date(2024, 5, 1), 7)
    thin(db)
    issue(db, date(2024, 5, 8), 5)
    before = as_stored(db)
    thin(db)
    assert as_stored(db) == before
    issue(db, date(2025, 5, 1), 7)
    unpacked = as_stored(db)
    thin(db)
    assert as_stored(db)[: len(before)] == before and as_stored(db) != unpacked
