"""What one run added, for the account that it gives of itself."""

from collections.abc import Iterable
from datetime import date

from warehouse.database import Connection
from warehouse.frames import scalar, tuples

DOUBTED = """
SELECT status, ticker || ' ' || period_end, file_name, reason FROM outcomes_as_of(DATE '9999-01-01')
WHERE status IN ('quarantined', 'repaired') AND sha256 IN (SELECT unnest(?::VARCHAR[]))
ORDER BY period_end DESC, ticker, file_name
"""
READ = """
SELECT file_name, count(filing_id), CASE WHEN count(DISTINCT ticker) = 1 THEN min(ticker) || ' ' || max(period_end) END
FROM store.files LEFT JOIN store.filings USING (sha256)
WHERE error IS NULL AND sha256 IN (SELECT unnest(?::VARCHAR[]))
GROUP BY sha256, file_name ORDER BY count(filing_id) = 1, file_name
"""


def files_read(db: Connection, hashes: Iterable[str]) -> list[tuple[str, int, str | None]]:
    """Each one's name, its number of statements, and its firm and last period if it is of one firm. Tables first."""
    return tuples(db, READ, [list(hashes)])


def doubted_filings(db: Connection, hashes: Iterable[str]) -> list[tuple[str, str, str, str]]:
    """The status, the firm and period, the file and the reason of each of those files' doubted filings."""
    return tuples(db, DOUBTED, [list(hashes)])


def runs_on(db: Connection, as_of: date) -> int:
    return scalar(db, "SELECT count(*) FROM store.runs WHERE as_of = ?", [as_of])
