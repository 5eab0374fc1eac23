"""Issuers word and arrange the same statement in their own ways."""

# ruff: noqa: E501

import re
from datetime import date

import pytest

from extractors.pdf.labels.patterns import meaning_of
from extractors.pdf.pages.finding import outline
from extractors.pdf.pages.titles import kind_of_title
from tests.extractors.pdf.printing import in_units, printed, read
from tests.extractors.pdf.reports import (
    BALANCE,
    CASH,
    FIGURES,
    OLD_BALANCE,
    OLD_FIGURES,
    OLD_PROFIT,
    PROFIT,
    REPORT,
)

CASH_ROW = "Kas dan setara kas | Cash and cash equivalents | 120431 | 98112"
SALES_ROW = "PENJUALAN NETO | NET SALES | 1840775 | 1622048"
OWNERS_ROW = "  Pemilik entitas induk | Owners of the parent | 110873 | 70902"


def in_indonesian(*sheets):
    return read(printed(*sheets, languages=(0,)))


BALANCE_SHEETS = {
    "kinds of cash under a heading": (
        CASH_ROW,
        "Kas dan setara kas |\n  Kas | | 431 | 112\n  Bank |\n    Pihak ketiga | | 60000 | 50000\n"
        "    Pihak berelasi | | 10000 | 8000\n  Deposito berjangka | | 50000 | 40000",
    ),
    "restricted cash under that heading": (
        CASH_ROW, "Kas dan setara kas |\n  Tunai | | 120431 | 98112\n  Dibatasi penggunaannya | | 113 | 21", "7113 | 6021", "7000 | 6000",
    ),
    "an unknown reserve under retained earnings": (
        "20000 | 15000", "12000 | 10000\n  Dana pengembangan | | 8000 | 5000",
    ),
    "other reserves under that heading": (
        "Saham treasuri | Treasury shares | -12650 | -12650\n", "", "561893 | 466020", "561893 | 466020\n  Saham treasuri | | -12650 | -12650",
    ),
    "numbered rows": ("Kas dan", "1. Kas dan", "  Belum", "  b. Belum", "JUMLAH ASET |", "III. JUMLAH ASET |"),
    "spaced letters": ("Jumlah Aset Lancar", "J U M L A H  A S E T  L A N C A R", "ASET LANCAR | CURRENT ASSETS\n", ""),
    "total assets misspelt": ("JUMLAH ASET |", "JUMLAH ASSTE |", "ASET | ASSETS\n", ""),
    "capitals under a bare heading": ("ASET LANCAR | CURRENT ASSETS\n", "", "Kas dan setara kas", "KAS DAN SETARA KAS"),
    "rules typed as underscores": ("683648 | 596352", "___683.648 | ___596.352"),
}  # fmt: skip
PROFIT_STATEMENTS = {
    "kinds of revenue under a heading": (
        SALES_ROW, "PENDAPATAN |\n  Jasa | | 1800000 | 1600000\n  Lainnya | | 40775 | 22048",
    ),
    "gross profit with no label": ("LABA BRUTO | GROSS PROFIT", " | "),
    "the owners' share by operation": (
        OWNERS_ROW,
        "  Pemilik entitas induk |\n    Operasi yang dilanjutkan | | 100000 | 70000\n    Operasi yang dihentikan | | 10873 | 902",
    ),
    "the owners by another name": ("Pemilik entitas induk", "Pemodal Grup"),
    "the minority misspelt": ("nonpengendali", "non pegendali"),
    "brackets that touch the next column's": ("-1402316 |", "(1.402.316)( |"),
}  # fmt: skip


@pytest.mark.parametrize("changes", BALANCE_SHEETS.values(), ids=BALANCE_SHEETS)
def test_balance_sheets(changes):
    filing = in_indonesian(BALANCE.rewritten(*changes), PROFIT, CASH)
    assert (in_units(filing.figures), filing.warnings) == (FIGURES, ())


@pytest.mark.parametrize("changes", PROFIT_STATEMENTS.values(), ids=PROFIT_STATEMENTS)
def test_profit_statements(changes):
    filing = in_indonesian(BALANCE, PROFIT.rewritten(*changes), CASH)
    assert (in_units(filing.figures), filing.warnings) == (FIGURES, ())


@pytest.mark.parametrize(
    ("label", "revenue"), [("Pendapatan jasa pelayaran", 1840775e6), ("Pendapatan dividen", None)]
)
def test_the_top_row_is_revenue_unless_it_is_other_income(label, revenue):
    profit = PROFIT.rewritten("PENJUALAN NETO", label, "LABA BRUTO | GROSS PROFIT | 438459 | 361117\n", "")
    assert in_indonesian(BALANCE, profit, CASH).figures.get("revenue") == revenue


def test_cash_before_tax_is_not_taken_for_an_oddly_named_operating_flow():
    cash = CASH.rewritten("Kas Neto Diperoleh dari~Aktivitas Operasi", "Kas Neto Operasional")
    assert in_units(in_indonesian(BALANCE, PROFIT, cash).figures) == FIGURES


