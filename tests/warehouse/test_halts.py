"""Halts from stock summaries and from a table of spells."""

import pytest

from tests.support.builders import day, rows, table, warehouse_of
from tests.support.quotes import plain, prices, summary, vendor, weekdays

DAYS = weekdays("2025-02-13", 12)
STATES = {"t": "traded", "i": "idle", "-": "empty"}
DAILY = {
    "HALTS": "ttt---------",
    "ALWAYS": "------------",
    "COOLED": "tt-ttttttttt",
    "ILLIQUID": "ii-ii--iti-i",
    "IDLEHALT": "ii----------",
    "WRONG": "tttttttttttt",
}
MONTH_ENDS = ["2024-10-31", "2024-11-29", "2024-12-30", "2025-01-31"]


@pytest.fixture(scope="module")
def db():
    with warehouse_of(
        prices(
            *(
                summary(ticker, when, state=STATES[state])
                for ticker, states in DAILY.items()
                for when, state in zip(DAYS, states, strict=True)
            ),
            summary("SAMPLED", MONTH_ENDS[0]),
            *(summary("SAMPLED", when, state="empty") for when in MONTH_ENDS[1:]),
            *(summary("BETWEEN", when, 1000 + 100 * (when > "2025"), state="empty") for when in MONTH_ENDS),
            *(summary("BOTH", when, state="empty") for when in MONTH_ENDS),
            *(plain("TABLED", when, 500) for when in MONTH_ENDS),
            plain("RESUMED", MONTH_ENDS[2], 500, last_trade="2024-10-01"),
            plain("RESUMED", MONTH_ENDS[3], 520, last_trade="2025-01-20"),
        ),
        prices(vendor("SAMPLED", DAYS[0], 1000)),
        table(
            "halts",
            ("TABLED", "2024-07-01", "2024-12-13", 117),
            ("BOTH", "2024-10-08", None, 40),
            ("RESUMED", "2024-10-02"),
            ("WRONG", "2025-02-03", "2025-02-28", 20),
        ),
    ) as db:
        yield db


@pytest.fixture(scope="module")
def on(db):
    snapshots = {}

    def firm(when, ticker):
        if when not in snapshots:
            snapshots[when] = {row["ticker"]: row for row in rows(db, "FROM market_as_of(?)", when)}
        return snapshots[when][ticker]

    return firm


def halt(firm):
    return firm["halted_since"] and (str(firm["halted_since"]), firm["halt_start_is_bound"])


def spells(db, ticker):
    found = rows(db, "FROM halts WHERE ticker = ? ORDER BY first_seen", ticker)
    return [(str(row["first_seen"]), row["last_seen"] and str(row["last_seen"])) for row in found]


def test_a_halt_shows_on_its_first_evening_and_not_before(on):
    assert halt(on("2025-02-17", "HALTS")) is None
    assert halt(on("2025-02-18", "HALTS")) == ("2025-02-18", False)


def test_a_start_is_only_a_bound_where_the_day_before_is_not_on_hand(on):
    assert halt(on("2025-02-13", "ALWAYS")) == ("2025-02-13", True)
    assert halt(on("2025-01-31", "SAMPLED")) == ("2024-11-29", True)


def test_a_halt_stands_until_the_share_is_seen_trading(db, on):
    assert halt(on("2025-02-18", "SAMPLED")) == ("2024-11-29", True)
    assert halt(on("2025-02-17", "COOLED")) and not halt(on("2025-02-18", "COOLED"))
    assert spells(db, "COOLED") == [("2025-02-17", "2025-02-17")]


def test_an_idle_share_must_stay_empty_for_a_week(db, on):
    assert spells(db, "ILLIQUID") == []
    assert halt(on("2025-02-20", "IDLEHALT")) is None
    assert halt(on("2025-02-21", "IDLEHALT")) == ("2025-02-17", False)


def test_a_new_close_shows_that_it_traded_between_two_empty_days(db):
    assert spells(db, "BETWEEN") == [("2024-10-31", "2024-12-30"), ("2025-01-31", None)]


def test_a_table_dates_the_start_that_summaries_only_bound(db, on):
    assert spells(db, "BOTH") == [("2024-10-08", None)]
    assert halt(on("2025-01-31", "BOTH")) == ("2024-10-08", False)


def test_a_trade_ends_an_imported_halt(db, on):
    assert halt(on("2024-12-30", "RESUMED")) and not halt(on("2025-01-31", "RESUMED"))
    assert halt(on("2025-02-13", "WRONG")) is None
    assert [(row["ticker"], row["date"]) for row in rows(db, "FROM set_aside")] == [("WRONG", day(DAYS[0]))]


def test_a_running_halt_is_only_as_long_as_it_has_been(db, on):
    assert rows(db, "FROM halts WHERE ticker = 'TABLED'")[0]["trading_days"] == 117
    signs = ("halts_24m", "long_halts_36m", "halted_days_12m", "days_since_halt")
    assert [on("2024-10-31", "BOTH")[sign] for sign in signs] == [1, 0, 24, 0]
    assert [on("2025-01-31", "TABLED")[sign] for sign in signs] == [1, 1, 166, 49]


def test_thin_trading_and_free_float_come_from_summaries(on):
    signs = ("untraded_share_12m", "traded_value_12m", "free_float", "days_since_trade")
    assert [on("2025-01-31", "SAMPLED")[sign] for sign in signs] == [0.75, 0, 0.25, 64]
    assert [on("2025-01-31", "TABLED")[sign] for sign in signs] == [None] * 4
