"""Runs the checks across filings, once for each date on which a firm's evidence grew.

A repair that only a later filing justifies is thus never applied to an earlier as-of date.
"""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import Any

from duckdb import DuckDBPyConnection

from extractors.checks import ROUGH_IDR_PER_UNIT
from warehouse.checks.scale import Report, Verdict, is_beyond_doubt, judge

EVIDENCE = f"""
SELECT
    filings.ticker, filing_id, published_on, period_end, currency, coalesce(industry = 'bank', false), is_structured,
    rupiah_per(currency, {ROUGH_IDR_PER_UNIT["USD"]})::DOUBLE AS rate,
    figures['total_assets'] AS assets,
    figures['retained_earnings'],
    prior_year_end,
    CASE WHEN comparatives['total_assets'] > 0 THEN comparatives['total_assets'] END,
    CASE WHEN prices.date > published_on - 365 THEN close * listed_shares END,
    CASE WHEN prices.date > published_on - 365 THEN figures['eps'] * listed_shares END,
    coalesce(figures['net_income_parent'], figures['net_income'])
FROM derived.filings
ASOF LEFT JOIN derived.prices ON prices.ticker = filings.ticker AND prices.date <= published_on
WHERE len(faults) = 0 AND NOT is_superseded AND assets > 0 AND rate IS NOT NULL
ORDER BY filings.ticker
"""


def _verdicts_through_time(reports: list[Report]) -> Iterator[list[Any]]:
    standing: dict[str, tuple[date, Verdict]] = {}
    for day in sorted({report.published_on for report in reports}):
        verdicts = judge([report for report in reports if report.published_on <= day])
        for filing_id, (since, verdict) in list(standing.items()):
            if verdicts.get(filing_id) != verdict:
                yield [filing_id, since, day, *verdict]
                del standing[filing_id]
        for filing_id, verdict in verdicts.items():
            standing.setdefault(filing_id, (day, verdict))
    for filing_id, (since, verdict) in standing.items():
        yield [filing_id, since, None, *verdict]


def check_across_filings(db: DuckDBPyConnection) -> None:
    rows: list[list[Any]] = []
    for _, evidence in groupby(db.execute(EVIDENCE).fetchall(), key=lambda row: row[0]):
        reports = [Report(*row[1:]) for row in evidence]
        if not is_beyond_doubt(reports):
            rows.extend(_verdicts_through_time(reports))
    if rows:
        from warehouse.load import append

        append(db, "derived.verdicts", ["filing_id", "valid_from", "valid_until", *Verdict._fields], rows)
