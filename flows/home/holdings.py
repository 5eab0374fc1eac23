"""What the user holds. It is kept apart from the settings, which people share when they ask for help."""

import json
from collections.abc import Iterable
from datetime import date
from math import inf
from typing import Any

from extractors.typed import parse_ticker
from flows.errors import Refusal
from flows.home import Home
from flows.home.files import write_whole
from models.holdings import Holding
from warehouse.copies import Copies
from wording import Message

FORMAT = 1


def load_holdings(home: Home) -> list[Holding]:
    try:
        stored = json.loads(home.holdings.read_bytes())
        if stored["format"] > FORMAT:
            raise Refusal(Message("holdings_file.newer", file=home.holdings))
        return [_holding(**each) for each in stored["holdings"]]
    except FileNotFoundError:
        return []
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Refusal(Message("holdings_file.damaged", file=home.holdings, cause=error)) from None


def followed(home: Home) -> tuple[str, ...]:
    return tuple(holding.ticker for holding in load_holdings(home))


def save_holdings(home: Home, holdings: Iterable[Holding]) -> None:
    stored = {"format": FORMAT, "holdings": [holding._asdict() for holding in holdings]}
    write_whole(home.holdings, json.dumps(stored, indent=2, default=str).encode() + b"\n", is_private=True)
    Copies(home.warehouse).keep_holdings()


def _holding(ticker: str, shares: Any = None, counted_on: str | None = None, price: Any = None) -> Holding:
    for amount in (shares, price):
        if amount is not None and not (type(amount) in (int, float) and 0 <= amount < inf):
            raise ValueError(Message("holdings_file.not_an_amount", value=f"{amount!r:.40}"))
    day = date.fromisoformat(counted_on) if counted_on else None
    return Holding(parse_ticker(ticker), shares, day, price)
