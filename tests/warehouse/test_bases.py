"""A change compares two figures of one basis, and an older ratio gives way to newer figures."""

import pytest

from tests.support.builders import BILLION, day, filing, period, rows, warehouse_of

FULL = {
    "total_liabilities": 760, "total_equity": 240, "current_liabilities": 570, "cash": 10, "revenue": 400,
    "trade_receivables": 100, "retained_earnings": 50, "finance_costs": 40, "pretax_income": -50, "net_income": -50,
}  # fmt: skip


def thin(ticker, end="2024-12-31", **changed):
    given = {"total_liabilities": 760, "total_equity": 240, "revenue": 400, "net_income": -40} | changed
    return filing(end, ticker=ticker, format="table", **given)


@pytest.fixture(scope="module")
def db():
    with warehouse_of(
        filing("2023-12-31", ticker="BOTH", net_income=127.1, net_income_parent=481.4),
        filing("2024-12-31", ticker="BOTH", format="table", net_income_parent=415.7),
        filing("2023-12-31", ticker="BACK", format="table", net_income_parent=40),
        filing("2024-12-31", ticker="BACK", net_income=90, net_income_parent=30),
        filing("2023-03-31", ticker="APART", net_income=10),
        filing("2023-12-31", ticker="APART", net_income=100),
        filing("2024-03-31", ticker="APART", format="table", net_income_parent=5),
        filing("2023-03-31", ticker="HALF", format="table", net_income_parent=10),
        filing("2023-12-31", ticker="HALF", format="table", net_income_parent=60),
        filing("2024-03-31", ticker="HALF", net_income=50, net_income_parent=15),
        filing("2023-03-31", ticker="SEASON", revenue=100, net_income=10),
        filing("2023-12-31", ticker="SEASON", revenue=1000, net_income=100),
        filing("2024-03-31", ticker="SEASON", revenue=80, net_income=8),
        *(
            filing("2023-12-31", ticker=each, **FULL)
            for each in ("CASH", "SAME", "GREW", "SOLD", "TURNED", "TWO")
        ),
        thin("CASH", cash=47.5),
        thin("SAME"),
        thin("GREW", total_assets=2500, total_equity=1740, cash=900),
        thin("SOLD", revenue=900),
        thin("TURNED", net_income=60),
        thin("TWO", "2024-03-31", revenue=100, retained_earnings=20),
        thin("TWO"),
    ) as db:
        yield db


def firm(db, ticker):
    return rows(db, "FROM firms_as_of('2025-06-30') WHERE ticker = ?", ticker)[0]


def test_the_parents_share_is_set_against_the_parents_share(db):
    year = period(db, "BOTH", "2024-12-31")
    assert year["prior_net_income_ttm"] == pytest.approx(481.4 * BILLION)
    assert year["chin"] == year["period_chin"] == pytest.approx((415.7 - 481.4) / (415.7 + 481.4))


def test_a_whole_profit_after_a_parents_share_changes_as_the_share_does(db):
    year = period(db, "BACK", "2024-12-31")
    assert (year["net_income_ttm"], year["prior_net_income_ttm"]) == (90 * BILLION, None)
    assert year["chin"] == year["period_chin"] == pytest.approx(-10 / 70)


def test_with_no_basis_in_common_there_is_no_change_and_no_trailing_year(db):
    quarter = period(db, "APART", "2024-03-31")
    assert (quarter["flow_basis"], quarter["net_income_ttm"]) == ("annualised", 20 * BILLION)
    assert (quarter["prior_net_income_ttm"], quarter["chin"], quarter["period_chin"]) == (None, None, None)


def test_a_trailing_year_is_all_of_the_basis_that_has_a_history(db):
    quarter = period(db, "HALF", "2024-03-31")
    assert (quarter["net_income_ttm"], quarter["stand_ins"]) == (65 * BILLION, ["net_income"])


def test_a_whole_year_is_never_set_against_an_annualised_quarter(db):
    quarter = period(db, "SEASON", "2024-03-31")
    assert (quarter["flow_basis"], quarter["prior_net_income_ttm"]) == ("trailing", None)
    assert (quarter["revenue_growth"], quarter["growth_months"]) == (pytest.approx(-0.2), 3)


def test_newer_cash_is_set_against_the_last_bills_known(db):
    assert 1 / firm(db, "SAME")["cash_ratio"] == pytest.approx(57)
    newer = firm(db, "CASH")
    assert 1 / newer["cash_ratio"] == pytest.approx(12)
    assert (newer["last_current_liabilities"], newer["bills_period_end"]) == (
        570 * BILLION,
        day("2023-12-31"),
    )


@pytest.mark.parametrize(
    ("ticker", "given_up"),
    [
        ("SAME", set()),
        ("SOLD", {"receivables_to_revenue", "revenue_to_bills"}),
        ("TURNED", {"interest_cover"}),
        ("GREW", {"reta", "cash_ratio", "receivables_to_revenue", "revenue_to_bills", "interest_cover"}),
    ],
)
def test_a_ratio_that_the_newest_statement_contradicts_is_not_carried(db, ticker, given_up):
    known = firm(db, ticker)
    ratios = ("reta", "cash_ratio", "receivables_to_revenue", "revenue_to_bills", "interest_cover")
    assert {name for name in ratios if known[name] is None} == given_up
    assert not given_up & set(known["carried_ratios"])


def test_each_carried_ratio_keeps_its_own_date(db):
    known = firm(db, "TWO")
    days = dict(zip(known["carried_ratios"], known["carried_days"].split(), strict=True))
    assert (days["reta"], days["cash_ratio"]) == ("2024-03-31", "2023-12-31")
