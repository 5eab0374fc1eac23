"""The ways in which brokers may word a header, a row, a total, a date and an account."""

from datetime import date

import pytest

from extractors.brokers.statement import read_statement
from extractors.filing import UnreadableFile
from extractors.holdings import Holding
from tests.support.statements import drawn, pages_of, parts_of

HEAD = "PT Contoh Sekuritas\nMonthly Statement\nClient Code : AB1234\nAs of 31 January 2026\n"
STOCKBIT = (
    "PT. STOCKBIT SEKURITAS DIGITAL\nStatement of Account\nClient 0739154\nDate 01/01/2026 - 31/01/2026\n"
)
IPOT = "PT INDO PREMIER SEKURITAS\nClient Portofolio\nClient Code R1234\nAs of Saturday, 31-Jan-26\n"
HEADER = "Stock  Quantity  Close  Market Value\n"
ROW = "ZZAA  1,500  258  387,000\n"
TABLE = HEADER + ROW + "Total  387,000\n"
BOUGHT = "1,500  250.00  258  375,000  387,000  12,000  3.20\n"


def read(text):
    return read_statement(drawn([page.strip("\n").split("\n") for page in text.split("\f")]))


def held(text):
    holdings = read(text)
    assert "brokers.no_total" not in [warning.key for warning in holdings.warnings]
    return [row[:4] for row in holdings.rows]


@pytest.mark.parametrize(
    "table",
    [
        "No  Kode Efek  Nama Efek  Saldo  Harga Pasar  Nilai Pasar\n1  ZZAA  Contoh Tbk  1.500  258,00  387.000,00",
        "Kode Saham Jumlah Lot Harga Beli Harga Penutupan Nilai Beli Nilai Pasar\nZZAA 15 250 258 375.000 387.000",
        "Symbol  Qty  Last Price  Market Value\nZZAA.JK  15  Rp 258  Rp 387,000",
        "Company  Ticker  Market Value  Close  Shares\nBANK CONTOH ASIA  ZZAA  387,000  258  1,500",
        "Company Ticker Shares Close Market Value\nContoh Tbk ZZAA 1,500 258 387,000",
        "Security  Shares  Close  Market Value\nBANK CONTOH Tbk (ZZAA)  1,500  258  387,000",
        "ISIN  Code  Balance  Blocked  Close  Haircut  Market Value\nID1000000001  ZZAA  1,500  0  258  35%  387,000",
        "Stock  Volume  Price  Value\nZZAA  1,500  258  387,000",
        "Stock  Volume  Price  Value\nZZYY  100  500  50,000\n" + HEADER + ROW,
        "Stock  Qty  Avg Price  Price  Cost  Value\nZZAA  1,500  250  258  375,000  387,000",
        "Date  Stock  B/S  Qty  Price  Amount\n05/01/2026  ZZYY  B  100  500  50,000\nTotal  50,000\n"
        + HEADER
        + ROW,
        HEADER + "ZZAA  1,000  258  258,000\nZZAA  500  258  129,000\nZZBB  0  100  0",
    ],
)
def test_headers_of_another_broker(table):
    assert held(f"{HEAD}{table.strip()}\nTotal  387,000") == [("ZZAA", 1500, 258, 387_000)]


def test_a_suspended_share_is_kept_though_no_total_would_miss_it():
    rows = "Contoh Tbk  ZZAA  1,500  258  387,000\nContoh Equity Tbk  ZZBB  2,000  0  0\nTotal  387,000"
    assert held(f"{HEAD}Company  Ticker  Shares  Close  Market Value\n{rows}")[1] == (
        "ZZBB",
        2000,
        None,
        None,
    )


def test_odd_shares_beside_lots():
    assert held(
        HEAD + "Kode  Lot  Lembar  Close  Nilai Pasar\nZZAA  15  37  100  153.700\nJumlah  153.700"
    ) == [("ZZAA", 1537, 100, 153_700)]


