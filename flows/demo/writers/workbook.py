"""Writes IDX's workbook: a sheet for each form, in the stated rounding, with labels but no concepts."""

from datetime import date
from io import BytesIO

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from extractors.filing import Filing
from extractors.structured.cover import COVER_CODE
from flows.demo.writers import cover
from flows.demo.writers.forms import Form, forms_of

FIRST_ROW = 4
OPTIONS = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}


def _sheet(book: Workbook, code: str, title: str, names: tuple[str, str], contexts: list[str]) -> Worksheet:
    sheet, bold = book.add_worksheet(code), book.add_format({"bold": True})
    sheet.set_column(0, len(contexts) + 1, 60)
    sheet.set_column(1, len(contexts), 28)
    sheet.write(0, 0, title, bold)
    sheet.write(2, 0, names[0], bold)
    sheet.write(2, len(contexts), names[1], bold)
    sheet.write_row(3, 1, contexts, bold)
    return sheet


def _add_form(book: Workbook, form: Form, filing: Filing) -> None:
    contexts = [cell.context for cell in form.rows[0].cells]
    sheet = _sheet(book, form.code, form.title, (form.indonesian, form.english), contexts)
    amounts, per_share = (book.add_format({"num_format": style}) for style in ("#,##0", "#,##0.00###"))
    for place, row in enumerate(form.rows, FIRST_ROW):
        label = book.add_format({"indent": row.depth, "bold": row.kind == "heading"})
        sheet.write(place, 0, row.indonesian, label)
        sheet.write(place, 3, row.english, label)
        style = per_share if row.kind == "per_share" else amounts
        for column, (_, amount) in enumerate(row.cells, 1):
            if amount is not None:
                sheet.write_number(place, column, amount / row.unit_size(filing), style)


def write_workbook(filing: Filing) -> bytes:
    forms, buffer = forms_of(filing), BytesIO()
    with Workbook(buffer, OPTIONS) as book:
        book.set_properties({"created": cover.saved_at(filing)})
        sheet = _sheet(book, COVER_CODE, cover.TITLE, cover.NAME, ["CurrentYearInstant"])
        for place, row in enumerate(cover.cover_of(filing, date.isoformat), FIRST_ROW):
            sheet.write_row(place, 0, [row.indonesian, row.text, row.english])
        for form in forms:
            _add_form(book, form, filing)
    return buffer.getvalue()
