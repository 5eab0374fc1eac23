"""Statements that are pictures."""

import shutil

import pytest

from extractors.filing import UnreadableFile
from extractors.pdf.pages.words import Word
from extractors.pdf.scans import ocr
from extractors.pdf.scans import pictures as scans
from extractors.pdf.scans.voting import corrected, voted
from tests.extractors.pdf.printing import bound, in_units, printed, read, scanned
from tests.extractors.pdf.reports import BALANCE, OLD_BALANCE, OLD_FIGURES, OLD_PROFIT

pytestmark = pytest.mark.slow

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")


@needs_tesseract
def test_a_crooked_scan_beside_a_typeset_page():
    style = {"languages": (0,), "size": 9}
    picture = scanned(printed(OLD_BALANCE, **style), dpi=150, skew=1.2)
    filing = read(bound(picture, printed(OLD_PROFIT, **style)))
    assert (filing.format, filing.period_end.year) == ("pdf-scanned", 2008)
    assert in_units(filing.figures) == OLD_FIGURES
    assert "OCR" in filing.warnings[0]


def test_without_tesseract_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UnreadableFile, match=r"it is a scan.*tesseract-ocr tesseract-ocr-ind"):
        read(scanned(printed(BALANCE), dpi=72))


def test_the_parent_does_not_stand_in_for_a_scanned_group(monkeypatch):
    monkeypatch.setenv("PATH", "")
    parent = BALANCE.but(title=("LAPORAN POSISI KEUANGAN ENTITAS INDUK", ""))
    with pytest.raises(UnreadableFile, match="it is a scan"):
        read(bound(scanned(printed(BALANCE), dpi=72), printed(parent)))


@needs_tesseract
def test_a_long_scan_is_given_up_after_a_few_headings(monkeypatch):
    looked_at = []
    monkeypatch.setattr(ocr.Scanner, "heading", lambda _, page: looked_at.append(page) or "Sambutan direksi")
    with pytest.raises(UnreadableFile, match="holds no financial statements"):
        read(bound(*[scanned(printed("Sambutan direksi"), dpi=72)] * (scans.MOST_HEADINGS + 5)))
    assert len(looked_at) == scans.MOST_HEADINGS


@needs_tesseract
def test_ocr_has_a_time_limit(monkeypatch):
    monkeypatch.setattr(ocr, "MOST_SECONDS", 0)
    with pytest.raises(UnreadableFile, match="took over"):
        read(scanned(printed(BALANCE), dpi=72))


def line(*texts):
    return [Word(text, 50 * place, 50 * place + 45, 0, 10) for place, text in enumerate(texts)]


def test_common_misreadings_are_corrected():
    words = corrected(line("Jurnlah", "LANGAR", "21", "Desember", "x", "(3-225.848", "x", "2", "806.565"))
    assert " ".join(word.text for word in words) == "Jumlah LANCAR 31 Desember x (3,225,848) x 2,806,565"


def test_readings_are_outvoted_but_kept():
    words = voted([line("Kas", "1,493,521", "eee"), line("Kas", "1,403,521"), line("Kes", "1,403,521")])
    assert [(word.text, word.others) for word in words] == [("Kas", ("Kes",)), ("1,403,521", ("1,493,521",))]
