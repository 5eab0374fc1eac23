"""The page that traces each figure of a firm's page to its file, and to its place in that file."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from reports.site import figures, periods
from reports.site.addresses import in_language, sources_page
from reports.site.edition import Edition, Firm, Row
from reports.site.rendering import File, Place, render
from reports.words import Words
from wording import LANGUAGES


class Line(NamedTuple):
    name: str
    amount: float
    twelve_months: float | None  # of a flow in an interim report
    is_annualised: bool
    places: list[tuple[str, str | None]]  # where in the file, and under which concept or label


class Point(NamedTuple):
    """One period of the charts."""

    period: Row
    profit: float | None
    file_name: str


class Sources(NamedTuple):
    """All that the page shows. It has no as-of date, so editions share it until the firm files again."""

    ticker: str
    name: str | None
    is_demo: bool
    used: list[tuple[Row, Row, list[Line]]]  # a period, its filing and its lines
    charted_profit: str
    points: list[Point]
    quarantined: list[Row]

    @property
    def paths(self) -> list[str]:
        return [in_language(sources_page(self.ticker), language) for language in LANGUAGES]

    def page(self, t: Words) -> File:
        return render(
            "sources", Place(sources_page(self.ticker), t.language), t, edition=None, **self._asdict()
        )


def sources_of(edition: Edition) -> list[Sources]:
    quarantined = defaultdict(list)
    for filing in edition.filings.values():
        if filing["status"] == "quarantined":
            quarantined[filing["ticker"]].append(filing)
    return [_sources(firm, edition, quarantined[firm.ticker]) for firm in edition.firms]


def _sources(firm: Firm, edition: Edition, quarantined: list[Row]) -> Sources:
    used = [
        (period, edition.filings[period["filing_id"]], list(_lines(period, edition)))
        for period in figures.traced_periods(firm)
    ]
    charted = periods.charted(firm)
    profit = periods.charted_profit(charted)
    points = [Point(each, periods.whole_year(each, profit), each["file_name"]) for each in reversed(charted)]
    return Sources(firm.ticker, firm.verdict.name, edition.is_demo, used, profit, points, quarantined)


def _lines(period: Row, edition: Edition) -> Iterator[Line]:
    places = edition.places.get(period["filing_id"], {})
    for line in figures.TRACED_LINES:
        if period[line] is not None:
            year = None if period["is_annual"] else periods.twelve_months(period, line)
            found = [(each["location"], each["caption"]) for each in places.get(line, ())]
            yield Line(line, period[line], year, line in period["annualised_lines"], found)
