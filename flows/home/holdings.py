"""What the user holds. It is kept apart from the settings, which people share when they ask for help."""

import json
from collections.abc import Iterable, Mapping
from datetime import date
from math import inf
from typing import Any, NamedTuple

from extractors.typed import parse_ticker
from flows.errors import Refusal
from flows.home import Home
from flows.home.files import write_whole
from models.holdings import Holding
from warehouse.copies import Copies
from wording import Message

FORMAT = 2


class Followed(NamedTuple):
    holdings: list[Holding]
    accounts: dict[str, date]  # the day of each account's last statement, by its fingerprint


def load_followed(home: Home) -> Followed:
    try:
        stored = json.loads(home.holdings.read_bytes())
        if stored["format"] > FORMAT:
            raise Refusal(Message("holdings_file.newer", file=home.holdings))
        accounts = {account: date.fromisoformat(day) for account, day in stored.get("accounts", {}).items()}
        return Followed([_holding(Holding(**each)) for each in stored["holdings"]], accounts)
    except FileNotFoundError:
        return Followed([], {})
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Refusal(Message("holdings_file.damaged", file=home.holdings, cause=error)) from None


def load_holdings(home: Home) -> list[Holding]:
    return load_followed(home).holdings


def followed(home: Home) -> tuple[str, ...]:
    return tuple(dict.fromkeys(holding.ticker for holding in load_holdings(home)))


def follows_an_account(home: Home) -> bool:
    return bool(load_followed(home).accounts)


def save_holdings(
    home: Home, holdings: Iterable[Holding], accounts: Mapping[str, date] | None = None
) -> None:
    stored = {"format": FORMAT, "holdings": [each._asdict() for each in holdings], "accounts": accounts or {}}
    write_whole(home.holdings, json.dumps(stored, indent=2, default=str).encode() + b"\n", is_private=True)
    Copies(home.warehouse).keep_holdings()


def _holding(stored: Any) -> Holding:
    for amount, least in ((stored.shares, -inf), (stored.price, 0), (stored.cost, 0)):
        if amount is not None and not (
            type(amount) in (int, float) and least <= amount and abs(amount) < inf
        ):
            raise ValueError(Message("holdings_file.not_an_amount", value=f"{amount!r:.40}"))
    day = date.fromisoformat(stored.counted_on) if stored.counted_on else None
    return stored._replace(ticker=parse_ticker(stored.ticker), counted_on=day)
