"""The statements from which credit views are drawn."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from warehouse.database import Connection
from warehouse.frames import records
from warehouse.notes import TO_REREAD

# Of a firm's older statements only two are wanted, to say how old its figures are.
STATEMENTS = """
WITH latest AS (
    SELECT ticker, max(period_end) AS last_end, max(period_end) FILTER (total_debt IS NOT NULL) AS last_with_debt
    FROM statements_as_of($as_of)
    GROUP BY ticker
),
wanted AS (
    SELECT
        ticker, period_end, currency, idr_per_unit, is_financial, is_structured, {columns},
        filing_id IN ({to_reread}) AS awaits_rereading, annualised_lines
    FROM statements_as_of($as_of) JOIN latest USING (ticker)
    WHERE period_end >= $as_of::DATE - $days::INTEGER OR period_end IN (last_end, last_with_debt)
)
SELECT
    ticker, idx_ic, coalesce(listed.sector, register.sector) AS sector, listed.ticker IS NOT NULL AS is_listed,
    wanted.* EXCLUDE (ticker)
FROM wanted
FULL JOIN listed_as_of($as_of) AS listed USING (ticker)
LEFT JOIN derived.register USING (ticker)
ORDER BY ticker, period_end DESC
"""


def statements(db: Connection, as_of: date, days: int, columns: Sequence[str]) -> list[dict[str, Any]]:
    """Every firm's of the last `days`, the newest first. A listed firm with none has one row, with no period."""
    query = STATEMENTS.format(columns=", ".join(columns), to_reread=TO_REREAD)
    return records(db, query, {"as_of": as_of, "days": days})
