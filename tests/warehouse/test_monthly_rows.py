"""Rows of IDX's monthly table: their dates and versions, and how they stand beside other filings."""

import pytest

from extractors.checks import check
from flows.progress import Voice
from flows.steps.score.history import history, read_once
from tests.support.builders import day, filing, period, rows, table, warehouse_of

Q3, YEAR_BEFORE = "2024-09-30", "2023-09-30"
DOLLARS = {"currency": "USD", "unit": 1e9 / 16_000}
UNBALANCED = {"format": "table", "industry": None, "total_liabilities": 200, "total_equity": 100}


def row(ticker, end, edition, **given):
    cover = {"format": "monthly-table", "industry": None, "edition": edition and day(edition)}
    return filing(end, ticker=ticker, **cover | given)


def with_past(ticker, size=1, past=None, **cover):
    """Revenue of 90 in nine months, after 60 a year before and 100 in that whole year."""
    for end, edition, revenue in [
        (YEAR_BEFORE, "2023-12-31", 60),
        ("2023-12-31", "2024-04-30", 100),
        ("2024-06-30", "2024-08-31", 55),
        (Q3, "2024-12-31", 90),
    ]:
        lines = {"revenue": revenue * size, "net_income": revenue / 10, "total_equity": revenue, **cover}
        is_filed = past is not None and end != Q3
        yield filing(end, ticker=ticker, **lines, **past) if is_filed else row(ticker, end, edition, **lines)


ITEMS = [
    *(row("SAME", Q3, edition) for edition in ("2025-01-31", "2024-10-31", None, "2024-12-31")),
    row("ALONE", Q3, "2025-02-28"),
    *(row(f"OLD{number}", "2021-09-30", "2021-12-31") for number in range(100)),
    row("NEWCOMER", "2021-06-30", "2022-01-31"),
    row("UNNAMED", Q3, None),
    row("LATE", "2024-06-30", "2024-12-31"),
    row("LATE", Q3, "2025-01-31"),
    row("LISTED", Q3, "2024-12-31"),
    *(
        row("RESTATED", Q3, edition, net_income=profit)
        for edition, profit in (("2025-02-28", 5), ("2025-01-31", -5), ("2024-12-31", 5))
    ),
    row("PDF", Q3, "2024-10-31", net_income=5, audit_opinion="qualified"),
    filing(Q3, ticker="PDF", format="pdf-issuer", net_income=7),
    row("SCALE", Q3, "2024-12-31", unit=1e12),
    row("SCALE", "2024-06-30", "2024-08-31", unit=1e12),
    filing(Q3, ticker="SCALE", format="table"),
    *with_past("ROWS"),
    *with_past("RUPIAH", past={}),
    *with_past("DOLLAR", past=DOLLARS),
    *with_past("INSURER", past={}, industry="insurance"),
    *with_past("TINY", size=0.0002),
    *(each for each in with_past("GAP") if each.period_end != day("2024-06-30")),
    *(check(filing(Q3, ticker=ticker, **UNBALANCED)) for ticker in ("SHARIA", "HOLDING", "FILED", "MINER")),
    filing("2023-12-31", ticker="FILED", industry="bank"),
    table("issuers", ("SHARIA", "A", "G111"), ("HOLDING", "B", None, "Financials"), ("MINER", "C", "A121")),
    table("publications", ("LISTED", Q3, "2024-12-20")),
    table("usd_idr", *((end, 16_000) for end in (YEAR_BEFORE, "2023-12-31", "2024-06-30", Q3))),
]


@pytest.fixture(scope="module")
def db():
    with warehouse_of(*ITEMS) as db:
        yield db


@pytest.mark.parametrize(
    ("ticker", "days"),
    [
        ("SAME", ["2024-10-31"]),
        ("ALONE", ["2024-12-01"]),
        ("UNNAMED", ["2024-12-01"]),
        ("LATE", ["2025-01-31"]),
        ("LISTED", ["2024-12-20"]),
        ("RESTATED", ["2024-12-01", "2025-01-31", "2025-02-28"]),
    ],
)
def test_editions_date_each_version_of_a_row(db, ticker, days):
    found = rows(db, "FROM filings WHERE ticker = ? AND period_end = ? ORDER BY version", ticker, Q3)
    assert [(each["version"], str(each["published_on"])) for each in found] == list(enumerate(days, 1))


def test_a_newcomer_is_not_known_before_an_edition_that_lacks_it(db):
    assert period(db, "NEWCOMER", "2021-06-30")["published_on"] == day("2022-01-31")


def test_a_restated_row_is_known_from_its_edition(db):
    days = ("2025-01-30", "2025-01-31", "2025-02-28")
    assert [period(db, "RESTATED", Q3, each)["net_income"] for each in days] == [5e9, -5e9, 5e9]


def test_even_a_pdf_wins_from_its_own_day(db):
    assert period(db, "PDF", Q3, "2024-11-30")["format"] == "monthly-table"
    used = period(db, "PDF", Q3, "2024-12-01")
    assert (used["net_income"], used["audit_opinion"]) == (7e9, "qualified")
    assert (used["published_on"], used["first_published_on"]) == (day("2024-12-01"), day("2024-10-31"))
    found = rows(db, "SELECT version, disagreement FROM filings WHERE ticker = 'PDF'")
    assert found == [{"version": 1, "disagreement": None}] * 2


def test_rows_are_no_evidence_against_a_filing(db):
    (filed,) = rows(db, "FROM filings WHERE ticker = 'SCALE' AND format = 'table'")
    assert (filed["status"], filed["is_current"], filed["scale_factor"]) == ("accepted", True, 1)


@pytest.mark.parametrize("ticker", ["ROWS", "RUPIAH"])
def test_like_is_joined_to_like(db, ticker):
    found = period(db, ticker, Q3)
    assert (found["flow_basis"], found["revenue_ttm"], found["revenue_quarter"]) == ("trailing", 130e9, 35e9)
    assert found["equity_growth"] == pytest.approx(0.5)


def test_a_year_is_not_set_against_an_annualised_one(db):
    assert period(db, "GAP", Q3)["revenue_growth"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("ticker", "basis"), [("DOLLAR", "annualised"), ("INSURER", "trailing"), ("TINY", "trailing")]
)
def test_unlike_revenues_are_never_mixed(db, ticker, basis):
    found = period(db, ticker, Q3)
    assert (found["revenue_growth"], found["revenue_quarter"], found["flow_basis"]) == (None, None, basis)
    assert "revenue" in found["annualised_lines"]
    assert (found["equity_growth"] is None) == (ticker == "DOLLAR")


def test_any_file_may_show_that_a_firm_need_not_balance(db):
    found = rows(db, "FROM filings WHERE format = 'table' AND ticker != 'SCALE'")
    assert {each["ticker"]: each["status"] for each in found} == {
        "SHARIA": "accepted", "HOLDING": "accepted", "FILED": "accepted", "MINER": "quarantined",
    }  # fmt: skip


def test_the_past_begins_with_the_first_edition():
    items = [row("STALE", "2019-09-30", "2024-12-31"), row("FRESH", Q3, "2024-12-31")]
    with warehouse_of(*items, filing("2024-03-31", ticker="FILER")) as db:
        as_of = day("2024-12-31")
        with read_once(db, as_of, ["nita"]):
            past = history(db, as_of, Voice("en"), ["currency"])
            assert history(db, as_of, Voice("en"), ["nita"]).equals(past)
    assert past.groupby("ticker")["as_of"].min().astype(str).to_dict() == {
        "FILER": "2024-06-30", "FRESH": "2024-12-31", "STALE": "2024-12-31",
    }  # fmt: skip
