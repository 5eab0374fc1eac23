"""Settles the scale of one firm's filings from the evidence that they give about each other.

Filings that agree in scale form a group. A group is rescaled by a power of a thousand only on two
independent pieces of evidence, and is quarantined where the evidence shows a fault but not the cure.
Growth alone is never evidence: a firm's comparative vouches for it, however large the step.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations, pairwise
from math import log10
from statistics import median
from typing import NamedTuple

from extractors.checks import PLAUSIBLE_ASSETS_IDR

# Sizes and their ratios are held as powers of ten, and a shift is a number of thousands.
SHIFTS = (-3, -2, -1, 1, 2, 3)
POSSIBLE_SIZE = tuple(log10(bound) for bound in PLAUSIBLE_ASSETS_IDR)
USUAL_SIZE = (10.0, 14.8)
USUAL_BANK_SIZE = (11.0, 15.5)
# Market value over total assets. On IDX 998 statements in 1,000 lie within the usual range.
USUAL_VALUATION = (-1.8, 2.1)
POSSIBLE_VALUATION = (-3.0, 3.5)
RESTATEMENT = 0.3  # a comparative within a factor of two is the same figure, restated
NOTEWORTHY_RESTATEMENT = log10(1.1)
LEAP = 2.3  # total assets that move more between neighbouring periods may have changed scale
LEAP_TOLERANCE = 0.7
EPS_TOLERANCE = 0.4


class Report(NamedTuple):
    """What the checks need of a filing. Amounts are as filed."""

    filing_id: str
    published_on: date
    period_end: date
    currency: str
    is_bank: bool
    is_structured: bool
    rate: float  # rupiah per unit, roughly
    assets: float
    retained_earnings: float | None
    prior_year_end: date | None
    prior_assets: float | None
    market_value: float | None  # in rupiah
    eps_times_shares: float | None
    profit: float | None

    @property
    def size(self) -> float:
        return log10(self.assets * self.rate)


class Ruling(NamedTuple):
    scale_factor: float = 1.0
    is_quarantined: bool = False
    has_sound_comparatives: bool = True
    finding: str = ""


def _within(value: float, bounds: tuple[float, ...]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _about(size: float) -> str:
    return f"about Rp {round(round(10**size), 2 - int(size)):,}"


def _thousands(gap: float, tolerance: float) -> int | None:
    """The gap as a whole number of thousands, if it is near one."""
    shift = round(gap / 3)
    return shift if abs(gap - 3 * shift) <= tolerance else None


@dataclass(eq=False)
class Group:
    reports: list[Report]
    shift: int = 0
    is_quarantined: bool = False
    findings: list[str] = field(default_factory=list)

    @property
    def size(self) -> float:
        return median(report.size for report in self.reports)

    @property
    def has_structured(self) -> bool:
        return any(report.is_structured for report in self.reports)

    @property
    def valuation(self) -> float | None:
        known = [log10(each.market_value) - each.size for each in self.reports if each.market_value]
        return median(known) if known else None

    @property
    def shift_by_eps(self) -> int | None:
        """The shift at which profit equals earnings per share times listed shares, for most of the group."""
        votes = Counter(
            _thousands(log10(abs(each.eps_times_shares / each.profit)), EPS_TOLERANCE)
            for each in self.reports
            if each.eps_times_shares and each.profit
        )
        return next((shift for shift, count in votes.items() if count > votes.total() / 2), None)

    def is_possible(self, shift: int) -> bool:
        valuation = self.valuation
        return _within(self.size + 3 * shift, POSSIBLE_SIZE) and (
            valuation is None or _within(valuation - 3 * shift, POSSIBLE_VALUATION)
        )

    def evidence_for(self, shift: int) -> list[str]:
        """What, apart from other filings, fits this shift and does not fit the figures as filed."""
        usual = USUAL_BANK_SIZE if self.reports[0].is_bank else USUAL_SIZE
        evidence = []
        if not _within(self.size, usual) and _within(self.size + 3 * shift, usual):
            evidence.append(f"total assets of {_about(self.size)} are out of the usual range")
        valuation = self.valuation
        if (
            valuation is not None
            and not _within(valuation, USUAL_VALUATION)
            and _within(valuation - 3 * shift, USUAL_VALUATION)
        ):
            evidence.append(f"market value would be {10**valuation:.3g} times total assets")
        if self.shift_by_eps == shift:
            evidence.append("earnings per share times listed shares give the profit at that scale")
        return evidence

    def is_vouched_for(self) -> bool:
        return self.shift_by_eps == 0 and self.is_possible(0)

    def rescale(self, shift: int, evidence: list[str]) -> None:
        self.shift = shift
        self.findings.append(
            f"{'multiplied' if shift > 0 else 'divided'} by {1000 ** abs(shift):,}: {', and '.join(evidence)}"
        )

    def quarantine(self, finding: str) -> None:
        self.is_quarantined = True
        self.findings.append(finding)


class Link(NamedTuple):
    """How two filings compare. `shift` brings the later to the earlier's scale, and is None if none does."""

    earlier: Report
    later: Report
    shift: int | None
    evidence: str
    is_exact: bool = True  # the same date's figure in both, and not just neighbouring periods


