"""Writes the PDF that IDX prints from its template: labels on both sides, which wrap below their values."""

from collections.abc import Sequence
from io import BytesIO
from itertools import product
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor, lightgrey
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

from extractors.filing import Filing
from flows.demo.writers import cover
from flows.demo.writers.forms import Form, Row, forms_of

MARGIN, INDENT = 34, 15  # points
COVER_WIDTHS, FORM_WIDTHS = (181, 153, 181), (155, 102.5, 102.5, 155)
SHADE = HexColor("#ccecff")


def _text(
    text: str, align: int = TA_LEFT, size: int = 10, is_bold: bool = False, depth: int = 0
) -> Paragraph:
    style = ParagraphStyle(
        "",
        fontName="Helvetica-Bold" if is_bold else "Helvetica",
        fontSize=size,
        leading=size * 1.2,
        alignment=align,
        **{"rightIndent" if align == TA_RIGHT else "leftIndent": depth * INDENT},
    )
    return Paragraph(escape(text), style)


def _pages(
    title: str, names: Sequence[str], dates: list[str], rows: list[list[Paragraph]], widths: Sequence[float]
) -> list[Flowable]:
    blanks = [""] * len(dates)
    heading = [
        [_text(names[0], TA_LEFT, 14, is_bold=True), *blanks, _text(names[1], TA_RIGHT, 14, is_bold=True)],
        ["", *(_text(day, TA_CENTER, 8, is_bold=True) for day in dates), ""],
    ]
    everywhere = ((0, 0), (-1, -1))
    values = product(range(1, len(widths) - 1), range(len(heading), len(heading) + len(rows)))
    style = [
        ("VALIGN", *everywhere, "TOP"),
        *((f"{side}PADDING", *everywhere, 1) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
        *(("BACKGROUND", cell, cell, SHADE) for cell in values),  # a box each, as IDX draws them
        ("LINEBELOW", (0, len(heading)), (-1, -1), 0.75, lightgrey),
    ]
    table = Table([*heading, *rows], widths, style=style)
    return [_text(title, size=14, is_bold=True), Spacer(0, 28), table, PageBreak()]


def _printed(row: Row, amount: float | None, filing: Filing) -> str:
    if amount is None:
        return ""
    shown = row.printed(amount, filing)
    return f"( {shown} )" if row.is_bracketed(amount) else shown


def _form_pages(form: Form, filing: Filing) -> list[Flowable]:
    rows = [
        [
            _text(row.indonesian, TA_LEFT, is_bold=row.kind == "heading", depth=row.depth),
            *(_text(_printed(row, cell.amount, filing), TA_RIGHT) for cell in row.cells),
            _text(row.english, TA_RIGHT, is_bold=row.kind == "heading", depth=row.depth),
        ]
        for row in form.rows
        if row.kind == "heading" or any(cell.amount is not None for cell in row.cells)
    ]
    dates = [cover.column_heading(day) for day in form.column_dates]
    return _pages(form.title, (form.indonesian, form.english), dates, rows, FORM_WIDTHS)


def write_pdf(filing: Filing) -> bytes:
    forms, buffer = forms_of(filing), BytesIO()
    rows = [
        [_text(row.indonesian), _text(row.text), _text(row.english, TA_RIGHT)]
        for row in cover.cover_of(filing, cover.month_first)
    ]
    pages = _pages(cover.TITLE, cover.NAME, [cover.column_heading(filing.period_end)], rows, COVER_WIDTHS)
    for form in forms:
        pages += _form_pages(form, filing)
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    SimpleDocTemplate(buffer, pagesize=A4, title=filing.name or "", invariant=True, **margins).build(pages)
    return buffer.getvalue()
