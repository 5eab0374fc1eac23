"""Rows whose sums hold, and whose label alone would put them in the wrong line."""

# ruff: noqa: E501

import pytest

from extractors.pdf.labels.patterns import meaning_of
from extractors.pdf.layout.captions import unit_in_heading
from extractors.pdf.layout.panels import Span
from extractors.pdf.layout.rows import rows_of
from extractors.pdf.pages.finding import outline, statement_sets
from extractors.pdf.pages.words import Word, lines_of
from tests.extractors.pdf.printing import in_units, printed, read
from tests.extractors.pdf.reports import BALANCE, BALANCE_FIGURES, BANK_BALANCE, CASH, FIGURES, PROFIT

CASH_ROW = "Kas dan setara kas | Cash and cash equivalents | 120431 | 98112"
BANK_LOANS = "Utang bank jangka pendek | Short-term bank loans | 85000 | 60500\n"
PAYABLES = "Utang usaha | Trade payables | 140662 | 151209\n"
BY_PARTY = "Utang usaha |\n  Pihak berelasi | | 40662 | 51209\n  Pihak ketiga | | 100000 | 100000\n"
CURRENT = "Jumlah Liabilitas Jangka Pendek | Total Current Liabilities | 269105 | 253363\n"
NONCURRENT = "Jumlah Liabilitas Jangka Panjang | Total Non-current Liabilities | 326649 | 325532\n"
SALES = "PENJUALAN NETO | NET SALES | 1840775 | 1622048"
TAX = "Beban pajak penghasilan | Income tax expense | -33555 | -22081"
NET = "LABA TAHUN BERJALAN | PROFIT FOR THE YEAR | 114973 | 74034"


def in_indonesian(*sheets, **styling):
    return read(printed(*sheets, languages=(0,), **styling))


BALANCE_SHEETS = {
    "a subtotal of bonds and leases": (
        "  Provisi | Provisions | 21447 | 19806\n", "",
        "6492 | 7731", "6492 | 7731\nJumlah utang jangka panjang | | 305202 | 305726\nProvisi | | 21447 | 19806",
    ),
    "a label in spaced lower case": ("Persediaan - neto", "P e r s e d i a a n"),
    "a loan called only bank": ("  Utang bank |", "  Bank |"),
    "a debt less its current part": ("298710 | 297995", "338835 | 336695\n  Dikurangi bagian lancar | | -40125 | -38700"),
    "a section that opens with a heading of its own": (BANK_LOANS + PAYABLES, BY_PARTY + BANK_LOANS, "Jumlah Liabilitas Jangka Pendek", "Jumlah"),
    "total liabilities misspelt above such a section": (BANK_LOANS + PAYABLES, BY_PARTY + BANK_LOANS, "JUMLAH LIABILITAS |", "JUMLAH LIABILITES |", "Jumlah Liabilitas Jangka Pendek", "Jumlah Liabilitias Jangka Pendek"),
    "sections without subtotals": (CURRENT, "", NONCURRENT, ""),
    "parties parted by a page's heading": (PAYABLES, BY_PARTY.replace("  Pihak ketiga", "LIABILITAS (lanjutan) |\n  Pihak ketiga")),
    "a deduction without brackets": ("-12650 | -12650", "12650 | 12650"),
    "kinds of cash with no indent": (CASH_ROW, "Kas dan setara kas: |\nKas | | 431 | 112\nBank | | 70000 | 58000\nDeposito berjangka | | 50000 | 40000"),
    "unrestricted cash": (CASH_ROW, "Kas dan setara kas |\n  Tidak dibatasi | | 120431 | 98112\n  Dibatasi | | 113 | 21", "7113 | 6021", "7000 | 6000"),
    "rules typed as dashes": ("Jumlah Aset Lancar |", "Jumlah Aset | | -------- | --------\n Lancar |"),
}  # fmt: skip
WITH_AMOUNTS_ON_THE_FIRST_LINE = {
    "totals wrapped before their term": ("Jumlah Liabilitas Jangka Pendek", "Jumlah Liabilitas~Jangka Pendek", "Jumlah Aset Lancar", "Jumlah Aset~Lancar"),
    "restricted cash wrapped after the word cash": (CASH_ROW, f"{CASH_ROW}\nKas dan Setara Kas~Dibatasi Penggunaannya | | 113 | 21", "7113 | 6021", "7000 | 6000"),
}  # fmt: skip
PROFIT_STATEMENTS = {
    "finance costs net of finance income": (
        "-251804 | -229560", "-253804 | -230560\nPendapatan keuangan | | 2000 | 1000", "-38127 | -35442", "-38127 | -35442\nBeban keuangan - neto | | -36127 | -34442",
    ),
    "tax in three kinds": (TAX, "Beban pajak |\n  Final | | -3000 | -2000\n  Kini | | -30000 | -20000\n  Penyesuaian tahun lalu | | -555 | -81"),
    "net income carried to the next page": (NET, f"{NET}\n{NET}".replace("BERJALAN", "BERJALAN (dipindahkan)")),
}  # fmt: skip
CASH_FLOWS = {
    "payments under headings": (
        "Perolehan aset tetap |", "Aset tetap |\n  Perolehan |", "Pembayaran liabilitas sewa |", "Pembayaran untuk: |\n  Liabilitas sewa |",
    ),
    "purchases that took no cash": ("120431 | 98112", "120431 | 98112\nTransaksi nonkas: |\nPenambahan aset tetap | | 4310 | 2877"),
}  # fmt: skip


