"""However a report is laid out, it gives the same figures."""

# ruff: noqa: E501

from datetime import date

import pytest

from tests.extractors.pdf.printing import in_units, printed, read
from tests.extractors.pdf.reports import (
    ASSETS,
    BALANCE,
    BANK_BALANCE,
    BANK_FIGURES,
    BANK_PROFIT,
    CASH,
    CLAIMS,
    FIGURES,
    OLD_BALANCE,
    OLD_FIGURES,
    OLD_PROFIT,
    PROFIT,
    REPORT,
)

STYLES = {
    "bilingual": {},
    "Indonesian only": {"languages": (0,)},
    "English only, with commas": {"languages": (1,), "separator": ","},
    "English on the left": {"languages": (1, 0)},
    "minus signs and long dashes": {"negative": "-{}", "nil": "\N{EN DASH}"},
    "spaces inside brackets": {"negative": "(  {} )", "nil": "--"},
    "notes between the columns": {"notes": "between", "separator": ","},
    "no notes": {"notes": None, "font": "Times-Roman"},
    "amounts on a label's first line": {"amounts_on": 0},
    "centred amounts": {"is_centred": True},
    "text turned left": {"turn": 90},
    "text turned right": {"turn": 270},
    "page and text turned": {"turn": 90, "page_rotation": 90},
    "bold by double striking": {"strikes": 2},
    "under a watermark": {"watermark": "DRAFT 2024"},
}


def assert_whole(filing, scale=10**6):
    assert filing.warnings == ()
    assert in_units(filing.figures, scale) == FIGURES
    assert filing.comparatives["total_assets"] == 1476382 * scale
    assert filing.comparatives["net_income_parent"] == 70902 * scale


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
def test_typesetting_does_not_change_the_figures(style):
    assert_whole(read(printed(*REPORT, **style)))


def test_cover_facts_and_every_line_with_its_page():
    filing = read(printed("Laporan keuangan 2023", *REPORT))
    assert (filing.format, filing.name, filing.industry) == ("pdf-issuer", "PT CONTOH MAKMUR Tbk", "general")
    assert (filing.currency, filing.rounding) == ("IDR", 10**6)
    assert (filing.period_start, filing.period_end) == (date(2023, 1, 1), date(2023, 12, 31))
    assert filing.prior_year_end == filing.prior_period_end == date(2022, 12, 31)
    assert filing.prior_period_start == date(2022, 1, 1)
    lines = {line.label: line[3:] for line in filing.lines}
    assert lines["Saham treasuri"] == (-12650e6, -12650e6, "page 2", None)
    assert lines["Piutang usaha Pihak berelasi"] == (15208e6, 0, "page 2", "trade_receivables")
    assert lines["Laba per saham dasar"] == (28, 18, "page 3", "eps")
    assert len(filing.lines) == sum(
        row.count("|") == 3 for sheet in REPORT for row in sheet.rows.splitlines()
    )


def test_prior_year_printed_first():
    swapped = [sheet.but(captions=("2022", "2023"), columns=lambda a, b: (b, a)) for sheet in REPORT]
    assert_whole(read(printed(*swapped)))


@pytest.mark.parametrize("third", ["1 Januari~2022*)", "1 Jan 2022/~31 Des 2021", "31 Des 2021/~1 Jan 2022"])
def test_restated_third_column(third):
    captions = ("31 Desember~2023", "31 Desember~2022*)", third)
    balance = BALANCE.but(captions=captions, columns=lambda a, b: (a, b, 2 * b))
    assert_whole(read(printed(balance, PROFIT, CASH)))


def half_year(**flows):
    dated = ("Periode enam bulan yang berakhir 30 Juni 2023", "Six-month period ended June 30, 2023")
    balance = BALANCE.but(dated=("30 Juni 2023", "June 30, 2023"), captions=("30 Juni~2023", "31 Des~2022"))
    return balance, PROFIT.but(**{"dated": dated, **flows}), CASH.but(dated=dated)


