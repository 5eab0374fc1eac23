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
from reports.site.figures import Peers
from reports.site.notes import Notes
from reports.site.packed import Packed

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
    is_distress: bool


class RatioImage(NamedTuple):
    ratios: list[str]
    shades: list[list[int]]  # for each ratio: two years ago, a year ago and now, from 0 to 255


class Filed(NamedTuple):
    """The files behind a firm's figures."""

    traced: list[tuple[date, Row, str]]  # a period's end, its filing, and JSON of its lines' places in that
    quarantined: list[Row]


@dataclass
class Firm:
    """What is bulky is packed, and is opened only to be drawn. Lists have the oldest first."""

    verdict: Verdict
    snapshot: Row
    points: list[Point] = field(default_factory=list)
    spells: list[Spell] = field(default_factory=list)
    defaults: list[tuple[str, date]] = field(
        default_factory=list
    )  # and their cures: each event's kind and day
    scores: list[Row] = field(default_factory=list)
    image: RatioImage | None = None
    events: Packed[list[Event]] = field(default=Packed([]))
    periods: Packed[list[Row]] = field(default=Packed([]))
    market_values: Packed[tuple[list[str], list[float]]] = field(
        default=Packed(([], []))
    )  # ISO days, and rupiah
    filed: Packed[Filed] = field(default=Packed(Filed([], [])))
    notes: Packed[Notes] = field(default=Packed(Notes()))
    credit: Packed[CreditView | None] = field(default=Packed(None))  # a financial firm has none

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
    peers: Peers
    filings: list[Row]  # those that the checks remarked on
    filings_checked: int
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

    @cached_property
    def previous_was_issued(self) -> bool:
        day = self.previous_as_of
        return all(point.was_issued for firm in self.firms for point in firm.points if point.as_of == day)

    @property
    def previous_as_of(self) -> date | None:
        return self.firms[0].verdict.previous_as_of