@pytest.mark.parametrize("changes", BALANCE_SHEETS.values(), ids=BALANCE_SHEETS)
def test_balance_sheets(changes):
    assert in_units(in_indonesian(BALANCE.rewritten(*changes)).figures) == BALANCE_FIGURES


@pytest.mark.parametrize(
    "changes", WITH_AMOUNTS_ON_THE_FIRST_LINE.values(), ids=WITH_AMOUNTS_ON_THE_FIRST_LINE
)
def test_labels_that_run_on_below_their_amounts(changes):
    assert in_units(in_indonesian(BALANCE.rewritten(*changes), amounts_on=0).figures) == BALANCE_FIGURES


@pytest.mark.parametrize("changes", PROFIT_STATEMENTS.values(), ids=PROFIT_STATEMENTS)
def test_profit_statements(changes):
    figures = in_units(in_indonesian(BALANCE, PROFIT.rewritten(*changes)).figures)
    assert figures.items() <= FIGURES.items()
    assert figures.keys() >= {"finance_costs", "income_tax", "net_income", "net_income_parent"}


@pytest.mark.parametrize("changes", CASH_FLOWS.values(), ids=CASH_FLOWS)
def test_cash_flows(changes):
    figures = in_units(in_indonesian(BALANCE, CASH.rewritten(*changes)).figures)
    assert (figures["capital_expenditure"], figures["lease_payments"]) == (155380, 3575)


@pytest.mark.parametrize(
    ("changes", "figures"),
    [
        (
            (NET, "Laba operasi yang dilanjutkan | | 114973 | 74034\nLaba sebelum pajak | | 9140 | 7020\nBeban pajak | | -2010 | -1540\n"
             "Laba dari operasi yang dihentikan | | 7130 | 5480\nLABA TAHUN BERJALAN | | 122103 | 79514"),
            {"pretax_income": 148528, "income_tax": -33555, "net_income": 122103},
        ),
        (
            (TAX, "Beban pajak | | -30555 | -20081\nOperasi yang dihentikan | | -3000 | -2000", "LABA TAHUN BERJALAN", ""),
            {"net_income": 114973, "net_income_parent": 110873},
        ),
        ((NET, "LABA/JUMLAH LABA KOMPREHENSIF | | 114973 | 74034\nJumlah | | 114973 | 74034"), {"net_income": 114973}),
        (
            (SALES, "Pendapatan | | 1900775 | 1672048\nPajak final | | -60000 | -50000\nPendapatan setelah pajak final | | 1840775 | 1622048"),
            {"revenue": 1900775},
        ),
        (
            (SALES, "Pendapatan usaha | | 1800000 | 1600000\nPendapatan bunga | | 40775 | 22048\nJumlah pendapatan | | 1840775 | 1622048",
             "LABA BRUTO | GROSS PROFIT | 438459 | 361117\n", ""),
            {"revenue": 1800000},
        ),
    ],
    ids=["discontinued profit before tax", "known by its shares", "also comprehensive", "less final tax", "with interest"],
)  # fmt: skip
def test_which_row_is_the_result_or_the_revenue(changes, figures):
    assert in_units(in_indonesian(BALANCE, PROFIT.rewritten(*changes)).figures).items() >= figures.items()


