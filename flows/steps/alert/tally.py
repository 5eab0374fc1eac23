"""Which messages one run has tried to send, and how each fared. Receipts do not say whose try they record."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from flows.steps.alert.outbox import Alert, Receipt


class Sent(NamedTuple):
    """Without the message's words or addresses."""

    alert_id: str
    recipient: str
    outcome: Literal["delivered", "shown", "waiting"]
    schemes: list[str]  # of the destinations that have it
    error: str | None


_tally: ContextVar[dict[str, Sent]] = ContextVar("tally")


@contextmanager
def tallied() -> Iterator[dict[str, Sent]]:
    """Gives each message's last try, by its id."""
    token = _tally.set({})
    try:
        yield _tally.get()
    finally:
        _tally.reset(token)


def note(alert: Alert, receipt: Receipt | None) -> None:
    """One with no receipt was shown on the screen."""
    sent = Sent(alert.alert_id, alert.recipient, "shown", [], None)
    if receipt:
        outcome: Literal["delivered", "waiting"] = "delivered" if receipt.delivered_at else "waiting"
        sent = sent._replace(outcome=outcome, schemes=list(receipt.accepted.values()), error=receipt.error)
    _tally.get({})[alert.alert_id] = sent
