"""The files that the verdicts on the market and the holdings lack."""

from collections.abc import Sequence
from datetime import date, timedelta

from models.watchlist.inputs import Need, Period
from models.watchlist.needs import OnHand, needs_of
from warehouse import on_hand, runs
from warehouse.database import Connection


def files_needed(db: Connection | None, tickers: Sequence[str], as_of: date) -> list[Need]:
    """The most useful first. A home that has no warehouse yet lacks them all."""
    if db is None:
        return needs_of(tickers, as_of, OnHand())
    found = OnHand(
        on_hand.reports(db, tickers, as_of),
        on_hand.reports(db, tickers, as_of, in_table=True),
        on_hand.editions(db, as_of),
        on_hand.summary_days(db, tickers, as_of),
        on_hand.last_dollar_rate_on(db, as_of),
        on_hand.most_have_reported(db, Period.last_due(as_of).usual_end, as_of),
    )
    return needs_of(tickers, as_of, found)


def present_day(db: Connection | None, today: date) -> date:
    """Today, unless the last run was asked for as of an earlier day than that on which it ran."""
    if db and (last := runs.last(db)):
        as_of, started_at, _ = last
        if as_of < started_at.date() - timedelta(days=1):
            return as_of
    return today
