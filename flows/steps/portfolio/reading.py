"""The holdings, each with its verdict and its value."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from math import log

from flows.clock import today
from flows.home import Home
from flows.home.holdings import Holding, load_holdings
from flows.steps.portfolio.needs import files_needed
from flows.steps.published import verdicts_on
from models.watchlist.tiers import UNSCORED
from models.watchlist.verdict import Verdict
from reports.portfolio.holdings import Portfolio, Position, Value
from warehouse import database, groups, lists, market
from warehouse.database import Connection


@contextmanager
def warehouse_if_any(home: Home) -> Iterator[Connection | None]:
    """Holdings can be named and shown before there is any data."""
    if database.exists(home.warehouse):
        with database.read(home.warehouse) as db:
            yield db
    else:
        yield None


def read_portfolio(home: Home, as_of: date | None = None) -> Portfolio:
    """By the list that stood at `as_of`, or the latest. A holding that is not on it is kept, as unscored."""
    holdings = load_holdings(home)
    with warehouse_if_any(home) as db:
        if not (db and holdings and lists.list_dates(db)):
            positions = [_position(each, None, _at_brokers_price(each)) for each in holdings]
            return Portfolio(None, positions, is_demo=home.is_demo)
        day = lists.standing_list(db, as_of)
        classes = market.share_classes(db)  # a second class has its own price, and its firm's verdict
        firms = {each: classes.get(each.ticker, each.ticker) for each in holdings}
        tickers = list(dict.fromkeys(firms.values()))
        verdicts = {each.ticker: each for each in verdicts_on(db, day, tickers)}
        return Portfolio(
            day,
            [_position(each, verdicts.get(firms[each]), _value(db, each, day)) for each in holdings],
            is_demo=home.is_demo,
            days_old=0 if as_of or home.is_demo else (today() - day).days,
            stale_reason=lists.stale_reason(db, day),
            owners=groups.owners_of(db, tickers, day),
            needs=[] if home.is_demo else files_needed(db, tickers, day),
        )


def _position(holding: Holding, verdict: Verdict | None, value: Value) -> Position:
    unscored = Verdict(today(), holding.ticker, UNSCORED)
    return Position(holding.ticker, verdict or unscored, value, is_listed=bool(verdict))


def values(db: Connection, home: Home, as_of: date) -> dict[str, float | None]:
    """Each holding's value in rupiah, where it is known."""
    return {holding.ticker: _value(db, holding, as_of).rupiah for holding in load_holdings(home)}


def _value(db: Connection, holding: Holding, as_of: date) -> Value:
    quote, counted_on = market.quote(db, holding.ticker, as_of), holding.counted_on or as_of
    if quote is None or (holding.price and quote.priced_on < counted_on <= as_of):
        return _at_brokers_price(holding)
    factor = market.split_factor(db, holding.ticker, counted_on, quote.priced_on, holding.price)
    return Value(
        None if holding.shares is None else holding.shares * factor,
        quote.close,
        quote.priced_on,
        split_factor=factor,
        may_predate_split=_may_predate_split(db, holding, min(counted_on, quote.priced_on)),
    )


def _at_brokers_price(holding: Holding) -> Value:
    priced_on = holding.counted_on if holding.price else None
    return Value(holding.shares, holding.price, priced_on, is_brokers=True)


def _may_predate_split(db: Connection, holding: Holding, day: date) -> bool:
    """An export without a date may be older than it seems. Its price then fits the shares before a split."""
    quote = market.quote(db, holding.ticker, day) if holding.price and holding.shares else None
    if not (quote and holding.price) or abs(gap := log(holding.price / quote.close)) < log(1.5):
        return False
    factor = market.split_factor(db, holding.ticker, date(day.year - 1, 1, 1), day)
    return abs(gap - log(factor)) < abs(gap)
