"""What a person holds, how new amounts replace earlier ones, and what a share's amounts come to."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

# Bounds on how far a price has moved since a purchase, by which 3.850 is told from 3,850.
MOST_RISE, MOST_FALL = 20, 200
LOWEST_USUAL_COST, MOST_RISE_BELOW_IT = (
    50,
    1.5,
)  # a share at Rp 6 has more likely fallen from 1,400 than risen from 1.4


class Holding(NamedTuple):
    """A count of one share on one day. A share may have several: one for each account, or for each trade."""

    ticker: str
    shares: float | None = None  # None for a firm that is only followed, and negative for a sale
    counted_on: date | None = None  # a split after this day multiplies the shares
    price: float | None = None  # the broker's on that day, which serves until the exchange's is known
    cost: float | None = None  # paid for each share
    cost_in_doubt: bool = False  # it was written like 3.850, so it may be a thousand times more
    account: str | None = None  # the fingerprint of the broker's account whose statement gave it
    is_trade: bool = False  # its cost is then the price on its day


def by_ticker(holdings: Iterable[Holding]) -> dict[str, list[Holding]]:
    parts = defaultdict(list)
    for holding in holdings:
        parts[holding.ticker].append(holding)
    return dict(parts)


def combined(
    earlier: Sequence[Holding],
    given: Sequence[Holding],
    accounts: Collection[str] = (),
    sold: Collection[str] = (),
) -> list[Holding]:
    """The holdings after `given`, which has the whole of each of `accounts`.

    A statement replaces its own account. For a share that is new to it, it also replaces an amount that
    belongs to no account, which would otherwise count twice. Any other amount replaces all of that share's,
    and a share that is given without an amount keeps what it had.
    """
    counted = {each.ticker for each in given if each.shares is not None and not each.account}
    had = {(each.account, each.ticker) for each in earlier}
    superseded = {each.ticker for each in given if each.account and (each.account, each.ticker) not in had}
    superseded.update(sold)
    kept = [
        each
        for each in earlier
        if each.ticker not in counted
        and (each.account not in accounts if each.account else each.ticker not in superseded)
    ]
    return [
        part
        for parts in by_ticker([*kept, *given]).values()
        for part in [each for each in parts if each.shares is not None] or parts[:1]
    ]


def settled(holding: Holding, price: float | None) -> Holding:
    """A cost that could be read in two ways is the one that fits the share's price, if just one does."""
    if not (holding.cost_in_doubt and holding.cost and price):
        return holding
    if holding.cost < LOWEST_USUAL_COST and MOST_RISE_BELOW_IT < price / holding.cost < MOST_RISE:
        return holding
    fitting = [
        x for x in (holding.cost, round(holding.cost * 1000, 6)) if 1 / MOST_RISE < x / price < MOST_FALL
    ]
    return holding._replace(cost=fitting[0], cost_in_doubt=False) if len(fitting) == 1 else holding


def restated(holding: Holding, factor: float) -> Holding:
    """In the shares of a later day, each of the earlier having become `factor` of them."""
    return holding._replace(
        shares=holding.shares and round(holding.shares * factor, 6),
        cost=holding.cost and holding.cost / factor,
    )


def total_shares(parts: Iterable[Holding]) -> float | None:
    counts = [each.shares for each in parts if each.shares is not None]
    return round(sum(counts), 4) if counts else None


def average_cost(parts: Iterable[Holding]) -> float | None:
    """As brokers work it out: a sale leaves it as it was, and it starts afresh once all is sold."""
    shares, cost = 0.0, None
    for each in sorted(parts, key=lambda each: bool(each.account)):  # no sale comes out of a statement
        count, paid = each.shares or 0, None if each.cost_in_doubt else each.cost
        if count > 0 and shares < 1:
            cost = paid
        elif count > 0:
            cost = cost and paid and (cost * shares + paid * count) / (shares + count)
        shares += count
    return cost
