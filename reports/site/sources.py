"""The page that traces each figure of a firm's page to its file, and to its place in that file."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from reports.site import figures
from reports.site.edition import Filed, Row
from reports.site.periods import charted, charted_profit, twelve_months, whole_year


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


def sources(periods: list[Row], filed: Filed) -> Row:
    """What the page shows. It has no as-of date, so editions share it until the firm files again."""
    by_end, drawn = {period["period_end"]: period for period in periods}, charted(periods)
    profit = charted_profit(drawn)
    return {
        "used": [
            (by_end[end], filing, list(_lines(by_end[end], places))) for end, filing, places in filed.traced
        ],
        "charted_profit": profit,
        "points": [Point(each, whole_year(each, profit), each["file_name"]) for each in reversed(drawn)],
        "quarantined": filed.quarantined,
    }


def _lines(period: Row, places: str) -> Iterator[Line]:
    found = defaultdict(list)
    for line, location, caption in json.loads(places):
        found[line].append((location, caption))
    for line in figures.TRACED_LINES:
        if period[line] is not None:
            year = None if period["is_annual"] else twelve_months(period, line)
            yield Line(line, period[line], year, line in period["annualised_lines"], found[line])
