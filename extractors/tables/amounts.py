"""Amounts that carry their own unit, as Stockbit and the press write them: `(1,899 B)` or `Rp 2,1 T`."""

import re
from collections import defaultdict
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from extractors.tables.cells import NO_FIGURES
from extractors.tables.sheets import Sheet
from extractors.tables.table import Table
from extractors.tables.units import amount_columns
from extractors.typed import MAGNITUDES, conventions_shown, currency_of, number_readings
from wording import Message

Cell = tuple[str, int]  # by column and place

SUFFIX = re.compile(rf"(?<=[\d\s)])({'|'.join(MAGNITUDES)}|m)\.?(?: ?rupiah)?(?=\)?( ?(idr|usd))?$)", re.I)
MILLION, BILLION, TRILLION = 6, 9, 12
ENGLISH = {"b", "bn", "billion", "mn", "mio", "million", "thousand"}
INDONESIAN = {"miliar", "milyar", "juta", "jt", "ribu", "rb"}
BALANCE = ("total_assets", "total_liabilities", "total_equity")
BALANCE_TOLERANCE = Decimal("0.05")  # the press rounds to two figures
LEAST_BARE_SHARE = 1e-5


class Worded(NamedTuple):
    text: str
    word: str
    readings: dict[str, Decimal]  # by decimal mark


def write_out_amounts(sheet: Sheet) -> set[Cell]:
    """Rewrites each such cell in full units, and gives which they were."""
    cells: dict[Cell, Worded] = {}
    for line in amount_columns(sheet):
        if not " ".join(map(str, sheet.columns[line])).translate(NO_FIGURES):
            continue
        for place, cell in enumerate(sheet.columns[line]):
            found = isinstance(cell, str) and not cell[-1:].isdigit() and SUFFIX.search(cell.strip())
            if found and (readings := number_readings(SUFFIX.sub("", cell.strip()))):
                cells[line, place] = Worded(cell.strip(), found[1].lower(), readings)
    if not cells:
        return set()
    marks = conventions_shown(each.readings for each in cells.values())
    numbers = _numbers(sheet, cells, marks)
    powers = MAGNITUDES | {"m": _power_of_m(sheet, cells, numbers, marks)}
    columns = {line: list(sheet.columns[line]) for line, _ in cells}
    for (line, place), (text, word, _) in cells.items():
        columns[line][place] = f"{currency_of(text) or ''} {numbers[line, place].scaleb(powers[word]):.0f}"
    sheet.columns |= columns
    return set(cells)


def _numbers(sheet: Sheet, cells: dict[Cell, Worded], marks: set[str]) -> dict[Cell, Decimal]:
    """Other such cells settle 16,196. Else it is thousands if its word's language marks them so.

    Plain cells may have been typed beside pasted ones, so against that language they only raise a doubt.
    """
    plain = (cell for line in amount_columns(sheet) for cell in sheet.columns[line] if isinstance(cell, str))
    plain_marks = conventions_shown(map(number_readings, plain))
    numbers, assumed = {}, []
    for (line, place), (text, word, readings) in cells.items():
        values = set(readings.values())
        if len(values) > 1:
            own = "." if word in ENGLISH else "," if word in INDONESIAN else None
            is_thousands = own and readings[own] == max(values, key=abs)
            allowed = marks or (plain_marks | {own} if own and is_thousands else plain_marks)
            if len(allowed) != 1:
                cause = Message("tables.unclear_number", column=line, text=text, readings=sorted(values))
                raise sheet.refusal(place, cause)
            values = {readings[min(allowed)]}
            if not marks and not plain_marks:
                assumed.append(Message("tables.thousands_assumed", text=text))
        numbers[line, place] = values.pop()
    for doubt in assumed[:1]:
        sheet.warn(doubt)
    return numbers


def _power_of_m(
    sheet: Sheet, cells: dict[Cell, Worded], numbers: dict[Cell, Decimal], marks: set[str]
) -> int:
    """Million or miliar, if all the evidence points one way."""
    unclear = [cell for cell, each in cells.items() if each.word == "m"]
    if not unclear:
        return 0
    rows: dict[int, dict[str, str]] = defaultdict(dict)
    for (line, place), each in cells.items():
        rows[place][line] = each.word
    words = {each.word for each in cells.values()}
    shown = {power for power, own in ((MILLION, ENGLISH), (BILLION, INDONESIAN)) if words & own}
    is_indonesian = re.search("aset|aktiva", sheet.headings["total_assets"].spelling)
    for line, place in unclear:
        row = rows[place]
        # T is in both languages, but English has B between it and M.
        powers = {MAGNITUDES.get(word) for word in row.values()}
        is_below_t = TRILLION in powers and BILLION not in powers
        has_rp = cells[line, place].text.lower().lstrip("(-").startswith("rp")
        if (is_indonesian or has_rp) and "." not in marks and (is_below_t or "," in marks):
            shown.add(BILLION)
        if row.keys() >= set(BALANCE):
            amounts = [(numbers[part, place], row[part]) for part in BALANCE]
            fitting = {power for power in (MILLION, BILLION) if _balances(amounts, power)}
            shown |= fitting if len(fitting) == 1 else set()
    (line, place), text = unclear[0], cells[unclear[0]].text
    if len(shown) != 1:
        raise sheet.refusal(place, Message("tables.unclear_m", column=line, text=text))
    sheet.warn(Message("tables.m_is_million" if MILLION in shown else "tables.m_is_miliar", text=text))
    return shown.pop()


def _balances(amounts: list[tuple[Decimal, str]], power_of_m: int) -> bool:
    assets, liabilities, equity = (
        number.scaleb(MAGNITUDES.get(word, power_of_m)) for number, word in amounts
    )
    return abs(assets - liabilities - equity) <= BALANCE_TOLERANCE * abs(assets)


def refuse_bare_amounts(table: Table, worded: set[Cell]) -> None:
    """Beside `16,196 B`, a plain `900` has probably lost its unit."""
    largest: dict[int, float] = defaultdict(float)
    for line, place in worded:
        largest[place] = max(largest[place], abs(table.values[line][place]))
    usual = median(largest.values())
    for line in amount_columns(table.sheet):
        for place, amount in enumerate(table.values[line]):
            if (
                amount
                and (line, place) not in worded
                and abs(amount) < LEAST_BARE_SHARE * largest.get(place, usual)
            ):
                text = str(table.sheet.columns[line][place])
                raise table.sheet.refusal(place, Message("tables.bare_amount", column=line, text=text))
