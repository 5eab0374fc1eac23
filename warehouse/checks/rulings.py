"""Runs the checks across filings, once for each date on which a firm's evidence grew.

A repair that only a later filing justifies is thus never applied to an earlier as-of date.
"""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import Any

from duckdb import DuckDBPyConnection

from extractors.checks import ROUGH_IDR_PER_UNIT
from warehouse.checks.links import Report, Ruling, compare
from warehouse.checks.revenue import falls, judge_revenue
from warehouse.checks.scale import is_beyond_doubt, judge
from warehouse.frames import append, each_row

EVIDENCE = f"""
SELECT
    ticker, format = 'monthly-table', filing_id, published_on, period_start, period_end, currency,
    coalesce(known_industry = 'bank', false), is_structured,
    figures['total_assets'] AS assets,
    coalesce(figures['total_equity'], assets - figures['total_liabilities']),
    figures['retained_earnings'],
    figures['revenue'],
    coalesce(figures['net_income_parent'], figures['net_income']),
    prior_year_end,
    CASE WHEN comparatives['total_assets'] > 0 THEN comparatives['total_assets'] END,
    market_value,
    is_corroborated IS true,
    figures['eps'] * listed_shares,
    priced_on,
    late_market_value,
    is_unit_in_doubt
FROM derived.filings
LEFT JOIN derived.witnesses USING (filing_id)
LEFT JOIN derived.late_witnesses USING (filing_id)
WHERE len(faults) = 0 AND NOT is_superseded AND assets > 0 AND period_end > period_start
    AND currency IN {tuple(ROUGH_IDR_PER_UNIT)}
ORDER BY ticker, period_end, published_on, filing_id
"""


def _in_question(reports: list[Report]) -> list[Report]:
    """The reports that any ruling can rest on. For most firms there are none, which saves judging them day by day."""
    links, remarks = compare(reports)
    if falls(reports) or not is_beyond_doubt(reports, links):
        return reports
    restated = {report.prior_year_end for report in reports if report.filing_id in remarks}
    return [report for report in reports if report.filing_id in remarks or report.period_end in restated]


def _rulings_through_time(reports: list[Report]) -> Iterator[list[Any]]:
    standing: dict[str, tuple[date, Ruling]] = {}
    days = {day for report in _in_question(reports) for day in (report.published_on, report.priced_on) if day}
    for day in sorted(days):
        public = [report for report in reports if report.published_on <= day]
        rulings = judge_revenue(public, judge(public, day))
        for filing_id, (since, ruling) in list(standing.items()):
            if rulings.get(filing_id) != ruling:
                yield [filing_id, since, day, *ruling]
                del standing[filing_id]
        for filing_id, ruling in rulings.items():
            standing.setdefault(filing_id, (day, ruling))
    for filing_id, (since, ruling) in standing.items():
        yield [filing_id, since, None, *ruling]


def check_across_filings(db: DuckDBPyConnection) -> None:
    rows: list[list[Any]] = []
    for _, evidence in groupby(each_row(db, EVIDENCE), key=lambda row: row[0]):
        is_monthly = {Report(*row[2:]): row[1] for row in evidence}
        if filed := [report for report, monthly in is_monthly.items() if not monthly]:
            rows.extend(_rulings_through_time(filed))
        # Other filings are evidence on a row of the monthly table, but it is none on them.
        if monthly_ids := {report.filing_id for report, monthly in is_monthly.items() if monthly}:
            rows.extend(row for row in _rulings_through_time([*is_monthly]) if row[0] in monthly_ids)
    append(db, "derived.rulings", ["filing_id", "valid_from", "valid_until", *Ruling._fields], rows)
