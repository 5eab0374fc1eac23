"""Twelve-month and single-quarter flows."""

from datetime import date, timedelta
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.builders import BILLION, filing, period, rows, table, warehouse_of


@pytest.fixture(scope="module")
def db():
    with warehouse_of(
        filing("2020-06-30", ticker="FULL", revenue=40, net_income=4),
        filing("2020-12-31", ticker="FULL", revenue=100, net_income=10),
        filing("2021-03-31", ticker="FULL", revenue=30, net_income=3),
        filing("2021-06-30", ticker="FULL", revenue=70, net_income=7, finance_costs=2),
        filing("2020-06-30", ticker="RESTATED", revenue=40),
        filing("2020-12-31", ticker="RESTATED", revenue=100),
        filing("2021-06-30", ticker="RESTATED", revenue=70, prior={"revenue": 45}),
        filing("2020-12-31", start="2020-04-01", ticker="SHORT", revenue=90, net_income=9),
        filing("2021-03-31", start="2020-04-01", ticker="MARCH", revenue=100, net_income=1),
        filing(
            "2021-06-30", start="2021-04-01", ticker="MARCH", revenue=30, net_income=1, prior={"revenue": 20}
        ),
        filing("2020-12-31", ticker="SWITCH", total_assets=14000, revenue=1400),
        filing(
            "2021-06-30",
            ticker="SWITCH",
            currency="USD",
            total_assets=1,
            revenue=0.07,
            prior={"revenue": 0.04},
        ),
        filing("2020-06-30", ticker="LATE", revenue=40),
        filing("2020-12-31", ticker="LATE", revenue=100),
        filing("2021-06-30", ticker="LATE", revenue=70),
        *(filing("2021-03-31", ticker=ticker, revenue=30) for ticker in ("MONTH", "QUARTER", "ALONE")),
        filing("2021-06-30", start="2021-06-01", ticker="MONTH", revenue=61),
        filing("2021-06-30", start="2021-04-01", ticker="QUARTER", revenue=61),
        filing("2021-06-30", start="2021-04-01", ticker="ALONE", revenue=31),
        filing("2020-12-31", ticker="SHRUNK", revenue=20),
        filing("2021-06-30", ticker="SHRUNK", revenue=7, prior={"revenue": 45}),
        filing("2020-12-31", ticker="SPUNOFF", revenue=160, total_equity=600),
        filing(
            "2021-12-31",
            ticker="SPUNOFF",
            revenue=94,
            total_equity=510,
            prior={"revenue": 100, "total_equity": 500},
        ),
        filing("2020-12-31", ticker="DOLLAR", currency="USD", total_assets=1, revenue=0.5),
        filing("2021-12-31", ticker="DOLLAR", currency="USD", total_assets=1, revenue=0.5),
        filing("2020-12-31", ticker="MARGIN", revenue=100),
        filing("2021-06-30", ticker="MARGIN", revenue=80, gross_profit=72, prior={"revenue": 90}),
        filing("2021-09-30", ticker="MARGIN", revenue=60),
        table("publications", ("LATE", "2020-12-31", "2021-11-01")),
        table("usd_idr", ("2020-12-31", 14000), ("2021-06-30", 15000), ("2021-12-31", 16000)),
    ) as db:
        yield db


def test_trailing_is_this_year_to_date_plus_last_year_less_last_year_to_date(db):
    row = period(db, "FULL", "2021-06-30")
    assert (row["revenue_ttm"], row["flow_basis"]) == (130 * BILLION, "trailing")


def test_a_line_without_history_is_annualised_and_named(db):
    row = period(db, "FULL", "2021-06-30")
    assert (row["finance_costs_ttm"], row["annualised_lines"]) == (4 * BILLION, ["finance_costs"])


def test_without_history_flows_are_annualised_and_say_so(db):
    row = period(db, "FULL", "2020-06-30")
    assert (row["revenue_ttm"], row["flow_basis"]) == (80 * BILLION, "annualised")


