"""The watchlists that runs have issued."""

import json
from collections.abc import Sequence
from datetime import date
from typing import Any

from warehouse.database import Connection, WarehouseError
from warehouse.frames import insert, records, scalar, tuples
from warehouse.packing import pack
from warehouse.track_record import with_reasons
from wording import Message, restored

JSON_COLUMNS = (
    "reason_details", "halt_reason_details", "loss_reason_details", "ways_out", "checks", "why_moved", "basis",
)  # fmt: skip
LIST = (
    "FROM store.watchlist WHERE as_of = $as_of AND coalesce(list_contains($tickers::VARCHAR[], ticker), true)"
)
LAST_OF_EACH = "FROM store.watchlist WHERE as_of <= ? QUALIFY as_of = max(as_of) OVER (PARTITION BY ticker)"
FORECAST_INPUTS = """
SELECT ticker, value, model_version, inputs, period_end, last_priced_on, notations_checked_on, halts_checked_on
FROM store.scores JOIN store.watchlist USING (as_of, ticker) WHERE as_of = ? AND model = 'forecast'
"""
TRACK_RECORD = """
SELECT result FROM store.backtests WHERE outcomes_to <= ?
ORDER BY outcomes_to DESC, json_array_length(result, 'models') DESC, first_as_of
LIMIT 1
"""


def list_dates(db: Connection) -> list[date]:
    """The as-of dates that have a watchlist, the oldest first."""
    return [day for (day,) in tuples(db, "SELECT DISTINCT as_of FROM store.watchlist ORDER BY as_of")]


def standing_list(db: Connection, as_of: date | None = None) -> date:
    """The date of the watchlist that stood at `as_of`, or of the latest."""
    days = list_dates(db)
    if not days:
        raise WarehouseError(Message("warehouse_file.no_list_yet"))
    if as_of and as_of < days[0]:
        raise WarehouseError(Message("warehouse_file.no_list_so_early", day=days[0]))
    return max(day for day in days if day <= (as_of or date.max))


def rows(db: Connection, as_of: date, tickers: Sequence[str] | None = None) -> list[dict[str, Any]]:
    return _decoded(records(db, LIST, {"as_of": as_of, "tickers": tickers}))


def last_rows(db: Connection, as_of: date) -> list[dict[str, Any]]:
    """Each firm's last up to that date, so also of firms that have left."""
    return _decoded(records(db, LAST_OF_EACH, [as_of]))


def dates_before(db: Connection, as_of: date) -> list[tuple[date, bool]]:
    """Each earlier list's date, and whether it was issued and not reconstructed."""
    return tuples(db, "SELECT DISTINCT as_of, was_issued FROM derived.lists WHERE as_of < ?", [as_of])


def tiers_on(db: Connection, as_of: date) -> dict[str, str]:
    query = "SELECT ticker, tier FROM derived.lists WHERE as_of = ?"
    return dict(db.execute(query, [as_of]).fetchall())


def forecast_version(db: Connection, as_of: date) -> str | None:
    query = "SELECT max(model_version) FROM store.model_runs WHERE as_of = ? AND model = 'forecast'"
    return scalar(db, query, [as_of])


def forecast_inputs(db: Connection, as_of: date) -> list[dict[str, Any]]:
    """Each firm's chance on that list, with what the forecast read for it and how recent that was."""
    return [json.loads(row.pop("inputs") or "{}") | row for row in records(db, FORECAST_INPUTS, [as_of])]


def replace(db: Connection, as_of: date, rows: list[dict[str, Any]]) -> None:
    import pandas as pd

    listed = pd.DataFrame(rows)
    documents = {name: listed[name].map(json.dumps, na_action="ignore") for name in JSON_COLUMNS}
    db.execute("DELETE FROM store.watchlist WHERE as_of = ?", [as_of])
    insert(db, "store.watchlist", listed.assign(**documents))


def drop(db: Connection, days: list[date]) -> None:
    """With their scores. A list with no basis is from a release that kept every list, and stays."""
    spare = "SELECT as_of FROM store.watchlist WHERE list_contains(?::DATE[], as_of) AND basis IS NOT NULL"
    for table in ("scores", "watchlist"):
        db.execute(f"DELETE FROM store.{table} WHERE as_of IN ({spare})", [days])
    pack(db)  # which now and then gives their room back


def _decoded(stored: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {name: json.loads(row[name] or "null") for name in JSON_COLUMNS} for row in stored]


def stale_reason(db: Connection, as_of: date) -> str | None:
    """Why the data of that date's last run was stale, if it was."""
    query = "SELECT arg_max_null(stale_reason, started_at) AS stale_reason FROM store.runs WHERE as_of = ?"
    return scalar(db, query, [as_of])


def track_record(db: Connection, as_of: date) -> dict[str, Any] | None:
    """The latest and fullest backtest whose outcomes were in by `as_of`."""
    found = db.execute(TRACK_RECORD, [as_of]).fetchone()
    return with_reasons(json.loads(found[0]), restored) if found else None