@pytest.mark.parametrize(
    "flows",
    [
        {
            "captions": ("2023", "2022") * 2,
            "spanning": (("Tiga bulan/Three months", 0, 1), ("Enam bulan/Six months", 2, 3)),
            "columns": lambda a, b: (2 * a, 2 * b, a, b),
        },
        {
            "captions": ("2023~(6 bulan)", "2023~(3 bulan)", "2022~(6 bulan)", "2022~(3 bulan)"),
            "columns": lambda a, b: (a, 2 * a, b, 2 * b),
        },
        {
            "captions": ("Apr-Jun 2023", "Jan-Jun 2023", "Jan-Jun 2022"),
            "columns": lambda a, b: (2 * a, a, b),
        },
    ],
)
def test_interim_takes_the_year_to_date_column(flows):
    dated = ("Periode tiga dan enam bulan berakhir 30 Juni 2023", "Three and six months ended June 30, 2023")
    filing = read(printed(*half_year(dated=dated, **flows), notes=None))
    assert in_units(filing.figures) | {"eps": 28} == FIGURES
    assert (filing.period_start, filing.period_end) == (date(2023, 1, 1), date(2023, 6, 30))
    assert (filing.prior_period_end, filing.comparatives["revenue"]) == (date(2022, 6, 30), 1622048e6)


@pytest.mark.parametrize(
    "flows",
    [
        {"captions": ("2023", "2022") * 2, "columns": lambda a, b: (2 * a, 2 * b, a, b)},
        {"dated": ("Tiga bulan yang berakhir 30 Juni 2023", "Three months ended June 30, 2023")},
        {"dated": ("Tahun yang berakhir 31 Desember 2023", "Year ended December 31, 2023")},
        {"unit": ("", "")},
    ],
    ids=["columns not told apart", "the quarter alone", "another period", "no unit"],
)
def test_a_doubtful_profit_statement_is_left_out(flows):
    filing = read(printed(*half_year(**flows), notes=None))
    assert "revenue" not in filing.figures
    assert "operating_cash_flow" in filing.figures
    assert "profit or loss was left out" in filing.warnings[0]


def test_year_that_ends_in_march():
    dated = ("Periode yang berakhir 31 Desember 2023", "Period ended December 31, 2023")
    balance = BALANCE.but(captions=("31 Des 2023", "31 Mar 2023"))
    filing = read(printed(balance, PROFIT.but(dated=dated), CASH.but(dated=dated)))
    assert (filing.period_start, filing.prior_year_end) == (date(2023, 4, 1), date(2023, 3, 31))


def test_comparative_of_a_year_before_is_not_passed_off_as_the_year_end():
    balance, profit, cash = half_year()
    balance = balance.but(
        dated=("30 Juni 2023 dan 2022", "June 30, 2023 and 2022"), captions=("2023", "2022")
    )
    filing = read(printed(balance, profit, cash))
    assert (filing.period_start, filing.prior_year_end) == (date(2023, 1, 1), None)
    assert "total_assets" not in filing.comparatives
    assert filing.comparatives["revenue"] == 1622048e6


@pytest.mark.parametrize(
    ("heading", "caption", "currency", "scale"),
    [
        ("", "~Rp", "IDR", 1),
        ("", "~Rp Juta", "IDR", 10**6),
        ("", "~Rp'000", "IDR", 1000),
        ("", "~US$ '000", "USD", 1000),
        ("(Dalam ribuan Dolar AS)", "~US$", "USD", 1000),
        ("(Dinyatakan dalam Rupiah)", "~Rp'000.000", "IDR", 10**6),
        ("(Angka dalam tabel dinyatakan dalam miliaran Rupiah)", "", "IDR", 10**9),
    ],
)
def test_unit_from_heading_or_captions(heading, caption, currency, scale):
    sheets = [
        sheet.but(unit=(heading, ""), captions=(f"2023{caption}", f"2022{caption}")) for sheet in REPORT
    ]
    filing = read(printed(*sheets))
    assert filing.currency == currency
    assert in_units(filing.figures, scale) == FIGURES


