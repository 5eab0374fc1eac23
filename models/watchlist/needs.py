"""Every file that would improve the verdicts on the market and on some firms, given what is on hand."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from models.watchlist.inputs import Need, editions_needed, reports_needed, summaries_needed

OLDEST_RATE = timedelta(days=45)

Statement = tuple[str, date, date, str]  # its ticker, first day, last day and currency


class OnHand(NamedTuple):
    """Statements are those of the firms in question, the oldest first."""

    reports: Sequence[Statement] = ()
    table_rows: Sequence[Statement] = ()
    editions: Collection[date] = ()
    summary_days: Collection[date] = ()
    rated_on: date | None = None
    has_market_reports: bool = False  # most listed firms' latest, beside which a table adds nothing


def needs_of(tickers: Sequence[str], as_of: date, on_hand: OnHand) -> list[Need]:
    """The most useful first."""
    currencies = {ticker: currency for ticker, _, _, currency in on_hand.reports}
    is_by_reports = on_hand.has_market_reports or (
        tickers and not on_hand.editions and set(tickers) <= {*currencies}
    )
    found = [] if is_by_reports else list(editions_needed(on_hand.editions, as_of))
    awaits_table = any(need.rank == 1 for need in found)
    found += summaries_needed(on_hand.summary_days, as_of)
    for ticker in tickers:
        spans, rows = (
            [(start, end) for own, start, end, _ in statements if own == ticker]
            for statements in (on_hand.reports, on_hand.table_rows)
        )
        # A row of the table gives a verdict, which the full report then sharpens.
        has_row = bool(rows) and (not spans or rows[-1][1] > spans[-1][1])
        lower = has_row or (awaits_table and not spans)
        found += (
            need._replace(rank=need.rank + lower) for need in reports_needed(ticker, spans, as_of, rows)
        )
    may_use_dollars = any(currencies.get(ticker) != "IDR" for ticker in tickers)
    if may_use_dollars and as_of - (on_hand.rated_on or date.min) > OLDEST_RATE:
        found.append(Need(2, "rates", as_of))
    return sorted(found, key=lambda need: need.rank)
