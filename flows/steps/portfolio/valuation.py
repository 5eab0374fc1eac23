"""What the counts of one share are worth on a day."""

from collections.abc import Sequence
from datetime import date
from math import log

from models.holdings import Holding, average_cost, restated, settled, total_shares
from reports.portfolio.holdings import Action, Value
from warehouse.database import Connection
from warehouse.holding import Held, Share
from warehouse.market import LastTrade, Quote, has_traded, is_restated, last_trade


def shares_on(db: Connection | None, parts: Sequence[Holding], day: date) -> float | None:
    """Their sum, in the shares of that day."""
    share = Share(db, parts[0].ticker, day) if db else None
    return total_shares(_restated(each, _held(share, each, day), None) for each in parts)


def value_of(db: Connection | None, parts: Sequence[Holding], as_of: date) -> Value:
    """At the exchange's last close, or at a broker's price if that is newer."""
    share = Share(db, parts[0].ticker, as_of) if db else None
    quote = share.quote if share else None
    priced = max(parts, key=lambda each: (bool(each.price), each.counted_on or date.min))
    counted_on = priced.counted_on or as_of
    is_brokers = not quote or bool(priced.price and quote.priced_on < counted_on <= as_of)
    price, priced_on = quote if quote and not is_brokers else (priced.price, priced.counted_on)
    idle = _idle_since(db, priced.ticker, quote, as_of) if db and quote and price == quote.close else None
    found = [_held(share, each, as_of) for each in parts]
    now = [_restated(each, held, price) for each, held in zip(parts, found, strict=True)]
    shares, actions = total_shares(now), {action for held in found if held for action in held.actions}
    return Value(
        shares if shares and shares > 0 else None,
        price,
        idle.day if idle else priced_on if price else None,
        is_brokers and not idle,
        [Action(*each) for each in sorted(actions)],
        may_predate_split=bool(db and not is_brokers and _may_predate_split(db, priced, as_of)),
        cost=average_cost(now),
        cost_in_doubt=any(each.cost_in_doubt and (each.shares or 0) > 0 for each in now),
        priced_on_is_bound=bool(idle and idle.is_bound),
    )


def _idle_since(db: Connection, ticker: str, quote: Quote, as_of: date) -> LastTrade | None:
    """The exchange and the broker both repeat an untraded share's last price under each day's date."""
    if has_traded(db, ticker, quote.priced_on, as_of):
        return None
    trade = last_trade(db, ticker, as_of)
    is_idle = trade and trade.day < quote.priced_on and not is_restated(db, ticker, trade.day, as_of)
    return trade if is_idle else None


def _held(share: Share | None, holding: Holding, day: date) -> Held | None:
    if not (share and holding.shares):
        return None
    price = holding.price or (holding.cost if holding.is_trade and not holding.cost_in_doubt else None)
    return share.held(holding.counted_on or day, price, holding.is_trade)


def _restated(holding: Holding, held: Held | None, price: float | None) -> Holding:
    factor = held.factor if held else 1
    return restated(settled(holding, holding.price or (price and price * factor)), factor)


def _may_predate_split(db: Connection, holding: Holding, as_of: date) -> bool:
    """An export without a date may be older than it seems. Its price then fits the shares before a split."""
    if not (holding.price and holding.shares):
        return False
    day = min(holding.counted_on or as_of, as_of)
    held = Share(db, holding.ticker, day).held(date(day.year - 1, 1, 1))
    if not held or abs(gap := log(holding.price / held.close)) < log(1.5):
        return False
    return abs(gap - log(held.factor)) < abs(gap)