def _compare(earlier: Report, later: Report, restated: float, what: str) -> Link | None:
    """The link between a filing's total assets and a later filing's figure for the same date."""
    evidence = f"{what} {later.currency} {restated:,.0f} against {earlier.currency} {earlier.assets:,.0f}"
    if earlier.currency != later.currency and abs(log10(earlier.assets / restated)) <= RESTATEMENT:
        return Link(earlier, later, None, f"{evidence}, so one currency is wrong")
    shift = _thousands(earlier.size - log10(restated * later.rate), RESTATEMENT)
    return None if shift is None else Link(earlier, later, shift, evidence)


def _compare_neighbours(earlier: Report, later: Report) -> Link | None:
    gap = earlier.size - later.size
    evidence = (
        f"total assets go from {earlier.currency} {earlier.assets:,.0f} at {earlier.period_end} "
        f"to {later.currency} {later.assets:,.0f} at {later.period_end}"
    )
    if abs(gap) < LEAP:
        return Link(earlier, later, 0, evidence, is_exact=False)
    if earlier.currency != later.currency and abs(log10(earlier.assets / later.assets)) <= RESTATEMENT:
        return Link(earlier, later, None, f"{evidence}, so one currency is wrong", is_exact=False)
    shift = _thousands(gap, LEAP_TOLERANCE)
    # A slip of scale moves retained earnings too. A firm that buys its growth leaves them behind.
    if shift and earlier.retained_earnings and later.retained_earnings:
        earnings_gap = log10(
            abs(earlier.retained_earnings * earlier.rate / later.retained_earnings / later.rate)
        )
        if abs(earnings_gap - gap) > abs(earnings_gap):
            return None
    return None if shift is None else Link(earlier, later, shift, evidence, is_exact=False)


def _links(reports: list[Report]) -> tuple[list[Link], dict[str, Ruling]]:
    """How the filings compare, and remarks on comparatives that differ for another cause than scale."""
    links, remarks = [], {}
    for earlier, later in combinations(reports, 2):
        link = None
        if later.period_end == earlier.period_end:
            link = _compare(
                earlier, later, later.assets, f"two filings for {later.period_end} give total assets of"
            )
        elif later.prior_year_end == earlier.period_end and later.prior_assets:
            what = f"the filing for {later.period_end} gives total assets at {earlier.period_end} as"
            link = _compare(earlier, later, later.prior_assets, what)
            difference = abs(earlier.size - log10(later.prior_assets * later.rate))
            if difference > LEAP and abs(earlier.size - later.size) < 1:
                link = None
                finding = (
                    f"comparatives not used: {what} {later.prior_assets:,.0f}, not {earlier.assets:,.0f}"
                )
                remarks[later.filing_id] = Ruling(has_sound_comparatives=False, finding=finding)
            elif (
                difference > NOTEWORTHY_RESTATEMENT
                and earlier.currency == later.currency
                and (link is None or link.shift == 0)
            ):
                finding = f"restated: {what} {later.prior_assets:,.0f}, not {earlier.assets:,.0f}"
                remarks.setdefault(later.filing_id, Ruling(finding=finding))
        if link:
            links.append(link)
    neighbours = (_compare_neighbours(earlier, later) for earlier, later in pairwise(reports))
    return links + [link for link in neighbours if link], remarks


def _group(reports: list[Report], links: list[Link]) -> dict[Report, Group]:
    """Joins filings that agree. Exact links come first, and neighbours never overrule them."""
    groups = {report: Group([report]) for report in reports}
    conflicts = [link for link in links if link.is_exact and link.shift != 0]
    for link in links:
        first, second = groups[link.earlier], groups[link.later]
        if link.shift != 0 or first is second:
            continue
        if not any({groups[each.earlier], groups[each.later]} == {first, second} for each in conflicts):
            first.reports += second.reports
            groups.update(dict.fromkeys(second.reports, first))
    return groups


