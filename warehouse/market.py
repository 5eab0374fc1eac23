"""What the exchange showed of one share, and the market data that was set aside."""

from datetime import date
from typing import Any, NamedTuple

from warehouse.database import Connection
from warehouse.frames import records

# One adjusted download may have thousands of rows set aside, which would bury the rest.
SET_ASIDE = """
SELECT
    kind, ticker, min(date) AS date, arg_min_null(value, date) AS value, arg_min(reason, date) AS reason,
    file_name, count(*) - 1 AS later_days
FROM derived.set_aside AS found
WHERE date <= ?
GROUP BY kind, ticker, file_name, CASE WHEN found.value IS NULL THEN found.reason END
ORDER BY max(found.date) DESC, ticker, kind, file_name, reason
"""


class Quote(NamedTuple):
    close: float
    priced_on: date


class LastTrade(NamedTuple):
    day: date
    is_bound: bool  # it may have been earlier


def last_trade(db: Connection, ticker: str, day: date) -> LastTrade | None:
    """None where only bare closes are on hand."""
    query = "SELECT last_traded_on, last_trade_is_bound FROM last_trades_as_of(?) WHERE ticker = ?"
    found = db.execute(query, [day, ticker]).fetchone()
    return LastTrade(*found) if found and found[0] else None


def has_traded(db: Connection, ticker: str, since: date, until: date) -> bool:
    """Whether a trade on those days is on record, which is far quicker to tell than `last_trade`."""
    query = "SELECT 1 FROM derived.prices WHERE ticker = ? AND last_trade_date >= ? AND date <= ?"
    return db.execute(query, [ticker, since, until]).fetchone() is not None


def is_restated(db: Connection, ticker: str, after: date, until: date) -> bool:
    """Whether an ex-date between those days changed its price."""
    query = "SELECT 1 FROM derived.moves WHERE ticker = ? AND factor != 1 AND date > ? AND date <= ?"
    return db.execute(query, [ticker, after, until]).fetchone() is not None


def quote(db: Connection, ticker: str, day: date) -> Quote | None:
    """The last sound close up to a day, however old."""
    query = "SELECT close, date FROM derived.prices WHERE ticker = ? AND date <= ? AND close IS NOT NULL"
    found = db.execute(f"{query} ORDER BY date DESC LIMIT 1", [ticker, day]).fetchone()
    return Quote(*found) if found else None


def share_classes(db: Connection) -> dict[str, str]:
    """Each code that is a second class of shares, with its firm's own."""
    return dict(db.execute("SELECT ticker, firm FROM derived.share_classes").fetchall())


def set_aside(db: Connection, as_of: date = date.max) -> list[dict[str, Any]]:
    """The first finding for each figure, firm and file, with the `later_days` that went too. Newest first."""
    return records(db, SET_ASIDE, [as_of])