@pytest.mark.parametrize(
    "total",
    [
        "T O T A L\n387,000",
        "387,000",
        "Total Cost : 375,000\nTotal Market Value : Rp 387,000\nTotal Equity : 6,668,937",
        "Cash  6,281,937\nGrand Total  6,668,937",
        "Sub Total  387,000\nCash  6,281,937\nTotal Assets  6,668,937\nStock Market Value  387,000",
        "Total  387,000\nTrade Date  Stock  Side  Qty  Price  Amount\nZZYY  100  500  50,000\nTotal  50,000",
        "Total  387,000\nMutual Funds\n" + HEADER + "ZZFD  100  1,000  100,000\nTotal  100,000",
        "Telp 021 555 1234 Fax 021 555 4321\nPage 1 of 2\fTotal Saham  387,000\nPage 2 of 2",
    ],
)
def test_forms_of_a_total(total):
    assert held(HEAD + HEADER + ROW + total) == [("ZZAA", 1500, 258, 387_000)]


def test_each_page_may_have_a_subtotal():
    pages = HEAD + HEADER + ROW + "Sub Total  387,000\fZZBB  100  50  5,000\nSub Total  5,000\nGrand Total  "
    assert len(held(pages + "392,000")) == 2
    with pytest.raises(UnreadableFile, match="Rp 492,000"):
        read(pages + "492,000")
    assert len(held(HEAD + HEADER + ROW + "Sub Total  387,000")) == 1
    with pytest.raises(UnreadableFile, match="only 1 of its 2 pages"):
        read(HEAD + HEADER + ROW + "Sub Total  387,000\nPage 1 of 2")


@pytest.mark.parametrize(
    "rows",
    [
        f"ZZAA  Sumber Contoh\nQWER Abadi Tbk.  X  {BOUGHT}ZZBB  Contoh Tbk.  {BOUGHT}",
        f"ZZAA Sumber Contoh {BOUGHT}QWER Abadi Tbk.\nZZBB Contoh Tbk. {BOUGHT}",
        f"ZZAA Contoh Tbk.\n{BOUGHT}ZZBB Contoh\nJAYA Tbk. M {BOUGHT}",
        f"ZZAA  Contoh 46  -  50%  {BOUGHT}ZZBB  Dana Contoh\n\fTbk.  {BOUGHT}",
        f"ZZAA  Contoh Tbk.  {BOUGHT}\fBUDI SANTOSO\nZZBB  Contoh Tbk.  {BOUGHT}",
    ],
)
def test_wrapped_names_give_no_code(rows):
    text = f"{STOCKBIT}PORTFOLIO STATEMENT\n{rows}T O T A L  750,000  774,000"
    assert held(text) == [("ZZAA", 1500, 258, 387_000), ("ZZBB", 1500, 258, 387_000)]


def test_a_name_that_runs_into_the_figures():
    parts = parts_of("stockbit", [("ZZAA", 1500, 258)])
    narrow = pages_of(parts_of("stockbit", [("ZZAA", 1500, 258)]))
    parts.rows[0][1] = "Perusahaan Contoh Fiktif Nusantara Sejahtera Abadi Makmur Sentosa Tbk."
    assert read_statement(drawn(pages_of(parts), widths_of=narrow)).rows == [
        Holding("ZZAA", 1500, 258, 387_000, 250)
    ]


