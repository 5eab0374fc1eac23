"""Finds revenue that is in another unit than the rest of its statement."""

from itertools import groupby, pairwise
from math import log10
from statistics import median

from warehouse.checks.links import Report, Ruling, said_of
from wording import joined

# Revenue for the year to date cannot fall. Restatements on IDX have cut it to a twelfth.
MOST_FALL = 100


def _turnover(report: Report) -> float:
    """Against total assets, so that it is the same in any unit that the whole statement shares."""
    return log10((report.revenue or 0) / report.assets / report.years)


def _with_revenue(reports: list[Report]) -> list[Report]:
    return [report for report in reports if (report.revenue or 0) > 0]


def falls(reports: list[Report]) -> list[tuple[Report, Report]]:
    """Pairs of one year's reports that cannot both be right, since revenue falls and total assets do not."""
    years = groupby(_with_revenue(reports), key=lambda report: report.period_start)
    return [
        (earlier, later)
        for _, year in years
        for earlier, later in pairwise(year)
        if (earlier.revenue or 0) > MOST_FALL * (later.revenue or 0)
        and earlier.period_end < later.period_end
        and abs(log10(earlier.assets / later.assets)) < 1
    ]


def judge_revenue(reports: list[Report], rulings: dict[str, Ruling]) -> dict[str, Ruling]:
    """The rulings, with the odd revenue of each such pair set aside. The rest of its statement stands."""
    rulings = dict(rulings)
    for earlier, later in falls(reports):
        pair = (earlier, later)
        others = [_turnover(report) for report in _with_revenue(reports) if report not in pair]
        if others:
            culprits = [max(pair, key=lambda report: abs(_turnover(report) - median(others)))]
        else:
            culprits = [report for report in pair if report.years < 0.9]  # a year's is audited
        finding = said_of("link.revenue_falls", earlier, later, (earlier.revenue, later.revenue))
        for report in culprits:
            ruling = rulings.get(report.filing_id, Ruling())
            findings = joined(filter(None, [ruling.finding, finding]))
            rulings[report.filing_id] = ruling._replace(has_sound_revenue=False, finding=findings)
    return rulings