def test_liabilities_that_are_all_current():
    rows = "Kas | | 9310 | 8120\nAset tetap | | 5200 | 5700\nJUMLAH ASET | | 14510 | 13820\nLIABILITAS JANGKA PENDEK |\nUtang bank | | 3100 | 2900\n{} | | 1410 | 1920\nJUMLAH LIABILITAS | | 4510 | 4820\nModal saham | | 10000 | 9000\nJUMLAH EKUITAS | | 10000 | 9000"
    figures = in_units(in_indonesian(BALANCE.but(rows=rows.format("Utang pajak"))).figures)
    assert (figures["current_liabilities"], figures["short_term_debt"]) == (4510, 3100)
    doubtful = in_indonesian(BALANCE.but(rows=rows.format("Liabilitas pajak tangguhan")))
    assert "current_liabilities" not in doubtful.figures


def test_unknown_rows_that_read_like_leases_or_inventories_are_named():
    balance = BALANCE.rewritten("  Liabilitas sewa | Lease liabilities | 3318", "  Sewa kapal | | 3318", "Persediaan - neto", "Proyek real estat")  # fmt: skip
    leases, inventories, *_ = in_indonesian(balance).warnings
    assert leases.startswith("lease_liabilities may be understated") and "Sewa kapal" in leases
    assert inventories.startswith("inventories may be understated")


def test_amounts_between_two_labels_belong_to_the_nearer():
    words = [Word("Kas", 0, 20, 0, 8), Word("1.204", 200, 220, 7, 15), Word("Persediaan", 0, 50, 12, 20)]
    (row,) = rows_of(lines_of(words), [Span(200, 220)], (0, None), page=1)
    assert row.labels[0].text == "Persediaan"


def test_a_statement_runs_on_untitled_while_its_pages_have_the_footer():
    page = "1.204 2.305 3.406 4.507\nCatatan atas Laporan Keuangan adalah bagian tak terpisah"
    (found,) = statement_sets([outline(text) for text in (f"NERACA\n{page}", *[page] * 4)])
    assert found.pages == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("label", "statement", "meaning"),
    [
        ("Aset real estat - bagian lancar", "balance_sheet", "inventories"),
        ("Pinjaman dari pemegang saham", "balance_sheet", "undivided_debt"),
        ("Utang bank dan lembaga pembiayaan", "balance_sheet", "undivided_debt"),
        ("Long-term loans and other borrowings", "balance_sheet", "undivided_debt"),
        ("Belum ditetapkan penggunaannya", "balance_sheet", "retained_earnings"),
        ("Efek-efek utang yang diterbitkan", "balance_sheet", "undivided_debt"),
        ("Lease liabilities - non-current portion", "balance_sheet", "lease_liabilities"),
        ("Cash and bank balances", "balance_sheet", "cash"),
        ("Statutory reserve", "balance_sheet", "retained_earnings"),
        ("Akumulasi rugi atas lindung nilai", "balance_sheet", None),
        ("Beban bunga pinjaman bank", "profit_or_loss", "finance_costs"),
        ("Interest & financial charges", "profit_or_loss", "finance_costs"),
        ("Laba sebelum efek penyesuaian proforma", "profit_or_loss", "net_income"),
        ("Kas bersih dari kegiatan usaha", "cash_flow", "operating_cash_flow"),
    ],
)
def test_wordings(label, statement, meaning):
    assert meaning_of(label, statement, None) == meaning


