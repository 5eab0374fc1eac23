"""OJK's publication form for banks, on pages and on one sheet. The bank is invented."""

from io import BytesIO
from typing import NamedTuple

import pytest
from reportlab.pdfgen.canvas import Canvas

from extractors.filing import UnreadableFile
from tests.extractors.pdf.printing import in_units, read

ASSETS = """
ASET | ASSETS
1. Kas | Cash | 21701
2. Penempatan pada Bank Indonesia | Placements with Bank Indonesia | 92617
3. Tagihan spot dan derivatif/forward | Spot and derivative/forward receivables | 0
4. Kredit yang diberikan | Loans | 792525
5. Cadangan kerugian penurunan nilai -/- | Impairment of financial assets -/- | -33308*
a. Surat berharga yang dimiliki | Securities | 0
b. Kredit yang diberikan | Loans | -33251
c. Lainnya | Others | -57
6. Aset tetap dan inventaris | Fixed assets and equipment | 40935
Akumulasi penyusutan aset tetap -/- | Accumulated depreciation -/- | -14110
7. Aset non produktif | Non-productive assets | 1264*
a. Properti terbengkalai | Abandoned property | 0
b. Agunan yang diambil alih | Foreclosed assets | 1264
TOTAL ASET | TOTAL ASSETS | 901624
"""
CLAIMS = """
LIABILITAS DAN EKUITAS | LIABILITIES AND EQUITY
LIABILITAS | LIABILITIES
1. Giro | Current accounts | 290442
2. Deposito | Time deposits | 472489
3. Pinjaman/pembiayaan yang diterima | Loans/financing received | 18630
TOTAL LIABILITAS | TOTAL LIABILITIES | 781561
EKUITAS | EQUITY
4. Modal disetor | Paid-in capital | 15400*
a. Modal dasar | Authorised capital | 40000
b. Modal yang belum disetor -/- | Unpaid capital -/- | -24600
5. Cadangan | Reserves | 9000*
a. Cadangan umum | General reserves | 9000
b. Cadangan tujuan | Appropriated reserves | 0
6. Laba/rugi | Profit/loss | 95663*
a. Tahun-tahun lalu | Previous years | 85458
b. Tahun berjalan | Current year | 14205
c. Dividen yang dibayarkan -/- | Dividends paid -/- | -4000
TOTAL EKUITAS | TOTAL EQUITY | 120063
TOTAL LIABILITAS DAN EKUITAS | TOTAL LIABILITIES AND EQUITY | 901624
"""
PROFIT = """
A. Pendapatan dan Beban Bunga | Interest Income and Expenses
1. Pendapatan bunga | Interest income | 71204
2. Beban bunga | Interest expenses | -25931
Pendapatan (Beban) Bunga Bersih | Net Interest Income (Expenses) | 45273
B. Pendapatan dan Beban Operasional Lainnya | Other Operating Income and Expenses
1. Pendapatan dividen | Dividend income | 0
2. Komisi/provisi/fee dan administrasi | Commissions and fees | 3120
3. Beban tenaga kerja -/- | Personnel expenses -/- | -30318
Pendapatan (Beban) Operasional Lainnya | Other Operating Income (Expenses) | -27198!
LABA (RUGI) OPERASIONAL | OPERATING PROFIT (LOSS) | 18075
LABA (RUGI) NON OPERASIONAL | NON-OPERATING PROFIT (LOSS) | 32
LABA (RUGI) PERIODE BERJALAN SEBELUM PAJAK | CURRENT PERIOD PROFIT (LOSS) BEFORE TAX | 18107
Pajak penghasilan | Income tax | -3902*
a. Taksiran pajak periode berjalan | Estimated current period tax | -4210
b. Pendapatan (beban) pajak tangguhan | Deferred tax income (expenses) | 308
LABA (RUGI) BERSIH PERIODE BERJALAN | CURRENT PERIOD NET PROFIT (LOSS) | 14205
LABA (RUGI) KEPENTINGAN MINORITAS | PROFIT (LOSS) OF MINORITY INTEREST | 105
TOTAL LABA (RUGI) KOMPREHENSIF | TOTAL COMPREHENSIVE PROFIT (LOSS) | 14205
Laba yang dapat diatribusikan kepada: | Profit attributable to:
PEMILIK | OWNERS | 14100
KEPENTINGAN NON PENGENDALI | NON-CONTROLLING INTERESTS | 105
TOTAL LABA (RUGI) BERSIH PERIODE BERJALAN | TOTAL CURRENT PERIOD NET PROFIT (LOSS) | 14205
"""
FLOWS = """
ARUS KAS DARI AKTIVITAS OPERASI | CASH FLOWS FROM OPERATING ACTIVITIES
Penerimaan bunga | Interest received | 70118
Kredit yang diberikan | Loans | -41207
Arus kas bersih dari aktivitas operasi | Net cash from operating activities | 28911
Penjualan efek | Sales of securities | 1522
Pembelian efek | Purchases of securities | -7301
Arus kas bersih untuk aktivitas investasi | Net cash used in investing activities | -5779!
KENAIKAN BERSIH KAS | NET INCREASE IN CASH | 23132
KAS DAN SETARA KAS AWAL PERIODE | CASH AND CASH EQUIVALENTS AT BEGINNING | 91186
KAS DAN SETARA KAS AKHIR PERIODE | CASH AND CASH EQUIVALENTS AT END OF PERIOD | 114318
"""
RATIOS = """
Rasio Kinerja | Performance Ratios
1. Kewajiban Penyediaan Modal Minimum (KPMM) | Capital Adequacy Ratio (CAR) | 7.61%
2. Aset produktif bermasalah terhadap total aset | Non-performing earning assets to total | 4.02%
3. NPL gross | Gross NPL | 9.37%
4. NPL net | Net NPL | 1.45%
5. Return on Asset (ROA) | Return on Assets (ROA) | 0.49%
6. Cost to Income Ratio (CIR) | Cost to Income Ratio (CIR) | 72.31%
7. Loan to Deposit Ratio (LDR) | Loan to Deposit Ratio (LDR) | 103.88%
"""
FIGURES = {
    "cash": 114318, "fixed_assets": 26825, "total_assets": 901624, "undivided_debt": 18630,
    "total_liabilities": 781561, "retained_earnings": 104663, "equity_parent": 120063, "total_equity": 120063,
    "interest_income": 71204, "interest_expense": 25931, "pretax_income": 18107, "income_tax": -3902,
    "net_income": 14205, "net_income_parent": 14100, "net_income_minority": 105, "operating_cash_flow": 28911,
    "investing_cash_flow": -5779,
}  # fmt: skip
STATED = {
    "capital_adequacy": 0.0761, "npl_ratio": 0.0937, "net_npl_ratio": 0.0145, "cost_to_income": 0.7231,
    "loans_to_deposits": 1.0388,
}  # fmt: skip


