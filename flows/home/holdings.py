"""What the user holds. It is kept apart from the settings, which people share when they ask for help."""

import json
from collections.abc import Iterable
from datetime import date
from math import inf
from typing import Any, NamedTuple

from extractors.typed import parse_ticker
from flows.errors import Refusal
from flows.home import Home
from flows.home.files import write_whole
from warehouse.copies import Copies

FORMAT = 1


class Holding(NamedTuple):
    ticker: str
    shares: float | None = None  # None for a firm that is only followed
    counted_on: date | None = None  # a split after this day multiplies the shares
    price: float | None = None  # the broker's on that day, which serves until the exchange's is known


def load_holdings(home: Home) -> list[Holding]:
    try:
        stored = json.loads(home.holdings.read_bytes())
        if stored["format"] > FORMAT:
            raise Refusal(f"{home.holdings} was written by a newer idxwatch. Upgrade to use it.")
        return [_holding(**each) for each in stored["holdings"]]
    except FileNotFoundError:
        return []
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Refusal(
            f"{home.holdings} is damaged ({error}). Delete it, and give `idxwatch follow` your holdings again."
        ) from None


def followed(home: Home) -> tuple[str, ...]:
    return tuple(holding.ticker for holding in load_holdings(home))


def save_holdings(home: Home, holdings: Iterable[Holding]) -> None:
    stored = {"format": FORMAT, "holdings": [holding._asdict() for holding in holdings]}
    write_whole(home.holdings, json.dumps(stored, indent=2, default=str).encode() + b"\n", is_private=True)
    Copies(home.warehouse).keep_holdings()


def _holding(ticker: str, shares: Any = None, counted_on: str | None = None, price: Any = None) -> Holding:
    for amount in (shares, price):
        if amount is not None and not (type(amount) in (int, float) and 0 <= amount < inf):
            raise ValueError(f"{amount!r:.40} is not an amount")
    return Holding(
        parse_ticker(ticker), shares, date.fromisoformat(counted_on) if counted_on else None, price
    )
