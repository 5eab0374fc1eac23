"""The watchlists that runs have issued."""

import json
from collections.abc import Sequence
from datetime import date
from typing import Any

from warehouse.database import Connection, WarehouseError
from warehouse.frames import insert, records, scalar
from warehouse.track_record import issued_record

# With what stands for NULL. No ways out were looked for where they are None, and none found where empty.
JSON_COLUMNS = {
    "reason_details": "[]",
    "halt_reason_details": "[]",
    "loss_reason_details": "[]",
    "ways_out": "null",
}
LISTINGS = """
FROM watchlist WHERE as_of = $as_of AND coalesce(list_contains($tickers::VARCHAR[], ticker), true)
ORDER BY list_position($tiers, tier), probability DESC NULLS LAST, ticker
"""
ALL_LISTS = """
SELECT as_of, ticker, tier, true AS was_issued FROM store.watchlist
UNION ALL SELECT as_of, ticker, tier, false FROM store.forecast_history
"""
RECONSTRUCTED = """
SELECT ticker, tier, NULL AS previous_tier, NULL AS change, NULL AS basis FROM store.forecast_history WHERE as_of = ?
"""
TRACK_RECORD = """
SELECT result FROM store.backtests WHERE outcomes_to <= ?
ORDER BY outcomes_to DESC, json_array_length(result, 'models') DESC, first_as_of
LIMIT 1
"""


def list_dates(db: Connection) -> list[date]:
    """The as-of dates that have a watchlist, the oldest first."""
    return [day for (day,) in db.execute("SELECT DISTINCT as_of FROM watchlist ORDER BY as_of").fetchall()]


def standing_list(db: Connection, as_of: date | None = None) -> date:
    """The date of the watchlist that stood at `as_of`, or of the latest."""
    days = list_dates(db)
    if not days:
        raise WarehouseError("No watchlist has been published yet. `idxwatch run` makes one.")
    if as_of and as_of < days[0]:
        raise WarehouseError(
            f"The first watchlist is as of {days[0]}. `idxwatch run --as-of` makes an earlier one."
        )
    return max(day for day in days if day <= (as_of or date.max))


def listings(
    db: Connection, as_of: date, tiers: Sequence[str], tickers: Sequence[str] | None = None
) -> list[dict[str, Any]]:
    """One date's rows of the `watchlist` view, in the order of `tiers` and then the riskiest first."""
    asked = {"as_of": as_of, "tiers": list(tiers), "tickers": None if tickers is None else list(tickers)}
    return with_reasons(records(db, LISTINGS, asked))


def dates_before(db: Connection, as_of: date) -> list[tuple[date, bool]]:
    """Each earlier list's date, and whether it was issued and not reconstructed."""
    return db.execute(
        f"SELECT DISTINCT as_of, was_issued FROM ({ALL_LISTS}) WHERE as_of < ?", [as_of]
    ).fetchall()


def tiers_on(db: Connection, as_of: date, was_issued: bool) -> dict[str, str]:
    query = f"SELECT ticker, tier FROM ({ALL_LISTS}) WHERE as_of = ? AND was_issued = ?"
    return dict(db.execute(query, [as_of, was_issued]).fetchall())


def verdicts_on(db: Connection, as_of: date, was_issued: bool) -> list[dict[str, Any]]:
    """A list's stored rows, with their `basis`. A reconstructed one has little but its tiers."""
    query = "FROM store.watchlist WHERE as_of = ?" if was_issued else RECONSTRUCTED
    rows = with_reasons(records(db, query, [as_of]))
    return [row | {"basis": json.loads(row["basis"] or "null")} for row in rows]


def forecast_version(db: Connection, as_of: date) -> str | None:
    query = "SELECT max(model_version) FROM store.model_runs WHERE as_of = ? AND model = 'forecast'"
    return scalar(db, query, [as_of])


def replace(db: Connection, as_of: date, rows: list[dict[str, Any]]) -> None:
    import pandas as pd

    listed = pd.DataFrame(rows)
    documents = {name: listed[name].map(json.dumps, na_action="ignore") for name in JSON_COLUMNS}
    documents["basis"] = listed["basis"].map(lambda basis: json.dumps(basis._asdict(), separators=(",", ":")))
    db.execute("DELETE FROM store.watchlist WHERE as_of = ?", [as_of])
    insert(db, "store.watchlist", listed.assign(**documents))


def drop(db: Connection, days: list[date]) -> None:
    """With their scores. A list with no basis is from a release that kept every list, and stays."""
    spare = "SELECT as_of FROM store.watchlist WHERE list_contains(?::DATE[], as_of) AND basis IS NOT NULL"
    for table in ("scores", "watchlist"):
        db.execute(f"DELETE FROM store.{table} WHERE as_of IN ({spare})", [days])


def with_reasons(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [
        row | {name: json.loads(row[name] or JSON_COLUMNS[name]) for name in JSON_COLUMNS.keys() & row}
        for row in rows
    ]


def stale_reason(db: Connection, as_of: date) -> str | None:
    """Why the data of that date's last run was stale, if it was."""
    query = "SELECT arg_max_null(stale_reason, started_at) FROM runs WHERE as_of = ?"
    return db.execute(query, [as_of]).fetchall()[0][0]


def track_record(db: Connection, as_of: date) -> dict[str, Any] | None:
    """The latest and fullest backtest whose outcomes were in by `as_of`, with the `issued` lists' record."""
    found = db.execute(TRACK_RECORD, [as_of]).fetchone()
    return json.loads(found[0]) | {"issued": issued_record(db, as_of)} if found else None
