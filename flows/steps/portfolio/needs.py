"""The files that the holdings' verdicts lack."""

from collections.abc import Sequence
from datetime import date, timedelta

from models.watchlist.inputs import Need, reports_needed, summaries_needed
from warehouse import on_hand, runs
from warehouse.database import Connection

OLDEST_RATE = timedelta(days=45)


def files_needed(db: Connection | None, tickers: Sequence[str], as_of: date) -> list[Need]:
    """The most useful first. A home that has no warehouse yet lacks them all."""
    reports = on_hand.reports(db, tickers, as_of) if db else []
    found = list(summaries_needed(on_hand.summary_days(db, tickers, as_of) if db else [], as_of))
    for ticker in tickers:
        periods = [(each.period_start, each.period_end) for each in reports if each.ticker == ticker]
        found += reports_needed(ticker, periods, as_of)
    currencies = {each.ticker: each.currency for each in reports}
    rated_on = on_hand.last_dollar_rate_on(db, as_of) if db else None
    if (
        any(currencies.get(each) != "IDR" for each in tickers)
        and as_of - (rated_on or date.min) > OLDEST_RATE
    ):
        found.append(Need(2, "rates", as_of))
    return sorted(found, key=lambda need: need.rank)


def present_day(db: Connection | None, today: date) -> date:
    """Today, unless the last run was asked for as of an earlier day than that on which it ran."""
    if db and (last := runs.last(db)):
        as_of, started_at, _ = last
        if as_of < started_at.date() - timedelta(days=1):
            return as_of
    return today
