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
from wording import Message

DOLLAR = log10(ROUGH_IDR_PER_UNIT["USD"])
RESTATEMENT = 0.3  # a comparative within a factor of two is the same figure, restated
NOTEWORTHY_RESTATEMENT = log10(1.1)
LEAP = 2.3  # total assets that move more between neighbouring periods may have changed scale
LEAP_TOLERANCE = 0.7
# A wrong currency is tried first, and takes every leap but those within a factor of two of a thousand.
CURRENCY_TOLERANCE = DOLLAR - 3 - RESTATEMENT


@dataclass(eq=False)  # a frozen one takes several times as long to make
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
    priced_on: date | None = None  # the day of the first market value, if that came after publication
    late_market_value: float | None = None
    is_unit_in_doubt: bool = False  # its table states no unit

    @property
    def rate(self) -> float:
        return ROUGH_IDR_PER_UNIT[self.currency]

    @cached_property
    def size(self) -> float:
        return log10(self.assets * self.rate)

    def valuation_by(self, day: date) -> float | None:
        """Market value as known on the day, over the larger side of the balance sheet.

        An emptied shell is dear beside its assets, but not beside its debts.
        """
        value = self.late_market_value if self.priced_on and self.priced_on <= day else self.market_value
        larger = self.assets - min(self.equity or 0, 0)
        return log10(value / (larger * self.rate)) if value else None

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


def said_of(key: str, earlier: Report, later: Report, amounts: tuple[float | None, float | None]) -> Message:
    """A message that sets an amount of each report against the other's."""
    ends = {"earlier_end": earlier.period_end, "later_end": later.period_end}
    currencies = {"earlier_currency": earlier.currency, "later_currency": later.currency}
    return Message(key, earlier=amounts[0], later=amounts[1], **ends, **currencies)


def _link(key: str, earlier: Report, later: Report, assets: float, is_exact: bool = True) -> Link | None:
    """The link between a filing's total assets and a later filing's `assets`. `key` says which figure that is."""
    gap = earlier.size - log10(assets * later.rate)
    if abs(gap) <= RESTATEMENT if is_exact else abs(gap) < LEAP:
        return Link(earlier, later, 0, is_exact=is_exact)
    if not is_exact and not _moved_together(earlier, later, gap):
        return None
    evidence = said_of(key, earlier, later, (earlier.assets, assets))
    if _is_wrong_currency(earlier, later, gap, RESTATEMENT if is_exact else CURRENCY_TOLERANCE):
        return Link(earlier, later, None, Message("link.wrong_currency", evidence=evidence), is_exact)
    shift = thousands(gap, RESTATEMENT if is_exact else LEAP_TOLERANCE)
    return None if shift is None else Link(earlier, later, shift, evidence, is_exact)


def _moved_together(earlier: Report, later: Report, gap: float) -> bool:
    """A wrong unit moves every line. A firm that borrows or buys its growth leaves most of them behind."""
    pairs = zip(earlier.other_sizes, later.other_sizes, strict=True)
    gaps = [first - second for first, second in pairs if first is not None and second is not None]
    return not gaps or sum(abs(each - gap) < abs(each) for each in gaps) > len(gaps) / 2


def _links_of_neighbours(reports: list[Report]) -> list[Link]:
    """A filing that leaps is also linked to the last one of its own size, so that an odd row parts no others."""
    links = []
    for place, later in enumerate(reports[1:], 1):
        link = _link("link.neighbours", reports[place - 1], later, later.assets, is_exact=False)
        if link:
            links.append(link)
        if not link or link.shift != 0:
            alike = [earlier for earlier in reports[:place] if abs(earlier.size - later.size) < 1]
            links += [Link(earlier, later, 0, is_exact=False) for earlier in alike[-1:]]
    return links


def _by_comparative(earlier: Report, later: Report, restated: float) -> tuple[Link | None, Ruling | None]:
    link = _link("link.comparative", earlier, later, restated)
    difference = abs(earlier.size - log10(restated * later.rate))
    amounts = (earlier.assets, restated)
    if difference > LEAP and abs(earlier.size - later.size) < 1:
        finding = said_of("link.comparatives_unused", earlier, later, amounts)
        return None, Ruling(has_sound_comparatives=False, finding=finding)
    is_restated = difference > NOTEWORTHY_RESTATEMENT and earlier.currency == later.currency
    if is_restated and (link is None or link.shift == 0):
        return link, Ruling(finding=said_of("link.restated", earlier, later, amounts))
    return link, None


def compare(reports: list[Report]) -> tuple[list[Link], dict[str, Ruling]]:
    """Links between reports, given in order of period, and remarks on comparatives that differ otherwise."""
    links: list[Link | None] = []
    remarks: dict[str, Ruling] = {}
    by_date: dict[date | None, list[Report]] = defaultdict(list)
    for later in reports:
        for earlier in by_date[later.period_end]:
            links.append(_link("link.same_period", earlier, later, later.assets))
        for earlier in by_date[later.prior_year_end] if later.prior_assets else ():
            link, remark = _by_comparative(earlier, later, later.prior_assets or 0)
            links.append(link)
            if remark and (later.filing_id not in remarks or not remark.has_sound_comparatives):
                remarks[later.filing_id] = remark
        by_date[later.period_end].append(later)
    return [link for link in links if link] + _links_of_neighbours(reports), remarks
