"""All that the pages of one as-of date show. Nothing in it is dated after that day."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from models.watchlist.event import Event
from models.watchlist.verdict import Verdict
from reports.age import Age
from reports.credit import CreditView
from reports.set_aside import SetAside
from reports.site.notes import Notes

Row = dict[str, Any]


class Point(NamedTuple):
    """Where a firm stood on one list."""

    as_of: date
    tier: str
    probability: float | None
    was_issued: bool  # else worked out later, from what was public then


class Spell(NamedTuple):
    notation: str
    first_seen: date
    last_seen: date | None  # None while it stands


class RatioImage(NamedTuple):
    ratios: list[str]
    shades: list[list[int]]  # for each ratio: two years ago, a year ago and now, from 0 to 255


@dataclass
class Firm:
    verdict: Verdict
    snapshot: Row
    points: list[Point] = field(default_factory=list)  # oldest first, like all that follows
    events: list[Event] = field(default_factory=list)
    spells: list[Spell] = field(default_factory=list)
    periods: list[Row] = field(default_factory=list)
    market_values: list[tuple[date, float]] = field(default_factory=list)  # in rupiah
    scores: list[Row] = field(default_factory=list)
    image: RatioImage | None = None
    notes: Notes = field(default_factory=Notes)
    credit: CreditView | None = None  # a financial firm has none

    @property
    def ticker(self) -> str:
        return self.verdict.ticker


class Freshness(NamedTuple):
    latest_filing: date | None
    usual_period_end: date | None  # of the median firm's latest statement
    latest_price: date | None
    notations_to: date | None
    stale_reason: str | None


@dataclass
class Edition:
    as_of: date
    is_demo: bool
    site_url: str | None
    freshness: Freshness
    age: Age | None  # None in the demo
    firms: list[Firm]  # the worst first
    filings: dict[str, Row]  # by filing_id: those behind a table, and those that the checks remarked on
    filings_checked: int
    places: dict[str, dict[str, list[Row]]]  # the reported lines behind a figure, by filing_id and line
    unreadable: list[Row]
    set_aside: list[SetAside]  # market data that failed its checks, the newest first
    news: list[Event]  # of all firms, those that have left too; the oldest first
    backtest: Row | None
    issued_record: Row | None  # how this home's earlier lists have turned out
    model_runs: list[Row]
    drift: list[Row]
    drift_reports: list[date]  # the editions that hold one, up to this one

    @cached_property
    def names(self) -> dict[str, str | None]:
        """Of the firms that have a page, by ticker."""
        return {firm.ticker: firm.verdict.name for firm in self.firms}

    @property
    def previous_was_issued(self) -> bool:
        points = (point for firm in self.firms for point in firm.points)
        return all(point.was_issued for point in points if point.as_of == self.previous_as_of)

    @property
    def previous_as_of(self) -> date | None:
        return self.firms[0].verdict.previous_as_of
