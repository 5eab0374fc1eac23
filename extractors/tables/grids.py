"""The cells of a CSV file or of a workbook's sheets, row by row."""

import csv
import re
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from extractors.containers import MEGABYTE, OLD_WORKBOOK, Allowance, Zip
from extractors.filing import UnreadableFile
from wording import Message

Rows = list[list[Any]]

FILLED_CELL = re.compile(rb'<(?:\w+:)?c (?:[^>]* )?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>(?!</)')
CELL = re.compile(rb'<(?:\w+:)?c ((?:[^>]* )?r="([A-Z]{1,3})(\d+)"[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.S)
FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
NOT_CALCULATED = "#FORMULA NOT CALCULATED"
# A sheet is held in memory as a rectangle, so one far cell can cost gigabytes.
MOST_EMPTY_CELLS = 3_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06", OLD_WORKBOOK))


def csv_rows(text: str, delimiter: str, limit: int | None = None) -> Rows:
    return list(islice(each_csv_row(text, delimiter), limit))


def _lines(text: str) -> Iterator[str]:
    """A part at a time, since StringIO takes four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + MEGABYTE) + 1 or len(text)
        yield from StringIO(text[start:end], newline="")
        start = end


def each_csv_row(text: str, delimiter: str) -> Iterator[list[str]]:
    # Spaces may pad a quoted cell, which strict parsing would refuse; the caller catches an unclosed quote.
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        yield from reader
    except csv.Error as error:
        raise UnreadableFile(Message("tables.invalid_csv", line=reader.line_num, error=error)) from None


def split_line(row: list[str], delimiter: str) -> list[str]:
    """A spreadsheet that expects another delimiter puts a whole line in one cell, and saves it in quotes."""
    if not row or delimiter not in row[0] or any(row[1:]) or "\n" in row[0] or "\r" in row[0]:
        return row
    return csv_rows(row[0].rstrip(";") if delimiter == "," else row[0], delimiter)[0]


def with_lines_split(rows: Iterable[list[str]], delimiter: str, width: int) -> Iterator[list[str]]:
    """A line that does not fill the header's width stays whole, since it is a title or a remark."""
    return (cells if len(cells := split_line(row, delimiter)) == width else row for row in rows)


def lines_in_one_column(rows: Rows) -> str:
    """The text of a CSV file that was opened into a sheet's first column alone."""
    return "" if any(any(row[1:]) for row in rows) else "".join(f"{row[0]}\n" for row in rows if row)


def workbook_rows(data: bytes) -> Iterator[tuple[str, Rows]]:
    """Each sheet's name and rows. An error such as #REF! stays text, as it would in a CSV file."""
    from extractors.structured.workbook import open_workbook, sheet_rows

    workbook = open_workbook(data)
    archive = Zip(data, Allowance()) if data.startswith(b"PK") else None
    parts, awaits_calculation = _sheet_parts(archive) if archive else ({}, False)
    for name in workbook.sheet_names:
        xml = archive.read(parts[name]) if archive and name in parts else b""
        _refuse_if_sparse(name, xml)
        rows = sheet_rows(workbook, name)
        for row, column, error in _errors(xml, awaits_calculation):
            rows.extend([] for _ in range(row - len(rows)))
            rows[row - 1].extend([""] * (column - len(rows[row - 1])))
            rows[row - 1][column - 1] = error
        yield name, rows


def _sheet_parts(archive: Zip) -> tuple[dict[str, str], bool]:
    """Each sheet's member of the zip, and whether a program left the formulas for a spreadsheet to work out."""
    book, links = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
    if not {book, links} <= set(archive.names):
        return {}, False
    try:
        sheets, relations = (ElementTree.fromstring(archive.read(name)) for name in (book, links))
        targets = {link.get("Id"): link.get("Target", "") for link in relations}
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise UnreadableFile(Message("files.workbook_damaged", error=error)) from None
    parts = {}
    for sheet in sheets.iterfind(".//{*}sheet"):
        target = next((targets.get(link, "") for key, link in sheet.items() if key.endswith("}id")), "")
        if (part := target[1:] if target.startswith("/") else f"xl/{target}") in archive.names:
            parts[sheet.get("name", "")] = part
    return parts, sheets.find(".//{*}calcPr[@fullCalcOnLoad='1']") is not None


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _refuse_if_sparse(name: str, xml: bytes) -> None:
    if not (cells := FILLED_CELL.findall(xml)):
        return
    last_column = max({letters for letters, _ in cells}, key=_column_number)
    last_row = max(map(int, {row for _, row in cells}))
    if last_row * _column_number(last_column) > MOST_EMPTY_CELLS + 10 * len(cells):
        extent = {"row": last_row, "column": last_column.decode(), "filled": len(cells)}
        raise UnreadableFile(Message("tables.sheet_too_large", sheet=name, **extent))


def _errors(xml: bytes, awaits_calculation: bool) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each cell that the workbook's reader would give as a blank or a false zero."""
    if b't="e"' not in xml and not FORMULA.search(xml):
        return
    for attributes, letters, row, content in CELL.findall(xml):
        value = found[1].decode(errors="replace") if (found := VALUE.search(content)) else None
        is_blank = value is None and b't="str"' not in attributes
        if not content or not int(row):
            continue
        if b't="e"' in attributes:
            yield int(row), _column_number(letters), value or NOT_CALCULATED
        elif FORMULA.search(content) and (is_blank or (awaits_calculation and value == "0")):
            yield int(row), _column_number(letters), NOT_CALCULATED