class Box(NamedTuple):
    title: str
    rows: str
    captions: tuple[str, str] = ("30 Sep 2024", "30 Sep 2023")
    times: int = 1


class Style(NamedTuple):
    is_english: bool = False
    is_group: bool = False  # individual columns, then consolidated ones
    has_wholes: bool = True  # an amount beside a row that its lettered parts break down, marked *
    has_brackets: bool = True  # around what is deducted; a result, marked !, keeps them
    is_flush_left: bool = False
    percent: str = "%"


AT = ("30 Sep 2024", "31 Des 2023")
BALANCE = Box("LAPORAN POSISI KEUANGAN | STATEMENT OF FINANCIAL POSITION", ASSETS + CLAIMS[1:], AT)
INCOME = Box("LAPORAN LABA RUGI DAN PENGHASILAN KOMPREHENSIF LAIN | STATEMENT OF PROFIT OR LOSS", PROFIT)
CASH = Box("LAPORAN ARUS KAS | STATEMENT OF CASH FLOWS", FLOWS)
KEY_RATIOS = Box("LAPORAN RASIO KEUANGAN | STATEMENT OF FINANCIAL RATIOS", RATIOS)
OTHER = Box("LAPORAN KOMITMEN DAN KONTINJENSI | STATEMENT OF COMMITMENTS", ASSETS, AT, times=7)
UNIT = [
    BALANCE._replace(title="LAPORAN POSISI KEUANGAN UUS | STATEMENT OF FINANCIAL POSITION UUS", times=9),
    Box(
        "LAPORAN RASIO KEUANGAN UUS | FINANCIAL RATIOS UUS",
        RATIOS.replace("NPL", "NPF").replace("9.37", "2.5"),
    ),
]
SHEET = [[BALANCE, KEY_RATIOS], [INCOME, OTHER], [OTHER, CASH], UNIT]


def _cell(text, times, style):
    if text.endswith("%"):
        return f"{float(text[:-1]) * times:.2f}".replace(".", ",") + style.percent
    value = int(text.rstrip("*!")) * times
    digits = f"{abs(value):,}".replace(",", ".")
    is_bracketed = value < 0 and (style.has_brackets or text.endswith("!"))
    return (
        ""
        if text.endswith("*") and not style.has_wholes
        else f"({digits})"
        if is_bracketed
        else digits
        if value
        else "-"
    )


def _draw(canvas, box, style, left, y, width):
    times = (2, 3, 1, 4) if style.is_group else (1, 4)
    edges = [left + width - 30 * place for place in reversed(range(len(times)))]
    heading = (
        ("Tanggal 30 September 2024 dan 2023", "(dalam jutaan Rupiah)"),
        ("September 30, 2024 and 2023", "(in millions of Rupiah)"),
    )[style.is_english]
    for text in (box.title.split(" | ")[style.is_english], *heading) if box.title else ("", "", ""):
        if style.is_flush_left:
            canvas.drawString(left, y, text)
        else:
            canvas.drawCentredString(left + width / 2, y, text)
        y -= 5
    canvas.drawString(left + 30, y - 3, "POS - POS")
    for edge, text in zip(
        edges[::2], ("INDIVIDUAL", ("KONSOLIDASIAN", "CONSOLIDATED")[style.is_english]), strict=False
    ):
        canvas.drawCentredString(edge + 3, y - 3, text)
    for edge, caption in zip(edges, box.captions * 2, strict=False):
        for line, text in enumerate(caption.split("~")):
            canvas.drawCentredString(edge - 11, y - 9 - 5 * line, text)
    y -= 21
    for row in box.rows.strip().splitlines():
        indonesian, english, *cells = row.split(" | ")
        number, _, rest = indonesian.partition(". ") if ". " in indonesian[:3] else ("", "", indonesian)
        label = english if style.is_english else rest
        if number.islower():
            label = f"{number}. {label}"
        elif number:
            canvas.drawString(left, y, f"{number}.")
        canvas.drawString(left + 9, y, label)
        for edge, factor in zip(edges, times if cells else (), strict=False):
            canvas.drawRightString(edge, y, _cell(cells[0], factor * box.times, style))
        y -= 5.3 + left / 4000  # neighbours' rows are not level
    return y - 8


