"""Finds the tables in a CSV file or a workbook: their header, and their cells column by column."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from io import StringIO
from itertools import islice
from typing import Any

from extractors.filing import UnreadableFile
from extractors.text import decode

DELIMITERS = ",;\t|"
MOST_TITLE_ROWS = 50
STATED_UNIT = re.compile(
    r"\b(ribu(an)?|juta(an)?|mil[iy]ar(an)?|triliun|thousands?|(m|b|tr)illions?|[mb]n|mio|jt|rb)\b|(?<![\d.,])000s?\b",
    re.I,
)
ALIASES = {
    **dict.fromkeys(["kode", "kode_saham", "kode_emiten", "code", "stock_code", "symbol"], "ticker"),
    "tanggal": "date",
    **dict.fromkeys(["nama", "nama_perusahaan", "nama_emiten", "company_name"], "name"),
    **dict.fromkeys(["penutupan", "harga_penutupan"], "close"),
    **dict.fromkeys(["tanggal_pencatatan", "listing_date"], "listed_on"),
    "sektor": "sector",
    "tahun": "year",
}

Rows = list[list[Any]]
IsHeader = Callable[[set[str]], bool]


@dataclass
class Sheet:
    title: str  # how a message names it: empty for a CSV file
    delimiter: str | None
    row_numbers: list[int]
    columns: dict[str, tuple[Any, ...]]
    warnings: list[str] = field(default_factory=list)

    def refusal(self, place: int, cause: str) -> UnreadableFile:
        return UnreadableFile(f"{self.title}row {self.row_numbers[place]}: {cause}")


def column_name(cell: Any) -> str:
    words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", str(cell))
    name = "_".join(re.findall(r"[a-z0-9]+", words.lower())).replace("non_current", "noncurrent")
    return ALIASES.get(name, name)


def _header_place(rows: Rows, is_header: IsHeader) -> int | None:
    candidates = enumerate(rows[:MOST_TITLE_ROWS])
    return next((place for place, row in candidates if is_header(set(map(column_name, row)))), None)


def _refuse_stated_unit(title: str, number: int, remark: list[Any]) -> None:
    if unit := STATED_UNIT.search(" ".join(map(str, remark))):
        raise UnreadableFile(f"{title}row {number} says {unit[0]!r}, but amounts must be in full units")


def _sheet(title: str, delimiter: str | None, rows: Rows, header_place: int) -> Sheet:
    for number, row in enumerate(rows[:header_place], 1):
        _refuse_stated_unit(title, number, row)
    header = [column_name(cell) for cell in rows[header_place]]
    if repeated := {name for name in header if name and header.count(name) > 1}:
        raise UnreadableFile(f"{title}row {header_place + 1}: the column {min(repeated)} appears twice")
    while not header[-1]:
        header.pop()
    sheet, body, width = Sheet(title, delimiter, [], {}), [], len(header)
    for number, row in enumerate(rows[header_place + 1 :], header_place + 2):
        if len(row) != width or not row[0] or not row[-1] or row[0] == rows[header_place][0]:
            filled = [cell for cell in row if str(cell).strip()]
            if not filled or row == rows[header_place]:
                continue
            if any(str(cell).strip() for cell in row[width:]):
                raise UnreadableFile(
                    f"{title}row {number} has more cells than the header; a cell may hold an unquoted separator"
                )
            if len(filled) == 1 and re.search(r"[ :#]", str(filled[0]).strip()):
                _refuse_stated_unit(title, number, filled)
                sheet.warnings.append(f"{title}row {number} is taken for a remark: {str(filled[0])[:60]!r}")
                continue
            row = [*row, *[""] * width][:width]
        sheet.row_numbers.append(number)
        body.append(row)
    cells = zip(*body, strict=True) if body else [()] * width
    sheet.columns = {name: column for name, column in zip(header, cells, strict=True) if name}
    return sheet


def _csv_rows(text: str, delimiter: str, limit: int | None = None) -> Rows:
    # Spaces may pad a quoted cell, which strict parsing would refuse; an unclosed quote is caught below.
    reader = csv.reader(StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        return list(islice(reader, limit))
    except csv.Error as error:
        raise UnreadableFile(f"line {reader.line_num} is not valid CSV ({error})") from None


def csv_sheets(data: bytes, is_header: IsHeader) -> Iterator[Sheet]:
    """The delimiter is the one under which a header appears."""
    try:
        text = decode(data).rstrip("\x1a")
    except UnicodeDecodeError:
        return
    if "\0" in text:
        return
    for delimiter in DELIMITERS:
        place = _header_place(_csv_rows(text[:100_000], delimiter, MOST_TITLE_ROWS), is_header)
        if place is None:
            continue
        rows = _csv_rows(text, delimiter)
        if text.count('"') % 2 and any("\n" in cell for cell in rows[-1]):
            raise UnreadableFile(f"row {len(rows)} opens a quote that is never closed")
        if len(rows[-1]) < len(rows[place]) == len(rows[-2]) and len(rows[-1]) > 1 and text[-1] not in "\r\n":
            raise UnreadableFile(f"row {len(rows)} is cut short")
        yield _sheet("", delimiter, rows, place)
        return


def workbook_sheets(data: bytes, is_header: IsHeader, skipped: list[str]) -> Iterator[Sheet]:
    from extractors.structured.workbook import open_workbook, sheet_rows

    workbook = open_workbook(data)
    for name in workbook.sheet_names:
        rows = sheet_rows(workbook, name)
        place = _header_place(rows, is_header)
        if place is not None:
            yield _sheet(f"sheet {name}, ", None, rows, place)
        elif rows:
            skipped.append(name)
