"""Notation spells, prices, and who is listed."""

import pytest

from tests.support.builders import day, filing, rows, table, warehouse_of

MONTH_ENDS = ["2021-01-29", "2021-02-26", "2021-03-31", "2021-04-30", "2021-05-31", "2021-06-30"]


def quotes(ticker, letters=(None,) * 6):
    return [(ticker, when, 100, 1e10, when, shown) for when, shown in zip(MONTH_ENDS, letters, strict=False)]


@pytest.fixture(scope="module")
def db():
    with warehouse_of(
        table(
            "prices",
            *quotes("SIGHTED", ["", "E", "EL", "", "E", "E"]),
            *quotes("CURED", [None, None, None, "M", "", ""]),
            *quotes("GONE", [""]),
            *quotes("HALTED", [None]),
            *[
                (ticker, when, 1000 if when < "2021-04" else 200, 1e9 if when < counted else 5e9)
                for ticker, counted in (("SPLIT", "2021-04"), ("LAGGED", "2021-05"))
                for when in MONTH_ENDS
            ],
        ),
        table("notations", ("CURED", "M", "2021-01-15")),
        table(
            "issuers",
            ("LEFT", "Left", None, None, "2000-01-03", "2021-03-31"),
            ("NEW", "New", None, None, "2021-06-01"),
        ),
        filing("2020-12-31", ticker="FILER"),
        filing("2020-12-31", ticker="BONDS", has_listed_shares=False),
    ) as db:
        yield db


def spells(db, ticker):
    return [
        tuple(row.values())[1:] for row in rows(db, "FROM notations WHERE ticker = ? ORDER BY ALL", ticker)
    ]


def test_daily_sightings_become_spells(db):
    assert spells(db, "SIGHTED") == [
        ("E", day("2021-02-26"), day("2021-04-29")),
        ("E", day("2021-05-31"), None),
        ("L", day("2021-03-31"), day("2021-04-29")),
    ]


def test_an_imported_open_spell_ends_when_a_day_is_seen_without_it(db):
    assert spells(db, "CURED") == [("M", day("2021-01-15"), day("2021-05-30"))]


def test_who_is_listed_at_each_date(db):
    def listed(when):
        return {row["ticker"] for row in rows(db, "FROM listed_as_of(?)", when)} - {
            "SIGHTED",
            "CURED",
            "SPLIT",
            "LAGGED",
        }

    assert listed("2021-03-31") == {"GONE", "LEFT", "HALTED"}
    assert listed("2021-06-30") == {"NEW", "FILER", "HALTED"}


@pytest.mark.parametrize("ticker", ["SPLIT", "LAGGED"])
def test_a_split_is_no_loss_even_if_its_shares_are_counted_a_month_late(db, ticker):
    (row,) = rows(db, "FROM firms_as_of(DATE '2021-06-30') WHERE ticker = ?", ticker)
    assert row["return_12m"] == pytest.approx(0, abs=1e-9)
