"""The queue of messages, what each recipient has been told, and what the operator may need to hear."""

import json
from datetime import date, datetime
from typing import Any

from warehouse.database import Connection
from warehouse.frames import records, scalar

# A firm that has left the exchange keeps its last name and sector, and has no tier.
FIRMS = """
SELECT ticker, name, sector, CASE WHEN as_of = $1 THEN tier END AS tier, probability, reason_details
FROM store.watchlist WHERE as_of <= $1
QUALIFY as_of = max(as_of) OVER (PARTITION BY ticker) ORDER BY ticker
"""
TOLD = "SELECT as_of, told FROM store.alerts WHERE recipient = ? AND status != 'cancelled' ORDER BY position"
QUEUED = "SELECT count(*), count(*) FILTER (queued_at > ?) FROM store.alerts WHERE recipient = ?"
ADD = """
INSERT INTO store.alerts (alert_id, position, as_of, queued_at, recipient, title, body, told)
SELECT ?, count(*) + 1, ?, ?, ?, ?, ?, ? FROM store.alerts
"""
PENDING = """
SELECT alert_id, recipient, title, body FROM store.alerts WHERE status = 'pending' ORDER BY position
"""
RECORD = """
UPDATE store.alerts SET status = $status, attempts = $attempts, delivered_to = $delivered_to,
    delivered_at = $delivered_at, error = $error WHERE alert_id = $alert_id
"""
REFUSED = """
SELECT sha256, file_name, error FROM store.files
WHERE error IS NOT NULL AND arrived_on BETWEEN date_trunc('quarter', $1::DATE) AND $1 ORDER BY file_name
"""
ALARMS = """
SELECT kind, concat_ws(' ', model, subject, '(' || measure || ')'), detail FROM store.drift
WHERE as_of = ? AND drifted ORDER BY kind != 'quality', kind, model, subject
"""


def firms(db: Connection, as_of: date) -> list[dict[str, Any]]:
    return records(db, FIRMS, [as_of])


def has_later_list(db: Connection, as_of: date) -> bool:
    return scalar(db, "SELECT count(*) > 0 FROM store.watchlist WHERE as_of > ?", [as_of])


def told(db: Connection, recipient: str) -> list[tuple[date, dict[str, Any]]]:
    return [(as_of, json.loads(known)) for as_of, known in db.execute(TOLD, [recipient]).fetchall()]


def count_queued(db: Connection, recipient: str, since: datetime) -> tuple[int, int]:
    """How many messages the recipient has ever been queued, and how many since."""
    return db.execute(QUEUED, [since, recipient]).fetchall()[0]


def add(db: Connection, alert_id: str, as_of: date, now: datetime, draft: tuple[str, Any, Any]) -> None:
    recipient, (title, body), known = draft
    db.execute(ADD, [alert_id, as_of, now, recipient, title, body, json.dumps(known)])


def pending(db: Connection) -> list[tuple[str, str, str, str]]:
    return db.execute(PENDING).fetchall()


def record(db: Connection, alert_id: str, **outcome: object) -> None:
    db.execute(RECORD, {"alert_id": alert_id, **outcome})


def last_fresh_run(db: Connection) -> datetime | None:
    return scalar(db, "SELECT max(started_at) FROM store.runs WHERE stale_reason IS NULL")


def alarms(db: Connection, as_of: date) -> list[tuple[str, str, str]]:
    return db.execute(ALARMS, [as_of]).fetchall()


def refused_files(db: Connection, as_of: date) -> list[tuple[str, str, str]]:
    return db.execute(REFUSED, [as_of]).fetchall()
