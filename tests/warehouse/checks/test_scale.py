"""The checks across filings."""

import pytest

from tests.support.builders import BILLION, filing, period, rows, table, warehouse_of


def years(ticker, *units, assets=1000, comparatives=True, **cover):
    """Annual filings of a steady firm from 2018, each written in the given unit."""
    prior = {"total_assets": assets} if comparatives else None
    figures = {"total_assets": assets, "retained_earnings": assets / 4, "net_income": assets / 20}
    return [
        filing(f"{year}-12-31", ticker=ticker, unit=unit, prior=prior, **figures, **cover)
        for year, unit in enumerate(units, 2018)
    ]


@pytest.fixture(scope="module")
def db():
    with warehouse_of(
        *years("MIDDLE", 1e9, 1e6, 1e9),
        *years("FIRST", 1e12, 1e9, 1e9, assets=200),
        *years("PAIR", 1e9, 1e12, assets=100),
        *years("ROWS", 1e9, 1e9, 1e6, 1e9, comparatives=False, format="table"),
        *years("HUGE", 1e15),
        *years("QUOTED", 1e12, assets=40_000, eps=1000),
        *years("SHELL", 1e6, assets=3, eps=0.000075),
        *years("CURRENCY", 1e6, 1e6, currency="USD"),
        filing("2020-12-31", ticker="CURRENCY", unit=1e6, prior={"total_assets": 1000}),
        filing("2019-12-31", ticker="GREW", total_assets=6),
        filing("2020-12-31", ticker="GREW", total_assets=6000, prior={"total_assets": 6}),
        filing("2019-12-31", ticker="BOUGHT", format="table", total_assets=6, retained_earnings=-90),
        filing("2020-12-31", ticker="BOUGHT", format="table", total_assets=6000, retained_earnings=-70),
        filing("2019-12-31", ticker="COLUMN"),
        filing("2020-12-31", ticker="COLUMN", net_income=5, prior={"total_assets": 1, "net_income": 0.005}),
        filing("2019-12-31", ticker="RESTATED"),
        filing("2020-12-31", ticker="RESTATED", prior={"total_assets": 1300}),
        filing("2020-12-31", ticker="FAULTY", faults=("assets differ from liabilities plus equity",)),
        table("prices", ("QUOTED", "2019-03-29", 20_000, 2e9), ("SHELL", "2019-03-29", 1, 2e9)),
    ) as db:
        yield db


def statuses(db, ticker):
    return [row["status"] for row in rows(db, "FROM filings WHERE ticker = ? ORDER BY period_end", ticker)]


def reason(db, ticker, year):
    return rows(db, "FROM filings WHERE ticker = ? AND year(period_end) = ?", ticker, year)[0]["reason"]


def test_a_filing_that_both_neighbours_contradict_is_repaired_with_the_evidence(db):
    assert statuses(db, "MIDDLE") == ["accepted", "repaired", "accepted"]
    assert period(db, "MIDDLE", "2019-12-31")["net_income"] == 50 * BILLION
    assert "multiplied by 1,000" in reason(db, "MIDDLE", 2019)


def test_the_earlier_filing_may_be_the_wrong_one(db):
    assert statuses(db, "FIRST") == ["repaired", "accepted", "accepted"]


def test_a_repair_is_not_known_before_its_evidence(db):
    assert period(db, "FIRST", "2018-12-31", as_of="2019-12-31")["total_assets"] == 200e12
    assert period(db, "FIRST", "2018-12-31", as_of="2020-12-31") is None
    assert period(db, "FIRST", "2018-12-31", as_of="2021-12-31")["total_assets"] == pytest.approx(200e9)


def test_a_contradiction_with_no_culprit_quarantines_both(db):
    assert statuses(db, "PAIR") == ["quarantined", "quarantined"]
    assert "nothing shows which is right" in reason(db, "PAIR", 2019)
    assert not rows(db, "FROM statements WHERE ticker = 'PAIR'")


def test_rows_with_no_comparatives_are_checked_against_their_neighbours(db):
    assert statuses(db, "ROWS") == ["accepted", "accepted", "repaired", "accepted"]


def test_an_impossible_size_alone_is_quarantined_not_guessed(db):
    assert statuses(db, "HUGE") == ["quarantined"]


def test_market_value_and_earnings_per_share_repair_a_lone_filing(db):
    row = period(db, "QUOTED", "2018-12-31")
    assert (row["total_assets"], row["eps"]) == (pytest.approx(40e12), 1000)


def test_a_wrong_currency_is_quarantined(db):
    assert statuses(db, "CURRENCY") == ["accepted", "accepted", "quarantined"]
    assert "one currency is wrong" in reason(db, "CURRENCY", 2020)


@pytest.mark.parametrize("ticker", ["GREW", "BOUGHT"])
def test_a_firm_that_really_grew_a_thousandfold_is_left_alone(db, ticker):
    assert statuses(db, ticker) == ["accepted", "accepted"]


def test_a_shell_company_is_not_scaled_up_to_fit_its_market_value(db):
    assert "repaired" not in statuses(db, "SHELL")


def test_a_mis_scaled_comparative_is_dropped_and_the_filing_kept(db):
    assert statuses(db, "COLUMN") == ["accepted", "accepted"]
    assert period(db, "COLUMN", "2020-12-31")["prior_net_income_ttm"] is None


def test_a_large_restatement_is_recorded(db):
    assert statuses(db, "RESTATED") == ["accepted", "accepted"]
    assert reason(db, "RESTATED", 2020).startswith("restated")


def test_a_filing_that_failed_its_own_checks_is_quarantined_with_the_reason(db):
    assert (statuses(db, "FAULTY"), period(db, "FAULTY", "2020-12-31")) == (["quarantined"], None)
    assert reason(db, "FAULTY", 2020) == "assets differ from liabilities plus equity"
