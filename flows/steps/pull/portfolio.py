"""Pulls only what the verdicts on the holdings need, the most useful first.

IDX is asked for whole listings and summaries, so a holding shows only in the reports that are downloaded.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from extractors.idx.transport import Blocked, Site
from flows.steps.pull.market import pull_latest_prices, pull_month_ends
from flows.steps.pull.reports import ReportPuller
from models.watchlist import inputs
from models.watchlist.inputs import MONTHS_OF_NOTATIONS, MONTHS_OF_PRICES, Period

YEARS_OF_REPORTS = 3
AWAITED_PERIODS = 2  # the annual report and the first quarter's fall due a month apart
# Other listings change only by an amendment or a late report. One a run is looked at again, which spreads
# them over the evenings; after a long pause all are.
LOOK_AGAIN_AFTER = timedelta(days=7)
FORGOTTEN_AFTER = timedelta(days=30)


class PortfolioPuller:
    def __init__(
        self,
        idx: Site,
        prices: Path,
        reports: ReportPuller,
        tickers: Sequence[str],
        years: range,
        until: date,
    ) -> None:
        self._idx = idx
        self._prices = prices
        self._reports = reports
        self._tickers = tickers
        self._years = years
        self._until = until
        self._month_ends = [
            day for day in inputs.month_ends_before(until, MONTHS_OF_NOTATIONS) if day.year in years
        ]
        self._recent = inputs.recent_periods(until)
        # A financial year may be named for the year in which it ends, and so run ahead of the calendar.
        self._ahead = [self._recent[0].moved(quarters) for quarters in (3, 2, 1)]
        self._annual = [Period(until.year - back, inputs.ANNUAL) for back in range(1, YEARS_OF_REPORTS + 1)]
        self._may_look_again = True

    def pull(self) -> Iterator[str]:
        """Yields each reason to call the data stale."""
        idx, prices = self._idx, self._prices
        last_year, year_before = self._month_ends[:MONTHS_OF_PRICES], self._month_ends[MONTHS_OF_PRICES:]
        stages: dict[str, Callable[[], Iterator[str]]] = {
            "the latest prices, notations and halts": lambda: pull_latest_prices(
                idx, prices, self._years, self._until
            ),
            "the latest reports": self._pull_latest_reports,
            "the last annual reports": lambda: self._pull_newest_of(self._annual),
            "last year's prices and notations": lambda: pull_month_ends(idx, prices, last_year),
            "earlier reports": self._pull_earlier_reports,
            "earlier notations": lambda: pull_month_ends(idx, prices, year_before),
        }
        for done, stage in enumerate(stages.values()):
            try:
                yield from stage()
            except Blocked:
                yield f"still to be fetched or checked are {'; '.join(list(stages)[done:])}"
                raise

    def _pull_latest_reports(self) -> Iterator[str]:
        yield from self._pull_newest_of(self._recent, awaited=self._recent[:AWAITED_PERIODS])
        if early := [ticker for ticker in self._tickers if self._runs_ahead(ticker)]:
            yield from self._pull_newest_of(self._ahead, awaited=self._ahead, tickers=early)

    def _runs_ahead(self, ticker: str) -> bool:
        ends = ((self._reports.manifest(period).period_end(ticker), period) for period in self._recent)
        return any(end and end < period.usual_end - timedelta(days=20) for end, period in ends)

    def _pull_newest_of(
        self, periods: Sequence[Period], awaited: Sequence[Period] = (), tickers: Sequence[str] = ()
    ) -> Iterator[str]:
        waiting = tickers or self._tickers
        for period in periods:
            lacking = [ticker for ticker in waiting if not self._is_listed(ticker, period)]
            yield from self._pull(period, waiting, is_awaited=period in awaited and bool(lacking))
            waiting = [ticker for ticker in lacking if not self._is_listed(ticker, period)]

    def _pull_earlier_reports(self) -> Iterator[str]:
        wanted: dict[Period, list[str]] = {}
        for ticker in self._tickers:
            if latest := self._newest_of(self._ahead + self._recent, ticker):
                for period in inputs.earlier_reports(latest, self._newest_of(self._annual, ticker)):
                    wanted.setdefault(period, []).append(ticker)
        for period in sorted(wanted, reverse=True):
            yield from self._pull(period, wanted[period])

    def _pull(self, period: Period, tickers: Sequence[str], is_awaited: bool = False) -> Iterator[str]:
        if tickers and period.year in self._years and (is_awaited or self._is_due(period, tickers)):
            yield from self._reports.pull_period(period, tickers)

    def _is_due(self, period: Period, tickers: Sequence[str]) -> bool:
        manifest = self._reports.manifest(period)
        age = self._until - min(manifest.looked_on(ticker) or date.min for ticker in tickers)
        if age > FORGOTTEN_AFTER or any(manifest.lacks_file(ticker, self._until) for ticker in tickers):
            return True
        if age > LOOK_AGAIN_AFTER and self._may_look_again:
            self._may_look_again = False
            return True
        return False

    def _is_listed(self, ticker: str, period: Period) -> bool:
        return self._reports.manifest(period).latest(ticker, self._until) is not None

    def _newest_of(self, periods: Sequence[Period], ticker: str) -> Period | None:
        return next((period for period in periods if self._is_listed(ticker, period)), None)
