"""What one date's pages show. Every query stops at that date."""

import json
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

from warehouse.database import Connection, empty_cache, joins_as_written
from warehouse.drift import last_checked_on
from warehouse.frames import records, scalar

Row = dict[str, Any]

SHOWN_FOR = timedelta(days=round(6.5 * 365))
FILINGS_AT_ONCE = 12_000  # putting their lines in order takes 10 kB for each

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
ORDER BY ticker, period_end
"""

MARKET_VALUES = """
SELECT ticker, list(day::VARCHAR ORDER BY day), list(value ORDER BY day)
FROM (
    SELECT ticker, max(date) AS day, arg_max(market_value, date) AS value
    FROM derived.prices
    WHERE date BETWEEN $since AND $as_of AND market_value IS NOT NULL
    GROUP BY ticker, date_trunc('month', date)
)
GROUP BY ticker
"""

NOTABLE_FILINGS = """
SELECT
    filing_id, ticker, period_end, file_name, sha256, format, version, published_on, published_on_is_estimate,
    audit_opinion, status, reason, warnings, disagreement,
    status IN ('repaired', 'quarantined') OR disagreement IS NOT NULL OR len(warnings) > 0 AS is_remarked_on
FROM outcomes_as_of($as_of)
WHERE is_remarked_on OR filing_id IN (SELECT unnest(from_json($tabled, '["VARCHAR"]')))
ORDER BY period_end DESC, ticker, filing_id
"""

PLACES = """
SELECT
    filing_id,
    '[' || string_agg(json_array(standard_line, location, coalesce(concept, label)), ',' ORDER BY position) || ']'
FROM statement_lines
WHERE filing_id IN (SELECT unnest(from_json($tabled, '["VARCHAR"]'))) AND list_contains($lines, standard_line)
GROUP BY filing_id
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


def pasts(db: Connection, as_of: date) -> list[list[Any]]:
    """All firms' points, spells and market values. Each row has its ticker, and the oldest come first."""
    span = {"as_of": as_of, "since": as_of - SHOWN_FOR}
    return [db.execute(query, span).fetchall() for query in (POINTS, SPELLS, MARKET_VALUES)]


def periods(db: Connection, as_of: date, columns: Sequence[str]) -> Iterator[tuple[str, list[Row]]]:
    """One firm's at a time, the oldest first. The connection is taken until the last."""
    db.execute(PERIODS.format(columns=", ".join(columns)), {"as_of": as_of, "since": as_of - SHOWN_FOR})
    names = [column[0] for column in db.description]
    for ticker, rows in groupby(chain.from_iterable(iter(lambda: db.fetchmany(2048), [])), itemgetter(0)):
        yield ticker, [dict(zip(names, row, strict=True)) for row in rows]


def model_runs(db: Connection, as_of: date) -> list[Row]:
    return records(db, "FROM store.model_runs WHERE as_of = ? ORDER BY rowid", [as_of])


def scores(db: Connection, as_of: date, ticker: str | None = None) -> list[Row]:
    query = "SELECT ticker, model, value, class, flagged FROM store.scores WHERE as_of = ?"
    return records(db, f"{query} AND coalesce(ticker = ?, true) ORDER BY rowid", [as_of, ticker])


def notable_filings(db: Connection, as_of: date, tabled: list[str]) -> dict[str, Row]:
    asked = {"as_of": as_of, "tabled": json.dumps(tabled)}  # DuckDB is slow to take a long list
    return {row["filing_id"]: row for row in records(db, NOTABLE_FILINGS, asked)}


def places(db: Connection, tabled: list[str], lines: Sequence[str]) -> dict[str, str]:
    """By filing, JSON of a [standard line, location, caption] for each reported line behind those `lines`."""
    found: dict[str, str] = {}
    for start in range(0, len(tabled), FILINGS_AT_ONCE):
        asked = {"tabled": json.dumps(tabled[start : start + FILINGS_AT_ONCE]), "lines": list(lines)}
        empty_cache(db)
        with joins_as_written(db):
            found.update(db.execute(PLACES, asked).fetchall())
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


def count_firms(db: Connection, as_of: date) -> int:
    return scalar(db, "SELECT count(*) FROM store.watchlist WHERE as_of = ?", [as_of])


def made_from(db: Connection, as_of: date) -> tuple[tuple[Any, ...], list[tuple[Any, ...]]]:
    """Marks of the date's run, starting with its number of firms, and of the backtests that it shows."""
    return db.execute(RUN, [as_of]).fetchall()[0], db.execute(BACKTESTS, [as_of]).fetchall()
