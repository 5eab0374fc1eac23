"""Proves a statement by its own arithmetic: finds which rows are the sums of which others.

Rows are taken from the top and kept on a stack. A row that equals the sum of the last few replaces
them, so that the statement becomes a tree. An amount is proved when it takes part in a sum that holds.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, product, takewhile
from math import log10
from typing import NamedTuple

from extractors.pdf.labels.patterns import TOTALS, says_total
from extractors.pdf.layout.rows import COLUMNS, CURRENT, PRIOR, Row
from extractors.pdf.pages.words import letters

MOST_PARTS = 120
MOST_BROKEN_DOWN = 14
MOST_SIGNS_TRIED = 5  # parts, beyond which some choice of signs would fit by chance
DIGITS_BEYOND_CHANCE = 4  # that must agree before a row that does not call itself a total is taken for one

_EXPENSE = re.compile(
    "(?:jumlah|total)?(?:beban|biaya|hargapokok|dikurangi|less|costs?of)|.*(?:expenses?|costs?)$"
)
_DEDUCTED = re.compile(
    "dikurangi|less|.*(?:treasur|diperolehkembali|dibelikembali)|akumulasipenyusutan|accumulateddepreciation"
)
_RESULT = re.compile("laba|rugi|profit|loss|.*(?:neto|bersih|net$)|net|.*(?:pajak|tax)|.*(?:pindah|forward)")


@dataclass(eq=False)
class Node:
    """A row and its place in the statement's arithmetic."""

    row: Row
    meaning: str | None
    label: str
    values: list[float | None] = field(init=False)
    parts: list["Node"] = field(default_factory=list)
    adds_up: set[int] = field(default_factory=set)  # the columns in which the parts give its value
    confirmed: set[int] = field(default_factory=set)  # the columns in which it is part of a sum that holds
    parent: "Node | None" = None
    sign: int = 1  # with which it enters its parent
    is_orphan: bool = False  # it stands above a total that could not be proved

    def __post_init__(self) -> None:
        self.values = [readings[0] if readings else None for readings in self.row.readings]

    @property
    def amount(self) -> float:
        return self.values[CURRENT] or 0

    @property
    def claims_total(self) -> bool:
        return self.meaning in TOTALS or says_total(self.label)

    @cached_property
    def is_deduction(self) -> bool:
        """Whether it may be subtracted though it has no brackets, as "Less: treasury shares" is."""
        label = self.row.labels[0]
        is_marked = "-/-" in "".join([*label.under[-1:], label.whole]).replace(" ", "")
        return not any((value or 0) < 0 for value in self.values) and (
            is_marked or bool(_DEDUCTED.match(letters(self.label)))
        )

    def says(self, words: str, but_not: str = "") -> bool:
        text = letters(self.label)
        return bool(re.search(words, text)) and not (but_not and re.search(but_not, text))

    def ancestors(self) -> Iterator["Node"]:
        node = self.parent
        while node:
            yield node
            node = node.parent

    def includes(self, others: Iterable["Node"]) -> bool:
        """Whether any of them is among its parts, or among theirs."""
        return any(self in other.ancestors() for other in others)

    def first_leaf(self) -> "Node":
        return self.parts[0].first_leaf() if self.parts else self


class Fit(NamedTuple):
    """How a sum holds in one column."""

    digits: float  # how many agree, which measures how unlikely chance is
    corrections: tuple[tuple[Node, float], ...]  # other readings of scanned cells that it needs


class Sum(NamedTuple):
    parts: list[Node]
    signs: tuple[int, ...]
    fits: dict[int, Fit]

    @property
    def digits(self) -> float:
        return sum(fit.digits for fit in self.fits.values())


def prove(nodes: list[Node], signs_vary: bool) -> None:
    """Links nodes into trees. `signs_vary` where expenses may be printed without brackets."""
    stack: list[Node] = []
    for node in _without_breakdowns(nodes, signs_vary):
        found = None if node.parts else _best_sum(node, stack, signs_vary)
        if not found and any(other.is_orphan for other in stack):
            found = _best_sum(node, [other for other in stack if not other.is_orphan], signs_vary)
        if found:
            del stack[stack.index(found.parts[0]) :]
            _link(node, found)
        elif node.claims_total and not node.parts:
            for other in takewhile(lambda other: not other.claims_total, reversed(stack)):
                other.is_orphan = True
        stack.append(node)


def confirm(total: Node, parts: list[Node]) -> bool:
    """Tests a sum that the layout does not show, and counts it as proof where it holds."""
    fits = _fits(total, parts, (1,) * len(parts))
    _accept(total, parts, fits)
    return CURRENT in fits


def _link(total: Node, found: Sum) -> None:
    total.parts, total.adds_up = found.parts, set(found.fits)
    for part, sign in zip(found.parts, found.signs, strict=True):
        part.parent, part.sign = total, sign
    _accept(total, found.parts, found.fits)


def _accept(total: Node, parts: list[Node], fits: dict[int, Fit]) -> None:
    for column, fit in fits.items():
        for node, value in fit.corrections:
            node.values[column] = value
        for node in (total, *parts):
            node.confirmed.add(column)


def _without_breakdowns(nodes: list[Node], signs_vary: bool) -> list[Node]:
    """The rows, without the indented ones that only break down the row above them."""
    kept: list[Node] = []
    for whole in reversed(nodes):  # the innermost first
        deeper = _indented_under(whole, kept)
        sums = (_breakdown(whole, deeper[:count], signs_vary) for count in range(len(deeper), 1, -1))
        if best := max(filter(None, sums), key=lambda found: len(found.fits), default=None):
            _link(whole, best)
            del kept[: len(best.parts)]
        kept.insert(0, whole)
    return kept


