"""Small files, as sites and spreadsheets save them."""

from datetime import date
from io import BytesIO

import openpyxl

from extractors.market import COLUMNS, Arrival
from extractors.reading import read_file

ARRIVED_ON = date(2026, 6, 15)


def book(*rows, **sheets):
    workbook, saved = openpyxl.Workbook(), BytesIO()
    workbook.remove(workbook.active)
    for name, own_rows in (sheets or {"Sheet1": rows}).items():
        sheet = workbook.create_sheet(name)
        for row in own_rows:
            sheet.append(row)
    workbook.save(saved)
    return saved.getvalue()


def as_book(text):
    return book(*(line.split(",") for line in text.splitlines()))


def read(data, name="table", ticker=None):
    return read_file(
        data.encode() if isinstance(data, str) else data, arrival=Arrival(name, ARRIVED_ON, ticker)
    )


def cells(contents, kind, columns):
    """The named columns of a kind of table, with dates as text."""
    places = [list(COLUMNS[kind]).index(name) for name in columns.split()]
    rows = [row for table in contents.tables if table.kind == kind for row in table.rows]
    return [tuple(str(row[at]) if isinstance(row[at], date) else row[at] for at in places) for row in rows]
