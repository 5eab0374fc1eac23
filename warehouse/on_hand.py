"""What the warehouse holds for a few firms, from which to tell what their verdicts still lack."""

from collections.abc import Sequence
from datetime import date

from warehouse.database import Connection
from warehouse.frames import scalar

REPORTS = """
SELECT DISTINCT ticker, period_start, period_end, currency
FROM derived.filings
WHERE list_contains($tickers, ticker) AND filing_id IN (
    SELECT filing_id FROM checked_as_of($as_of) WHERE status IN ('accepted', 'repaired')
)
ORDER BY period_end
"""
# Prices from a table serve as well as a stock summary, where a table of petitions came with them.
SUMMARY_DAYS = """
SELECT DISTINCT date FROM derived.prices
WHERE date <= $as_of AND (
    notations IS NOT NULL
    OR list_contains($tickers, ticker)
    AND date <= (SELECT max(first_seen) + 31 FROM store.notations WHERE notation != 'X')
)
"""


def reports(db: Connection, tickers: Sequence[str], as_of: date) -> list[tuple[str, date, date, str]]:
    """Those that were public and sound at `as_of`, the oldest first."""
    return db.execute(REPORTS, {"tickers": tickers, "as_of": as_of}).fetchall()


def summary_days(db: Connection, tickers: Sequence[str], as_of: date) -> list[date]:
    """The days for which both prices and notations are known."""
    return [day for (day,) in db.execute(SUMMARY_DAYS, {"tickers": tickers, "as_of": as_of}).fetchall()]


def last_dollar_rate_on(db: Connection, as_of: date) -> date | None:
    return scalar(db, "SELECT max(date) FROM derived.usd_idr WHERE date <= ?", [as_of])
