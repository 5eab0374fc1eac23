"""Finds what a return must allow for: IDX's ex-dates, else a price site's, else what the listed shares show.

Unlike a holding's actions, each is judged on its own day, since the models read the returns.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from math import log
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from extractors.idx.calendar import COUNTED_LATE
from warehouse.actions import BUYBACK, PLACEMENT, free_ratio
from warehouse.frames import append

CLOSE_FIT = log(1.2)

# A site's split counts only across a gap, since IDX's own days would show it.
TOLD = f"""
SELECT ticker, date, date, factor, true, date, NULL FROM derived.moves WHERE factor != 1
UNION ALL
SELECT splits.ticker, gap.date, gap.date, ratio, true, gap.date, min(own.date)
FROM derived.splits
JOIN derived.moves AS gap
    ON gap.ticker = splits.ticker AND gap.earlier_date < splits.date AND splits.date <= gap.date AND gap.factor IS NULL
LEFT JOIN (FROM derived.moves WHERE factor != 1) AS own
    ON own.ticker = splits.ticker AND abs(own.date - splits.date) <= {COUNTED_LATE.days}
    AND abs(ln(own.factor / ratio)) < abs(ln(ratio)) / 2
GROUP BY splits.ticker, splits.date, gap.date, ratio
"""
MARKED = "SELECT ticker, date, date, fall, false, date FROM derived.unseen_rights"
# With each, the gaps in which its ex-date may lie. An ex-date would have changed the close.
LEAPS = f"""
WITH leaps AS (
    SELECT ticker, lag(date) OVER by_date AS before, date AS after,
        listed_shares / lag(listed_shares) OVER by_date AS ratio
    FROM derived.prices
    WHERE counted_on = date
    WINDOW by_date AS (PARTITION BY ticker ORDER BY date)
    QUALIFY ln(ratio) NOT BETWEEN {BUYBACK} AND {log(PLACEMENT)}
)
SELECT
    leaps.ticker, before, after, ratio,
    list((date, ln(earlier_close / close), date - earlier_date) ORDER BY date) FILTER (date IS NOT NULL)
FROM leaps
LEFT JOIN (FROM derived.moves WHERE factor IS NULL AND close != earlier_close) AS gaps
    ON gaps.ticker = leaps.ticker AND date > before - {COUNTED_LATE.days} AND date <= after
GROUP BY leaps.ticker, before, after, ratio
ORDER BY leaps.ticker, after
"""


class Adjustment(NamedTuple):
    ticker: str
    first_day: date
    last_day: date
    factor: float
    is_known: bool
    known_on: date
    replaced_on: date | None = None


class _Gap(NamedTuple):
    day: date
    fall: float  # in logs
    days: int


class _Leap(NamedTuple):
    """Of the listed shares, from one count to the next."""

    before: date
    after: date
    ratio: float
    gaps: list[_Gap]


def find_adjustments(db: DuckDBPyConnection) -> None:
    told, leaps = defaultdict(list), defaultdict(list)
    for row in db.execute(TOLD).fetchall():
        told[row[0]].append(Adjustment(*row))
    for ticker, before, after, ratio, gaps in db.execute(LEAPS).fetchall():
        leaps[ticker].append(_Leap(before, after, ratio, [_Gap(*each) for each in gaps or ()]))
    found = [each for ticker in leaps for each in _counted(ticker, leaps[ticker], told[ticker])]
    found += [each for of_ticker in told.values() for each in of_ticker]
    found += [Adjustment(*row) for row in db.execute(MARKED).fetchall()]
    append(db, "derived.adjustments", Adjustment._fields, sorted(found, key=lambda each: each[:6]))


def _counted(ticker: str, leaps: list[_Leap], told: list[Adjustment]) -> Iterator[Adjustment]:
    """What only the count shows. A leap that follows a known ex-date is that action's, and adds nothing."""
    unspent, spent_days = list(told), set()
    for before, after, ratio, gaps in leaps:
        change = log(ratio)
        earlier = [
            each
            for each in unspent
            if before - COUNTED_LATE < each.known_on <= after
            and (each.replaced_on or date.max) > after
            and log(each.factor) / change > 0
        ]
        if same := next((each for each in earlier if 0.9 < log(each.factor) / change < 1.1), None):
            unspent.remove(same)
            spent_days.add(same.last_day)
            continue
        taken = spent_days | {each.last_day for each in earlier}
        gap = min(
            (each for each in gaps if each.day not in taken),
            key=lambda each: abs(each.fall - change),
            default=None,
        )
        factor = gap and free_ratio(ratio, gap.fall, gap.days)
        if gap and factor and not earlier and _is_plain(gap, before, factor):
            spent_days.add(gap.day)
            yield Adjustment(ticker, gap.day, gap.day, factor, True, after)
        # After a known ex-date, only a price that fits a split as well puts it in doubt.
        elif gaps and (factor or not earlier):
            yield Adjustment(ticker, gaps[0].day, gaps[-1].day, ratio, False, after)


def _is_plain(gap: _Gap, counted_before: date, factor: float) -> bool:
    """A split is counted at once. Rights can pass for bonus shares, so the price must fit those closely."""
    is_split = gap.day > counted_before and not 0.5 < factor < 2
    return is_split or abs(gap.fall - log(factor)) < min(CLOSE_FIT, abs(log(factor)) / 4)
