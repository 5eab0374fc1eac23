"""Proves a table's rows by the totals that the statement prints."""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import permutations
from typing import NamedTuple

from extractors.brokers.codes import code_at_start, ends_a_name
from extractors.brokers.figures import MOST_FIGURES, SHARES_IN_A_LOT, Figures
from extractors.brokers.lines import GROUPED, Line, readings
from extractors.filing import UnreadableFile
from wording import Message

# Matched against a line's letters alone, since Stockbit prints T O T A L.
MARKET_VALUE = "marketvalue|mktvalue|nilaipasar|porto?foliovalue|nilaiporto?folio"
TOTAL = re.compile(
    rf"(sub|grand|page|stocks?|porto?folio)?(total|jumlah)|(stocks?)?({MARKET_VALUE})|.*(forward|pindahan|dipindahkan)"
)
PARTIAL = re.compile("^sub|page|halaman|forward|pindah")
NOT_THE_VALUE = re.compile(
    "cost|buy|beli|modal|perolehan|invest|gain|loss|laba|rugi|unreal|profit|lot|lembar|quantity|qty|stockvalue|items?$"
)
OTHER_MONEY = re.compile(
    r"\b(cash|kas|dana|tunai|rdn|saldo|balance|equity|ekuitas|assets?|aset|net|limit|funds?|bonds?|interest|dividend?)\b",
    re.I,
)
SUMMARY = re.compile(
    r"(?:^|total |stock |\d )(?:market value|nilai pasar|portfolio value|nilai portofolio)(?: saham)?"
    r"[ :=]*\(?(?:Rp\.?|IDR)?\)?[ :]*(\d[\d.,]*)",
    re.I,
)
LARGEST_ASIDE = 100  # a percentage, or a count of rows


class Proof(IntEnum):
    ROWS = 0  # alone
    SUBTOTALS = 1  # of every row that is there
    TOTAL = 2


class Row(NamedTuple):
    code: str
    kind: str  # share, warrant (or right), or other
    figures: Figures | None  # which only the other kinds may lack
    line: Line
    number: int | None


def is_total(line: Line, is_labelled: bool = False) -> bool:
    """Figures with no word beside them may be one too. TOTL's name begins with Total."""
    if not line.letters.removeprefix("rp").removeprefix("idr"):
        return not is_labelled and any(map(GROUPED.search, line.figures))
    code = code_at_start(line)
    is_name = (
        ends_a_name(line) or (code and code.text != "PAGE") or (not line.figures and len(line.letters) > 10)
    )
    return bool(TOTAL.match(line.letters)) and not is_name


def _groups(rows: Sequence[Row]) -> Iterator[list[Figures]]:
    for kinds in ({"share", "warrant", "other"}, {"share", "warrant"}, {"share"}):
        yield [row.figures for row in rows if row.figures and row.kind in kinds]


def _value(figures: Sequence[Figures]) -> float:
    return sum(each.value for each in figures)


def _paid(figures: Sequence[Figures]) -> float:
    return sum(each.paid or each.shares * (each.cost or 0) for each in figures)


def _is_sum(number: float, figures: Sequence[Figures], addends: Sequence[float] = ()) -> bool:
    rounding = 0.5 + sum(bool(each.price % 1) for each in figures)
    return any(abs(_value(figures) + addend - number) <= rounding for addend in (0, *addends))


def _stated_values(numbers: Sequence[float], figures: Sequence[Figures]) -> list[float]:
    """Those of a total's numbers that may be the market value. The cost or the gain may equal it by chance."""
    shares = sum(each.shares for each in figures)
    paid = _paid(figures)
    for cost, value, gain in permutations(numbers[:MOST_FIGURES], 3):
        is_unsigned_loss = abs(value - paid) <= len(figures) and _is_sum(cost, figures)
        if cost > LARGEST_ASIDE and abs(value - cost - gain) <= 1 and not is_unsigned_loss:
            return [value]
    left = [
        number for number in numbers if number > (LARGEST_ASIDE if figures else 0) or _is_sum(number, figures)
    ]
    for known in (shares, shares / SHARES_IN_A_LOT, paid, _value(figures) - paid if paid else 0):
        same = [number for number in left if known and abs(number - known) <= len(figures)]
        if same and not (_is_sum(same[0], figures) and (len(left) == 1 or known != paid)):
            left.remove(same[0])
    return left


def _proves(numbers: Sequence[float], rows: Sequence[Row], addends: Sequence[float]) -> bool:
    for group in _groups(rows):
        stated = _stated_values(numbers, group)
        if any(_is_sum(number, group, addends) and (number or not any(stated)) for number in stated):
            return True
    return False


def _mismatch(stated: Sequence[float], rows: Sequence[Row]) -> UnreadableFile:
    found = _value(next(_groups(rows)))
    nearest = min(stated, key=lambda number: abs(number - found))
    return UnreadableFile(Message("brokers.total_wrong", stated=nearest, found=found))


def proof_by_totals(lines: Sequence[Line], rows: Sequence[Row]) -> Proof:
    """A total that disagrees with its rows refuses the statement."""
    by_line = {row.line: row for row in rows}
    so_far: list[Row] = []
    since: list[Row] = []
    addends: list[float] = []  # cash or a bond, which a total may include
    is_proved, label = False, ""
    for line in lines:
        if row := by_line.get(line):
            so_far.append(row)
            since.append(row)
            addends += [] if row.figures else line.numbers
            is_proved, label = False, ""
            continue
        if not is_total(line):
            addends += line.numbers if OTHER_MONEY.search(line.text) else []
            continue
        label = line.letters if is_total(line, is_labelled=True) else label  # it may stand above its figures
        if is_proved or not line.numbers or (rows and not so_far):
            continue
        page = [row for row in so_far if row.line.page == line.page]
        is_partial = bool(PARTIAL.search(label))
        parts = [so_far, *([since] if since else []), *([page] if page and is_partial else [])]
        if any(_proves(line.numbers, part, addends) for part in parts):
            is_proved, since = not is_partial, []
            continue
        stated = min((_stated_values(line.numbers, group) for group in _groups(so_far)), key=len)
        is_beside_cost = any(_paid(group) in line.numbers for group in _groups(so_far) if _paid(group))
        is_of_another = NOT_THE_VALUE.search(label) or OTHER_MONEY.search(line.text)
        is_of_value = is_beside_cost or re.search(MARKET_VALUE, label) or not is_of_another
        if is_of_value and (stated or not any(line.numbers)):
            raise _mismatch(stated or line.numbers, so_far)
    return Proof.TOTAL if is_proved else Proof.SUBTOTALS if rows and not since else Proof.ROWS


def proved_by_summary(lines: Sequence[Line], rows: Sequence[Row], is_all: bool) -> bool:
    """By a market value outside the table. It may count other assets, unless these rows are all there is."""
    stated = [x for line in lines for text in SUMMARY.findall(line.text) for x in readings(text)[:1]]
    if any(_is_sum(number, group) for number in stated for group in _groups(rows)):
        return True
    if stated and is_all:
        raise _mismatch(stated, rows)
    return False
