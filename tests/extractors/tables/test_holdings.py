"""Brokers' exports, and lists of tickers."""

import json
from collections import Counter
from datetime import date

import pytest

from extractors.filing import UnreadableFile
from extractors.holdings import Holding
from extractors.tables.holdings import read_holdings
from tests.extractors.structured.forms import zipped
from tests.extractors.tables.saved import book, read

EXPORT = """Portofolio Nasabah per 28/06/2024

No;Kode Saham;Lot;Harga Rata-rata;Harga Terakhir;Nilai Pasar
1;ZZAA;1.200;310,50;86;10.320.000
2;ZZBB;25;9.150;9.925;24.812.500
3;ZZAA-W;10;;;
;Total;;;;35.132.500
"""


def held(data):
    return read_holdings(data.encode() if isinstance(data, str) else data)


def test_an_export_gives_shares_values_and_its_day_and_names_what_it_passes_over():
    rows, day, warnings, *_ = held(EXPORT)
    assert rows == [
        Holding("ZZAA", 120_000, 86, 10_320_000, 310.5),
        Holding("ZZBB", 2_500, 9_925, 24_812_500, 9_150),
    ]
    assert day == date(2024, 6, 28)
    assert warnings == ["passed over, as no share that is held: ZZAA-W, Total"]


@pytest.mark.parametrize(
    "data",
    [
        "ticker,lots\nzzaa.jk,1200\nZZBB,25\nZZCC,0\n",
        'Symbol,Shares\nZZAA,"120,000"\nZZBB,"2,500"\nCash,\n',
        "Stock,Board,Available Lot,Balance Lot,Avg Price\nZZAA.BX,RG,0,1200,310.5\nZZBB - Bumi Tbk,RG,25,25,9150\n",
        "Kode,Lot,Lembar\nZZAA,1200,120000\nZZBB,25,0\n",
        "Kode,Qty,Last,Market Value\nZZAA,1200,86,10320000\nZZBB,25,9925,24812500\n",
        "Kode,Volume,Last,Market Value\nZZAA,120000,86,10320000\nZZBB,2500,9925,24812500\n",
        "Kode,Jumlah Saham (Lot),Harga Terakhir,Harga Jual\nZZAA,1200,86,120\nZZBB,25,9925,11000\n",
        "Kode,Lot,Catatan\nZZAA,1200,jual nanti\nZZBB,25,beli lagi\n",
        "Stock,Lot,Last,Action\nZZAA-ARUNIKA Tbk,1200,86,Sell\nZZBB,25,9925,Buy\nZZBB-W BUMI Tbk,9,9,Buy\n",
        "Tanggal,Kode,Lot,Harga Beli\n2024-01-13,ZZAA,1200,310\n2024-02-13,ZZBB,25,9150\n",
        "Kode,Jumlah,Syariah\nZZAA,120000,S\nZZBB,2500,S\n",
        "Kode,Lot,Tanggal Beli\nZZAA,1000,2024-01-05\nZZBB,25,2024-02-01\nZZAA,200,2024-03-01\n",
        book(
            porto=[["Emiten", "Jumlah Lot"], ["ZZAA", 1200], ["ZZBB", 25]],
            jual=[["Kode", "B/S"], ["ZZAA", "S"]],
        ),
    ],
)
def test_lots_or_shares_as_brokers_write_them(data):
    shares = Counter()
    for row in held(data).rows:
        shares[row.ticker] += row.shares
    assert shares == {"ZZAA": 120_000, "ZZBB": 2_500}


def test_a_tracker_of_many_markets_counts_shares_and_is_dated_by_its_prices():
    rows, day, warnings, *_ = held(
        "Symbol,Current Price,Date,High,Volume,Trade Date,Purchase Price,Quantity,Commission\n"
        "ZZAA.JK,2500.0,2026/05/29,2510.0,120000,20260113,2400.0,1250.0,\n"
        "ZZBB.JK,640.0,2026/04/30,650.0,0,,,,\n"
        "ZZBB.JK,640.0,2026/04/30,650.0,0,20260216,700.0,3000.0,\n"
        "ZZCC.JK,118.0,2026/05/29,119.0,5000,,,,\n"
        "ABCD,210.5,2026/05/28,211.0,9000,20260113,180.0,3.0,\n"
    )
    assert rows == [
        Holding("ZZAA", 1250, 2500, cost=2400),
        Holding("ZZBB", 3000, 640, cost=700),
        Holding("ZZCC", None, 118),
    ]
    assert (day, warnings) == (date(2026, 5, 29), ["passed over, as no share that is held: ABCD"])


