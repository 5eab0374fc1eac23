"""Rows as CSV, XLSX and JSON. Text from a filing stays text: no cell of it can become a formula."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time
from typing import Any, TextIO

from reports.plain_text import without_controls

# A spreadsheet set up for Indonesia also starts a new cell at a semicolon.
_FORMULA_START = re.compile(r"(?:^|(?<=[;\t\n]))(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")
WIDEST_COLUMN = 70


def write_csv(stream: TextIO, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Text that a spreadsheet would run gets a leading apostrophe. Lists and structs become JSON."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Any) -> Any:
    match value:
        case str():
            return value if _NUMBER.fullmatch(value) else _FORMULA_START.sub("'", without_controls(value))
        case bool():
            return "true" if value else "false"
        case list() | tuple() | dict():
            return _csv_cell(json.dumps(value, ensure_ascii=False, default=str))
    return value


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    stream = io.StringIO()
    write_csv(stream, header, rows)
    return stream.getvalue().encode()


def write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> int:
    """XlsxWriter's own write() takes "{=...}" for a formula, and any of its methods "<r>...</r>" for XML."""
    text = without_controls(text)
    return sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, *style)


def xlsx_bytes(
    header: Sequence[str], rows: Sequence[Sequence[Any]], made_on: date, notes: Sequence[str]
) -> bytes:
    """A sheet of the rows, ready to filter, and a sheet of notes. The same rows give the same bytes."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "yyyy-mm-dd",
    }
    with Workbook(stream, options) as book:
        book.set_properties({"created": datetime.combine(made_on, time())})
        sheet = book.add_worksheet("watchlist")
        sheet.add_write_handler(str, write_text)
        sheet.write_row(0, 0, header, book.add_format({"bold": True}))
        for place, row in enumerate(rows, start=1):
            for column, value in enumerate(row):
                if value is not None:
                    sheet.write(place, column, value)
        percent = book.add_format({"num_format": "0.0%"})
        for place, name in enumerate(header):
            lengths = [len(row[place]) for row in rows if isinstance(row[place], str)]
            width = min(max([10, len(name) + 2, *lengths]), WIDEST_COLUMN) + 2
            sheet.set_column(place, place, width, percent if name == "probability" else None)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)
        book.add_worksheet("about").write_column(0, 0, notes)
    return stream.getvalue()


def json_bytes(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, ensure_ascii=False, allow_nan=False, default=date.isoformat).encode()