def test_a_fund_among_ipots_rows_is_no_share():
    share = "1. ZZAA-WIRA CONTOH Tbk  250.00  258.00  15.00  1,500  375,000  387,000  12,000\n"
    right = "2. ZZAA-R-HMETD  0.00  5.00  1.00  100  0  500  500\nTotal  375,000  387,500  12,500\n"
    fund = "1. XZZN-REKSA DANA CONTOH  100.42  100.5323  200,991  20,182,954  20,206,088  23,134\nTotal  20,206,088"
    for header in ("", "No. Code Avg Price Last NAV Unit Avg Value Market Value Unrealize\n"):
        holdings = read(IPOT + share + right + header + fund)
        assert [row.ticker for row in holdings.rows] == ["ZZAA"]
        assert [warning.arguments["codes"] for warning in holdings.warnings] == [["ZZAA-R"], ["XZZN"]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (HEADER + ROW + "ZZBB  Contoh Tbk  1,OOO  50  50,000", "row of ZZBB"),
        (HEADER + ROW + "ZZBB  1,000  50", "row of ZZBB"),
        (HEADER + "ZZBB  Contoh Tbk\n" + ROW, "row of ZZBB"),
        (HEADER + ROW + "Contoh Tbk  1,000  50  50,000", "no code"),
        (HEADER + ROW + "Total  100,000  487,000  387,000", "Rp 487,000"),
        ("Transactions\nStock  Volume  Price  Value\n" + ROW, "no table of holdings"),
        (HEADER + "ZZAA  -1,500  258  -387,000", "row of ZZAA"),
        ("Stock  Lot  Close  Market Value\n" + ROW, "row of ZZAA"),
        (HEADER + "ZZAA  1,500  0  0\nTotal  0", "lots or shares"),
        ("Stock  Quantity  Avg Price  Cost\n" + ROW, "no table of holdings"),
        ("Date  Stock  Qty  Price  Amount\n05/01/2026  ZZYY  100  500  50,000", "no table of holdings"),
    ],
)
def test_a_row_that_cannot_be_proved_never_vanishes(table, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(HEAD + table)


def test_an_average_that_disagrees_with_the_amount_paid_is_left_out():
    holdings = read(
        f"{STOCKBIT}PORTFOLIO STATEMENT\nZZAA  {BOUGHT.replace('250.00', '520.00')}T O T A L  387,000"
    )
    assert (holdings.rows[0].cost, [x.key for x in holdings.warnings]) == (None, ["brokers.cost_wrong"])


@pytest.mark.parametrize(
    ("said", "day"),
    [
        ("Print Date : 03/02/2026  Period : 01/01/2026-31/01/2026", date(2026, 1, 31)),
        ("Tanggal Cetak 3 Februari 2026\nPeriode 1 s/d 31 Januari 2026", date(2026, 1, 31)),
        ("Posisi per 02/01/2026", date(2026, 1, 2)),
        ("As at January 30, 2026", date(2026, 1, 30)),
        ("Period : January 2026", date(2026, 1, 31)),
        ("Statement Date: 2026-01-30", date(2026, 1, 30)),
        ("Print Date : 03/02/2026", None),
    ],
)
def test_the_day_is_the_end_of_the_period(said, day):
    holdings = read(f"PT Contoh Sekuritas\nAccount No : 12345\n{said}\n{TABLE}")
    assert (holdings.day, [x.key for x in holdings.warnings]) == (day, [] if day else ["brokers.no_day"])


@pytest.mark.parametrize(
    "label",
    [
        "Client {} BUDI SANTOSO",
        "Client : BUDI SANTOSO ({})",
        "To : {} - BUDI SANTOSO",
        "Kode Nasabah : {}",
        "Client Code : AB999  Sub Account : {}",
        "Nama : BUDI SANTOSO\nRDN : BCA {}",
        "Account No\n{}",
    ],
)
def test_accounts_of_one_person_are_told_apart(label):
    def account(number, cash):
        client = f"{label.format(number)}\nSID : IDD0101XY654321\nNet A/C {cash}\n"
        holdings = read(f"PT Contoh Sekuritas\nAs of 31/01/2026\n{client}{TABLE}")
        assert holdings.warnings == []
        return holdings.account

    assert account("0739154", 436) == account("0739154", "1,000") != account("0739155", 436)


def test_without_a_number_the_client_stands_for_the_account():
    found = [
        read(f"PT Contoh Sekuritas\nAs of 31/01/2026\n{x}\n{TABLE}")
        for x in ("Nama : Budi", "Nama : Sari", "-")
    ]
    assert len({each.account for each in found}) == 3
    assert [each.warnings[0].key for each in found] == ["brokers.no_number"] * 2 + ["brokers.no_account"]