@pytest.mark.parametrize("place", [0, 2])
def test_convenience_translation_is_passed_over(place):
    def with_dollars(rupiah, dollars):
        return (*rupiah[:place], dollars, *rupiah[place:])

    sheets = [
        sheet.but(
            unit=(
                "(Dalam jutaan Rupiah dan ribuan Dolar AS)",
                "(In millions of Rupiah and thousands of US Dollars)",
            ),
            captions=with_dollars(("2023~Rp", "2022~Rp"), "2023~US$"),
            columns=lambda a, b: with_dollars((a, b), a // 15),
        )
        for sheet in REPORT
    ]
    assert_whole(read(printed(*sheets)))


def test_consolidated_columns_beside_the_parents():
    both = {
        "captions": ("31 Des 2023", "31 Des 2022") * 2,
        "spanning": (("INDIVIDUAL", 0, 1), ("KONSOLIDASIAN", 2, 3)),
        "columns": lambda a, b: (2 * a, 2 * b, a, b),
    }
    filing = read(printed(*(sheet.but(**both) for sheet in REPORT), languages=(0,)))
    assert_whole(filing)


@pytest.mark.parametrize("has_heading", [True, False])
def test_balance_sheet_over_two_pages(has_heading):
    first, rest = (ASSETS + CLAIMS.lstrip("\n")).split("Utang usaha |")
    pages = BALANCE.but(rows=first), BALANCE.but(rows=f"Utang usaha |{rest}", has_heading=has_heading)
    assert_whole(read(printed(*pages, PROFIT, CASH)))


def test_two_statements_on_one_page():
    assert_whole(read(printed(BALANCE, [PROFIT, CASH])))


@pytest.mark.parametrize("languages", [(0, 1), (0,)])
def test_two_pages_on_one_sheet(languages):
    assert_whole(read(printed((BALANCE, PROFIT), (CASH,), languages=languages)))


def test_three_statements_side_by_side():
    assert_whole(read(printed(REPORT, languages=(0,), notes=None)))


def test_subtotals_without_labels():
    balance = BALANCE.rewritten(
        "Jumlah Aset Lancar | Total Current Assets", " | ",
        "Jumlah Aset Tidak Lancar | Total Non-current Assets", " | ",
        "Jumlah Liabilitas Jangka Pendek | Total Current Liabilities", "Jumlah | Total",
        "Ekuitas yang dapat diatribusikan~kepada pemilik entitas induk | Equity attributable to~owners of the parent",
        " | ",
        "Piutang lain-lain |", " | | 225585 | 190455\nPiutang lain-lain |",
    )  # fmt: skip
    assert_whole(read(printed(balance, PROFIT, CASH)))


def test_breakdown_under_a_row_is_not_counted_twice():
    balance = BALANCE.rewritten(
        "Saldo laba | Retained earnings", "Saldo laba | Retained earnings | 581893 | 481020"
    )
    assert_whole(read(printed(balance, PROFIT, CASH)))


@pytest.mark.parametrize("languages", [(0, 1), (0,), (1,)])
def test_the_last_line_of_a_wrapped_label_is_not_taken_for_a_label(languages):
    balance = BALANCE.rewritten(
        "Piutang usaha | Trade receivables | 9340", "Uang Muka Pembelian~Aset Tetap | Prepaid~Fixed Assets | 9340",
        "Piutang lain-lain | Other receivables\n  Pihak ketiga | Third parties", "Kas terbatas | Restricted~Cash",
    )  # fmt: skip
    assert_whole(read(printed(balance, PROFIT, CASH, languages=languages)))


@pytest.mark.parametrize(
    "rows",
    [
        "Piutang usaha - neto |\n  Pihak ketiga | | 210377 | 190455\n  Pihak berelasi | | 15208 | 0",
        "Piutang usaha - pihak ketiga | | 210377 | 190455\n  - pihak berelasi | | 15208 | 0",
        "Piutang |\n  Usaha |\n    Pihak ketiga | | 211581 | 191455\n    Pihak berelasi | | 15208 | 0\n"
        " | | 226789 | 191455\n  Cadangan kerugian | | -1204 | -1000",
    ],
)
def test_receivables_in_parts(rows):
    before, rest = BALANCE.rows.split("Piutang usaha | Trade receivables\n")
    after = rest[rest.index("\nPiutang lain-lain") :]
    assert_whole(read(printed(BALANCE.but(rows=before + rows + after), PROFIT, CASH, languages=(0,))))


def test_misspelt_totals_are_known_by_their_place():
    balance = BALANCE.rewritten("Jumlah Aset Tidak Lancar", "Jumlah Aset Tidak Lancr")
    balance = balance.rewritten("Jumlah Liabilitas Jangka Panjang", "Jumlah Liabilitas Jangka Pendek")
    profit = PROFIT.rewritten("LABA TAHUN BERJALAN", "HASIL BERSIH", "PENJUALAN NETO", "PEREDARAN USAHA")
    cash = CASH.rewritten("Kas Neto Diperoleh dari~Aktivitas Operasi", "Kas Neto Operasional")
    cash = cash.rewritten("Kas diperoleh dari aktivitas operasi", "Kas dari operasi")
    assert_whole(read(printed(balance, profit, cash, languages=(0,))))


def test_the_end_of_a_label_is_not_taken_for_a_total():
    balance = BALANCE.rewritten(
        "Piutang usaha | Trade receivables | 9340", " | Other Non-~Current Assets | 9340"
    )
    assert_whole(read(printed(balance, PROFIT, CASH, languages=(1,))))


def test_profit_of_the_year_shown_apart_in_equity():
    balance = BALANCE.rewritten(
        "561893 | 466020", "451020 | 395118\n  Laba tahun berjalan | Profit for the year | 110873 | 70902"
    )
    assert_whole(read(printed(balance, PROFIT, CASH)))


def test_equity_before_liabilities_and_fixed_assets_first():
    current, rest = ASSETS.split("ASET TIDAK LANCAR | NON-CURRENT ASSETS\n")
    fixed, total = rest.split("JUMLAH ASET |")
    liabilities, rest = CLAIMS.split("EKUITAS | EQUITY\n")
    equity = rest.split("JUMLAH LIABILITAS~")[0]
    both = "JUMLAH EKUITAS DAN LIABILITAS | TOTAL EQUITY AND LIABILITIES | 1598214 | 1476382"
    rows = f"{fixed}{current[1:]}JUMLAH ASET |{total}{equity}{liabilities[1:]}{both}"
    assert_whole(read(printed(BALANCE.but(rows=rows), PROFIT, CASH)))


def test_expenses_printed_without_brackets():
    costs = ("1402316", "1260931", "251804", "229560", "38127", "35442", "33555", "22081")
    profit = PROFIT.rewritten(*(text for cost in costs for text in (f"-{cost}", cost)))
    assert_whole(read(printed(BALANCE, profit, CASH)))


def test_kinds_of_revenue_with_no_total():
    profit = PROFIT.rewritten(
        "PENJUALAN NETO | NET SALES | 1840775 | 1622048",
        "Penjualan | Sales | 1800000 | 1600000\nPendapatan sewa | Rental income | 40775 | 22048",
    )
    assert read(printed(BALANCE, profit, CASH)).figures["revenue"] == 1840775e6


def test_revenue_is_net_of_returns_and_before_its_cost():
    profit = PROFIT.rewritten(
        "PENJUALAN NETO | NET SALES | 1840775 | 1622048",
        "Penjualan | Sales | 1850775 | 1630048\nRetur penjualan | Sales returns | -10000 | -8000",
        "LABA BRUTO | GROSS PROFIT | 438459 | 361117",
        " | | 438459 | 361117\nRugi nilai wajar | Fair value loss | -1000 | -500\nLABA BRUTO | | 437459 | 360617",
        "-251804 | -229560", "-250804 | -229060",
    )  # fmt: skip
    figures = in_units(read(printed(BALANCE, profit, CASH)).figures)
    assert figures == FIGURES | {"gross_profit": 437459}


def test_net_income_that_is_also_comprehensive_income():
    profit = BANK_PROFIT.rewritten("LABA BERSIH | NET INCOME", "LABA BERSIH DAN LABA KOMPREHENSIF | ")
    assert in_units(read(printed(BANK_BALANCE, profit)).figures) == BANK_FIGURES


def test_scale_in_a_caption_over_both_columns():
    unit = {"unit": ("(Dalam Rupiah)", ""), "spanning": (("(jutaan)", 0, 1),)}
    assert_whole(read(printed(*(sheet.but(**unit) for sheet in REPORT))))


def test_discontinued_operations_count_in_net_income():
    profit = PROFIT.rewritten(
        "-33555 | -22081\n",
        "-30555 | -22081\nLaba tahun berjalan dari~operasi yang dilanjutkan | Profit for the year from~continuing "
        "operations | 117973 | 74034\nRugi operasi dihentikan setelah pajak | Loss from discontinued operations | -3000 | 0\n",
    )
    filing = read(printed(BALANCE, profit, CASH))
    assert in_units(filing.figures) == FIGURES | {"income_tax": -30555, "discontinued_income": -3000}
    assert filing.warnings == ()


@pytest.mark.parametrize("languages", [(0, 1), (0,), (1,)])
def test_bank(languages):
    filing = read(printed(BANK_BALANCE, BANK_PROFIT, CASH, languages=languages))
    assert (filing.industry, filing.warnings) == ("bank", ())
    flows = {
        line: FIGURES[line]
        for line in FIGURES
        if "cash" in line or line.endswith(("expenditure", "payments"))
    }
    assert in_units(filing.figures) == BANK_FIGURES | flows


@pytest.mark.parametrize(
    ("row", "industry"),
    [
        ("Piutang premi | Premium receivables", "insurance"),
        ("Piutang pembiayaan konsumen | Consumer financing receivables", "financing"),
        ("Piutang lembaga kliring dan penjaminan | Receivables from the clearing house", "securities"),
        ("Tanah untuk dikembangkan | Land for development", None),
    ],
)
def test_industry_of_a_balance_sheet_with_no_current_split(row, industry):
    balance = BANK_BALANCE.rewritten("Giro pada Bank Indonesia | Current accounts with Bank Indonesia", row)
    filing = read(printed(balance, BANK_PROFIT))
    assert filing.industry == industry
    assert filing.figures["total_liabilities"] == 709072e6
    assert not {"current_assets", "revenue"} & set(filing.figures)


def test_insurer():
    balance = BANK_BALANCE.rewritten(
        "Giro pada Bank Indonesia | Current accounts with Bank Indonesia", "Aset reasuransi | ",
        "JUMLAH DANA SYIRKAH TEMPORER", "JUMLAH DANA PESERTA",
    )  # fmt: skip
    profit = BANK_PROFIT.rewritten(
        "Pendapatan bunga | Interest income | 71204 | 63518",
        "Pendapatan premi |\n  Premi bruto | | 81204 | 70518\n  Premi reasuransi | | -10000 | -7000\n"
        "Jumlah pendapatan premi - neto | | 71204 | 63518",
        "Beban bunga |", "Klaim bruto |",
        "PENDAPATAN BUNGA - BERSIH", "HASIL UNDERWRITING",
    )  # fmt: skip
    filing = read(printed(balance, profit, languages=(0,)))
    figures = in_units(filing.figures)
    assert (filing.industry, figures["participant_funds"], figures["cash"]) == ("insurance", 71225, 21701)
    assert (figures["premium_income"], figures["claims_expense"], figures["net_income"]) == (
        81204,
        25931,
        14205,
    )


def test_report_of_2008_with_a_capital_deficiency_and_the_minority_outside_equity():
    filing = read(printed(OLD_BALANCE, OLD_PROFIT, languages=(0,)))
    assert in_units(filing.figures) == OLD_FIGURES
    assert filing.warnings == ("the statement of cash flows was not found",)