def test_an_insurers_premiums_are_taken_before_reinsurance():
    balance = BANK_BALANCE.rewritten("Giro pada Bank Indonesia", "Piutang premi")
    rows = "Premi bruto | | 90412 | 81307\nPremi reasuransi | | -30118 | -27554\nJumlah pendapatan premi | | 60294 | 53753"
    assert in_indonesian(balance, PROFIT.but(rows=rows)).figures["premium_income"] == 90412e6


def test_english_under_the_indonesian_with_the_amounts_on_the_first_line():
    def stacked(sheet):
        rows = (row.replace("~", " ").split("|") for row in sheet.rows.strip().splitlines())
        lines = ("|".join([own, "", *cells]) + f"\n  {english.strip()} |" for own, english, *cells in rows)
        return sheet.but(rows="\n".join(lines))

    filing = in_indonesian(*map(stacked, (BALANCE, PROFIT, CASH)), size=5)
    assert in_units(filing.figures) == FIGURES


def test_a_finance_companys_interest_is_not_mixed_with_its_provisions():
    balance = BANK_BALANCE.rewritten("Giro pada Bank Indonesia", "Pembiayaan multiguna")
    rows = """
Pembiayaan konsumen | | 58012 | 51307
Marjin murabahah | | 14100 | 12050
Lain-lain | | 9004 | 8113
JUMLAH PENDAPATAN | | 81116 | 71470
Beban bunga dan keuangan | | 10230 | 9871
Penyisihan kerugian penurunan nilai |
  Pembiayaan konsumen | | 17555 | 16204
JUMLAH BEBAN | | 27785 | 26075
LABA SEBELUM PAJAK | | 53331 | 45395
"""
    figures = in_units(in_indonesian(balance, PROFIT.but(rows=rows)).figures)
    assert (figures["interest_income"], figures["interest_expense"]) == (72112, 10230)
    assert "revenue" not in figures


def test_a_banks_cash_is_not_the_first_row_of_its_breakdown():
    breakdown = (
        "Kas dan setara kas akhir tahun terdiri dari: |\n  Kas | | 20431 | 8112\n  Giro | | 100000 | 90000"
    )
    flows = CASH.rewritten("Kas dan setara kas akhir tahun |", "Saldo penutup |")
    assert "cash" not in in_indonesian(BANK_BALANCE, flows.but(rows=flows.rows + breakdown)).figures


def test_activities_with_one_row_and_no_total():
    rows = """
ARUS KAS DARI AKTIVITAS OPERASI |
Pembayaran beban usaha | | -40312 | -35118
ARUS KAS DARI AKTIVITAS INVESTASI |
Perolehan aset tetap | | -8100 | -2204
Penjualan aset tetap | | 100 | 204
ARUS KAS DARI AKTIVITAS PENDANAAN |
Penerimaan utang bank | | 61007 | 30950
KENAIKAN NETO KAS | | 12695 | -6168
"""
    figures = in_units(in_indonesian(BALANCE, CASH.but(rows=rows)).figures)
    assert (figures["operating_cash_flow"], figures["financing_cash_flow"]) == (-40312, 61007)
    assert "investing_cash_flow" not in figures


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("(Dalam Dolar)", ("USD", 1)),
        ("(In thousands of Dollars, unless otherwise stated)", ("USD", 1000)),
        ("(Dalam ribuan Dolar Hong Kong)", (None, None)),
        ("(In thousands of Canadian Dollars)", (None, None)),
        ("(Dalam Rupiah, kecuali dinyatakan lain, dalam ribuan)", ("IDR", 1000)),
        ("(Dinyatakan dalam Rupiah, dalam ribuan)", ("IDR", 1000)),
        ("(Dalam Rupiah, saham dalam ribuan)", ("IDR", None)),
    ],
)
def test_units_that_are_named_loosely(heading, unit):
    assert unit_in_heading(heading) == unit
