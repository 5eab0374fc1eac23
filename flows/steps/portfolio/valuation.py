"""What the counts of one share are worth on a day."""

from collections.abc import Sequence
from datetime import date
from math import log

from models.holdings import Holding, average_cost, restated, settled, total_shares
from reports.portfolio.holdings import Value
from warehouse import market
from warehouse.database import Connection


def on_day(db: Connection | None, holding: Holding, day: date) -> Holding:
    """In the shares of that day."""
    return restated(holding, _factor(db, holding, day))


def _factor(db: Connection | None, holding: Holding, day: date) -> float:
    quote = db and holding.shares and market.quote(db, holding.ticker, day)
    if not (db and quote):
        return 1
    price = holding.price or (holding.cost if holding.is_trade and not holding.cost_in_doubt else None)
    return market.split_factor(db, holding.ticker, holding.counted_on or day, quote.priced_on, price)


def value_of(db: Connection | None, parts: Sequence[Holding], as_of: date) -> Value:
    """At the exchange's last close, or at a broker's price if that is newer."""
    quote = db and market.quote(db, parts[0].ticker, as_of)
    priced = max(parts, key=lambda each: (bool(each.price), each.counted_on or date.min))
    counted_on = priced.counted_on or as_of
    is_brokers = not quote or bool(priced.price and quote.priced_on < counted_on <= as_of)
    price, priced_on = quote if quote and not is_brokers else (priced.price, priced.counted_on)
    factors = [_factor(db, each, as_of) for each in parts]
    held = [
        restated(settled(each, each.price or (price and price * factor)), factor)
        for each, factor in zip(parts, factors, strict=True)
    ]
    shares = total_shares(held)
    return Value(
        shares if shares and shares > 0 else None,
        price,
        priced_on if price else None,
        is_brokers,
        split_factor=max(factors, key=lambda factor: abs(log(factor))),
        may_predate_split=bool(
            db and not is_brokers and _may_predate_split(db, priced, min(counted_on, as_of))
        ),
        cost=average_cost(held),
        cost_in_doubt=any(each.cost_in_doubt and (each.shares or 0) > 0 for each in held),
    )


def _may_predate_split(db: Connection, holding: Holding, day: date) -> bool:
    """An export without a date may be older than it seems. Its price then fits the shares before a split."""
    quote = market.quote(db, holding.ticker, day) if holding.price and holding.shares else None
    if not (quote and holding.price) or abs(gap := log(holding.price / quote.close)) < log(1.5):
        return False
    factor = market.split_factor(db, holding.ticker, date(day.year - 1, 1, 1), day)
    return abs(gap - log(factor)) < abs(gap)
