"""Captions, languages and titles as other typesetters set them."""

import pytest

from extractors.filing import UnreadableFile
from tests.extractors.pdf.printing import in_units, printed, read
from tests.extractors.pdf.reports import BALANCE, BALANCE_FIGURES, CASH, FIGURES, PROFIT, REPORT

NOTES = "CATATAN ATAS LAPORAN KEUANGAN KONSOLIDASIAN\nKas 7.777 6.666"


@pytest.mark.parametrize(
    ("heading", "caption", "scale"),
    [
        ("", "Rp.", 1),
        ("", "Rp", 1),
        ("", "(Rp.)", 1),
        ("", "Rp. Juta", 10**6),
        ("(Dalam ribuan)", "Rp.", 1000),
    ],
)
def test_the_currency_stands_above_the_columns_alone(heading, caption, scale):
    sheet = BALANCE.but(unit=(heading, ""), captions=(f"2023~{caption}", f"2022~{caption}"))
    filing = read(printed(sheet))
    assert (filing.currency, in_units(filing.figures, scale)) == ("IDR", BALANCE_FIGURES)


@pytest.mark.parametrize(
    "captions",
    [
        ("30Juni/~June 30~2019", "31Desember/~December 312018"),
        ("30Juni/~June302019", "31Desember/~December31,2018"),
        ("30 Juni 2019/~June 30,~2019", "31 Desember~2018/December~31, 2018"),
        ("30Juni2019", "31Desember2018"),
        ("30 Juni/~June 30~2019~(Tidak diaudit)", "December 312018"),
    ],
)
@pytest.mark.parametrize(
    "dated", [("", ""), ("30JUNI2019DAN31DESEMBER2018", "ASOFJUNE302019ANDDECEMBER312018")]
)
def test_dates_that_wrap_or_lose_their_spaces(captions, dated):
    filing = read(printed(BALANCE.but(dated=dated, captions=captions)))
    assert (str(filing.period_end), str(filing.prior_year_end)) == ("2019-06-30", "2018-12-31")
    assert in_units(filing.figures) == BALANCE_FIGURES


EQUITY = PROFIT.but(title=("LAPORAN PERUBAHAN EKUITAS KONSOLIDASIAN", ""))
CASH_FLOWS = {
    "after pages that have no text": ["", "", "", "", CASH],
    "with a title that is a picture": [EQUITY, CASH.but(title=("", ""))],
    "straight after profit, with no title": [CASH.but(title=("", ""))],
    "with a misspelt title": [EQUITY, CASH.but(title=("LAPORAN ARS KAS", "STATEMENT OF CAHS FLOWS"))],
    "with no unit, and the balance sheet's cash": [CASH.but(unit=("", ""))],
    "under the changes in equity": [[EQUITY, CASH]],
}


@pytest.mark.parametrize("pages", CASH_FLOWS.values(), ids=CASH_FLOWS)
def test_cash_flows_are_found(pages):
    filing = read(printed(BALANCE, PROFIT, *pages))
    assert (in_units(filing.figures), filing.warnings) == (FIGURES, ())


@pytest.mark.parametrize(
    "pages",
    [
        [NOTES, NOTES, NOTES, NOTES, CASH],
        [CASH.but(unit=("", ""), columns=lambda now, before: (7 * now, 7 * before))],
    ],
    ids=["beyond the notes", "in an unknown unit"],
)
def test_cash_flows_that_may_not_belong_are_left_out(pages):
    filing = read(printed(BALANCE, PROFIT, *pages))
    assert "operating_cash_flow" not in filing.figures
    assert "cash flows" in filing.warnings[0]


def stacked(sheet, first, amounts_on, indent, wraps):
    """One language under the other, with the amounts beside the last line of one of them."""
    rows = []
    for row in sheet.rows.strip("\n").splitlines():
        *labels, cells = [*row.split("|", 2), ""][:3]
        margin = " " * (len(row) - len(row.lstrip()))
        for place, label in enumerate((labels[first], labels[1 - first])):
            text = label.strip() if wraps else label.strip().replace("~", " ")
            rows.append(
                f"{margin}{indent * place}{text} |" + (f"|{cells}" if cells and place == amounts_on else "")
            )
    return sheet.but(rows="\n".join(rows))


@pytest.mark.parametrize("first", [0, 1], ids=["Indonesian first", "English first"])
@pytest.mark.parametrize("amounts_on", [0, 1])
@pytest.mark.parametrize(("indent", "wraps"), [("", True), (" ", False)])
def test_stacked_languages(first, amounts_on, indent, wraps):
    sheet = stacked(BALANCE, first, amounts_on, indent, wraps)
    assert in_units(read(printed(sheet, languages=(0,), size=5)).figures) == BALANCE_FIGURES


COMMENT = """
Aset meningkat sebesar 8% dibandingkan tahun lalu |
Liabilitas naik menjadi Rp 596 miliar |
"""
DISCUSSED = {
    "comment": BALANCE.but(rows=BALANCE.rows + COMMENT[1:], has_footer=False),
    "growth": BALANCE.but(
        captions=("2023", "2022", "Pertumbuhan"),
        columns=lambda now, before: (now, before, f"{100 * now / (before or now) - 100:.1f}%"),
        has_footer=False,
    ),
}


@pytest.mark.parametrize("table", DISCUSSED.values(), ids=DISCUSSED)
def test_a_discussions_table_is_no_statement_even_without_its_chapter(table):
    with pytest.raises(UnreadableFile, match="the table on page 2 reads as part of a discussion"):
        read(printed("Laporan tahunan", table, languages=(0,)))


def test_tables_without_notes_may_be_a_summary():
    bare = [sheet.but(has_footer=False) for sheet in REPORT]
    assert "may be a summary" in read(printed(*bare)).warnings[0]
    assert read(printed(*bare, NOTES)).warnings == ()


@pytest.mark.parametrize(
    "sheet",
    [
        BALANCE.but(unit=("", "")),
        BALANCE.but(unit=("(Dalam Dolar Singapura)", "")),
        BALANCE.rewritten("1002460", "1902460", "969243", "1869243"),
        PROFIT,
    ],
)
def test_a_refusal_names_the_page_and_the_way_out(sheet):
    with pytest.raises(UnreadableFile, match=r"page 2\b.*IDX's XBRL of the same report"):
        read(printed("Sampul", sheet))
