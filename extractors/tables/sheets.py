"""Finds the tables in a CSV file or a workbook: their layout, and their cells column by column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import compress, islice, zip_longest
from math import isfinite
from typing import Any, NamedTuple

from extractors.filing import UnreadableFile
from extractors.packed import PART, Packed, packed
from extractors.tables.grids import (
    Rows,
    csv_rows,
    each_csv_row,
    is_workbook,
    lines_in_one_column,
    split_line,
    with_lines_split,
    workbook_rows,
)
from extractors.tables.layouts import Heading, Layout, heading, layout_of
from extractors.text import decode
from wording import Message

DELIMITERS = ",;\t|"
MOST_TITLE_ROWS = 50
YAHOO_SYMBOL = re.compile(r"[A-Z0-9]+\.JK|\^\w+|\w+=X")
ABOVE_DATES = {"", "ticker", "symbols", "date", "tanggal"}
YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


@dataclass
class Sheet:
    name: str  # empty for a CSV file
    layout: Layout
    delimiter: str | None
    titles: list[tuple[int, str]]  # the rows above the header, by number
    remarks: list[tuple[int, str]] = field(default_factory=list)  # lone cells below it
    headings: dict[str, Heading] = field(default_factory=dict)
    row_numbers: list[int] = field(default_factory=list)
    columns: dict[str, Sequence[Any]] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    has_read_unit: bool = False  # else a title that speaks of thousands or millions refuses it
    read_as: dict[str, str] = field(default_factory=dict)  # what a column became, if not its own name
    header: Sequence[Any] = ()  # every cell of it, even one that repeats another

    @property
    def notes(self) -> list[str]:
        """The lines above and below its rows."""
        return [text for _, text in (*self.titles, *self.remarks)]

    @property
    def title(self) -> str:
        return " | ".join(text for _, text in self.titles)

    def located(self, message: Message, place: int | None = None) -> Message:
        """With the sheet's name, and the number of the row at `place`."""
        if place is not None:
            message = Message("tables.in_row", row=self.row_numbers[place], message=message)
        return Message("tables.in_sheet", sheet=self.name, message=message) if self.name else message

    def refusal(self, place: int | None, cause: Message) -> UnreadableFile:
        """A column of statements is called what its heading calls it."""
        own = self.headings.get(str(cause.arguments.get("column")))
        if own and own.text and self.layout.name == "statements":
            cause = Message(cause.key, **{**cause.arguments, "column": own.text})
        return UnreadableFile(self.located(cause, place))

    def warn(self, doubt: Message, place: int | None = None) -> None:
        self.warnings.append(self.located(doubt, place))

    def refuse_blocks(self, years: set[str]) -> None:
        """For a table with no column of years, whose name or title gives `years`."""
        for number, text in self.remarks:
            is_among_rows = number < max(self.row_numbers, default=0)
            if is_among_rows and (own := set(YEAR.findall(text))) and len(years := years | own) > 1:
                raise self.refusal(None, Message("tables.years_in_blocks", row=number, text=text[:40]))

    def rename(self, old: str, new: str) -> None:
        self.columns[new], self.headings[new] = self.columns.pop(old), self.headings.pop(old)

    def keep(self, is_kept: Sequence[object]) -> None:
        """Drops each row for which `is_kept` is false."""
        self.row_numbers = list(compress(self.row_numbers, is_kept))
        self.columns = {
            name: (partial(packed, is_text=True) if isinstance(cells, Packed) else list)(
                compress(cells, is_kept)
            )
            for name, cells in self.columns.items()
        }


class Header(NamedTuple):
    layout: Layout
    cells: list[Any]
    first: int  # the places of its rows
    last: int
    symbols: list[str] | None = None  # the share of each column, where several stand side by side


def _header(rows: Rows, layouts: Sequence[Layout]) -> Header | None:
    for place, row in enumerate(rows[:MOST_TITLE_ROWS]):
        below = rows[place + 1] if place + 1 < len(rows) else []
        if side_by_side := _side_by_side(rows, place, layouts):
            return side_by_side
        # A header of two rows, as merged cells leave it.
        pairs = list(zip_longest(row, below, fillvalue=""))
        layout = next((each for each in layouts if each.fits(each.merged(pairs))), None)
        if layout and min(layout.knows(row), layout.knows(below)) > 1 and row != below:
            return Header(layout, layout.merged(pairs), place, place + 1)
        if layout := layout_of(row, layouts):
            return Header(layout, row, place, place)
    return None


