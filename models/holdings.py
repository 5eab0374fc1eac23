"""What a person holds, and how newly given amounts combine with each other and with earlier ones."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple


class Holding(NamedTuple):
    ticker: str
    shares: float | None = None  # None for a firm that is only followed
    counted_on: date | None = None  # a split after this day multiplies the shares
    price: float | None = None  # the broker's on that day, which serves until the exchange's is known


def combined(given: Iterable[Holding], earlier: Iterable[Holding]) -> dict[str, Holding]:
    """The firms that are given, by ticker.

    A firm's amounts are summed, as from two brokers, and replace its earlier amount. One that is given
    without an amount keeps its earlier one.
    """
    named: dict[str, Holding] = {}
    for holding in given:
        named[holding.ticker] = _summed(named.get(holding.ticker), holding)
    return named | {
        each.ticker: each for each in earlier if each.ticker in named and named[each.ticker].shares is None
    }


def _summed(first: Holding | None, second: Holding) -> Holding:
    if first is None or first.shares is None:
        return second
    if second.shares is None:
        return first
    newer = max(first, second, key=lambda each: each.counted_on or date.min)
    return newer._replace(shares=first.shares + second.shares)
