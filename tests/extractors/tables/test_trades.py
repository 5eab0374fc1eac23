"""Journals of trades."""

from collections import Counter
from datetime import date

import pytest

from extractors.filing import UnreadableFile
from extractors.tables.holdings import read_holdings
from tests.extractors.tables.saved import read

JOURNALS = {
    "sale beside its purchase": "Kode Saham,Lot,Harga Beli,Tanggal Beli,Harga Jual,Tanggal Jual\n"
    "ZZAA,20,2400,2026-01-13,2650,2026-03-17\nZZBB,15,2300,2026-02-16,,\n",
    "no days": "Kode;Lot;Harga Beli;Harga Jual\nZZAA;20;2.400;2.650\nZZBB;15;2.300;0\n",
    "part sold": "Kode,Lot,Harga Beli,Lot Jual,Harga Jual\nZZAA,20,2400,20,2650\nZZBB,25,2300,10,2500\n",
    "sale in its own row": "Tanggal,Kode,Lot,Harga Beli,Harga Jual\n"
    "2026-01-13,ZZAA,20,2400,\n2026-01-13,ZZBB,25,2300,\n2026-02-16,ZZBB,10,,2500\n2026-02-17,ZZAA,20,,2500\n",
    "sale by its day alone": "Kode,Lot,Tgl Beli,Tgl Jual\n"
    "ZZAA,20,2026-01-13,\nZZBB,15,2026-01-13,\nZZAA,20,,2026-03-17\n",
    "lots in two columns": "Kode,Lot Beli,Lot Jual\nZZAA,20,\nZZBB,15,\nZZAA,,20\n",
    "status": "Ticker,Lots,Buy Price,Status\nZZAA,20,2400,Sold\nZZBB,15,2300,Open\n",
    "kinds of order": "Trade Date,Ticker,Type,Lots\n2026-01-13,ZZAA,Market Buy,20\n2026-01-14,ZZBB,Limit Buy,15\n"
    "2026-03-17,ZZAA,Limit Sell,20\n",
    "traders' words": "Tgl Transaksi,Kode,Aksi,Lot\n2026-01-13,ZZAA,Masuk,10\n2026-01-14,ZZBB,Beli saham,15\n"
    "2026-01-15,ZZAA,Average Down,10\n2026-03-17,ZZAA,Cut Loss,20\n",
    "lots left": "Kode,Lot,Harga Beli,Tgl Exit,Sisa Lot\nZZAA,20,2400,2026-03-17,0\nZZBB,20,700,2026-03-17,15\n",
    "part filled": "Stock,Side,Lot,Done Lot,Status\nZZAA,Buy,20,0,Open\n"
    "ZZBB,Buy,20,20,Done\nZZBB,Sell,20,5,Withdrawn\n",
    "signs": "Kode,Lot\nZZAA,20\nZZBB,25\nZZBB,-10\nZZAA,(20)\n",
    "Indonesian": "Tanggal;Kode;Aksi;Lot;Harga\n03/01/2026;ZZAA;Beli;20;2.400\n04/01/2026;ZZBB;BELI;15;2.300\n"
    "05/02/2026;ZZAA;Dividen;;50\n06/02/2026;ZZAA;jual;20;2.650\n",
    "newest first": "Trade Date,Stock,B/S,Shares,Price\n2026-03-17,ZZAA,S,-2000,2650\n"
    "2026-02-16,ZZBB,B,1500,2300\n2026-01-13,ZZAA,B,2000,2400\n",
    "orders": "Stock,Side,Lot,Price,Status\nZZAA,Buy,20,2400,Matched\nZZBB,Buy,15,2300,Done\n"
    "ZZBB,Sell,15,2900,Withdrawn\nZZAA,Sell,20,2650,Done\n",
    "amounts show lots": "Date,Symbol,Type,Qty,Price,Amount\n2026-01-13,ZZAA,Buy,20,2400,4807200\n"
    "2026-02-16,ZZBB,Buy,15,2300,3455175\n2026-03-17,ZZAA,Sell,20,2650,5286750\n",
    "tracker": "Symbol,Current Price,Date,High,Trade Date,Purchase Price,Quantity,Transaction Type\n"
    "ZZAA.JK,2500,2026/05/29,2510,20260113,2400,2000,BUY\nZZAA.JK,2500,2026/05/29,2510,20260317,2650,2000,SELL\n"
    "ZZBB.JK,640,2026/05/29,650,20260216,700,1500,BUY\n",
}


