"""What the exchange showed of one share, and the market data that was set aside."""

from datetime import date
from itertools import pairwise
from math import log, sqrt
from typing import Any, NamedTuple

from warehouse.database import Connection
from warehouse.frames import records

COUNTED_LATE_DAYS = 45  # bonus shares arrive weeks after the price has moved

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


class _Day(NamedTuple):
    day: date
    close: float
    shares: float


def quote(db: Connection, ticker: str, day: date) -> Quote | None:
    """The last sound close up to a day, however old."""
    query = "SELECT close, date FROM derived.prices WHERE ticker = ? AND date <= ? AND close IS NOT NULL"
    found = db.execute(f"{query} ORDER BY date DESC LIMIT 1", [ticker, day]).fetchone()
    return Quote(*found) if found else None


def split_factor(db: Connection, ticker: str, since: date, until: date, price: float | None = None) -> float:
    """What splits have multiplied a holding by, from the day on which it was counted to another.

    `price`, the share's on the first day, tells on which side of a split that day lies when no day on hand does.
    """
    if until < since:
        return 1 / split_factor(db, ticker, until, since)
    query = "SELECT date, close, listed_shares FROM derived.prices WHERE ticker = ? AND date <= ?"
    rows = db.execute(f"{query} AND close * listed_shares > 0 ORDER BY date", [ticker, until]).fetchall()
    days = [_Day(*row) for row in rows]
    factor = 1.0
    for before, after in pairwise(days):
        if after.day <= since or not (split := _split(days, before, after)):
            continue
        if price and before.day < since:
            was_held = abs(log(price / (after.close * split))) < abs(log(price / after.close))
        else:
            was_held = since - before.day < after.day - since
        factor *= split if was_held else 1
    return factor


def _split(days: list[_Day], before: _Day, after: _Day) -> float | None:
    """A split multiplies the count by a round number. Unlike a rights issue, it divides the price in full."""
    change = log(after.shares / before.shares)
    size = max(after.shares / before.shares, before.shares / after.shares)
    round_size = round(size * 2) / 2
    if round_size < 2 or abs(size / round_size - 1) > 0.005:
        return None
    leeway = abs(change) / 2
    if 1000 % round_size:  # par values are seldom divided so, while rights issues give any number
        leeway = min(leeway, 0.35 + 0.05 * sqrt((after.day - before.day).days))
    recent = (each for each in days if 0 <= (before.day - each.day).days <= COUNTED_LATE_DAYS)
    if any(log(each.close / after.close) / change > 1 - leeway / abs(change) for each in recent):
        return round_size if change > 0 else 1 / round_size
    return None


def share_classes(db: Connection) -> dict[str, str]:
    """Each code that is a second class of shares, with its firm's own."""
    return dict(db.execute("SELECT ticker, firm FROM derived.share_classes").fetchall())


def set_aside(db: Connection, as_of: date = date.max) -> list[dict[str, Any]]:
    """The first finding for each figure, firm and file, with the `later_days` that went too. Newest first."""
    return records(db, SET_ASIDE, [as_of])
