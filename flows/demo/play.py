"""Passes the demo's quarters through a flow, one after another."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from flows.demo.firms import LOTS_HELD, STORIES
from flows.demo.folder import claim
from flows.demo.market import Market
from flows.demo.quarters import Quarter, demo_quarters, files_of
from flows.home import Home
from flows.home.files import write_whole
from flows.home.holdings import Holding, save_holdings
from flows.job import RunResult
from flows.settings import load_settings
from flows.steps.alert import recipients
from reports.portfolio.holdings import SHARES_IN_A_LOT
from warehouse import database, lists
from wording import Message, joined

Flow = Callable[[str, date, list[str]], RunResult]


@contextmanager
def _without_recipients(home: Home) -> Iterator[None]:
    """The operator's address comes from the environment, which the demo shares with real runs."""
    variables = recipients.variables(home, load_settings(home)).values()
    hidden = {name: os.environ.pop(name) for name in variables if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(hidden)


def _dates_run(home: Home) -> set[date]:
    if not home.warehouse.exists():
        return set()
    with database.read(home.warehouse) as db:
        return set(lists.list_dates(db))


def _save_files(home: Home, market: Market, quarter: Quarter) -> Path:
    folder = home.demo_files / str(quarter.period_end)
    for name, data in files_of(market, quarter).items():
        # Another version of a library may write other bytes, which would pass for a new filing.
        if not (folder / name).exists():
            write_whole(folder / name, data)
    return folder


def _follow_some(home: Home, market: Market, since: date) -> None:
    """Unless the user has chosen others."""
    if not home.holdings.exists():
        stories = zip(market.firms.ticker.tolist(), STORIES, strict=False)
        lots = {ticker: LOTS_HELD[story.name] for ticker, story in stories if story.name in LOTS_HELD}
        save_holdings(home, (Holding(ticker, held * SHARES_IN_A_LOT, since) for ticker, held in lots.items()))


def play(home: Home, market: Market, flow: Flow) -> RunResult:
    """Quarters that an earlier demo finished are skipped, but for the last, which writes the pages."""
    claim(home)
    quarters, done = demo_quarters(market), _dates_run(home)
    _follow_some(home, market, quarters[0].as_of)
    with _without_recipients(home):
        for number, quarter in enumerate(quarters, 1):
            if quarter.as_of not in done or quarter == quarters[-1]:
                day = home.voice.date(quarter.as_of)
                heading = Message("demo_run.quarter", number=number, all=len(quarters), day=day)
                home.voice.say(joined(["", heading], "lines"))
                result = flow(str(home.root), quarter.as_of, [str(_save_files(home, market, quarter))])
    return result
