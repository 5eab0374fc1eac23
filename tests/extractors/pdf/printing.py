"""Typesets invented statements in the many ways that issuers do."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from io import BytesIO

import pypdfium2 as pdfium
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from extractors.checks import check
from extractors.filing import Hints
from extractors.pdf.reader import read_pdf

WIDTH, HEIGHT = A4
NAME = "PT CONTOH MAKMUR Tbk"
FOOTER = (
    "Catatan atas laporan keuangan merupakan bagian yang tidak terpisahkan",
    "The accompanying notes form an integral part",
)


@dataclass(frozen=True)
class Sheet:
    """One page. Rows are `Indonesian | English | current | prior`, and ~ breaks a label's line."""

    title: tuple[str, str]
    dated: tuple[str, str]
    rows: str
    captions: tuple[str, ...] = ("2023", "2022")
    spanning: tuple[tuple[str, int, int], ...] = ()  # a caption, and the first and last column under it
    unit: tuple[str, str] = (
        "(Disajikan dalam jutaan Rupiah, kecuali dinyatakan lain)",
        "(Expressed in millions of Rupiah, unless otherwise stated)",
    )
    columns: Callable = lambda now, before: (now, before)
    has_heading: bool = True
    has_footer: bool = True

    def but(self, **changes):
        return replace(self, **changes)

    def rewritten(self, *old_and_new):
        rows = self.rows
        for old, new in zip(old_and_new[::2], old_and_new[1::2], strict=True):
            assert old in rows
            rows = rows.replace(old, new)
        return self.but(rows=rows)


@dataclass(frozen=True)
class Style:
    languages: tuple[int, ...] = (0, 1)
    separator: str = "."
    negative: str = "({})"
    nil: str = "-"
    notes: str | None = "before"  # or "between" the first two columns
    amounts_on: int = -1  # the line of a wrapped label
    is_centred: bool = False
    turn: int = 0  # of the text on the paper
    page_rotation: int = 0
    strikes: int = 1
    watermark: str = ""
    font: str = "Helvetica"
    size: float = 7
    password: str | None = None
    is_compressed: bool = True


def _amount(value, style):
    if value is None or isinstance(value, str):
        return value or ""
    digits = f"{abs(value):,}".replace(",", style.separator)
    return style.nil if not value else style.negative.format(digits) if value < 0 else digits


def _cell(text):
    text = text.strip()
    return int(text) if text.lstrip("-").isdigit() else text or None