def _indented_under(whole: Node, below: list[Node]) -> list[Node]:
    label = whole.row.labels[0]
    rows = below[:MOST_BROKEN_DOWN] if label.text and any(whole.values) else []
    return list(
        takewhile(lambda part: not part.claims_total and part.row.labels[0].indent >= label.indent + 3, rows)
    )


def _breakdown(whole: Node, parts: list[Node], signs_vary: bool) -> Sum | None:
    if parts[-1].row.labels[0].under != parts[0].row.labels[0].under and not any(parts[-1].values):
        return None  # a nil row under the next heading
    tried = [(1,) * len(parts), tuple(-1 if part.is_deduction else 1 for part in parts)]
    if signs_vary and len(parts) == 2:
        tried.append((1, -1))  # tax, less a deferred benefit
    for signs in dict.fromkeys(tried):
        found = Sum(parts, signs, _fits(whole, parts, signs))
        # A form prints its nil rows, so that one part may be all of the whole.
        holds_throughout = all(column in found.fits for column in COLUMNS if whole.values[column] is not None)
        if holds_throughout or _is_convincing(whole, found):
            return found
    return None


def _best_sum(node: Node, stack: list[Node], signs_vary: bool) -> Sum | None:
    sums = [
        found
        for count in range(1, min(len(stack), MOST_PARTS) + 1)
        if (found := _sum_of(node, stack[-count:], signs_vary))
    ]
    if not sums:
        return None
    best = max(sums, key=lambda found: (found.digits, -found.signs.count(-1), -len(found.parts)))
    for longer in sums[sums.index(best) + 1 :]:  # nil rows at the top of a section belong to it
        first = longer.parts[0]
        if len(longer.parts) == len(best.parts) + 1 and not any(first.values) and not first.claims_total:
            best = longer
    return best


def _sum_of(node: Node, parts: list[Node], signs_vary: bool) -> Sum | None:
    tried = [(1,) * len(parts)]
    if signs_vary:
        tried.append(tuple(-1 if part.amount >= 0 and is_expense(part) else 1 for part in parts))
        if len(parts) <= MOST_SIGNS_TRIED:
            tried += [(1, *signs) for signs in product((1, -1), repeat=len(parts) - 1)]
    elif any(part.is_deduction for part in parts[1:]):
        tried.append(tuple(-1 if part.is_deduction else 1 for part in parts))
    sums = [Sum(parts, signs, _fits(node, parts, signs)) for signs in dict.fromkeys(tried)]
    convincing = [found for found in sums if _is_convincing(node, found)]
    return max(convincing, key=lambda found: len(found.fits), default=None)


def is_expense(node: Node) -> bool:
    return any(_EXPENSE.match(letters(text)) for text in (node.label, node.row.labels[-1].text))


def _is_convincing(node: Node, found: Sum) -> bool:
    if not found.fits:
        return False
    is_current_nil = node.values[CURRENT] is None and not any(part.amount for part in found.parts)
    holds_now = CURRENT in found.fits or is_current_nil
    holds_throughout = holds_now and (PRIOR in found.fits or node.values[PRIOR] is None)
    if node.claims_total or not node.label:
        return holds_throughout or found.digits >= DIGITS_BEYOND_CHANCE - 1
    is_repetition = sum(any(part.values) for part in found.parts) < 2
    if is_repetition and not _RESULT.match(letters(node.label)):
        return False
    return found.digits >= DIGITS_BEYOND_CHANCE + (0 if holds_throughout else 1) + 0.3 * found.signs.count(-1)


def _fits(total: Node, parts: list[Node], signs: tuple[int, ...]) -> dict[int, Fit]:
    return {column: fit for column in COLUMNS if (fit := _fit(total, parts, signs, column))}


def _fit(total: Node, parts: list[Node], signs: tuple[int, ...], column: int) -> Fit | None:
    value = total.values[column]
    if value is None:
        return None
    terms = [(total, -1), *zip(parts, signs, strict=True)]
    gap = sum(sign * (node.values[column] or 0) for node, sign in terms)
    size = max(abs(value), 1)
    if abs(gap) > 1e-6 and (corrections := _corrections(terms, column, gap)):
        return Fit(log10(size) - len(corrections), corrections)
    # Each part may have been rounded by itself, but rounding must not explain away a small amount.
    tolerance = min(1 + len(parts) // 2, 1 + size / 500) if size >= 50 else 1e-6
    return Fit(log10(size / (1 + 2 * abs(gap))), ()) if abs(gap) <= tolerance else None


def _corrections(terms: list[tuple[Node, int]], column: int, gap: float) -> tuple[tuple[Node, float], ...]:
    """Other readings of one or two cells that close the gap exactly, if no others do."""
    options = [
        (node, reading, sign * (reading - (node.values[column] or 0)))
        for node, sign in terms
        if len(node.row.readings[column]) > 1 and column not in node.confirmed
        for reading in node.row.readings[column][1:4]
    ][:40]
    for count in (1, 2):
        closing = [
            chosen
            for chosen in combinations(options, count)
            if sum(change for *_, change in chosen) == -gap and len({node for node, *_ in chosen}) == count
        ]
        if closing:
            return tuple((node, reading) for node, reading, _ in closing[0]) if len(closing) == 1 else ()
    return ()
