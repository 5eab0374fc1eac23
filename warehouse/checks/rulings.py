"""Runs the checks across filings, once for each date on which a firm's evidence grew.

A repair that only a later filing justifies is thus never applied to an earlier as-of date.
"""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import Any

from duckdb import DuckDBPyConnection

from extractors.checks import ROUGH_IDR_PER_UNIT
from warehouse.checks.scale import Report, Ruling, is_beyond_doubt, judge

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


def _rulings_through_time(reports: list[Report]) -> Iterator[list[Any]]:
    standing: dict[str, tuple[date, Ruling]] = {}
    for day in sorted({report.published_on for report in reports}):
        rulings = judge([report for report in reports if report.published_on <= day])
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
    for _, evidence in groupby(db.execute(EVIDENCE).fetchall(), key=lambda row: row[0]):
        reports = [Report(*row[1:]) for row in evidence]
        if not is_beyond_doubt(reports):
            rows.extend(_rulings_through_time(reports))
    if rows:
        from warehouse.load import append

        append(db, "derived.rulings", ["filing_id", "valid_from", "valid_until", *Ruling._fields], rows)
