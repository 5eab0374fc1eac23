"""Which statements in a file are the report's own, and whose report it is."""

import pytest

from extractors.filing import UnreadableFile
from tests.extractors.pdf.printing import in_units, printed, read
from tests.extractors.pdf.reports import BALANCE, CASH, FIGURES, PROFIT, REPORT

NOTES = "CATATAN ATAS LAPORAN KEUANGAN KONSOLIDASIAN\nJumlah aset 9.999.999 8.888.888\nKas 7.777 6.666"
CONTENTS = "Daftar isi\nLaporan Posisi Keuangan Konsolidasian 1\nLaporan Laba Rugi Konsolidasian 3"


def doubled(sheet, title):
    return sheet.but(title=title, columns=lambda now, before: (2 * now, 2 * before))


PARENT = [doubled(sheet, (sheet.title[0].replace("KONSOLIDASIAN", "ENTITAS INDUK"), "")) for sheet in REPORT]


def test_statements_inside_an_annual_report():
    highlights = doubled(BALANCE, BALANCE.title).but(dated=("Ikhtisar Keuangan 2023", ""), has_footer=False)
    discussion = [doubled(sheet, sheet.title).but(has_footer=False) for sheet in REPORT]
    prose = ["Tata kelola perusahaan"] * 40
    filing = read(printed(CONTENTS, highlights, *prose, *discussion, *prose, *REPORT, *[NOTES] * 30, *PARENT))
    assert in_units(filing.figures) == FIGURES
    assert filing.lines[0].location == "page 86"


@pytest.mark.parametrize("pages", [(*PARENT, *REPORT), (*REPORT, *PARENT)])
def test_consolidated_statements_win_in_either_order(pages):
    assert in_units(read(printed(*pages)).figures) == FIGURES


def test_parent_only_statements_say_so():
    assert "parent's own statements" in read(printed(*PARENT)).warnings[0]


def test_the_parent_never_stands_in_for_an_unreadable_group():
    with pytest.raises(UnreadableFile, match="currency"):
        read(printed(BALANCE.but(unit=("", "")), PROFIT, CASH, NOTES, *PARENT))


@pytest.mark.parametrize(
    ("hints", "ticker"),
    [
        ({}, None),
        ({"issuers": {"CNTH": "Contoh Makmur (Persero) Tbk.", "CNTS": "Contoh Makmur Sentosa Tbk"}}, "CNTH"),
        ({"issuers": {"CNTS": "Contoh Makmur Sentosa Tbk"}}, None),
        ({"issuers": {"CNTH": "Contoh Makmur Tbk", "CNTB": "PT Contoh Makmur"}}, None),
        ({"ticker": "cnth"}, "CNTH"),
    ],
)
def test_ticker_is_matched_or_given_but_never_guessed(hints, ticker):
    assert read(printed(BALANCE), **hints).ticker == ticker


def test_given_ticker_that_is_not_the_names_is_doubted():
    filing = read(printed(*REPORT), ticker="LAIN", issuers={"CNTH": "Contoh Makmur Tbk"})
    assert (filing.ticker, len(filing.warnings)) == ("LAIN", 1)
    assert "known as CNTH" in filing.warnings[0]


def test_printed_ticker_is_taken_and_outranks_a_hint():
    data = printed("PT Contoh Makmur Tbk\nKode saham: CNTH", BALANCE)
    assert read(data).ticker == "CNTH"
    with pytest.raises(UnreadableFile, match="report of CNTH, not of LAIN"):
        read(data, ticker="LAIN")


def test_another_firms_ticker_is_not_taken():
    assert read(printed("PT Anak Usaha Tbk\nKode saham: ANAK", BALANCE)).ticker is None


@pytest.mark.parametrize(
    ("text", "opinion"),
    [
        ("Menurut opini kami, laporan keuangan terlampir\nmenyajikan secara wajar", "unqualified"),
        ("Basis untuk opini wajar dengan pengecualian", "qualified"),
        ("Basis for Disclaimer of Opinion", "disclaimer"),
        ("In our opinion, except for that matter, they present fairly", None),
        ("Tidak ada hal yang menjadi perhatian kami", None),
    ],
)
def test_audit_opinion_only_where_it_is_sure(text, opinion):
    assert read(printed(f"Laporan Auditor Independen 2023\n{text}", BALANCE)).audit_opinion == opinion
