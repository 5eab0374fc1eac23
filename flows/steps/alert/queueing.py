"""The alert steps: `queue` within a run's change to the warehouse, and `deliver` once that is in place."""

import hashlib
import json
from datetime import date, timedelta

from flows.clock import today
from flows.home import Home
from flows.progress import say
from flows.settings import Settings
from flows.settings.alerts import OPERATOR
from flows.steps.alert.drafting import Draft, Run, drafts
from flows.steps.alert.outbox import utc_now
from flows.steps.alert.recipients import is_on_screen
from warehouse import alerts
from warehouse.database import Connection

BACKFILL_AGE = timedelta(days=31)


def queue(db: Connection, home: Home, settings: Settings, as_of: date, stale_reason: str | None) -> None:
    """Adds the messages that are due to the outbox, at most one for each recipient."""
    if alerts.has_later_list(db, as_of):
        say(f"No alerts are sent for {as_of}, since a later watchlist has been published.")
        return
    run = Run(db, home, settings, as_of, stale_reason)
    for draft in drafts(run):
        recipient, message, known, _ = draft
        if message and _is_held_back(run, draft):
            say(
                f"This run is a backfill, so news for {recipient} waits for a later one "
                "(see alerts.most_backfill_digests)."
            )
            continue
        if message:
            # Named by its content, so that its receipt still counts if the warehouse is restored from a backup.
            named = json.dumps([recipient, alerts.count_queued(db, recipient), *message])
            alert_id = hashlib.sha256(named.encode()).hexdigest()[:16]
            alerts.add(db, alert_id, as_of, utc_now(), recipient, message, known)
        if recipient != OPERATOR:
            alerts.remember(db, recipient, as_of, known)


def _is_held_back(run: Run, draft: Draft) -> bool:
    """A backfill must not flood anyone. Past evenings that are played one by one are played for their news."""
    most = run.settings.alerts.most_backfill_digests
    if run.as_of >= today() - BACKFILL_AGE or is_on_screen(run.home, run.settings, draft.recipient):
        return False
    if draft.is_next_evening and most:
        return False
    return alerts.count_queued(run.db, draft.recipient, since=utc_now() - timedelta(days=1)) >= most
