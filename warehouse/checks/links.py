"""How one firm's filings compare with each other in size.

Sizes and their ratios are held as powers of ten, and a shift is a number of thousands.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import log10
from typing import NamedTuple

from extractors.checks import ROUGH_IDR_PER_UNIT

DOLLAR = log10(ROUGH_IDR_PER_UNIT["USD"])
RESTATEMENT = 0.3  # a comparative within a factor of two is the same figure, restated
NOTEWORTHY_RESTATEMENT = log10(1.1)
LEAP = 2.3  # total assets that move more between neighbouring periods may have changed scale
LEAP_TOLERANCE = 0.7
# A wrong currency is tried first, and takes every leap but those within a factor of two of a thousand.
CURRENCY_TOLERANCE = DOLLAR - 3 - RESTATEMENT


@dataclass(frozen=True, eq=False)
class Report:
    """What the checks need of a filing. Amounts are as filed."""

    filing_id: str
    published_on: date
    period_start: date
    period_end: date
    currency: str
    is_bank: bool
    is_structured: bool
    assets: float
    equity: float | None
    retained_earnings: float | None
    revenue: float | None
    profit: float | None
    prior_year_end: date | None
    prior_assets: float | None
    market_value: float | None  # in rupiah
    is_price_corroborated: bool
    eps_times_shares: float | None

    @property
    def rate(self) -> float:
        return ROUGH_IDR_PER_UNIT[self.currency]

    @cached_property
    def size(self) -> float:
        return log10(self.assets * self.rate)

    @property
    def years(self) -> float:
        return (self.period_end - self.period_start).days / 365

    @property
    def other_sizes(self) -> list[float | None]:
        """Of the lines that need not move when total assets do."""
        flows = [amount and amount / self.years for amount in (self.revenue, self.profit)]
        amounts = (self.equity, self.retained_earnings, *flows)
        return [log10(abs(amount) * self.rate) if amount else None for amount in amounts]


class Ruling(NamedTuple):
    scale_factor: float = 1.0
    is_quarantined: bool = False
    has_sound_comparatives: bool = True
    has_sound_revenue: bool = True
    finding: str = ""


class Link(NamedTuple):
    """How two filings compare. `shift` brings the later to the earlier's scale, and is None if none does."""

    earlier: Report
    later: Report
    shift: int | None
    evidence: str = ""
    is_exact: bool = True  # the same date's figure in both, and not just neighbouring periods


def thousands(gap: float, tolerance: float) -> int | None:
    """The gap as a whole number of thousands, if it is near one."""
    shift = round(gap / 3)
    return shift if abs(gap - 3 * shift) <= tolerance else None


def _is_wrong_currency(earlier: Report, later: Report, gap: float, tolerance: float) -> bool:
    """Whether the gap closes if the smaller's rupiah are dollars, or the larger's dollars are rupiah."""
    larger, smaller = (earlier, later) if gap > 0 else (later, earlier)
    return (smaller.currency == "IDR" or larger.currency == "USD") and abs(abs(gap) - DOLLAR) <= tolerance


def _link_on_one_date(earlier: Report, later: Report, restated: float, what: str) -> Link | None:
    """The link between a filing's total assets and a later filing's figure for the same date."""
    gap = earlier.size - log10(restated * later.rate)
    evidence = f"{what} {later.currency} {restated:,.0f} against {earlier.currency} {earlier.assets:,.0f}"
    if _is_wrong_currency(earlier, later, gap, RESTATEMENT):
        return Link(earlier, later, None, f"{evidence}, so one currency is wrong")
    shift = thousands(gap, RESTATEMENT)
    return None if shift is None else Link(earlier, later, shift, evidence)


def _moved_together(earlier: Report, later: Report, gap: float) -> bool:
    """A wrong unit moves every line. A firm that borrows or buys its growth leaves most of them behind."""
    pairs = zip(earlier.other_sizes, later.other_sizes, strict=True)
    gaps = [first - second for first, second in pairs if first is not None and second is not None]
    return not gaps or sum(abs(each - gap) < abs(each) for each in gaps) > len(gaps) / 2


def _link_of_neighbours(earlier: Report, later: Report) -> Link | None:
    gap = earlier.size - later.size
    if abs(gap) < LEAP:
        return Link(earlier, later, 0, is_exact=False)
    if not _moved_together(earlier, later, gap):
        return None
    evidence = (
        f"total assets go from {earlier.currency} {earlier.assets:,.0f} at {earlier.period_end} "
        f"to {later.currency} {later.assets:,.0f} at {later.period_end}"
    )
    if _is_wrong_currency(earlier, later, gap, CURRENCY_TOLERANCE):
        return Link(earlier, later, None, f"{evidence}, so one currency is wrong", is_exact=False)
    shift = thousands(gap, LEAP_TOLERANCE)
    return None if shift is None else Link(earlier, later, shift, evidence, is_exact=False)


def _links_of_neighbours(reports: list[Report]) -> list[Link]:
    """A filing that leaps is also linked to the last one of its own size, so that an odd row parts no others."""
    links = []
    for place, later in enumerate(reports[1:], 1):
        link = _link_of_neighbours(reports[place - 1], later)
        if link:
            links.append(link)
        if not link or link.shift != 0:
            alike = [earlier for earlier in reports[:place] if abs(earlier.size - later.size) < 1]
            links += [Link(earlier, later, 0, is_exact=False) for earlier in alike[-1:]]
    return links


def _by_comparative(earlier: Report, later: Report, restated: float) -> tuple[Link | None, Ruling | None]:
    what = f"the filing for {later.period_end} gives total assets at {earlier.period_end} as"
    link = _link_on_one_date(earlier, later, restated, what)
    difference = abs(earlier.size - log10(restated * later.rate))
    finding = f"{what} {restated:,.0f}, not {earlier.assets:,.0f}"
    if difference > LEAP and abs(earlier.size - later.size) < 1:
        return None, Ruling(has_sound_comparatives=False, finding=f"comparatives not used: {finding}")
    is_restated = difference > NOTEWORTHY_RESTATEMENT and earlier.currency == later.currency
    if is_restated and (link is None or link.shift == 0):
        return link, Ruling(finding=f"restated: {finding}")
    return link, None


def compare(reports: list[Report]) -> tuple[list[Link], dict[str, Ruling]]:
    """Links between reports, given in order of period, and remarks on comparatives that differ otherwise."""
    links: list[Link | None] = []
    remarks: dict[str, Ruling] = {}
    by_date: dict[date | None, list[Report]] = defaultdict(list)
    for later in reports:
        for earlier in by_date[later.period_end]:
            what = f"two filings for {later.period_end} give total assets of"
            links.append(_link_on_one_date(earlier, later, later.assets, what))
        for earlier in by_date[later.prior_year_end] if later.prior_assets else ():
            link, remark = _by_comparative(earlier, later, later.prior_assets or 0)
            links.append(link)
            if remark and (later.filing_id not in remarks or not remark.has_sound_comparatives):
                remarks[later.filing_id] = remark
        by_date[later.period_end].append(later)
    return [link for link in links if link] + _links_of_neighbours(reports), remarks