def _case_against(group: Group, other: Group, shift: int | None) -> tuple[int, list[str]]:
    """How strongly a conflict points at this group, and the evidence."""
    if shift is None:
        evidence = max((group.evidence_for(each) for each in SHIFTS), key=len)
    elif group.is_possible(shift):
        evidence = group.evidence_for(shift)
    else:
        return -len(SHIFTS), []
    majority = len(other.reports) / len(group.reports)
    if majority >= 2:
        evidence.append(f"{len(other.reports)} other filings agree with each other")
    if other.has_structured and not group.has_structured:
        evidence.append("the other side is in one of IDX's structured formats")
    weight = len(evidence) + (majority >= 4) + (not group.is_possible(0))
    return weight - group.is_vouched_for(), evidence


def _settle(link: Link, earlier: Group, later: Group) -> None:
    if earlier is later or earlier.is_quarantined or later.is_quarantined:
        return
    shift = None if link.shift is None else link.shift + earlier.shift - later.shift
    if shift == 0:
        return
    suspects = [
        (*_case_against(group, other, own_shift), group, own_shift)
        for group, other, own_shift in ((later, earlier, shift), (earlier, later, shift and -shift))
        if not group.shift
    ]
    suspects.sort(key=lambda suspect: -suspect[0])
    if not suspects:
        return
    strength, evidence, group, own_shift = suspects[0]
    if strength > 0 and (len(suspects) == 1 or strength > suspects[1][0]):
        if own_shift:
            group.rescale(own_shift, [link.evidence, *evidence])
        else:
            group.quarantine(", and ".join([link.evidence, *evidence]))
    elif link.is_exact or strength >= 0:
        for rival_strength, _, rival, _ in suspects:
            if rival_strength == strength:
                rival.quarantine(f"{link.evidence}, and nothing shows which is right")


def judge(reports: list[Report]) -> dict[str, Ruling]:
    """Rulings by filing for those of one firm's reports that did not simply pass."""
    reports = sorted(reports, key=lambda report: (report.period_end, report.published_on, report.filing_id))
    links, rulings = _links(reports)
    groups = _group(reports, links)
    distinct = list(dict.fromkeys(groups.values()))
    conflicts = [link for link in links if link.shift != 0]
    in_conflict = {groups[report] for link in conflicts for report in (link.earlier, link.later)}

    for group in distinct:
        cures = [(shift, group.evidence_for(shift)) for shift in SHIFTS if group.is_possible(shift)]
        # Size and market value both rest on total assets alone, which a shell company makes tiny.
        cures = [
            (shift, evidence)
            for shift, evidence in cures
            if len(evidence) >= 2 and (group.shift_by_eps == shift or not group.is_possible(0))
        ]
        if len(cures) == 1 and (group not in in_conflict or group.shift_by_eps == cures[0][0]):
            group.rescale(*cures[0])
    for link in conflicts:
        _settle(link, groups[link.earlier], groups[link.later])

    for group in distinct:
        if not group.is_quarantined and not group.is_possible(group.shift):
            valuation = (
                "" if group.valuation is None else f" and {10**-group.valuation:.3g} times market value"
            )
            group.quarantine(f"total assets of {_about(group.size)}{valuation} are not plausible")
        if group.findings:
            for report in group.reports:
                rulings[report.filing_id] = rulings.get(report.filing_id, Ruling())._replace(
                    scale_factor=1.0 if group.is_quarantined else 1000.0**group.shift,
                    is_quarantined=group.is_quarantined,
                    finding=group.findings[-1],
                )
    return rulings


def is_beyond_doubt(reports: list[Report]) -> bool:
    """True only if `judge` passes these reports and any of them that were public earlier."""
    sizes = [report.size for report in reports]
    by_date = {report.period_end: report for report in reports}
    return (
        max(sizes) - min(sizes) < LEAP
        and len(by_date) == len(reports)
        and all(
            _within(report.size, USUAL_BANK_SIZE if report.is_bank else USUAL_SIZE)
            and (
                not report.market_value or _within(log10(report.market_value) - report.size, USUAL_VALUATION)
            )
            and (
                not report.prior_assets
                or report.prior_year_end not in by_date
                or abs(log10(report.prior_assets * report.rate) - by_date[report.prior_year_end].size)
                <= NOTEWORTHY_RESTATEMENT
            )
            for report in reports
        )
    )
