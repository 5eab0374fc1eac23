"""What runs have stored, as the commands and the pages both read it."""

import json
from datetime import date
from typing import Any

from flows.errors import Refusal
from models.watchlist.tiers import TIERS
from warehouse.database import Connection
from warehouse.frames import records

LISTINGS = """
FROM watchlist WHERE as_of = ?
ORDER BY list_position(?, tier), probability DESC NULLS LAST, ticker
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
        raise Refusal("No watchlist has been published yet. `idxwatch run` makes one.")
    if as_of and as_of < days[0]:
        raise Refusal(f"The first watchlist is as of {days[0]}. `idxwatch run --as-of` makes an earlier one.")
    return max(day for day in days if day <= (as_of or date.max))


def listings(db: Connection, as_of: date) -> list[dict[str, Any]]:
    """One date's rows of the `watchlist` view, the worst first."""
    return with_reasons(records(db, LISTINGS, [as_of, list(TIERS)]))


def with_reasons(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {"reason_details": json.loads(row["reason_details"] or "[]")} for row in rows]


def stale_reason(db: Connection, as_of: date) -> str | None:
    """Why the data of that date's last run was stale, if it was."""
    query = "SELECT arg_max_null(stale_reason, started_at) FROM runs WHERE as_of = ?"
    return db.execute(query, [as_of]).fetchall()[0][0]


def track_record(db: Connection, as_of: date) -> dict[str, Any] | None:
    """The latest and fullest backtest whose outcomes were in by `as_of`."""
    found = db.execute(TRACK_RECORD, [as_of]).fetchone()
    return json.loads(found[0]) if found else None