def _are_symbols(row: list[Any]) -> bool:
    symbols = [str(cell).strip() for cell in row[1:] if cell]
    return bool(symbols) and all(map(YAHOO_SYMBOL.fullmatch, symbols)) and heading(row[0]).bare in ABOVE_DATES


def _side_by_side(rows: Rows, place: int, layouts: Sequence[Layout]) -> Header | None:
    """yfinance heads its columns with a row of symbols, and a row of fields above or below it, or none."""
    row, below, third = [*rows[place : place + 3], [], []][:3]
    if _are_symbols(below) and "close" in {heading(cell).bare for cell in row}:
        symbols, fields, last = below, row, place + 1
    elif _are_symbols(row) and "close" in {heading(cell).bare for cell in below}:
        symbols, fields, last = row, below, place + 1
    elif _are_symbols(row) and heading(row[0]).bare in ("date", "tanggal"):
        symbols, fields, last = row, ["close"] * len(row), place
    else:
        return None
    if last > place and third and heading(third[0]).bare in ABOVE_DATES and not any(third[1:]):
        last += 1
    layout = layout_of(["date", "adj close"], layouts)
    shares = [str(symbol).strip() for symbol in symbols]
    return Header(layout, fields, place, last, shares) if layout else None


def _stacked(
    header: Header, symbols: list[str], rows: Sequence[list[Any]]
) -> tuple[list[Any], list[tuple[int, list[Any]]]]:
    """A header and numbered rows that give each share a row of its own for each day."""
    places: dict[str, dict[str, int]] = {}
    symbol, name = "", ""
    for place, (own_symbol, own_name) in enumerate(zip_longest(symbols, header.cells, fillvalue="")):
        if place and (own_symbol or own_name):  # a workbook merges the cells that repeat
            symbol, name = own_symbol or symbol, own_name or name
            places.setdefault(symbol, {})[name] = place
    names = list(dict.fromkeys(name for own in places.values() for name in own))
    body = []
    for number, row in enumerate(rows[header.last + 1 :], header.last + 2):
        for symbol, own in places.items() if any(row[1:]) else ():
            cells = (row[own[name]] if own.get(name, len(row)) < len(row) else "" for name in names)
            body.append((number, [row[0], symbol, *cells]))
    return ["date", "ticker", *names], body


def _words(row: list[Any]) -> str:
    return " ".join(" ".join(map(str, dict.fromkeys(row))).split())


def _row_of_years(rows: Sequence[list[Any]], header: Header) -> int | None:
    """The number of a row, in the header or next to it, most of whose cells name years."""
    for place, row in list(enumerate(rows[: header.last + 2]))[max(header.first - 1, 0) :]:
        if place > header.last and any(row[:1]):  # a firm's amounts may look like years
            continue
        texts = [str(cell).strip().removesuffix(".0") for cell in row if cell]
        find = YEAR.search if header.first <= place <= header.last else YEAR.fullmatch
        years = [year[0] for year in map(find, texts) if year]
        if len(set(years)) > 1 and len(years) > len(texts) / 2:
            return place + 1
    return None


def _sheet(name: str, delimiter: str | None, rows: Sequence[list[Any]], header: Header) -> Sheet:
    titles = [(number, text) for number, row in enumerate(rows[: header.first], 1) if (text := _words(row))]
    sheet = Sheet(name, header.layout, delimiter, titles, header=header.cells)
    if header.layout.name in ("statements", "ratios") and (across := _row_of_years(rows, header)):
        raise sheet.refusal(None, Message("tables.years_across", row=across))
    cells, numbered = header.cells, islice(enumerate(rows, 1), header.last + 1, None)
    if header.symbols:
        cells, stacked = _stacked(header, header.symbols, rows)
        numbered = iter(stacked)  # type: ignore[assignment]
    if header.layout.signs and cells[0] == "":  # pandas leaves its index without a name
        cells = ["Unnamed: 0", *cells[1:]]
    places, spellings = header.layout.places(cells), [heading(cell).spelling for cell in cells]
    for column in header.layout.columns:
        if column in places and spellings.count(spellings[places[column]]) > 1:
            raise sheet.refusal(None, Message("tables.column_twice", row=header.first + 1, column=column))
    width = max(place for place, cell in enumerate(cells) if str(cell).strip()) + 1
    repeats = rows[header.first : header.last + 1]

    def body() -> Iterator[list[Any]]:
        for number, row in numbered:
            if len(row) != width or not row[0] or not row[-1] or row[0] == cells[0]:
                if row in repeats or not _is_data(sheet, number, row, width):
                    continue
                row = [*row, *[""] * width][:width]
            sheet.row_numbers.append(number)
            yield row

    by_place = _columns(body(), width, is_packed=isinstance(rows, Packed))
    for column in sorted(places, key=places.__getitem__):
        sheet.columns[column], sheet.headings[column] = (
            by_place[places[column]],
            heading(cells[places[column]]),
        )
    return sheet


