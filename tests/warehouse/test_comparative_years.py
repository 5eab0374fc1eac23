"""A missing year, filled from the comparative column of the next annual report."""

from dataclasses import replace

import pytest

from tests.support.builders import BILLION, day, filing, period, rows, table, warehouse_of
from tests.support.noted_filings import MANDIRI, borrower
from warehouse import scripts
from warehouse.derive import run

MISSING, FILED_ON = "2022-12-31", "2024-04-29"
OWN = {"total_liabilities": 600, "total_equity": 400, "revenue": 500, "net_income": 30}
PRIOR = {"total_assets": 900, "total_liabilities": 550, "total_equity": 350, "revenue": 450, "net_income": 20}


def with_gap(ticker, prior=(), end="2023-12-31", **given):
    later = filing(end, ticker=ticker, prior=PRIOR | dict(prior), **OWN | given)
    return filing("2021-12-31", ticker=ticker, **OWN | {"net_income": -10}), later


@pytest.fixture(scope="module")
def db():
    first, annual = with_gap("GAP", {"finance_costs": -5}, audit_opinion="qualified")
    noted = borrower("2023-12-31", "GAP", [("short", MANDIRI, "IDR", 90)], **OWN)
    early, interim = with_gap("SLIP", end="2023-03-31")
    with warehouse_of(
        first,
        replace(annual, lines=noted.lines, notes=noted.notes),
        *with_gap("SUNK", {"total_liabilities": 950, "total_equity": -50, "net_income": -400}),
        *with_gap("LATE"),
        filing(MISSING, ticker="LATE", format="table", total_assets=901, net_income=21),
        *with_gap("OWN"),
        filing(MISSING, ticker="OWN", format="monthly-table", total_assets=902),
        *with_gap("OLDLATE"),
        *with_gap("SCALED", unit=BILLION * 1e6),
        *with_gap("DOLLAR", currency="USD", unit=BILLION / 15000, conversion_rate=16000),
        *with_gap("INTERIM", end="2023-06-30"),
        early,
        replace(interim, prior_period_end=day(MISSING)),
        *with_gap("UNEVEN", {"total_equity": 300}),
        *with_gap("FAULTY", faults=("does not add up",)),
        *with_gap("UNIT", {line: amount / 1000 for line, amount in PRIOR.items()}),
        *with_gap("COPY", {"total_assets": 1000, **OWN}),
        with_gap("FIRST")[1],
        table("publications", ("LATE", MISSING, "2024-08-01"), ("OLDLATE", "2021-12-31", "2024-08-01")),
        table("prices", ("GAP", "2022-12-30", 100, 1e9), ("GAP", "2023-12-29", 200, 1e9)),
        table("usd_idr", ("2022-12-30", 15500), ("2023-12-29", 15400)),
    ) as db:
        yield db


def test_it_is_known_from_the_later_filing_and_traced_to_it(db):
    assert period(db, "GAP", MISSING, "2024-04-28") is None
    filled, later = period(db, "GAP", MISSING, FILED_ON), period(db, "GAP", "2023-12-31")
    assert (filled["is_comparative"], later["is_comparative"]) == (True, False)
    assert {line: filled[line] / BILLION for line in PRIOR} == PRIOR
    assert filled["filing_id"] == later["filing_id"]
    assert filled["published_on"] == filled["first_published_on"] == day(FILED_ON)


def test_it_takes_nothing_that_is_of_the_later_year(db):
    filled = period(db, "GAP", MISSING)
    assert (filled["audit_opinion"], filled["finance_costs"]) == (None, None)
    assert (filled["market_value"], period(db, "DOLLAR", MISSING)["idr_per_unit"]) == (100 * BILLION, 15500)
    assert rows(db, "SELECT period_end FROM bank_loans") == [{"period_end": day("2023-12-31")}]


def test_only_a_sound_whole_year_between_two_periods_is_filled(db):
    for view in ("statements", "ratios", "labels"):
        filled = {each["ticker"] for each in rows(db, f"SELECT ticker FROM {view} WHERE is_comparative")}
        assert filled == {"GAP", "SUNK", "OLDLATE", "SCALED", "DOLLAR"}


def test_it_takes_the_repair_of_its_filing(db):
    assert period(db, "SCALED", MISSING)["total_assets"] == pytest.approx(900 * BILLION)


def test_the_years_own_filing_replaces_it_and_keeps_its_own_date(db):
    assert period(db, "LATE", MISSING, "2024-07-31")["is_comparative"]
    own = period(db, "LATE", MISSING, "2024-08-01")
    assert (own["total_assets"], own["first_published_on"]) == (901 * BILLION, day("2024-08-01"))


def test_a_year_is_not_missing_until_an_earlier_one_is_public(db):
    assert period(db, "OLDLATE", MISSING, "2024-07-31") is None
    assert period(db, "OLDLATE", MISSING, "2024-08-01")["is_comparative"]


def test_it_is_no_news_but_is_the_year_that_news_is_set_against(db):
    told = rows(db, "SELECT kind, happened_on FROM events WHERE ticker IN ('GAP', 'SUNK')")
    assert day(MISSING) not in {each["happened_on"] for each in told}
    assert rows(
        db, "SELECT ticker FROM events WHERE kind = 'profit_again' AND ticker IN ('GAP', 'SUNK')"
    ) == [{"ticker": "SUNK"}]


def test_the_history_is_the_same_when_it_is_worked_out_in_parts(db):
    whole = rows(db, "FROM derived.history")
    db.begin()
    db.execute("UPDATE derived.parts SET part = 1 WHERE ticker > 'GAP'")
    run(db, scripts.definitions()["labels"], with_definitions=False)
    in_parts = rows(db, "FROM derived.history")
    db.rollback()
    assert in_parts == whole