def published(*pages, **styling):
    """Each page is a list of columns, and each column a list of boxes."""
    style = Style(**styling)
    width = 250 if style.is_group else 190
    canvas = Canvas(data := BytesIO(), invariant=True)
    for columns in pages:
        canvas.setPageSize((40 + len(columns) * (width + 9), 600))
        canvas.setFont("Helvetica", 14)
        if len(columns) > 1:
            canvas.drawString(20, 575, "LAPORAN KEUANGAN PT BANK CONTOH Tbk")
        canvas.setFont("Helvetica", 4)
        for place, column in enumerate(columns):
            y = 550
            for box in column:
                y = _draw(canvas, box, style, 20 + place * (width + 9), y, width)
        canvas.drawString(20, 20, "Pemegang saham: PT Bank Induk Tbk 60,00%")
        canvas.showPage()
    canvas.save()
    return data.getvalue()


def paged(*boxes, **styling):
    return published(*([[box]] for box in boxes), **styling)


def stated(filing):
    return {row.item: row.amount for row in filing.notes}


STYLES = {
    "plain": {},
    "individual and consolidated": {"is_group": True},
    "English": {"is_english": True, "is_group": True},
    "parts alone": {"has_wholes": False, "percent": ""},
    "no brackets": {"has_brackets": False},
    "neither": {"has_brackets": False, "has_wholes": False, "is_flush_left": True},
}


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
def test_one_sheet_holds_every_statement(style):
    flows = CASH._replace(rows=FLOWS.replace("-41207", "-41207!").replace("-7301", "-7301!"))
    sheet = [[flows if box is CASH else box for box in column] for column in SHEET]
    filing = read(published(sheet, **style), issuers={"CNTH": "Bank Contoh Tbk", "INDK": "Bank Induk Tbk"})
    assert (in_units(filing.figures), stated(filing), filing.warnings) == (FIGURES, STATED, ())
    assert in_units(filing.comparatives) == {line: 4 * value for line, value in FIGURES.items()}
    assert (filing.ticker, filing.industry, str(filing.period_start)) == ("CNTH", "bank", "2024-01-01")


@pytest.mark.parametrize("title", ["", BALANCE.title, BALANCE.title.replace(" |", " (LANJUTAN) |")])
def test_a_balance_sheet_in_two_boxes(title):
    halves = [[BALANCE._replace(rows=ASSETS), CASH], [BALANCE._replace(title=title, rows=CLAIMS), KEY_RATIOS]]
    assert in_units(read(published([*halves, [INCOME], UNIT])).figures) == FIGURES


def test_cash_flows_come_pages_later_under_captions_that_name_no_date():
    flows = CASH._replace(captions=("Posisi Tgl.~Laporan", "Posisi Tgl. Th.~Sebelumnya"))
    filing = read(paged(BALANCE, INCOME, *[OTHER] * 5, KEY_RATIOS, flows))
    assert (in_units(filing.figures), stated(filing), filing.warnings) == (FIGURES, STATED, ())
    assert filing.notes[0].location == "page 8"


def test_a_sharia_unit_never_stands_in_for_its_bank():
    broken = BALANCE._replace(rows=BALANCE.rows.replace("781561", "681561").replace("290442", "190442"))
    with pytest.raises(UnreadableFile, match="page 1 cannot be trusted"):
        read(paged(broken, INCOME, *UNIT))
    assert stated(read(paged(BALANCE, INCOME, *UNIT))) == {}


def test_a_sharia_bank_states_bad_financing():
    assert stated(read(paged(BALANCE, KEY_RATIOS._replace(rows=RATIOS.replace("NPL", "NPF"))))) == STATED


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"captions": ("30 Jun 2024", "30 Jun 2023")}, "they are for 2024-06-30"),
        ({"captions": ("Kini", "Lalu")}, "no dates"),
        ({"rows": RATIOS.replace("1.45", "11.45")}, "contradict"),
    ],
)
def test_doubtful_ratios_are_left_out(changes, cause):
    filing = read(paged(BALANCE, INCOME, CASH, KEY_RATIOS._replace(**changes)))
    assert filing.notes == ()
    assert "ratios on page 4" in filing.warnings[0] and cause in filing.warnings[0]
