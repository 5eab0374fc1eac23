"""Brokers' exports, and lists of tickers."""

from datetime import date

import pytest

from extractors.filing import UnreadableFile
from extractors.tables.holdings import Holding, read_holdings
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
    rows, day, warnings, _ = held(EXPORT)
    assert rows == [
        Holding("ZZAA", 120_000, 86, 10_320_000),
        Holding("ZZBB", 2_500, 9_925, 24_812_500),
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
        "Kode,Jumlah,Syariah\nZZAA,120000,S\nZZBB,2500,S\n",
        "Kode,Lot,Tanggal Beli\nZZAA,1000,2024-01-05\nZZBB,25,2024-02-01\nZZAA,200,2024-03-01\n",
        book(
            porto=[["Emiten", "Jumlah Lot"], ["ZZAA", 1200], ["ZZBB", 25]],
            jual=[["Kode", "B/S"], ["ZZAA", "S"]],
        ),
    ],
)
def test_lots_or_shares_as_brokers_write_them(data):
    assert [row[:2] for row in held(data).rows] == [("ZZAA", 120_000), ("ZZBB", 2_500)]


@pytest.mark.parametrize(
    "data", ["ZZAA\nzzbb\n", "ZZAA, ZZBB", "Kode\nZZAA\nZZBB\n", book(["ZZAA"], ["ZZBB"])]
)
def test_a_list_of_tickers_has_no_amounts(data):
    assert held(data).rows == [Holding("ZZAA", None), Holding("ZZBB", None)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Kode,Aksi,Lot,Harga\nZZAA,Beli,10,300\nZZAA,Jual,10,320\n", "lists trades"),
        ("Trade Date,Stock,Lot\n2024-01-05,ZZAA,10\n", "lists trades"),
        ("Tanggal,Kode,Lot\n2024-01-05,ZZAA,10\n2024-02-05,ZZBB,10\n", "lists trades"),
        ("Kode,Lot\nZZAA,10\nZZAA,-4\n", "lists trades"),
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