def _columns(rows: Iterator[list[Any]], width: int, is_packed: bool) -> Sequence[Sequence[Any]]:
    if not is_packed:
        return list(zip(*rows, strict=True)) or [()] * width
    columns = [Packed[str](is_text=True) for _ in range(width)]
    while part := list(islice(rows, PART)):
        for column, cells in zip(columns, zip(*part, strict=True), strict=True):
            column.extend(cells)
    return columns


def _is_data(sheet: Sheet, number: int, row: list[Any], width: int) -> bool:
    if any(row[width:]) and (beyond := _words(row[width:])):
        if sheet.delimiter or (_words(row[:width]) and row[width] != ""):
            key = "tables.unquoted_separator" if sheet.delimiter else "tables.too_many_cells"
            raise sheet.refusal(None, Message(key, row=number))
        sheet.remarks.append((number, beyond))
    filled = [cell for cell in row[:width] if not isinstance(cell, str) or cell.strip()]
    if len(filled) == 1 and width > 1 and re.search(r"[ :#]", str(filled[0]).strip()):
        sheet.remarks.append((number, str(filled[0])))
        return False
    return bool(filled)


def sheets_in(data: bytes, layouts: Sequence[Layout], skipped: list[str]) -> list[Sheet]:
    """The tables of a workbook or a CSV file. `skipped` gains the names of the sheets that hold none."""
    return list(workbook_sheets(data, layouts, skipped) if is_workbook(data) else csv_sheets(data, layouts))


def sheet_of_records(records: Sequence[dict[str, Any]], layout: Layout) -> Sheet:
    """The rows of a JSON reply, whose keys are the header."""

    def cell(value: Any) -> Any:
        return "" if value is None else value if type(value) is float and isfinite(value) else str(value)

    keys = list(dict.fromkeys(key for record in records for key in record))
    sheet = Sheet("", layout, None, [], row_numbers=list(range(1, len(records) + 1)))
    for column, place in layout.places(keys).items():
        sheet.columns[column] = [cell(record.get(keys[place])) for record in records]
        sheet.headings[column] = heading(keys[place])
    return sheet


def csv_sheets(data: bytes, layouts: Sequence[Layout]) -> Iterator[Sheet]:
    """The delimiter is the one under which a header appears."""
    try:
        text = decode(data).rstrip("\x1a")
    except UnicodeDecodeError:
        return
    if "\0" in text:
        return
    for delimiter in DELIMITERS:
        head = csv_rows(text[:100_000], delimiter, MOST_TITLE_ROWS + 2)
        header = _header(head, layouts)
        if is_quoted := header is None and (opened := [split_line(row, delimiter) for row in head]) != head:
            header = _header(opened, layouts)
        if header is None:
            continue
        lines = each_csv_row(text, delimiter)
        if is_quoted or (len(header.cells) > 2 and '"' in text):
            lines = with_lines_split(lines, delimiter, len(header.cells))
        rows = packed(lines, is_text=True)
        if text.count('"') % 2 and any("\n" in cell for cell in rows[-1]):
            raise UnreadableFile(Message("tables.open_quote", row=len(rows)))
        if 1 < len(rows[-1]) < len(rows[header.last]) == len(rows[-2]) and text[-1] not in "\r\n":
            raise UnreadableFile(Message("tables.row_cut_short", row=len(rows)))
        yield _sheet("", delimiter, rows, header)
        return


def workbook_sheets(data: bytes, layouts: Sequence[Layout], skipped: list[str]) -> Iterator[Sheet]:
    for name, rows in workbook_rows(data):
        if header := _header(rows, layouts):
            yield _sheet(name, None, rows, header)
        elif lines := list(csv_sheets(lines_in_one_column(rows).encode(), layouts)):
            yield replace(lines[0], name=name)
        elif rows:
            skipped.append(name)