@pytest.mark.parametrize(
    ("paid", "other", "cost", "is_in_doubt"),
    [
        ("3.850", "640", 3.85, True),
        ("3,850", "640", 3.85, True),
        ("3.85", "640", 3.85, True),
        ("3.850", "640,5", 3850, False),
        ("Rp 3.850,25", "640", 3850.25, False),
        ("lupa", "640", None, False),
        ("$3", "640", None, False),
    ],
)
def test_an_average_price_never_refuses_the_holdings(paid, other, cost, is_in_doubt):
    first, second = held(f"Kode;Lot;Harga Rata-rata\nZZAA;10;{paid}\nZZBB;5;{other}\n").rows
    assert (first.shares, first.cost, first.cost_in_doubt, second.shares) == (1000, cost, is_in_doubt, 500)


@pytest.mark.parametrize(
    "text",
    [
        "ISIN;Nama Efek;Jumlah Lembar\nID1000999901;Arunika Tbk;2.000\nIDA000999901;Obligasi Arunika Tbk;5.000\n",
        "ISIN;Nama Saham;Lot\nID1000999901;Arunika Tbk;20\nID4000999901;Waran Arunika Tbk;50\n",
        "Kode Efek;Nama Efek;Lot\nID1000999901;Arunika Tbk;20\nZZAA-W;Arunika Tbk;50\n",
        "Nama;Lot\nArunika Tbk;20\nWaran Seri I Arunika Tbk;50\nTotal;70\n",
    ],
)
def test_a_share_without_a_ticker_is_given_by_its_firms_name(text):
    assert held(text).rows == [Holding("", 2000, name="Arunika Tbk")]


def test_the_depositorys_rows_count_shares():
    rows = [
        {"efek": "ZZAA - ARUNIKA Tbk", "jumlah": 1550, "harga": 258},
        {"efek": "ZZAA-W - WARAN", "jumlah": 9},
    ]
    assert held(json.dumps({"data": [{"rekening": "1", "portofolio": rows}]})).rows == [
        Holding("ZZAA", 1550, 258)
    ]


@pytest.mark.parametrize(
    "data", ["ZZAA\nzzbb\n", "ZZAA, ZZBB", "Kode\nZZAA\nZZBB\n", book(["ZZAA"], ["ZZBB"])]
)
def test_a_list_of_tickers_has_no_amounts(data):
    assert held(data).rows == [Holding("ZZAA", None), Holding("ZZBB", None)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Tanggal,Kode,Lot\n2024-01-05,ZZAA,10\n2024-02-05,ZZBB,10\n", "does not say which are sales"),
        ("Kode,Qty\nZZAA,25\n", "does qty count lots or shares"),
        ("Kode,Lot,Last,Market Value\nZZAA,2500,100,250000\n", "market values are not its lot times"),
        ("Kode,Lot\nZZAA,1.2\n", "thousands separator for a decimal mark"),
        ("Kode,Lot\nZZAA-W,10\n", "no share that is held"),
        ("ticker,date,close,volume\nZZAA,2024-01-05,300,9000\n", "a table of prices"),
        ("ZZAA,10\n", "no row is a header"),
        ("", "no row is a header"),
    ],
)
def test_what_would_misstate_a_holding_is_refused(text, message):
    with pytest.raises(UnreadableFile, match=message):
        held(text)


@pytest.mark.parametrize(
    "data", [EXPORT, zipped({"mine.csv": EXPORT, "issuers.csv": "ticker,name\nZZAA,A\n"})]
)
def test_holdings_are_no_market_data(data):
    with pytest.raises(UnreadableFile, match="idxwatch follow"):
        read(data)
