"""What a file says that a person holds."""

from datetime import date
from typing import NamedTuple

from wording import Message


class Holding(NamedTuple):
    ticker: str
    shares: float | None
    price: float | None = None  # the last, in rupiah
    value: float | None = None  # at that price
    cost: float | None = None  # the average paid for a share
    cost_in_doubt: bool = False  # it was written like 3.850, so it may be a thousand times more
    traded_on: date | None = None
    name: str | None = None  # of the firm, where the file gives no ticker

    @property
    def subject(self) -> str:
        return self.ticker or self.name or ""


class Account(NamedTuple):
    broker: str | None  # the firm's name, where it is known
    fingerprint: str  # tells accounts apart, and does not give the number back


class Holdings(NamedTuple):
    rows: list[Holding]
    day: date | None  # of the file
    warnings: list[Message]
    account: Account | None = None  # where the file is the whole of one account
    are_trades: bool = False  # the rows are then purchases, and sales with negative counts