@pytest.mark.parametrize(
    "changes",
    [
        ("RUGI SEBELUM HAK MINORITAS | | -51389 | -23568\n", ""),
        ("SEBELUM HAK", "SEBELUM KEPENTINGAN", "HAK MINORITAS ATAS RUGI BERSIH~ANAK PERUSAHAAN", "PEMEGANG SAHAM MINORITAS"),
    ],
)  # fmt: skip
def test_the_minority_deducted_from_profit(changes):
    assert in_units(in_indonesian(OLD_BALANCE, OLD_PROFIT.rewritten(*changes)).figures) == OLD_FIGURES


def test_both_languages_in_one_label():
    both = [
        sheet.but(rows=re.sub(r"(?m)^([^|~\n]+) \| ([^|~\n]+) \|", r"\1/\2 | |", sheet.rows))
        for sheet in REPORT
    ]
    figures = in_units(in_indonesian(*both).figures)
    assert figures.items() <= FIGURES.items()
    assert figures.keys() >= {"cash", "total_assets", "retained_earnings", "revenue", "net_income_parent"}


@pytest.mark.parametrize(
    "changes",
    [
        {"captions": ("12/31/2023", "12/31/2022")},
        {"dated": ("Periode 1 Januari 2023 s/d 31 Desember 2023", "")},
    ],
)
def test_dates(changes):
    filing = in_indonesian(*(sheet.but(**changes) for sheet in REPORT))
    assert (filing.period_start, filing.period_end) == (date(2023, 1, 1), date(2023, 12, 31))
    assert in_units(filing.figures) == FIGURES


def test_an_unknown_row_that_reads_like_debt_is_named():
    filing = in_indonesian(BALANCE.rewritten("  Utang bank |", "  Koperasi karyawan |"), PROFIT, CASH)
    assert filing.figures["short_term_debt"] == 85000e6
    assert filing.warnings == (
        "debt may be understated, as it does not include 'Koperasi karyawan' in the balance sheet on page 1",
    )


@pytest.mark.parametrize(
    ("label", "is_named"), [("Pembangunan dermaga", True), ("Penempatan deposito", False)]
)
def test_an_unknown_investing_outflow_is_named_unless_it_buys_no_assets(label, is_named):
    cash = CASH.rewritten("1439 | 0", f"2439 | 0\n{label} | | -1000 | 0")
    filing = in_indonesian(BALANCE, PROFIT, cash)
    assert in_units(filing.figures) == FIGURES
    assert [label in warning for warning in filing.warnings] == [True] * is_named


def test_retained_earnings_that_are_not_found_are_missed_aloud():
    balance = OLD_BALANCE.rewritten("Defisit", "Sisa hasil")
    assert "retained_earnings could not be found" in in_indonesian(balance, OLD_PROFIT).warnings[0]


@pytest.mark.parametrize(
    ("label", "statement", "meaning"),
    [
        ("Cash & cash equivalents", "balance_sheet", "cash"),
        ("Jumlah Hutang Lancar", "balance_sheet", "current_liabilities"),
        ("Surat berharga yang diterbitkan", "balance_sheet", "undivided_debt"),
        ("Saldo laba sejak selisih kuasi-reorganisasi", "balance_sheet", "retained_earnings"),
        ("Defisit revaluasi", "balance_sheet", None),
        ("Jumlah kewajiban dan hak minoritas", "balance_sheet", None),
        ("Income before tax expense and non-controlling interest", "profit_or_loss", "pretax_income"),
        ("Profit before interest and tax", "profit_or_loss", None),
        ("Laba/rugi selisih kurs", "profit_or_loss", None),
        ("Net cash inflow from operating activities", "cash_flow", "operating_cash_flow"),
        ("Kas neto yang diterima dari aktivitas-aktivitas operasi", "cash_flow", "operating_cash_flow"),
        ("Penambahan hak pengusahaan jalan tol", "cash_flow", "capital_expenditure"),
    ],
)
def test_wordings(label, statement, meaning):
    assert meaning_of(label, statement, None) == meaning


@pytest.mark.parametrize(
    ("title", "kind"),
    [
        ("LAPORAN-LAPORAN POSISI KEUANGAN", "balance_sheet"),
        ("LAPORAN PERHITUNGAN LABA RUGI", "profit_or_loss"),
        ("LAPORAN PERHITUNGAN KEWAJIBAN PENYEDIAAN MODAL", "other"),
        ("LAPORAN INTERIM ARUS KAS", "cash_flow"),
        ("LAPORAN KEUANGAN KONSOLIDASIAN", None),
    ],
)
def test_titles(title, kind):
    assert kind_of_title(title) == kind


def test_a_footer_is_not_the_title_of_the_notes():
    page = outline("NERACA\nCatatan atas laporan keuangan adalah bagian yang tidak dapat dipisahkan")
    assert (page.has_footer, page.is_notes) == (True, False)
