"""Data quality: coverage, the newest statements against the same firms' last, and the checks' rulings."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from models.drift.finding import FEWEST_FIRMS, Finding, share_beyond_chance
from models.evaluation.outcomes import OLDEST_STATEMENT_DAYS
from wording import Message

# The lines that every format carries, so that a change of source loses none.
BALANCES = (
    "cash", "current_assets", "fixed_assets", "total_assets", "current_liabilities", "noncurrent_liabilities",
    "total_liabilities", "retained_earnings", "total_equity",
)  # fmt: skip
FLOWS = ("revenue", "cost_of_revenue", "finance_costs", "pretax_income", "net_income", "operating_cash_flow")
COLUMNS = (*BALANCES, *FLOWS, "period_months", "close", "idr_per_unit")  # beside those that outcomes need
LEAP = 100  # well short of the thousand of a unit error, which comes on top of the true change
USUAL_FAULTS = 0.01
MOST_FAULTS = 0.05
MOST_COVERAGE_LOST = 0.1
OVERDUE_AFTER_DAYS = 500  # even an annual report has a successor by then
MOST_OVERDUE = 0.5
QUARTER, YEAR = pd.DateOffset(months=3), pd.DateOffset(years=1)
EXAMPLES = 5


def quality(past: pd.DataFrame, filings: pd.DataFrame) -> list[Finding]:
    """`past` ends with the snapshot to judge.

    `filings` has the `ticker` and `published_on` of each, and whether it `is_repaired` or `is_quarantined`.
    """
    as_of = past["as_of"].max()
    firms = past[past["as_of"] == as_of]
    # The last three months, or further back until half the firms have filed.
    since = pd.Series([as_of - QUARTER, firms["published_on"].median()]).min()
    newest = filings[filings["published_on"] >= since]
    failed = (newest["is_repaired"] | newest["is_quarantined"]).set_axis(newest["ticker"])
    rulings = {"repaired": newest["is_repaired"].sum(), "quarantined": newest["is_quarantined"].sum()}
    return [
        *_coverage(past[past["as_of"] >= as_of - YEAR]),
        fault_share("filings", "repaired_or_quarantined", failed, since=since.date(), **rulings),
        *_lines(past, firms[firms["published_on"] >= since], since.date()),
    ]


def fault_share(subject: str, measure: str, is_faulty: pd.Series, **arguments: object) -> Finding:
    """`is_faulty` is indexed by the names to give as examples. `arguments` are for the measure's phrase."""
    count, faulty = len(is_faulty), sorted(set(is_faulty.index[is_faulty]))
    detail = Message(f"drift.faults.{measure}", faulty=is_faulty.sum(), total=count, **arguments)
    if faulty:
        detail = Message("drift.faults.examples", faults=detail, names=faulty[:EXAMPLES])
    if count < FEWEST_FIRMS:
        return Finding.unmeasured("quality", None, subject, measure, detail)
    share, most = float(is_faulty.mean()), max(MOST_FAULTS, share_beyond_chance(USUAL_FAULTS, count))
    return Finding("quality", None, subject, measure, share, most, share > most, detail)


def _coverage(last_year: pd.DataFrame) -> Iterator[Finding]:
    age = last_year["statement_age_days"].astype(float)
    is_recent = age <= OLDEST_STATEMENT_DAYS
    has = {
        "statements": is_recent,
        "prices": last_year["close"].notna(),
        "dollar_rate": ~is_recent | last_year["idr_per_unit"].notna(),
    }
    for subject, is_covered in has.items():
        shares = is_covered.groupby(last_year["as_of"]).mean()
        yield _covered(subject, shares, max(shares.max() - MOST_COVERAGE_LOST, 0.0))
    listed = last_year.groupby("as_of").size()
    yield _covered("firms", listed, (1 - MOST_COVERAGE_LOST) * listed.max())

    ages = age[last_year["as_of"] == last_year["as_of"].max()].dropna()
    share = float((ages > OVERDUE_AFTER_DAYS).mean()) if len(ages) else 1.0
    detail = Message("drift.coverage.overdue", share=share, days=OVERDUE_AFTER_DAYS)
    yield Finding("quality", None, "statements", "stale", share, MOST_OVERDUE, share > MOST_OVERDUE, detail)


def _covered(subject: str, by_date: pd.Series, least: float) -> Finding:
    now = by_date.iloc[-1]
    detail = Message(f"drift.coverage.{subject}", now=now, best=by_date.max())
    return Finding("quality", None, subject, "coverage", float(now), float(least), bool(now < least), detail)


def _lines(past: pd.DataFrame, newest: pd.DataFrame, since: date) -> Iterator[Finding]:
    """Each firm is its own reference, so neither season nor the mix of firms matters."""
    now = newest[~newest["is_financial"].astype(bool)].set_index("ticker")
    earlier = past[past["period_end"] < now["period_end"].reindex(past["ticker"]).to_numpy()]
    before = earlier.drop_duplicates("ticker", keep="last").set_index("ticker")
    now = now.loc[before.index]
    for line in (*BALANCES, *FLOWS):
        lost = now[line].isna()[before[line].notna()]
        yield fault_share(line, "missing", lost, since=since)
        growth = (_size(now, line) / _size(before, line)).dropna()
        leapt = np.log(growth).abs() > np.log(LEAP)
        yield fault_share(line, "leaps", leapt, since=since, times=LEAP)


def _size(statements: pd.DataFrame, line: str) -> pd.Series:
    """In rupiah, and by the month for a flow. Zero has no scale, so it counts as unknown."""
    months = statements["period_months"].astype(float) if line in FLOWS else 1
    size = statements[line].astype(float).abs() * statements["idr_per_unit"].astype(float) / months
    return size.where(size > 0)
