"""The alert steps: `queue` within a run's change to the warehouse, and `deliver` once that is in place."""

import hashlib
import json
from datetime import date, timedelta

from flows.clock import today
from flows.home import Home
from flows.progress import say
from flows.settings import Settings
from flows.steps.alert.delivery import deliver, tell_operator
from flows.steps.alert.drafting import Draft, operator_draft, subscriber_drafts, unmatched_choices
from flows.steps.alert.outbox import utc_now
from flows.steps.alert.sending import destinations
from warehouse import alerts
from warehouse.database import Connection

__all__ = ["deliver", "drafts", "queue", "tell_operator"]

BACKFILL_AGE = timedelta(days=31)


def drafts(
    db: Connection, home: Home, settings: Settings, as_of: date, stale_reason: str | None
) -> list[Draft]:
    """The messages that are due, at most one for each recipient. Nothing is written."""
    for warning in unmatched_choices(settings, alerts.firms(db, as_of)):
        say(warning)
    due = list(subscriber_drafts(db, home, settings, as_of, is_stale=stale_reason is not None))
    if destinations(settings.alerts.operator_urls_env):
        due += filter(None, [operator_draft(db, home, settings, as_of, stale_reason)])
    return due


def queue(db: Connection, home: Home, settings: Settings, as_of: date, stale_reason: str | None) -> None:
    """Adds the messages that are due to the outbox."""
    if alerts.has_later_list(db, as_of):
        say(f"No alerts are sent for {as_of}, since a later watchlist has been published.")
        return
    for recipient, message, told in drafts(db, home, settings, as_of, stale_reason):
        ever, lately = alerts.count_queued(db, recipient, since=utc_now() - timedelta(days=1))
        if as_of < today() - BACKFILL_AGE and lately >= settings.alerts.most_backfill_digests:
            say(
                f"This run is a backfill, so news for {recipient} waits for a later one "
                "(see alerts.most_backfill_digests)."
            )
            continue
        # Named by its content, so that its receipt still counts if the warehouse is restored from a backup.
        alert_id = hashlib.sha256(json.dumps([recipient, ever, *message]).encode()).hexdigest()[:16]
        alerts.add(db, alert_id, as_of, utc_now(), (recipient, message, told))
