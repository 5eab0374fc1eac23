"""Invented statements in the layouts of Stockbit, IPOT and BIONS, and of a fourth broker in Indonesian."""

from datetime import date
from io import BytesIO
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Table

BROKERS = ("stockbit", "ipot", "bions", "other")
DAY = date(2026, 1, 31)
ACCOUNT, CLIENT, SID, CASH = "0739154", "BUDI CONTOH SANTOSA", "IDD0101XY654321", "6,281,937"
FONT, SIZE, LEADING, MARGIN = "Helvetica", 8, 11, 30
PAGE = (842, 595)


class Row(NamedTuple):
    ticker: str
    shares: int
    close: float
    cost: float = 250  # of a share
    name: str = "Contoh Fiktif Tbk."  # a line break wraps it
    notes: str = ""
    value: float | None = None  # to print a wrong one

    @property
    def paid(self):
        return round(self.shares * self.cost)

    @property
    def worth(self):
        return self.shares * self.close if self.value is None else self.value

    @property
    def gain(self):
        return self.worth - self.paid

    @property
    def percent(self):
        return 100 * self.gain / self.paid if self.paid else 0


class Parts(NamedTuple):
    """A line is a text, or a list of cells."""

    head: list  # of every page
    before: list
    header: list
    rows: list
    total: list
    after: list


def _whole(*numbers):
    return [f"{number:,.0f}" for number in numbers]


def _stockbit(rows, day, account, paid, worth):
    return Parts(
        [
            "PT. STOCKBIT SEKURITAS DIGITAL",
            "Statement of Account",
            f"Date {day:01/%m/%Y} - {day:%d/%m/%Y}",
            f"Client {account} {CLIENT}      Cash {CASH}",
            f"SID {SID}",
        ],
        [
            "Tr. Date  Due Date  Reference  Description  Db Amount  Cr Amount  Ending Balance  Days  Interest",
            f"{day:02/%m/%Y}  {day:06/%m/%Y}  I973769  Buy ZZYY 1,000 @ 500.00  500,000  0  {CASH}  4  0",
            f"T O T A L  500,000  0  {CASH}",
            "PORTFOLIO STATEMENT",
        ],
        [
            "Stocks",
            "",
            "Special Notes",
            "Margin",
            "Quantity",
            "Buying",
            "Close",
            "Buying Value",
            "Market Value",
            "(Rp.)",
            "%",
        ],
        [
            [
                *(x.ticker, x.name, x.notes, "M" if x.notes else "", *_whole(x.shares), f"{x.cost:,.2f}"),
                *(*_whole(x.close, x.paid, x.worth, x.gain), f"{x.percent:.2f}"),
            ]
            for x in rows
        ],
        ["T O T A L", *[""] * 6, *_whole(paid, worth, worth - paid), ""],
        [],
    )


def _ipot(rows, day, account, paid, worth):
    return Parts(
        [
            "PT INDO PREMIER SEKURITAS",
            "Client Portofolio",
            f"As of {day:%A, %d-%b-%y}",
            f"To {CLIENT}      SID {SID}",
            f"Client Code {account} - {CLIENT}      Net A/C {CASH}",
        ],
        [],
        ["No.", "Stock", "Avg Price", "Close", "Lot", "Volume", "Stock Value", "Market Value", "Unrealize"],
        [
            [
                *(f"{n}.", f"{x.ticker}-{x.name.upper()}", f"{x.cost:,.2f}", f"{x.close:,.2f}"),
                *(f"{x.shares / 100:,.2f}", *_whole(x.shares, x.paid, x.worth, x.gain)),
            ]
            for n, x in enumerate(rows, 1)
        ],
        ["", "Total", *[""] * 4, *_whole(paid, worth, worth - paid)],
        ["Thursday, 02-04-2099 17:15:54"],
    )


def _bions(rows, day, account, paid, worth):
    return Parts(
        [
            "CLIENT STATEMENT",
            f"From : {day.replace(day=1):%A, %d-%b-%Y}  To : {day:%A, %d-%b-%Y}",
            f"To : {CLIENT}      E-mail : budi@example.org",
            f"Customer : {account}      SID / NPWP : {SID}",
        ],
        ["Cash RDN", f"1 {day:%d-%b-%y} End Balance 0 0 0 {CASH} 0 0", "Portfolio : IDR - STOCK"],
        [
            "No.",
            "Stock",
            "Balance",
            "Avg Price",
            "Stock Value",
            "Market Price",
            "Market Value",
            "Unrealized",
            "%",
        ],
        [
            [
                *(str(n), f"{x.ticker}-{x.name.upper()}"),
                *(*_whole(x.shares, x.cost, x.paid, x.close, x.worth, x.gain), f"{x.percent:.0f} %"),
            ]
            for n, x in enumerate(rows, 1)
        ],
        ["", "Total :", "", "", *_whole(paid), "", *_whole(worth, worth - paid), ""],
        [
            "Portfolio : IDR - FUND",
            "1 ZZFD-REKSA DANA CONTOH  500  1,000  500,000  1,100  550,000  50,000  10 %",
            "Total :  500,000  550,000  50,000",
            "Issued by PT BNI Sekuritas. CLIENT STATEMENT - Sunday, 08-Mar-99 05:20:08",
        ],
    )


