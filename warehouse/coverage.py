"""How much the warehouse holds, and what it could not use."""

from typing import Any

from warehouse.database import Connection
from warehouse.frames import records, tuples

COVERAGE = """
SELECT 'statements' AS data, count(*) AS rows, count(DISTINCT ticker) AS firms,
    min(period_end) AS first, max(period_end) AS last
FROM statements
UNION ALL SELECT 'prices', count(*), count(DISTINCT ticker), min(date), max(date) FROM prices
UNION ALL SELECT 'notations', count(*), count(DISTINCT ticker), min(first_seen), max(first_seen) FROM notations
UNION ALL SELECT 'halts', count(*), count(DISTINCT ticker), min(first_seen), max(first_seen) FROM halts
UNION ALL SELECT 'dollar rates', count(*), NULL, min(date), max(date) FROM derived.usd_idr
"""
FILINGS = """
SELECT coalesce(ticker || ' ' || period_end || ' (' || file_name || ')', file_name), reason
FROM outcomes_as_of(DATE '9999-01-01') WHERE status = ? ORDER BY period_end DESC, ticker, file_name
"""


def coverage(db: Connection) -> list[dict[str, Any]]:
    return records(db, COVERAGE)


def filings_with(db: Connection, status: str) -> list[tuple[str, str]]:
    return tuples(db, FILINGS, [status])
