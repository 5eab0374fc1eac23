"""Sets a row's figures under their columns, in the one way that makes quantity times close its value."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from math import log
from typing import NamedTuple

from extractors.brokers.headers import AMOUNTS, COUNTS, Columns
from extractors.brokers.lines import NIL, readings
from extractors.typed import sole

SHARES_IN_A_LOT = 100
FIGURES = (*COUNTS, *AMOUNTS, "gain")
IN_A_NAME = re.compile(r"\d{1,4}%?|\(\d{1,4}\)|-")
MOST_FIGURES = 20
FEES = 0.02  # which the average price may include, and the amount paid not

Placed = list[tuple[str, str]]  # columns, with their figures


class Figures(NamedTuple):
    shares: float
    price: float
    value: float
    cost: float | None
    paid: float | None
    is_cost_wrong: bool = False
    is_gain_wrong: bool = False
    filled: int = 0  # columns

    @property
    def rounding(self) -> float:
        """How far the value may be from the product. A fund's price is printed rounded; a share's is whole."""
        return 1 + 0.005 * self.shares if self.price % 1 else 0.005


def _placings(columns: Columns, figures: Sequence[str], blanks: int) -> Iterator[Placed]:
    """A name may hold numbers, an unknown column one figure or none, and a dash may belong to no column."""
    if not columns:
        if set(figures) <= {NIL}:
            yield []
        return
    column, rest = columns[0], columns[1:]
    if column in ("code", "name"):
        for taken in range(len(list(takewhile(IN_A_NAME.fullmatch, figures))) + 1):
            yield from _placings(rest, figures[taken:], blanks)
        return
    if figures:
        yield from ([(column, figures[0]), *placed] for placed in _placings(rest, figures[1:], blanks))
        if figures[0] == NIL:
            yield from _placings(columns, figures[1:], blanks)
    if column not in FIGURES:
        yield from _placings(rest, figures, blanks)
    elif blanks and column not in ("price", "value"):
        yield from _placings(rest, figures, blanks - 1)


def _counts(placed: Placed, size: int) -> list[float]:
    sizes = {"shares": 1, "count": size, "lots": SHARES_IN_A_LOT}
    found = [
        (name, readings(text)[0] * sizes[name]) for each in COUNTS for name, text in placed if name == each
    ]
    counts = [round(count, 4) for _, count in found]
    lots = next((count for name, count in found if name == "lots"), 0)
    if lots >= SHARES_IN_A_LOT and counts[0] < SHARES_IN_A_LOT:  # the odd shares that fill no lot
        counts.insert(0, lots // SHARES_IN_A_LOT * SHARES_IN_A_LOT + counts[0])
    return counts


def _cost(text: str | None, shares: float, paid: float | None, price: float) -> float | None:
    """An average may have three decimals, so it is read as whichever number is nearer to what was paid."""
    each = paid / shares if paid and shares else None
    costs = [cost for cost in readings(text or NIL) if cost > 0]
    near = each if each and each > 0 else price
    if not costs:
        return each
    return min(costs, key=lambda cost: abs(log(cost / near))) if near else costs[0]


def _proved(columns: Columns, placed: Placed, size: int) -> Figures | None:
    texts = dict(placed)
    number = {name: readings(text)[0] for name, text in placed}
    price, value, paid = number["price"], number["value"], number.get("paid")
    # Quantity times average is the amount paid, so that pair must not slide under the other's columns.
    for one, other in (("cost", "paid"), ("paid", "cost")):
        if one in columns and one not in number and number.get(other):
            return None
    for shares in _counts(placed, size) if price >= 0 else []:
        cost = _cost(texts.get("cost"), shares, paid, price)
        found = Figures(shares, price, value, cost, paid, filled=len(placed))
        if shares >= 0 and not shares % 1 and abs(shares * price - value) <= found.rounding:
            if cost and shares and paid is not None and abs(paid / shares - cost) > 1 + FEES * cost:
                found = found._replace(cost=None, is_cost_wrong=True)
            if paid is not None and "gain" in number:
                found = found._replace(is_gain_wrong=abs(abs(value - paid) - abs(number["gain"])) > 2)
            return found
    return None


def _fits(columns: Columns, figures: Sequence[str], size: int) -> set[Figures]:
    blanks = max(sum(column in FIGURES for column in columns) - len(figures), 0)
    return {found for each in _placings(columns, figures, blanks) if (found := _proved(columns, each, size))}


def proved_figures(columns: Columns, figures: Sequence[str], size: int) -> Figures | None:
    """`size` is the shares in one of a column that may count lots."""
    if len(figures) > MOST_FIGURES:
        return None
    found = _fits(("name", *columns), figures, size)
    if not any(each.value and not each.is_cost_wrong for each in found) and IN_A_NAME.fullmatch(figures[0]):
        # A blank cell may hide behind a number in the name, but noughts alone would prove anything.
        moved = _fits(columns, figures[1:], size)
        found |= {x for x in moved if (found or x.value) and not (x.is_cost_wrong or x.is_gain_wrong)}

    def merit(each: Figures) -> tuple[int, ...]:
        return (
            not each.is_cost_wrong,
            not each.is_gain_wrong,
            bool(each.value),
            bool(each.shares),
            each.filled,
        )

    found = {each for each in found if merit(each) == max(map(merit, found))}
    agreed = sole(each[:3] for each in found)
    return sole(found) or (Figures(*agreed, None, None) if agreed else None)
