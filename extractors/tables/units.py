"""The unit of a table's amounts, which its title, its header, a row or a column may give."""

import re
from collections.abc import Collection
from decimal import Decimal
from statistics import median
from typing import Any

from extractors.checks import ROUGH_IDR_PER_UNIT, UNIT_IN_DOUBT
from extractors.filing import STANDARD_LINES, Filing
from extractors.tables.cells import is_missing, text_of
from extractors.tables.layouts import POWERS, UNCLEAR_POWER, Heading, unit_heading
from extractors.tables.sheets import Sheet
from extractors.tables.table import Table
from extractors.tables.texts import STATED_UNIT
from wording import Message

AMOUNTS = [*(line for line in STANDARD_LINES if line != "eps"), "ebit", "working_capital", "market_value"]
IN_FULL = re.compile(
    r"\W*((satuan|rupiah|rp|nilai) )?(penuh|full( amounts?| units?)?|ones|units?|1)\W*", re.I
)
POWER_OF_A_THOUSAND = re.compile(r"1(?:[.,]?000)+")
SAID_IN_FULL = re.compile(
    r"\b(satuan|rupiah|rp|nilai|angka|dolar) penuh\b|\bfull (amount|unit|rupiah|dollar)", re.I
)
# Total assets in rupiah. On IDX 1 statement in 500 is smaller than the first, and half are over Rp 2 trillion.
SMALLEST_USUAL, SMALLEST_USUAL_MEDIAN, SURELY_IN_FULL = 1e10, 3e10, 1e12
FEWEST_UNITS_IN_ASSETS = 20  # with fewer, rounding would excuse any slip


def amount_columns(sheet: Sheet) -> list[str]:
    return [line for line in AMOUNTS if line in sheet.columns and line in sheet.layout.columns]


def _of_statements(sheet: Sheet) -> list[str]:
    """A market value need not share their unit or their currency."""
    return [line for line in amount_columns(sheet) if line != "market_value"]


def _unit_in(cell: Any) -> Heading | None:
    text = text_of(cell)
    if isinstance(cell, str) and not re.fullmatch(r"[\d.,]*", text) and not is_missing(text):
        return unit_heading("Rp" if IN_FULL.fullmatch(text) else text.strip("()[]"))
    return None


def take_rows_of_units(sheet: Sheet) -> None:
    """Moves them into the header. One among the rows may be for those below it alone, so it must add nothing."""
    lines, last = amount_columns(sheet), len(sheet.row_numbers) - 1
    is_data = []
    for place, cells in enumerate(zip(*(sheet.columns[line] for line in lines), strict=True)):
        if any(map(str.isdecimal, map(str, cells))):  # as in nearly every row
            is_data.append(True)
            continue
        filled = {line: cell for line, cell in zip(lines, cells, strict=True) if not is_missing(cell)}
        if not filled:  # dashes alone say that no column has a unit
            is_data.append(not all(is_missing(column[place]) for column in sheet.columns.values()))
            continue
        is_data.append(not all(map(_unit_in, filled.values())))
        if is_data[-1]:
            continue
        for line, cell in filled.items():
            unit, headed = _unit_in(cell), sheet.headings[line]
            assert unit
            currency = None if IN_FULL.fullmatch(cell) else unit.currency
            is_free = place in (0, last) and all(is_data[:-1])
            says_more = unit.power != headed.power or currency not in (None, headed.currency or "IDR")
            clashes = (headed.power and unit.power != headed.power) or {currency, headed.currency} >= {
                "IDR",
                "USD",
            }
            if clashes or (says_more and not is_free):
                raise sheet.refusal(place, Message("tables.units_differ", column=headed.text, text=cell[:40]))
            sheet.headings[line] = headed._replace(power=unit.power, currency=currency or headed.currency)
        in_dollars = [line for line in _of_statements(sheet) if sheet.headings[line].currency == "USD"]
        if in_dollars and (others := [line for line in _of_statements(sheet) if line not in in_dollars]):
            raise sheet.refusal(place, Message("tables.unit_missing", column=others[0]))
        sheet.warn(Message("tables.row_of_units"), place)
    if not all(is_data):
        sheet.keep(is_data)