def test_a_quarter_needs_the_quarter_before(db):
    assert period(db, "FULL", "2021-03-31")["revenue_quarter"] == 30 * BILLION
    assert period(db, "FULL", "2021-06-30")["revenue_quarter"] == 40 * BILLION
    assert period(db, "FULL", "2020-12-31")["revenue_quarter"] is None


def test_the_restated_comparative_is_preferred(db):
    assert period(db, "RESTATED", "2021-06-30")["revenue_ttm"] == 125 * BILLION


def test_a_nine_month_year_is_annualised(db):
    row = period(db, "SHORT", "2020-12-31")
    assert (row["revenue_ttm"], row["is_annual"]) == (120 * BILLION, False)


def test_a_year_may_end_in_march(db):
    assert period(db, "MARCH", "2021-06-30")["revenue_ttm"] == 110 * BILLION


def test_last_year_is_converted_when_the_currency_changes(db):
    assert period(db, "SWITCH", "2021-06-30")["revenue_ttm"] == pytest.approx(0.13 * BILLION)


def test_an_annual_report_filed_late_is_not_used_before_it_came(db):
    assert period(db, "LATE", "2021-06-30", as_of="2021-10-31")["revenue_ttm"] == 140 * BILLION
    assert period(db, "LATE", "2021-06-30", as_of="2021-11-01")["revenue_ttm"] == 130 * BILLION


@pytest.mark.parametrize(("ticker", "start"), [("MONTH", 1), ("QUARTER", 1), ("ALONE", 4)])
def test_a_wrong_start_is_mended_only_where_the_flows_are_year_to_date(db, ticker, start):
    row = period(db, ticker, "2021-06-30")
    assert row["period_start"] == date(2021, start, 1)
    assert row["revenue_ttm"] == pytest.approx(123 * BILLION, rel=0.01)


def test_a_restatement_never_makes_revenue_negative(db):
    row = period(db, "SHRUNK", "2021-06-30")
    assert (row["revenue_ttm"], row["annualised_lines"]) == (14 * BILLION, ["revenue"])


def test_a_restatement_never_makes_a_quarters_revenue_negative(db):
    assert period(db, "MARGIN", "2021-09-30")["revenue_quarter"] is None


def test_a_margin_never_sets_an_annualised_line_against_a_trailing_one(db):
    assert period(db, "MARGIN", "2021-06-30")["gross_margin"] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("ticker", "end", "ratio", "growth"),
    [
        ("SPUNOFF", "2021-12-31", "revenue_growth", -0.06),
        ("SPUNOFF", "2021-12-31", "equity_growth", 0.02),
        ("DOLLAR", "2021-12-31", "revenue_growth", 0),
        ("MARCH", "2021-06-30", "revenue_growth", 0.5),
    ],
)
def test_growth_is_against_the_statements_own_comparative_and_in_its_currency(db, ticker, end, ratio, growth):
    assert period(db, ticker, end)[ratio] == pytest.approx(growth)


def month_start(months):
    return date(2018 + months // 12, months % 12 + 1, 1)


FIRMS = st.tuples(st.integers(0, 11), st.lists(st.integers(-500, 500), min_size=12, max_size=12))


@settings(max_examples=3)
@given(st.lists(FIRMS, min_size=15, max_size=15))
def test_trailing_sums_equal_the_last_four_quarters_for_any_year_end(firms):
    filings = []
    for number, (first_month, quarters) in enumerate(firms):
        for year in range(3):
            for quarter, to_date in enumerate(accumulate(quarters[4 * year : 4 * year + 4]), 1):
                start = first_month + 12 * year
                end = month_start(start + 3 * quarter) - timedelta(1)
                filings.append(
                    filing(str(end), start=str(month_start(start)), ticker=f"F{number}", net_income=to_date)
                )
    with warehouse_of(*filings) as db:
        for number, (_, quarters) in enumerate(firms):
            found = rows(db, "FROM statements WHERE ticker = ? ORDER BY period_end", f"F{number}")
            assert [row["net_income_quarter"] / BILLION for row in found] == quarters
            assert [row["net_income_ttm"] / BILLION for row in found[3:]] == [
                sum(quarters[last - 3 : last + 1]) for last in range(3, 12)
            ]
