"""The record of runs, by which a run tells that it has nothing new to do."""

import hashlib
from datetime import date, datetime, timedelta
from importlib.metadata import version

from flows.home import Home
from warehouse import database, scripts
from warehouse.database import Connection

# Time alone ages statements and matures outcomes, so a run never stands for a later month.
LAST_RUN_THAT_STANDS = """
SELECT max(as_of)
FROM (FROM store.runs QUALIFY started_at = max(started_at) OVER (PARTITION BY as_of))
WHERE inputs_digest = $digest AND (
    as_of = $as_of
    OR NOT $is_exact AND as_of < $as_of AND date_trunc('month', as_of) = date_trunc('month', $as_of::DATE)
    AND as_of >= (
        SELECT max(day) FROM (
            SELECT published_on AS day FROM derived.filings
            UNION ALL SELECT date FROM derived.prices
            UNION ALL SELECT unnest([first_seen, last_seen + 1]) FROM derived.notations
        ) WHERE day <= $as_of
    )
)
"""
TYPICAL_PERIOD_END = """
SELECT quantile_disc(latest, 0.5)
FROM (SELECT max(period_end) AS latest FROM derived.filings WHERE published_on <= ? GROUP BY ticker)
"""
MOSTLY_FILED_AFTER = timedelta(days=125)  # just past an annual report's estimated date
OLDEST_FRESH_MARKET = timedelta(days=500)  # even with annual reports alone, the next are in by then


def _inputs_digest(db: Connection, home: Home, pull_problem: str | None) -> str:
    files = db.execute(
        "SELECT sha256, error, modified_at, is_withdrawn FROM store.files ORDER BY sha256"
    ).fetchall()
    settings = home.settings.read_bytes() if home.settings.exists() else b""
    inputs = (files, settings, pull_problem, version("idxwatch"), scripts.definitions_digest())
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def standing_run(home: Home, as_of: date, is_exact: bool, pull_problem: str | None) -> date | None:
    """The as-of date of an earlier run whose result a new one would only repeat."""
    if not home.warehouse.exists():
        return None
    with database.read(home.warehouse) as db:
        asked = {"as_of": as_of, "is_exact": is_exact}
        return db.execute(
            LAST_RUN_THAT_STANDS, {"digest": _inputs_digest(db, home, pull_problem), **asked}
        ).fetchall()[0][0]


def _old_data(db: Connection, as_of: date) -> str | None:
    [(typical_end,)] = db.execute(TYPICAL_PERIOD_END, [as_of]).fetchall()
    if typical_end is None or as_of - typical_end <= OLDEST_FRESH_MARKET:
        return None
    advice = (
        f"Add newer filings, or run with an earlier date such as --as-of {typical_end + MOSTLY_FILED_AFTER}."
    )
    return f"Most firms' latest statements are for {typical_end} or earlier. {advice}"


def record_run(
    db: Connection, home: Home, as_of: date, started_at: datetime, pull_problem: str | None
) -> str | None:
    """Gives why the run's data is stale, if it is."""
    stale_reason = " ".join(filter(None, [pull_problem, _old_data(db, as_of)])) or None
    row = [as_of, started_at, stale_reason, _inputs_digest(db, home, pull_problem)]
    db.execute("INSERT INTO store.runs VALUES (?, ?, ?, ?)", row)
    return stale_reason
