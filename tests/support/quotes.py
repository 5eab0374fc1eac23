"""Rows of prices as each kind of source gives them."""

from datetime import timedelta

from tests.support.builders import day, table
from warehouse.holding import Share

SHARES = 1e9


def weekdays(first, count):
    days = (day(first) + timedelta(offset) for offset in range(count * 2 + 7))
    return [str(each) for each in days if each.weekday() < 5][:count]


def plain(ticker, when, close, shares=SHARES, last_trade=None):
    return (ticker, when, close, shares, last_trade, None, "table")


def vendor(ticker, when, close, adjusted=None):
    return (ticker, when, close, None, None, None, "vendor", adjusted or close)


def summary(ticker, when, close=1000, *, previous=None, shares=SHARES, letters="", state="traded"):
    """A row of IDX's stock summary for a share that was `traded`, `idle` with an offer, or `empty`."""
    volume = 1000 if state == "traded" else 0
    offer = 0 if state == "empty" else close
    trading = (volume, volume * close, 0, offer, shares / 4)
    return (
        ticker,
        when,
        close,
        shares,
        when if volume else None,
        letters,
        "idx",
        None,
        previous or close,
        *trading,
    )


def prices(*rows):
    return table("prices", *rows)


def holding_on(db, ticker, counted_on, on, price=None, is_trade=False):
    return Share(db, ticker, on).held(counted_on, price, is_trade)
