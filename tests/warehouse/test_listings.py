"""A saved listing names a report by its year, which is not the year of its end for every firm."""

import json
from datetime import date, datetime

import pytest

from extractors.reading import read_file
from tests.support.idx_stand_in import report_row
from warehouse import database
from warehouse.derive import derive
from warehouse.load import StoredFile, load

# A ticker's statement, how IDX lists it, and the day that it does so.
CASES = {
    "DECE": ("2022-01-01,2022-12-31", 2022, "audit", "2024-02-05"),
    "JANU": ("2022-02-01,2023-01-31", 2022, "audit", "2023-04-28"),
    "MARC": ("2022-04-01,2023-03-31", 2023, "audit", "2023-06-30"),
    "MARS": ("2022-04-01,2023-03-31", 2022, "audit", "2023-07-03"),
    "HALF": ("2023-04-01,2023-09-30", 2023, "tw2", "2023-10-30"),
}


@pytest.fixture(scope="module")
def published():
    statements = "ticker,period_start,period_end,currency,total_assets\n"
    statements += "".join(f"{ticker},{case[0]},IDR,2e12\n" for ticker, case in CASES.items())
    statements += "JANU,2021-02-01,2022-01-31,IDR,2e12\n"
    listed = [
        report_row(ticker, year, period, f"{day}T18:00:00", {})
        for ticker, (_, year, period, day) in CASES.items()
    ]
    files = [
        (StoredFile(letter * 64, letter, date(2025, 1, 1), datetime(2025, 1, 1)), read_file(text.encode()))
        for letter, text in {"a": statements, "b": json.dumps({"Results": listed})}.items()
    ]
    with database.in_memory() as db:
        load(db, files)
        derive(db)
        found = db.execute("SELECT ticker, period_end, published_on FROM filings").fetchall()
    return {(ticker, str(end)): str(day) for ticker, end, day in found}


@pytest.mark.parametrize("ticker", CASES)
def test_a_listing_dates_the_report_by_the_firms_own_year_end(published, ticker):
    period, *_, day = CASES[ticker]
    assert published[ticker, period[-10:]] == day


def test_it_does_not_date_the_report_of_the_year_before(published):
    assert published["JANU", "2022-01-31"] < "2023"