@pytest.mark.parametrize("kind", JOURNALS)
def test_purchases_less_sales_are_what_is_held(kind):
    found, shares = read_holdings(JOURNALS[kind].encode()), Counter()
    for row in found.rows:
        shares[row.ticker] += row.shares
    assert (found.are_trades, dict(shares)) == (True, {"ZZAA": 0, "ZZBB": 1500})


def test_trades_are_put_in_order_and_their_price_is_no_price_of_today():
    rows = read_holdings(JOURNALS["newest first"].encode()).rows
    assert [(row.traded_on, row.shares, row.cost, row.price) for row in rows] == [
        (date(2026, 1, 13), 2000, 2400, None),
        (date(2026, 2, 16), 1500, 2300, None),
        (date(2026, 3, 17), -2000, 2650, None),
    ]


def test_days_that_could_be_months_are_read_as_in_indonesia_which_is_said():
    found = read_holdings(JOURNALS["Indonesian"].encode())
    assert found.rows[0].traded_on == date(2026, 1, 3)
    assert "dates are read day first, as in Indonesia" in found.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Kode,Aksi,Lot\nZZAA,Beli,10\nZZAA,Beli,5\nZZAA,Split,40\n",
            'row 4: "Split" is neither Buy nor Sell',
        ),
        ("Kode,B/S,Lot,Status\nZZAA,B,10,Partial\n", "how much of the order was filled"),
        ("Kode,B/S,Lot\nZZAA,B,10\nZZAA,S,\n", "row 3: the trade has no count"),
        ("Kode,Tgl Beli,Lot,Exit\nZZAA,2026-01-13,20,2650\n", "does exit hold lots"),
        ("Kode,Lot,Tgl Jual,Lembar Dijual\nZZAA,20,2026-01-13,500\n", "does lembar_dijual hold lots"),
        ("Kode,Tgl Beli,Lot,Status\nZZAA,2026-01-13,20,Selesai\n", "held or sold"),
        (
            "Kode,Tgl Transaksi,Lot,Jenis\nZZAA,2026-01-13,20,D\nZZAA,2026-01-14,20,K\n",
            "neither Buy nor Sell",
        ),
        ("Kode,Aksi,Lot\nZZAA,Beli,20\n,Jual,5\n", "row 3: ticker is blank"),
        ("Kode,B/S,Harga\nZZAA,B,300\n", "no column of lots or shares"),
        ("Kode,Beli,Jual,Saldo\nZZAA,10,4,6\n", "hold lots, shares or prices"),
        ("Kode,Lot,Harga Beli,Harga Jual,Tanggal Jual\nZZAA,10,300,350,\n", "no day of sale"),
        ("Riwayat Transaksi\nKode,Lot\nZZAA,10\n", "does not say which are sales"),
        ("Kode,B/S,Lot,Tanggal\nZZAA,B,10,2099-01-05\n", "has not come yet"),
    ],
)
def test_a_journal_that_could_be_summed_in_two_ways_is_refused(text, message):
    with pytest.raises(UnreadableFile, match=message):
        read_holdings(text.encode())


@pytest.mark.parametrize("kind", JOURNALS)
def test_a_journal_is_no_market_data(kind):
    with pytest.raises(UnreadableFile, match="idxwatch follow"):
        read(JOURNALS[kind])
