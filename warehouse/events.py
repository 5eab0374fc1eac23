"""Reads the ledger of events, and writes the moves between tiers that a run adds to it."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any

from warehouse.database import Connection
from warehouse.frames import records, scalar

# Before `since`, only the last of each thread, which says how things stand.
EVENTS = """
FROM events_as_of($as_of)
WHERE ticker IN (SELECT ticker FROM store.watchlist WHERE as_of <= $as_of)
QUALIFY known_on > CASE severity WHEN 'routine' THEN $routine_since ELSE $since END
    OR happened_on = max(happened_on) OVER (PARTITION BY ticker, topic, subject)
ORDER BY known_on, happened_on, topic = 'tier', spell IS NOT DISTINCT FROM 'begins',
    severity != 'routine', ticker, kind, subject
"""
STANDING = """
SELECT as_of, ticker, kind, tier, previous_tier FROM store.moves WHERE as_of < ?
QUALIFY as_of = max(as_of) OVER (PARTITION BY ticker)
"""
ADD_MOVES = """
INSERT INTO store.moves BY NAME SELECT unnest(from_json(?, '[{
    "as_of": "DATE", "ticker": "VARCHAR", "kind": "VARCHAR", "tier": "VARCHAR",
    "previous_tier": "VARCHAR", "verdict": "JSON"
}]'), recursive := true)
"""


def known_by(db: Connection, as_of: date, since: date, routine_since: date | None) -> list[dict[str, Any]]:
    """Of the firms that have been on a list, the oldest first."""
    asked = {"as_of": as_of, "since": since, "routine_since": routine_since or since}
    return [row | {"details": json.loads(row["details"] or "{}")} for row in records(db, EVENTS, asked)]


def last_moves(db: Connection, before: date) -> list[dict[str, Any]]:
    """Each firm's last row in the ledger of tiers."""
    return records(db, STANDING, [before])


def has_moves(db: Connection) -> bool:
    return scalar(db, "SELECT count(*) > 0 FROM store.moves")


def replace_moves(db: Connection, as_of: date, moves: Iterable[dict[str, Any]]) -> None:
    db.execute("DELETE FROM store.moves WHERE as_of = ?", [as_of])
    db.execute(ADD_MOVES, [json.dumps(list(moves), default=str)])
