"""Every file that would improve the verdicts on some firms, given what is on hand."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

from models.watchlist.inputs import Need, reports_needed, summaries_needed

OLDEST_RATE = timedelta(days=45)


def needs_of(
    tickers: Sequence[str],
    as_of: date,
    reports: Sequence[tuple[str, date, date, str]] = (),
    summary_days: Collection[date] = (),
    rated_on: date | None = None,
) -> list[Need]:
    """The most useful first. A report is its ticker, first day, last day and currency, the oldest first."""
    found = list(summaries_needed(summary_days, as_of))
    for ticker in tickers:
        spans = [(start, end) for own, start, end, _ in reports if own == ticker]
        found += reports_needed(ticker, spans, as_of)
    currencies = {ticker: currency for ticker, _, _, currency in reports}
    may_use_dollars = any(currencies.get(ticker) != "IDR" for ticker in tickers)
    if may_use_dollars and as_of - (rated_on or date.min) > OLDEST_RATE:
        found.append(Need(2, "rates", as_of))
    return sorted(found, key=lambda need: need.rank)
