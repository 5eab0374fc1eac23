"""What spreadsheets do to tables."""

from datetime import datetime
from io import BytesIO

import openpyxl
import pytest
import xlsxwriter

from extractors.filing import UnreadableFile
from tests.extractors.tables.saved import book, cells, read

HEADER = ["ticker", "date", "close"]
AS_TEXT = [["3/31/2025", 16600], ["3/14/2025", 16390]]


def with_cell(address, value):
    workbook, saved = openpyxl.load_workbook(BytesIO(book(HEADER, ["ZZAA", "2025-01-31", 865]))), BytesIO()
    workbook.active[address] = value
    workbook.save(saved)
    return saved.getvalue()


def with_formula(result):
    with xlsxwriter.Workbook(saved := BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["ZZAA", "2025-01-31"])
        sheet.write_formula(1, 2, "=860+5", None, result)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (with_cell("C2", "#REF!"), "row 2: close '#REF!' is not a number"),
        (with_cell("A2", "#VALUE!"), "row 2: ticker: '#VALUE!' is a spreadsheet's error"),
        (with_cell("C2", "=860+5"), "row 2: close '#FORMULA NOT CALCULATED'"),
        (with_formula(0), "row 2: close '#FORMULA NOT CALCULATED'"),
        (with_cell("CL1048576", "x"), "too large: it reaches row 1,048,576 and column CL"),
    ],
    ids=range(5),
)
def test_an_error_or_a_far_cell_is_refused_with_its_place(data, message):
    with pytest.raises(UnreadableFile, match=message):
        read(data)


@pytest.mark.parametrize(
    "data", [with_formula(865), with_cell("H2", "a note"), with_cell("Z900", "#REF!")], ids=range(3)
)
def test_a_calculated_formula_or_a_cell_beside_the_table_does_no_harm(data):
    assert cells(read(data), "prices", "close") == [(865,)]


@pytest.mark.parametrize(
    "converted",
    [[datetime(2025, 12, 3), datetime(2025, 10, 3)], [datetime(2025, 3, 12), datetime(2025, 3, 10)]],
)
def test_half_converted_dates_are_the_true_days_whether_or_not_they_were_swapped(converted):
    contents = read(book(["date", "idr_per_usd"], *AS_TEXT, *([day, 16400] for day in converted)))
    assert cells(contents, "usd_idr", "date")[2:] == [("2025-03-12",), ("2025-03-10",)]


def test_half_converted_dates_that_their_order_does_not_settle_are_refused():
    with pytest.raises(UnreadableFile, match=r"row 4: .* may have swapped: 2025-02-03 could be 2025-03-02"):
        read(book(["date", "idr_per_usd"], *AS_TEXT, [datetime(2025, 2, 3), 16400]))