def unit_of_title(sheet: Sheet) -> int:
    """Takes a title that gives one clear unit out of the sheet, whose other words on units are refused."""

    def powers_in(text: str) -> set[int | None]:
        return {POWERS.get(unit[0].lower()) for unit in STATED_UNIT.finditer(text)}

    powers = powers_in(sheet.title)
    if len(powers) != 1 or None in powers or not re.search(r"\b(dalam|in)\b|\(", sheet.title, re.I):
        return 0
    sheet.has_read_unit = True
    sheet.remarks = [remark for remark in sheet.remarks if powers_in(remark[1]) != powers]
    return powers.pop() or 0


def powers_of_rows(sheet: Sheet) -> list[int] | None:
    """By a column of units, if there is one."""

    def power(cell: Any) -> int | None:
        if POWER_OF_A_THOUSAND.fullmatch(text := text_of(cell)) or text == "1":
            return text.count("0")
        return unit.power if (unit := _unit_in(cell)) else None

    cells = sheet.columns.get("unit", ())
    powers = list(map(power, cells))
    if set(powers) <= {None} and not STATED_UNIT.search(" ".join(map(str, cells))):
        sheet.columns.pop("unit", None)
        return None
    for place, found in enumerate(powers):
        if found is None or found == UNCLEAR_POWER:
            key = "tables.unclear_m" if found else "tables.not_a_unit"
            raise sheet.refusal(place, Message(key, column="unit", text=text_of(cells[place])[:40]))
    return [found or 0 for found in powers]


def currencies_of_rows(sheet: Sheet) -> list[str | None]:
    units = (None if IN_FULL.fullmatch(text_of(cell)) else _unit_in(cell) for cell in sheet.columns["unit"])
    return [unit.currency if unit else None for unit in units]


def scale(
    table: Table,
    usual_power: int,
    of_rows: list[int] | None = None,
    in_full: Collection[tuple[str, int]] = (),
) -> None:
    """Leaves alone the cells of `in_full`, by column and place, which gave their own unit."""
    sheet = table.sheet
    powers = {line: sheet.headings[line].power or usual_power for line in _of_statements(sheet)}
    for line, power in powers.items():
        header = sheet.headings[line].text
        if power == UNCLEAR_POWER:
            raise sheet.refusal(None, Message("tables.unclear_m", column=header, text="M"))
        if not power and not of_rows and any(powers.values()):
            raise sheet.refusal(None, Message("tables.unit_missing", column=line))
        for place, own in enumerate(of_rows or ()):
            if power and own != power:
                text = text_of(sheet.columns["unit"][place])
                raise sheet.refusal(place, Message("tables.units_differ", column=header, text=text))
        if power or of_rows:
            table.values[line] = [
                amount
                if not amount or (line, place) in in_full
                else float(Decimal(str(amount)).scaleb(of_rows[place] if of_rows else power))
                for place, amount in enumerate(table.values[line])
            ]


def rounding_of(filing: Filing, power: int) -> int | None:
    """The last digit that a row shows, by which its sums may miss."""
    if not power:
        return None
    amounts = [amount for line, amount in filing.figures.items() if line in STANDARD_LINES and line != "eps"]
    most = filing.figures.get("total_assets", 0) / FEWEST_UNITS_IN_ASSETS
    units = (10**each for each in range(power, 0, -1))
    return next((unit for unit in units if unit <= most and not any(each % unit for each in amounts)), None)


def is_said_to_be_in_full(sheet: Sheet) -> bool:
    return bool(SAID_IN_FULL.search(sheet.title))


def with_doubts_of_unit(sheet: Sheet, filings: list[Filing]) -> list[Filing]:
    """Marks the rows that look too small to be in full units, in a table that states no unit.

    A ratio is the same in any unit, so they are scored, but for what rests on a firm's size.
    """
    sizes = {
        place: filing.figures["total_assets"] * ROUGH_IDR_PER_UNIT.get(filing.currency, 1)
        for place, filing in enumerate(filings)
        if filing.figures.get("total_assets", 0) > 0
    }
    # A large firm in thousands looks like a small one in full, but for the company that it keeps.
    least = SURELY_IN_FULL if sizes and median(sizes.values()) < SMALLEST_USUAL_MEDIAN else SMALLEST_USUAL
    # A price times a count of shares is in full, and was seen to fit these assets.
    doubted = [
        at for at, size in sizes.items() if size < least and "market_value_idr" not in filings[at].figures
    ]
    if doubted:
        sheet.warn(Message("tables.unit_in_doubt", count=len(doubted)), doubted[0])
    filings = list(filings)
    for place in doubted:
        filings[place] = filings[place].with_warnings(Message(UNIT_IN_DOUBT))
    return filings
