"""Statements as annual reports bind them: on spreads, cropped, stamped, repeated, and among lookalikes."""

from io import BytesIO
from types import SimpleNamespace

import pypdfium2 as pdfium
import pytest
from reportlab.pdfgen.canvas import Canvas

from extractors.filing import UnreadableFile
from extractors.pdf.pages.document import opened
from extractors.pdf.pages.finding import outline, statement_sets
from extractors.pdf.pages.spreads import without_tabs
from extractors.pdf.pages.words import Word
from extractors.pdf.scans.pictures import MOST_HEADINGS, pages_to_scan
from tests.extractors.pdf.printing import HEIGHT, WIDTH, Style, draw, in_units, printed, read
from tests.extractors.pdf.reports import (
    ASSETS,
    BALANCE,
    BALANCE_FIGURES,
    CASH,
    CLAIMS,
    FIGURES,
    PROFIT,
    REPORT,
)

NOTES = "CATATAN ATAS LAPORAN KEUANGAN KONSOLIDASIAN"
AMOUNTS = "Jumlah aset 9.999 8.888\nKas 7.777 6.666"
FOOTER = "Catatan terlampir merupakan bagian yang tidak terpisahkan"
ONE_LANGUAGE = Style(languages=(0,))


def beside(sheet, other, width=2 * WIDTH):
    """A PDF of one sheet of paper with a statement on it, and whatever `other` draws."""
    canvas = Canvas(data := BytesIO(), pagesize=(width, HEIGHT))
    draw(canvas, sheet, ONE_LANGUAGE)
    other(canvas)
    canvas.save()
    return data.getvalue()


def notes(canvas):
    for line, text in enumerate([NOTES, *["Jumlah saham yang beredar 9.999.999 8.888.888"] * 30]):
        canvas.drawString(WIDTH + 40, 792 - 13 * line, text)


def sideways(canvas):
    canvas.rotate(90)
    for line in range(40):
        canvas.drawString(40, -WIDTH - 40 - 12 * line, "Saldo awal 1.204.553 7.310.992 " * 3)


def large_watermark(canvas):
    canvas.setFont("Helvetica", 60)
    for y in (690, 620, 550):
        canvas.drawString(150, y, "SALINAN 0123")


def tiled_watermark(canvas):
    canvas.rotate(30)
    for line in range(40):
        canvas.drawString(300, 10 * line, "Diunduh oleh 1029 " * 4)


def tilted_stamp(canvas):
    canvas.rotate(5)
    for line in range(12):
        canvas.drawString(490, 660 - 7 * line, "DITERIMA 004512")


def coloured_stamp(canvas):
    canvas.setFillColorRGB(0, 0, 1)
    for line in range(6):
        canvas.drawString(490, 700 - 9 * line, "DITERIMA 004512")


@pytest.mark.parametrize(
    "other", [notes, sideways, large_watermark, tiled_watermark, tilted_stamp, coloured_stamp]
)
def test_what_else_is_on_the_sheet_is_passed_over(other):
    assert in_units(read(beside(BALANCE, other)).figures) == BALANCE_FIGURES


def test_tabs_in_the_margin_are_no_part_of_the_labels():
    rows = [Word("Jumlah", 90, 130, y, y + 8) for y in range(0, 400, 10)]
    tabs = [Word("Profil", 10, 50, y, y + 8) for y in range(0, 400, 80)]
    assert without_tabs(rows + tabs) == rows


def test_total_liabilities_include_the_non_current():
    sheet = BALANCE.rewritten(
        "Jumlah Liabilitas Jangka Pendek", "Jumlah Liabilitas", "JUMLAH LIABILITAS |", "Sub |"
    )
    assert in_units(read(printed(sheet, languages=(0,))).figures) == BALANCE_FIGURES


def test_a_column_dated_years_after_its_heading_is_refused():
    with pytest.raises(UnreadableFile, match="its heading says 2023"):
        read(printed(BALANCE.but(captions=("31 Desember 2026", "2022"))))


def test_a_statement_runs_on_to_the_facing_page():
    spread = (BALANCE.but(rows=ASSETS), BALANCE.but(rows=CLAIMS, has_heading=False))
    assert in_units(read(printed(spread, languages=(0,))).figures) == BALANCE_FIGURES


def test_what_is_cropped_away_is_not_read():
    with pdfium.PdfDocument(printed((CASH, BALANCE), languages=(0,))) as pdf:
        pdf[0].set_cropbox(WIDTH, 0, 2 * WIDTH, HEIGHT)
        pdf.save(data := BytesIO())
    with opened(data.getvalue()) as document:
        assert "ARUS" not in document.texts[0]
        assert "ARUS" not in {word.text for word in document.content(1).words}


def test_a_page_bound_in_twice_counts_once():
    halves = [BALANCE.but(rows=rows) for rows in (ASSETS, ASSETS, CLAIMS, CLAIMS)]
    assert in_units(read(printed(*halves, languages=(0,))).figures) == BALANCE_FIGURES


def test_a_second_balance_sheet_is_not_added_to_the_first():
    other = BALANCE.but(columns=lambda now, before: (2 * now, 2 * before))
    assert in_units(read(printed(BALANCE, other, languages=(0,))).figures) == BALANCE_FIGURES


def test_photographs_do_not_use_up_the_search_for_scanned_statements():
    texts = ["", "Laporan dan tinjauan usaha " * 20] * 40 + [""] * 60
    document = SimpleNamespace(texts=texts, scan_resolution=lambda page: 2.0)
    assert pages_to_scan(document, [outline(text) for text in texts], []) == list(
        range(81, 81 + MOST_HEADINGS)
    )


def test_a_discussion_that_balances_is_no_statement():
    tables = [sheet.but(has_footer=False) for sheet in REPORT]
    with pytest.raises(UnreadableFile, match="no financial statements"):
        read(printed("Analisis dan Pembahasan Manajemen", "Tinjauan usaha", *tables))


def test_statements_after_the_groups_notes_are_the_parents():
    pages = [NOTES] * 3 + [f"LAPORAN POSISI KEUANGAN\n{AMOUNTS}\n{FOOTER}"]
    assert statement_sets([outline(page) for page in pages])[0].scope == "parent"


@pytest.mark.parametrize(
    "title",
    [
        "1. LAPORAN POSISI KEUANGAN",
        "(TIDAK DIAUDIT) LAPORAN POSISI KEUANGAN",
        "Exhibit A - Consolidated Balance Sheets",
        "PT Contoh Tbk dan Entitas Anak - Laporan Posisi Keuangan",
        "AND ITS SUBSIDIARIES CONSOLIDATED STATEMENT OF FINANCIAL POSITION",
        "POSISI KEUANGAN KONSOLIDASIAN",
    ],
)
def test_a_loose_title_counts_only_with_a_statements_footer(title):
    assert outline(f"{title}\n{AMOUNTS}\n{FOOTER}").kinds == {"balance_sheet"}
    assert not outline(f"{title}\n{AMOUNTS}").kinds


def test_titles_without_the_word_report():
    bare = [
        sheet.but(title=(sheet.title[0].removeprefix("LAPORAN "), "")) for sheet in (BALANCE, PROFIT, CASH)
    ]
    assert in_units(read(printed(*bare, languages=(0,))).figures) == FIGURES
