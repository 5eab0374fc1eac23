"""Pulls only what the verdicts on the holdings need, the most useful first.

IDX is asked for whole report indexes and summaries, so a holding shows only in the reports that are downloaded.
"""

from collections.abc import Iterator, Sequence

from extractors.idx.transport import Blocked
from flows.steps.pull.market import PricePuller
from flows.steps.pull.reports import ReportPuller
from models.watchlist.inputs import MONTHS_OF_NOTATIONS, MONTHS_OF_PRICES, month_ends_before
from models.watchlist.report_search import ReportSearch, Searches
from wording import Message


def pull_portfolio(prices: PricePuller, reports: ReportPuller, tickers: Sequence[str]) -> Iterator[Message]:
    """Yields each reason to call the data stale."""

    def pull_reports(searches: Searches) -> Iterator[Message]:
        for period, wanted in searches:
            yield from reports.pull_period(period, wanted)

    search = ReportSearch(reports.manifest, tickers, prices.years, prices.until)
    wanted_months = month_ends_before(prices.until, MONTHS_OF_NOTATIONS)
    month_ends = [day for day in wanted_months if day.year in prices.years]
    stages = {  # generators, so none starts before its turn
        "latest_prices": prices.pull_latest(),
        "latest_reports": pull_reports(search.latest()),
        "annual_reports": pull_reports(search.annual()),
        "last_year": prices.pull_month_ends(month_ends[:MONTHS_OF_PRICES]),
        "earlier_reports": pull_reports(search.earlier()),
        "earlier_notations": prices.pull_month_ends(month_ends[MONTHS_OF_PRICES:]),
    }
    for done, stage in enumerate(stages.values()):
        try:
            yield from stage
        except Blocked:
            left = [Message(f"pull.stages.{name}") for name in stages][done:]
            yield Message("pull.unfinished", stages=left)
            raise
