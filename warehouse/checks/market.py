"""Checks closes, share counts and dollar rates against their neighbours, other sources and IDX's limits."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import groupby
from math import log, prod, sqrt
from operator import itemgetter
from typing import Any

from duckdb import DuckDBPyConnection

from extractors.rules import has_price_floor
from warehouse.checks.series import UNIT, Doubt, Grounds, Reading, Series, against, distance
from warehouse.frames import append, each_row
from wording import Message

VENDOR = 1  # its rank, as `origin_rank` gives it
PENNY = 50  # below this price, a rupiah is a large move
WIDEST_LIMIT = 0.35
TENFOLD = 8  # a zero too many or too few, give or take a month's move
SPLIT_LIKE = 1.8
RECENT_DAYS = 100
PLAUSIBLE_RATES = (2_000, 50_000)

# Only shares that could fail a check are followed row by row. Every check below must lie within this net.
SUSPECTS = f"""
WITH closes AS (
    SELECT
        ticker, origin, close, previous_close, date,
        lag(close) OVER by_date AS earlier,
        lag(date) OVER by_date AS earlier_date,
        abs(ln(close / earlier)) AS move,
        greatest(weekday_number(date) - weekday_number(earlier_date), 1) AS days,
        abs(close / previous_close - 1) > day_limit(previous_close) AS is_past_limit
    FROM believed_prices()
    WHERE close > 0
    WINDOW by_date AS (PARTITION BY ticker ORDER BY date, origin_rank(origin) DESC)
)
SELECT ticker FROM closes GROUP BY ticker
HAVING bool_or(close < {PENNY} AND close != round(close) OR is_past_limit OR date = earlier_date AND move > 0)
    OR bool_or(previous_close IS NULL AND move > days * 0.18 OR move > ln({TENFOLD}))
    OR bool_or(origin = 'vendor') AND max(move) > ln({SPLIT_LIKE})
UNION
SELECT ticker FROM believed_prices()
WHERE listed_shares > 0 AND ticker IN (
    SELECT ticker FROM believed_prices() GROUP BY ticker HAVING min(listed_shares) < max(listed_shares)
)
WINDOW by_date AS (PARTITION BY ticker ORDER BY date)
QUALIFY listed_shares / lag(listed_shares) OVER by_date NOT BETWEEN 0.5 AND {TENFOLD}
    OR date = lag(date) OVER by_date AND listed_shares != lag(listed_shares) OVER by_date
"""
QUOTES = f"""
SELECT
    ticker, date, weekday_number(date), source, origin_rank(origin) AS rank,
    CASE WHEN close > 0 THEN close END AS price, day_limit(price), CASE WHEN listed_shares > 0 THEN listed_shares END,
    CASE WHEN previous_close > 0 THEN abs(close / previous_close - 1) / day_limit(previous_close) END