def _other(rows, day, account, paid, worth):
    def local(*texts):
        return [text.translate(str.maketrans(",.", ".,")) for text in texts]

    return Parts(
        [
            "PT Contoh Makmur Sekuritas",
            "Laporan Portofolio Nasabah",
            f"Per tanggal {day:%d/%m/%Y}",
            f"Nama Nasabah : {CLIENT}",
            f"No. Rekening : {account}      SID : {SID}",
        ],
        [f"Saldo Dana : {local(CASH)[0]}"],
        [
            "Kode",
            "Nama\nSaham",
            "Harga\nPenutupan",
            "Jumlah\nLot",
            "Nilai\nPasar",
            "Harga\nRata-rata",
            "Laba/Rugi",
        ],
        [
            [
                *(x.ticker, x.name, *local(*_whole(x.close), f"{x.shares / 100:,.2f}".removesuffix(".00"))),
                *local(
                    *_whole(x.worth),
                    f"{x.cost:,.2f}",
                    f"({-x.gain:,.0f})" if x.gain < 0 else f"{x.gain:,.0f}",
                ),
            ]
            for x in rows
        ],
        ["Jumlah", "", "", "", *local(*_whole(worth)), "", *local(*_whole(worth - paid))],
        [],
    )


def parts_of(broker, rows, day=DAY, account=ACCOUNT, total=None):
    """`total` is a market value to print in place of the right one."""
    rows = [Row(*row) for row in rows]
    worth = sum(row.worth for row in rows) if total is None else total
    layout = {"stockbit": _stockbit, "ipot": _ipot, "bions": _bions, "other": _other}[broker]
    return layout(rows, day, account, sum(row.paid for row in rows), worth)


def pages_of(parts, rows_a_page=25, repeats_header=True):
    header = [parts.header] if parts.header else []
    starts = range(0, len(parts.rows) or 1, rows_a_page)
    pages = [
        [
            *parts.head,
            *([] if at else parts.before),
            *(header if repeats_header or not at else []),
            *parts.rows[at : at + rows_a_page],
        ]
        for at in starts
    ]
    pages[-1] += [*filter(None, [parts.total]), *parts.after]
    return [[*page, f"Page {number} of {len(pages)}"] for number, page in enumerate(pages, 1)]


def drawn(pages, style="cells", password=None, widths_of=None):
    """`style` draws a list of cells as one string ("lines"), at the columns' places, or as a "table".

    `widths_of` are other pages, to whose columns these are fitted.
    """
    tabled = [line for page in widths_of or pages for line in page if not isinstance(line, str)]
    widths = [
        12 + max(stringWidth(part, FONT, SIZE) for cell in column for part in cell.split("\n"))
        for column in zip(*tabled, strict=True)
    ]
    file = BytesIO()
    canvas = Canvas(file, PAGE, encrypt=password, invariant=True)
    for page in pages:
        canvas.setFont(FONT, SIZE)
        y = PAGE[1] - MARGIN
        for line in page:
            cells = [cell.split("\n") for cell in ([line] if isinstance(line, str) else line)]
            depth = max(map(len, cells))
            if isinstance(line, str) or style == "lines":
                for down in range(depth):
                    text = "  ".join(cell[down] for cell in cells if cell[down:] and cell[down])
                    canvas.drawString(MARGIN, y - down * LEADING, text)
            elif style == "table":  # which sets a cell's last line level with the figures
                table = Table(
                    [line], widths, [depth * LEADING], [("FONT", (0, 0), (-1, -1), FONT, SIZE, LEADING)]
                )
                table.wrapOn(canvas, *PAGE)
                table.drawOn(canvas, MARGIN, y - (depth - 1) * LEADING - 6)
            else:
                for place, cell in enumerate(cells):
                    left = MARGIN + sum(widths[:place])
                    for down, text in enumerate(cell):
                        if place < 2:
                            canvas.drawString(left, y - down * LEADING, text)
                        else:
                            canvas.drawRightString(left + widths[place] - 6, y - down * LEADING, text)
            y -= depth * LEADING + 2
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def statement(
    broker, rows, day=DAY, account=ACCOUNT, password=None, total=None, style="cells", rows_a_page=25
):
    """`statement("ipot", [("ZZAA", 1500, 258)])`. The broker is one of `BROKERS`, and a row is as in `Row`."""
    return drawn(pages_of(parts_of(broker, rows, day, account, total), rows_a_page), style, password)
