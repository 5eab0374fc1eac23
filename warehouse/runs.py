"""The record of runs, by which a run tells that it has nothing new to do."""

import hashlib
from datetime import date, datetime, timedelta

from warehouse import notes, scripts
from warehouse.database import Connection
from warehouse.frames import scalar

LAST_DAY_KNOWN = """
SELECT max(day) FROM (
    SELECT published_on AS day FROM derived.filings
    UNION ALL SELECT date FROM derived.prices
    UNION ALL SELECT date FROM store.notation_lists
    UNION ALL SELECT unnest([first_seen, last_seen + 1]) FROM derived.notations
) WHERE day <= $as_of
"""
# Time alone ages statements and matures outcomes, so a run stands for no later week or month.
LAST_RUN_THAT_STANDS = f"""
SELECT max(as_of)
FROM (FROM store.runs QUALIFY started_at = max(started_at) OVER (PARTITION BY as_of))
WHERE inputs_digest = $digest AND (
    as_of = $as_of
    OR NOT $is_exact AND as_of < $as_of AND date_trunc('month', as_of) = date_trunc('month', $as_of::DATE)
    AND as_of > $as_of - 7 AND as_of >= ({LAST_DAY_KNOWN})
)
"""
TYPICAL_PERIOD_END = """
SELECT quantile_disc(latest, 0.5)
FROM (SELECT max(period_end) AS latest FROM derived.filings WHERE published_on <= ? GROUP BY ticker)
"""
MOSTLY_FILED_AFTER = timedelta(days=125)  # just past an annual report's estimated date
OLDEST_FRESH_MARKET = timedelta(days=500)  # even with annual reports alone, the next are in by then


def _digest(db: Connection, conditions: tuple[object, ...]) -> str:
    files = db.execute("SELECT sha256, error, modified_at, is_withdrawn FROM store.files ORDER BY sha256")
    return hashlib.sha256(
        repr(
            (files.fetchall(), notes.filings_to_reread(db), *conditions, scripts.definitions_digest())
        ).encode()
    ).hexdigest()


def standing(db: Connection, as_of: date, is_exact: bool, conditions: tuple[object, ...]) -> date | None:
    """The date of a run that a new one would only repeat. `conditions` are its inputs beside the files."""
    asked = {"digest": _digest(db, conditions), "as_of": as_of, "is_exact": is_exact}
    return scalar(db, LAST_RUN_THAT_STANDS, asked)


def old_data(db: Connection, as_of: date) -> str | None:
    typical_end = scalar(db, TYPICAL_PERIOD_END, [as_of])
    if typical_end is None or as_of - typical_end <= OLDEST_FRESH_MARKET:
        return None
    advice = (
        f"Add newer filings, or run with an earlier date such as --as-of {typical_end + MOSTLY_FILED_AFTER}."
    )
    return f"Most firms' latest statements are for {typical_end} or earlier. {advice}"


def last_day_known(db: Connection, today: date) -> date:
    return scalar(db, f"SELECT coalesce(({LAST_DAY_KNOWN}), $as_of)", {"as_of": today})


def record(
    db: Connection, as_of: date, started: datetime, stale: str | None, conditions: tuple[object, ...]
) -> None:
    db.execute("INSERT INTO store.runs VALUES (?, ?, ?, ?)", [as_of, started, stale, _digest(db, conditions)])


def last(db: Connection) -> tuple[date, datetime, str | None] | None:
    query = "SELECT as_of, started_at, stale_reason FROM runs ORDER BY started_at DESC, as_of DESC"
    return db.execute(query).fetchone()