FROM believed_prices() JOIN derived.sources USING (source)
WHERE ticker IN ({SUSPECTS})
ORDER BY ticker, date, rank DESC, precedence DESC
"""
RATES = """
SELECT date, weekday_number(date), source, 0, idr_per_usd
FROM store.usd_idr JOIN derived.sources USING (source)
WHERE idr_per_usd > 0
ORDER BY date, precedence DESC
"""


def _is_within_limit(close: Reading) -> bool:
    return close.move is not None and close.move <= 1.001


def _close_fault(close: Reading) -> str | None:
    if close.value < PENNY and close.value % 1:
        return Message("market_doubt.fraction")
    if close.move is not None and close.move > 2.001:  # a first day of trading has had twice the limit
        return Message("market_doubt.past_own_limit")
    return None


def _move_doubt(last: Reading, close: Reading, ratio: float) -> Doubt | None:
    days = max(close.weekday - last.weekday, 1)
    limit = last.limit if days == 1 else max(last.limit, WIDEST_LIMIT)
    if _is_within_limit(close):
        is_possible = abs(log(ratio)) < UNIT or days > 20
    else:
        days = min(days, 100)
        is_possible = max(1 - limit, 0) ** days * 0.999 <= ratio <= (1 + limit) ** days * 1.001
    if not is_possible:
        return against(last, Grounds.DISCONTINUOUS, "past_limit")
    if abs(log(ratio)) > UNIT:
        return against(last, Grounds.UNLIKELY, "other_unit")
    if _is_within_limit(close):
        return None
    is_joined = VENDOR in (last.rank, close.rank) and last.source != close.source
    may_hide_split = is_joined and abs(log(ratio)) > log(SPLIT_LIKE)
    if (close.day - last.day).days > RECENT_DAYS:
        return against(last, Grounds.DISCONTINUOUS, "split_between") if may_hide_split else None
    # Shares have lost over nine tenths in a month, so of such falls only those near a tenth are doubted.
    is_penny = last.value < (PENNY if has_price_floor(close.day) else 2 * PENNY)
    may_collapse = is_penny and days >= 15
    if ratio > TENFOLD or (not may_collapse and (TENFOLD < 1 / ratio < 12 or 1 / ratio > 30)):
        return against(last, Grounds.UNLIKELY, "slip")
    if may_hide_split:
        return against(last, Grounds.OTHER_BASIS, "adjusted")
    return None


def _close_doubt(splits: list[tuple[date, float]], last: Reading, close: Reading) -> Doubt | None:
    ratio = close.value / last.value
    doubt = _move_doubt(last, close, ratio)
    if doubt and (split := prod(each for day, each in splits if last.day < day <= close.day)) != 1:
        doubt = doubt if _move_doubt(last, close, ratio * split) else None
    if doubt and last.shares and close.shares:  # a split explains it, if the firm's value moved as it may
        return doubt if _move_doubt(last, close, ratio * close.shares / last.shares) else None
    return doubt


def _count_doubt(closes: list[Reading], last: Reading, count: Reading) -> Doubt | None:
    """New issues have multiplied a count by over a hundred, but never by just a power of ten."""
    change = log(count.value / last.value)
    digits = change / log(10)
    is_power_of_ten = round(digits) != 0 and abs(digits - round(digits)) < 0.001
    if not is_power_of_ten and log(0.5) <= change < log(300):
        return None
    # The price of a split may move a month or two before its shares are counted.
    end = bisect_left(closes, count.day.toordinal() + 1, key=lambda close: close.day.toordinal())
    start = bisect_left(closes, last.day.toordinal() - 45, key=lambda close: close.day.toordinal())
    recent = closes[start:end]
    if any(log(close.value / recent[-1].value) / change > 0.3 for close in recent):
        return None
    return against(last, Grounds.UNLIKELY, "no_split")


def _rate_fault(rate: Reading) -> str | None:
    lowest, highest = PLAUSIBLE_RATES
    is_plausible = lowest <= rate.value <= highest
    return None if is_plausible else Message("market_doubt.implausible_rate", lowest=lowest, highest=highest)


def _rate_doubt(last: Reading, rate: Reading) -> Doubt | None:
    if distance(last, rate) <= 0.05 + 0.025 * sqrt((rate.day - last.day).days):
        return None
    return against(last, Grounds.UNLIKELY, "rate_leaps")


def _rulings(kind: str, ticker: str | None, series: Series) -> Iterator[tuple[Any, ...]]:
    return ((kind, ticker, each.day, each.source, each.value, reason) for each, reason in series.set_aside)


def check_market(db: DuckDBPyConnection) -> None:
    rates = [Reading(*row) for row in db.execute(RATES).fetchall()]
    rulings = list(_rulings("idr_per_usd", None, Series(_rate_fault, _rate_doubt).follow(rates)))
    breaks = []
    splits = dict(
        db.execute("SELECT ticker, list((date, ratio)) FROM derived.splits GROUP BY ticker").fetchall()
    )
    for ticker, rows in groupby(each_row(db, QUOTES), key=itemgetter(0)):
        quotes = [Reading(*row[1:]) for row in rows]
        doubt = partial(_close_doubt, splits.get(ticker, []))
        closes = Series(_close_fault, doubt).follow(each for each in quotes if each.value)
        counted = [Reading(*each[:4], each.shares) for each in quotes if each.shares]
        counts = Series(lambda _: None, partial(_count_doubt, closes.sound)).follow(counted)
        rulings += [*_rulings("close", ticker, closes), *_rulings("listed_shares", ticker, counts)]
        breaks += [(ticker, day) for day in closes.breaks]
    append(db, "derived.market_rulings", ["kind", "ticker", "date", "source", "value", "reason"], rulings)
    append(db, "derived.price_breaks", ["ticker", "date"], breaks)
