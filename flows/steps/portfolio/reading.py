"""The holdings, each with its verdict and its value."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import partial

from flows.clock import last_close, today
from flows.home import Home
from flows.home.holdings import load_holdings
from flows.steps.portfolio.needs import files_needed
from flows.steps.portfolio.valuation import value_of
from flows.steps.published import verdicts_on
from models.holdings import Holding, by_ticker
from models.watchlist.tiers import UNSCORED
from models.watchlist.verdict import Verdict
from reports.age import Age
from reports.portfolio.holdings import Delisting, Portfolio, Position, Value
from warehouse import database, firms, groups, lists, market
from warehouse.database import Connection
from warehouse.meanwhile import meanwhile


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
    holdings = by_ticker(load_holdings(home))
    with warehouse_if_any(home) as db:
        if not (db and holdings and lists.list_dates(db)):
            positions = [_position(db, parts, None, as_of or today()) for parts in holdings.values()]
            return Portfolio(None, positions, is_demo=home.is_demo)
        day = lists.standing_list(db, as_of)
        classes = market.share_classes(db)  # a second class has its own price, and its firm's verdict
        firm_of = {ticker: classes.get(ticker, ticker) for ticker in holdings}
        tickers = list(dict.fromkeys(firm_of.values()))
        with meanwhile(db, partial(groups.lenders_of, tickers=tickers, as_of=day)) as loans:
            verdicts = {each.ticker: each for each in verdicts_on(db, day, tickers)}
            positions = [_position(db, parts, verdicts.get(firm_of[x]), day) for x, parts in holdings.items()]
            gone = {each.ticker for each in positions if each.delisting}
            listed = [ticker for ticker in tickers if ticker not in gone]
            with meanwhile(db, lambda db: [] if home.is_demo else files_needed(db, listed, day)) as needs:
                return Portfolio(
                    day,
                    positions,
                    is_demo=home.is_demo,
                    days_old=0 if as_of or home.is_demo else (today() - day).days,
                    age=_age(db, home, day, is_latest=not as_of),
                    stale_reason=lists.stale_reason(db, day),
                    owners=groups.owners_of(db, tickers, day),
                    loans=loans(),
                    needs=needs(),
                )


def _age(db: Connection, home: Home, day: date, is_latest: bool) -> Age | None:
    from flows.steps.pulse import age_of_list, age_of_watch  # slow, so done while other threads ask DuckDB

    if home.is_demo:
        return None
    return age_of_watch(db, home, last_close()) if is_latest else age_of_list(db, day)


def values(db: Connection, home: Home, as_of: date) -> dict[str, float | None]:
    """Each holding's value in rupiah, where it is known."""
    holdings = by_ticker(load_holdings(home))
    return {ticker: _position(db, parts, None, as_of).value.rupiah for ticker, parts in holdings.items()}


def _position(
    db: Connection | None, parts: Sequence[Holding], verdict: Verdict | None, day: date
) -> Position:
    ticker, value = parts[0].ticker, value_of(db, parts, day)
    if db and not verdict and (left := firms.delisting(db, ticker, day)):
        unscored = Verdict(day, ticker, UNSCORED, name=firms.names(db).get(ticker))
        return Position(ticker, unscored, Value(value.shares, None, None), False, Delisting(*left))
    return Position(ticker, verdict or Verdict(day, ticker, UNSCORED), value, is_listed=bool(verdict))
