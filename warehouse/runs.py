"""The record of runs, by which a run tells that it has nothing new to do."""

from datetime import date, datetime, timedelta

from warehouse import notes
from warehouse.database import Connection
from warehouse.frames import scalar, tuples
from warehouse.products import Product, WarehouseLedger
from warehouse.scores import PUT_OFF
from wording import Message, stored

LAST_DAY_KNOWN = """
SELECT max(day) FROM (
    SELECT published_on AS day FROM derived.filings
    UNION ALL SELECT date FROM derived.prices
    UNION ALL SELECT date FROM store.notation_lists
    UNION ALL SELECT unnest([first_seen, last_seen + 1]) FROM derived.notations
) WHERE day <= $as_of
"""
# Time alone ages statements and matures outcomes, so a run stands for no later week or month.
RUNS_THAT_MAY_STAND = f"""
SELECT DISTINCT as_of FROM store.runs ANTI JOIN ({PUT_OFF}) USING (as_of)
WHERE as_of = $as_of
    OR NOT $is_exact AND as_of < $as_of AND date_trunc('month', as_of) = date_trunc('month', $as_of::DATE)
    AND as_of > $as_of - 7 AND as_of >= ({LAST_DAY_KNOWN})
ORDER BY as_of DESC
"""
TYPICAL_PERIOD_END = """
SELECT quantile_disc(latest, 0.5)
FROM (SELECT max(period_end) AS latest FROM derived.filings WHERE published_on <= ? GROUP BY ticker)
"""
MOSTLY_FILED_AFTER = timedelta(days=125)  # just past an annual report's estimated date
OLDEST_FRESH_MARKET = timedelta(days=500)  # even with annual reports alone, the next are in by then


def _run(db: Connection, as_of: date, conditions: tuple[object, ...]) -> Product:
    values = conditions, notes.filings_to_reread(db)
    return Product(f"run {as_of}", values, reads=["store.files", "store.model_pins"])


def standing(db: Connection, as_of: date, is_exact: bool, conditions: tuple[object, ...]) -> date | None:
    """The date of a run that a new one would only repeat. `conditions` are its inputs beside the files."""
    ledger = WarehouseLedger(db)
    days = db.execute(RUNS_THAT_MAY_STAND, {"as_of": as_of, "is_exact": is_exact}).fetchall()
    return next((day for (day,) in days if not ledger.is_stale(_run(db, day, conditions))), None)


def old_data(db: Connection, as_of: date) -> Message | None:
    typical_end = scalar(db, TYPICAL_PERIOD_END, [as_of])
    if typical_end is None or as_of - typical_end <= OLDEST_FRESH_MARKET:
        return None
    return Message("run_date.old_statements", period_end=typical_end, day=typical_end + MOSTLY_FILED_AFTER)


def last_day_known(db: Connection, today: date) -> date:
    return scalar(db, f"SELECT coalesce(({LAST_DAY_KNOWN}), $as_of)", {"as_of": today})


def record(
    db: Connection, as_of: date, started: datetime, stale: str | None, conditions: tuple[object, ...]
) -> None:
    db.execute("INSERT INTO store.runs VALUES (?, ?, ?)", [as_of, started, stale and stored(stale)])
    WarehouseLedger(db).record(_run(db, as_of, conditions))


def last(db: Connection) -> tuple[date, datetime, str | None] | None:
    query = "SELECT as_of, started_at, stale_reason FROM store.runs ORDER BY started_at DESC, as_of DESC"
    return next(iter(tuples(db, f"{query} LIMIT 1")), None)
