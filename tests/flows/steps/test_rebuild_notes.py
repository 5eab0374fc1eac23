"""A home from before the notes were read gets them from its archive."""

import duckdb
import pytest

from flows.home import Home
from flows.steps import maintain
from flows.steps.status import status_report
from reports.words import Words
from tests.extractors.structured.forms import inline_pages, page, zipped
from warehouse import database, notes, scripts

LOAN = (
    '<ix:nonFraction name="idx-cor:ShortTermBankLoans" unitRef="IDR" scale="6" '
    'contextRef="CurrentYearInstant_1693000_BankMegaTbkMember_USDMember">30</ix:nonFraction>'
)
A_FILING = """
INSERT INTO store.filings (filing_id, sha256, format, ticker, period_start, period_end, currency, figures,
    comparatives, warnings, repairs, faults)
VALUES ('f', 'f', ?, 'DEMO01', '2023-01-01', '2023-12-31', 'IDR', MAP {}, MAP {}, [], [], [])
"""


def test_only_structured_filings_from_before_the_migration_are_to_be_read_again():
    with duckdb.connect() as db:
        for name, migration in scripts.migrations().items():
            if name == "008_notes.sql":
                db.executemany(A_FILING, [["inline"], ["table"]])
            db.execute(migration)
        db.execute(A_FILING, ["instance"])
        assert notes.filings_to_reread(db) == 1


@pytest.mark.slow
def test_status_asks_for_a_rebuild_until_it_has_filled_the_notes(tmp_path):
    def state():
        with database.read(home.warehouse) as db:
            loans = db.execute("SELECT lender, currency, amount FROM bank_loans").fetchall()
            return loans, "`idxwatch rebuild`" in status_report(db, home, Words("en"))

    home, file = Home(tmp_path / "home"), tmp_path / "inline.zip"
    file.write_bytes(zipped(inline_pages() | {"1693000.html": page(LOAN)}))
    maintain.ingest_files(home, [file])
    with database.rewrite(home.warehouse) as db:
        db.execute("DELETE FROM store.notes; DELETE FROM derived.loans")
        db.execute("UPDATE store.filings SET predates_notes = true")
    assert state() == ([], True)

    maintain.rebuild(home)
    assert state() == ([("Bank Mega", "USD", 30e6)], False)
