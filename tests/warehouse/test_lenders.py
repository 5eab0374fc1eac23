from datetime import date

import pytest

from tests.support.builders import table, warehouse_of
from tests.support.noted_filings import BCA, MANDIRI, OTHERS, borrower
from warehouse import groups

YEAR, QUARTER = date(2023, 12, 31), date(2024, 3, 31)


@pytest.fixture(scope="module")
def db():
    mixed = [
        ("short", BCA, "IDR", 10), ("long", BCA, "USD", 20), ("long", OTHERS, "IDR", 30),
        ("long", "SyndicatedBankLoans", "USD", 40), ("long", MANDIRI, "IDR", 0),
    ]  # fmt: skip
    with warehouse_of(
        borrower("2023-12-31", "MOVE", mixed),
        borrower(
            "2024-03-31",
            "MOVE",
            [("long", MANDIRI, "IDR", 50)],
        ),
        borrower("2023-12-31", "HALF", [("short", BCA, "IDR", 20)], long=80),
        borrower("2023-12-31", "AMISS", [("long", BCA, "IDR", 20)], long=80),
        borrower("2023-12-31", "PAID", [("long", BCA, "IDR", 20)]),
        borrower("2024-03-31", "PAID", []),
        table(
            "publications",
            ("PAID", "2023-12-31", "2024-03-01"),
            ("MOVE", "2023-12-31", "2024-03-01"),
            ("MOVE", "2024-03-31", "2024-04-30"),
        ),
    ) as db:
        yield db


def shares(db, ticker, day):
    found = groups.lenders_of(db, [ticker], date.fromisoformat(day))
    return [(loan["lender_ticker"], round(loan["share"], 3), loan["period_end"]) for loan in found]


def test_only_named_banks_are_lenders_by_the_latest_report_that_was_public(db):
    assert shares(db, "MOVE", "2024-02-29") == []
    assert shares(db, "MOVE", "2024-04-29") == [("BBCA", 0.3, YEAR)]
    assert shares(db, "MOVE", "2024-04-30") == [("BMRI", 1, QUARTER)]


def test_loans_that_the_note_leaves_out_count_towards_the_whole(db):
    assert shares(db, "HALF", "2024-06-30") == [("BBCA", 0.2, YEAR)]


def test_a_note_that_does_not_add_up_gives_no_share(db):
    assert shares(db, "AMISS", "2024-06-30") == []


@pytest.mark.parametrize(
    ("day", "has_paid"), [("2024-04-29", False), ("2024-06-30", True), ("2025-11-01", True)]
)
def test_the_report_is_the_one_whose_loans_a_firms_page_shows(db, day, has_paid):
    asked = {"as_of": date.fromisoformat(day), "tickers": ["MOVE", "HALF", "AMISS", "PAID"]}
    of_pages = (
        "SELECT ticker, loans_period_end, loans_filing_id FROM notes_as_of(?) WHERE loans_filing_id NOTNULL"
    )
    chosen = set(db.execute(groups.LOANS_FILINGS, asked).fetchall())
    assert chosen and chosen == set(db.execute(of_pages, [asked["as_of"]]).fetchall())
    assert ("PAID" not in {ticker for ticker, *_ in chosen}) == has_paid
