"""What one date's pages show. Every query stops at that date."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from warehouse.database import Connection
from warehouse.drift import last_checked_on
from warehouse.frames import records, scalar

Row = dict[str, Any]

SHOWN_FOR = timedelta(days=round(6.5 * 365))

# Weekly lists are thinned to each quarter's last, the changes of tier and the last three months.
POINTS = """
WITH marked AS (
    SELECT
        *,
        tier IS DISTINCT FROM lag(tier) OVER (PARTITION BY ticker ORDER BY as_of) AS has_moved,
        as_of = max(as_of) OVER (PARTITION BY ticker, date_trunc('quarter', as_of)) AS ends_quarter
    FROM derived.lists
    WHERE as_of BETWEEN $since AND $as_of
)
SELECT ticker, as_of, tier, probability, was_issued
FROM marked
WHERE has_moved OR ends_quarter OR as_of > $as_of - 92
ORDER BY as_of
"""

SPELLS = """
SELECT ticker, notation, first_seen, CASE WHEN last_seen < $as_of THEN last_seen END AS last_seen
FROM notations
WHERE first_seen <= $as_of AND coalesce(notations.last_seen >= $since, true)
ORDER BY first_seen, notation
"""

PERIODS = """
SELECT
    ticker, period_end, month, period_months, is_annual, currency, filing_id, first_published_on, flow_basis,
    annualised_lines, stand_ins, negative_equity, format, is_comparative, file_name, {columns}
FROM periods_as_of($as_of, years := 8)
JOIN (SELECT filing_id, file_name FROM store.filings JOIN store.files USING (sha256)) USING (filing_id)
QUALIFY period_end >= $since OR period_end = max(period_end) OVER (PARTITION BY ticker)
ORDER BY period_end
"""

MARKET_VALUES = """
SELECT ticker, max(date) AS date, arg_max(market_value, date)
FROM derived.prices
WHERE date BETWEEN $since AND $as_of AND market_value IS NOT NULL
GROUP BY ticker, date_trunc('month', date)
ORDER BY date
"""

NOTABLE_FILINGS = """
FROM outcomes_as_of($as_of)
WHERE filing_id IN (SELECT unnest($tabled::VARCHAR[]))
    OR status IN ('repaired', 'quarantined') OR disagreement IS NOT NULL OR len(warnings) > 0
ORDER BY period_end DESC, ticker, filing_id
"""

PLACES = """
SELECT filing_id, standard_line, coalesce(concept, label) AS caption, location
FROM statement_lines
WHERE filing_id IN (SELECT unnest($tabled::VARCHAR[])) AND list_contains($lines, standard_line)
ORDER BY position
"""
RUN = """
SELECT
    count(*),
    bit_xor(md5_number(watchlist::VARCHAR)),
    (SELECT max(started_at) FROM store.runs WHERE as_of = $1)
FROM store.watchlist
WHERE as_of = $1
"""
BACKTESTS = """
SELECT result FROM store.backtests WHERE outcomes_to <= $1
UNION ALL SELECT result FROM store.issued_records WHERE as_of <= $1
ORDER BY ALL
"""


def pasts(db: Connection, as_of: date, columns: Sequence[str]) -> list[list[Any]]:
    """All firms' points, spells, market values and periods. Each row has its ticker, and the oldest come first."""
    span = {"as_of": as_of, "since": as_of - SHOWN_FOR}
    series = [db.execute(query, span).fetchall() for query in (POINTS, SPELLS, MARKET_VALUES)]
    return [*series, records(db, PERIODS.format(columns=", ".join(columns)), span)]


def model_runs(db: Connection, as_of: date) -> list[Row]:
    return records(db, "FROM store.model_runs WHERE as_of = ? ORDER BY rowid", [as_of])


def scores(db: Connection, as_of: date, ticker: str | None = None) -> list[Row]:
    query = "SELECT ticker, model, value, class, flagged FROM store.scores WHERE as_of = ?"
    return records(db, f"{query} AND coalesce(ticker = ?, true) ORDER BY rowid", [as_of, ticker])


def notable_filings(db: Connection, as_of: date, tabled: list[str]) -> dict[str, Row]:
    return {row["filing_id"]: row for row in records(db, NOTABLE_FILINGS, {"as_of": as_of, "tabled": tabled})}


def places(db: Connection, tabled: list[str], lines: Sequence[str]) -> dict[str, dict[str, list[Row]]]:
    found: dict[str, dict[str, list[Row]]] = {}
    for line in records(db, PLACES, {"tabled": tabled, "lines": list(lines)}):
        found.setdefault(line["filing_id"], {}).setdefault(line["standard_line"], []).append(line)
    return found


def findings(db: Connection, as_of: date) -> Row:
    """What the checks of filings and of drift found, by the names that an edition gives them."""
    checked = "SELECT count(*) FROM derived.filings WHERE published_on <= ?"
    unreadable = "SELECT file_name, error AS reason FROM store.files WHERE error IS NOT NULL ORDER BY ALL"
    drift = "FROM store.drift WHERE as_of = ? ORDER BY kind, model, subject"
    return {
        "filings_checked": scalar(db, checked, [as_of]),
        "unreadable": records(db, unreadable),
        "drift": records(db, drift, [last_checked_on(db, as_of)]),
    }


def latest_price_day(db: Connection, as_of: date) -> date | None:
    return scalar(db, "SELECT max(date) FROM prices WHERE date <= ?", [as_of])


def made_from(db: Connection, as_of: date) -> tuple[tuple[Any, ...], list[tuple[Any, ...]]]:
    """Marks of the date's run, starting with its number of firms, and of the backtests that it shows."""
    return db.execute(RUN, [as_of]).fetchall()[0], db.execute(BACKTESTS, [as_of]).fetchall()
