"""The operator's pins. They are only ever added to, so an earlier date keeps the pin that it had."""

from datetime import date, datetime
from typing import NamedTuple

from warehouse.database import Connection
from warehouse.frames import tuples

PIN, ROLLBACK, UNPIN = "pin", "rollback", "unpin"


class Pin(NamedTuple):
    set_at: datetime
    from_day: date | None  # of the latest list when it was set
    model: str
    action: str
    model_version: str
    trained_on: date

    @property
    def holds_from(self) -> date:
        """At an earlier date the version, or the operator's choice of it, would know what was still to come."""
        return max(self.trained_on, self.from_day or date.min)

    def holds_on(self, as_of: date) -> bool:
        return self.holds_from <= as_of


def log(db: Connection) -> list[Pin]:
    """The oldest first."""
    query = f"SELECT {', '.join(Pin._fields)} FROM store.model_pins ORDER BY position"
    return [Pin(*row) for row in tuples(db, query)]


def standing(db: Connection, as_of: date = date.max) -> dict[str, Pin]:
    """By model, those that had been set by that date's list and not lifted."""
    last = {pin.model: pin for pin in log(db) if (pin.from_day or date.min) <= as_of}
    return {model: pin for model, pin in last.items() if pin.action != UNPIN}


def holding(db: Connection, as_of: date) -> dict[str, Pin]:
    """Those that whatever scores that date must follow."""
    return {model: pin for model, pin in standing(db, as_of).items() if pin.holds_on(as_of)}


def add(db: Connection, pin: Pin) -> None:
    db.execute(
        "INSERT INTO store.model_pins SELECT count(*) + 1, ?, ?, ?, ?, ?, ? FROM store.model_pins", pin
    )