def draw(canvas, sheet, style, top=HEIGHT - 50):
    """Draws a sheet from `top` down, and returns where it ends."""
    canvas.setFont(style.font, style.size)
    leading, count = style.size * 1.35, len(sheet.captions)
    step = 62 if count < 4 else 50
    last = 545 if len(style.languages) == 1 else 310 + step * count / 2 + (20 if count < 4 else 10)
    edges = [last - step * (count - 1 - place) for place in range(count)]
    if style.notes == "between":
        edges[0] -= 30
    note_centre = edges[0] + 20 if style.notes == "between" else edges[0] - step - 8
    y = top

    def sides(texts, indent=0):
        for side, language in enumerate(style.languages):
            for _ in range(style.strikes):
                if side:
                    canvas.drawRightString(WIDTH - 25 - indent, y, texts[language])
                else:
                    canvas.drawString(25 + indent, y, texts[language])

    if sheet.has_heading:
        for texts in ((NAME, NAME), sheet.title, sheet.dated, sheet.unit):
            sides(texts)
            y -= leading
        y -= leading
        for text, first, final in sheet.spanning:
            canvas.drawCentredString((edges[first] + edges[final]) / 2 - 18, y, text)
        y -= leading
        if style.notes:
            canvas.drawCentredString(note_centre, y, ("Catatan", "Notes")[style.languages[0]])
        for edge, caption in zip(edges, sheet.captions, strict=True):
            for line, text in enumerate(caption.split("~")):
                canvas.drawCentredString(edge - 18, y - line * leading, text)
        y -= leading * (2 + max(caption.count("~") for caption in sheet.captions))

    for number, row in enumerate(sheet.rows.strip("\n").splitlines()):
        indonesian, english, *cells = row.split("|")
        indent = 3 * (len(indonesian) - len(indonesian.lstrip()))
        labels = [label.strip().split("~") for label in (indonesian, english)]
        lines = max(len(labels[language]) for language in style.languages)
        values = [_cell(cell) for cell in cells]
        if values and all(isinstance(value, int) for value in values):
            values = sheet.columns(*values)
        for line in range(lines):
            padded = [
                [""] * (lines - len(own)) * bool(style.amounts_on) + own + [""] * lines for own in labels
            ]
            sides([own[line] for own in padded], indent + 5 * bool(line))
            if values and line == range(lines)[style.amounts_on]:
                if style.notes and number % 3 == 0:
                    canvas.drawCentredString(note_centre, y, ("5,27", "2f,14", "9")[number % 9 // 3])
                for edge, value in zip(edges, values, strict=False):
                    for _ in range(style.strikes):
                        if style.is_centred:
                            canvas.drawCentredString(edge - 18, y, _amount(value, style))
                        else:
                            canvas.drawRightString(edge, y, _amount(value, style))
            y -= leading
    if sheet.has_footer:
        y -= leading
        sides(FOOTER)
    return y


def printed(*pages, **styling):
    """Each page is plain text, a Sheet, a list of Sheets one under the other, or a tuple side by side."""
    style = Style(**styling)
    canvas = Canvas(
        data := BytesIO(),
        pagesize=A4,
        invariant=True,
        encrypt=style.password,
        pageCompression=style.is_compressed,
    )
    for page in pages:
        if style.turn or style.page_rotation:
            canvas.setPageSize((HEIGHT, HEIGHT))
            canvas.setPageRotation(style.page_rotation)
            canvas.translate(HEIGHT / 2, HEIGHT / 2)
            canvas.rotate(style.turn)
            canvas.translate(-HEIGHT / 2, -HEIGHT / 2)
        if isinstance(page, str):
            for line, text in enumerate(page.splitlines()):
                canvas.drawString(40, HEIGHT - 60 - 15 * line, text)
        elif isinstance(page, tuple):
            canvas.setPageSize((len(page) * WIDTH, HEIGHT))
            for sheet in page:
                draw(canvas, sheet, style)
                canvas.translate(WIDTH, 0)
        else:
            y = HEIGHT - 50
            for sheet in page if isinstance(page, list) else [page]:
                y = draw(canvas, sheet, style, y) - 25
            canvas.drawCentredString(330, 30, str(canvas.getPageNumber()))
        canvas.rotate(40)
        canvas.setFont(style.font, 60)
        canvas.drawString(400, 200, style.watermark)
        canvas.showPage()
    canvas.save()
    return data.getvalue()


def scanned(data, dpi=200, skew=0.0):
    """The same PDF with each page a picture."""
    canvas = Canvas(pictures := BytesIO(), pagesize=A4, invariant=True)
    with pdfium.PdfDocument(data) as pdf:
        for page in pdf:
            picture = page.render(scale=dpi / 72, grayscale=True).to_pil().convert("L")
            canvas.drawImage(ImageReader(picture.rotate(skew, 3, fillcolor=255)), 0, 0, WIDTH, HEIGHT)
            canvas.showPage()
    canvas.save()
    return pictures.getvalue()


def bound(*documents):
    """Several PDFs as one."""
    with pdfium.PdfDocument.new() as whole:
        for data in documents:
            with pdfium.PdfDocument(data) as part:
                whole.import_pages(part)
        whole.save(data := BytesIO())
    return data.getvalue()


def read(data, **hints):
    return check(read_pdf(data, Hints(**hints)))


def in_units(figures, scale=10**6):
    return {line: value if line == "eps" else value / scale for line, value in figures.items()}
