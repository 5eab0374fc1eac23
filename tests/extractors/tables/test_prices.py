"""IDX's stock summary, and the histories of price sites."""

import json

import pytest

from extractors.filing import UnreadableFile
from tests.extractors.structured.forms import zipped
from tests.extractors.tables.saved import as_book, book, cells, read

ENGLISH = "No,Stock Code,Company Name,Remarks,Previous,Last Trading Date,Close,Volume,Listed Shares\n"
INDONESIAN = (
    "No,Kode Saham,Nama Perusahaan,Remarks,Sebelumnya,Tanggal Perdagangan Terakhir,"
    "Penutupan,Volume,Listed Shares\n"
)
TRADED = "1,ZZAA,Arunika Pangan Tbk.,--U-2100000000D222------------,2490,29 May 2026,2500,120000,1000000000\n"
UNTRADED = "2,ZZBB,Bumi Contoh Tbk.,--U-4100000000E413B----------X,2450,29 May 2026,2450,0,1000000000\n"
SUMMARY = [
    ("ZZAA", "2026-05-29", 2500, "2026-05-29", "", "idx"),
    ("ZZBB", "2026-05-29", 2450, None, "BX", "idx"),
]
YAHOO = (
    "Date,Open,High,Low,Close,Adj Close,Volume\n"
    "2025-12-29,1,1,1,2475.000000,2391.2,9\n2025-12-30,1,1,1,2500,2415.4,9\n"
)
INVESTING = (
    '\ufeff"Tanggal","Terakhir","Pembukaan","Tertinggi","Terendah","Vol.","Perubahan%"\n'
    '"30/12/2025","2.500","2.475","2.510","2.470","1,20M","1,01%"\n'
    '"29/12/2025","2.475","2.460","2.490","2.450","310,5K","0,61%"\n'
)


def closes(*arguments, columns="ticker date close"):
    return sorted(cells(read(*arguments), "prices", columns))


@pytest.mark.parametrize(
    "data",
    [
        ENGLISH + TRADED + UNTRADED,
        as_book(INDONESIAN + (TRADED + UNTRADED).replace("May", "Mei")),
        (INDONESIAN + TRADED + UNTRADED).replace(",", ";").replace(";2500;", ";2.500;"),
        "Ringkasan Saham\n\n" + ENGLISH + TRADED + UNTRADED + TRADED.replace("ZZAA", "ZZAAP"),
    ],
)
def test_a_stock_summary_gives_its_day_its_notations_and_its_sectors(data):
    contents = read(data)
    assert cells(contents, "prices", "ticker date close last_trade_date notations origin") == SUMMARY
    assert cells(contents, "issuers", "name sector")[1] == ("Bumi Contoh Tbk", "Consumer Cyclicals")


def test_a_summary_saved_as_a_table_is_read_as_its_reply_is():
    row = {
        "Date": "2026-05-29T00:00:00", "StockCode": "ZZBB", "StockName": "Bumi Contoh Tbk.", "Previous": 2440,
        "Remarks": "--U-4100000000E413B----------X", "Close": 2450, "Volume": 0, "Value": 0, "Bid": 0, "Offer": 2460,
        "ListedShares": 1e9, "WeightForIndex": 2e8,
    }  # fmt: skip
    contents = read(book(list(row), list(row.values())))
    assert contents == read(json.dumps({"data": [row]}))
    assert cells(contents, "prices", "previous_close volume value bid offer free_float_shares") == [
        (2440, 0, 0, 0, 2460, 2e8)
    ]


def test_a_shares_own_last_trade_never_dates_its_row():
    halted = UNTRADED.replace("29 May 2026", "17 May 2021")
    expected = ("ZZBB", "2026-05-29", "2021-05-17")
    assert closes(ENGLISH + TRADED + halted, columns="ticker date last_trade_date")[1] == expected
    assert closes(
        ENGLISH + halted, "Stock Summary-20260529 (1).csv", columns="ticker date last_trade_date"
    ) == [expected]


def test_trades_date_a_summary_that_was_named_by_the_day_of_its_download():
    contents = read(ENGLISH + TRADED, "Ringkasan Saham-20260531.csv")
    assert cells(contents, "prices", "date") == [("2026-05-29",)]
    assert "its name says 2026-05-31" in contents.warnings[0]


def test_remarks_that_a_spreadsheet_spoilt_say_nothing_of_notations():
    contents = read(ENGLISH + TRADED + UNTRADED.replace("--U-4100000000E413B----------X", "#NAME?"))
    assert cells(contents, "prices", "notations") == [("",), (None,)]
    assert "notations are not known" in contents.warnings[0]


def test_a_persons_own_remarks_are_not_idxs():
    text = "ticker,date,close,remarks\nZZAA,2025-12-30,2500,BOUGHT MORE AFTER THE ANNUAL MEETING\n"
    assert closes(text, columns="notations origin") == [(None, "table")]


@pytest.mark.parametrize(
    ("data", "name", "ticker"),
    [
        (YAHOO, "ZZAA.JK.csv", None),
        (YAHOO, "downloads/zzaa.jk (2).csv", None),
        (YAHOO, "zzaa.csv", None),
        (YAHOO, "base.csv", "ZZAA"),
        (YAHOO + "2025-12-31,null,null,null,null,null,null\n", "ZZAA.csv", None),
        (zipped({"prices/ZZAA.JK.csv": YAHOO}), "all.zip", None),
        (INVESTING, "Data Historis ZZAA.csv", None),
        (
            "Date,Price,Open,High,Low,Vol.,Change %\n"
            '12/30/2025,"2,500",1,1,1,1.20M,1.01%\n12/29/2025,"2,475",1,1,1,,0%\n',
            "ZZAA Historical Data.csv",
            None,
        ),
        (
            "Price,Close,Volume\nTicker,ZZAA.JK,ZZAA.JK\nDate,,\n2025-12-29,2475.0,3\n2025-12-30,2500.0,1\n",
            "a",
            "ZZBB",
        ),
        ("Date,Close,Volume\n,ZZAA.JK,ZZAA.JK\n2025-12-29,2475.0,3\n2025-12-30,2500.0,1\n", "a", None),
        ("Date,ZZAA.JK,^JKSE\n2025-12-29,2475,8000.5\n2025-12-30,2500,8100.5\n", "a", None),
        ("Date,Close\n2025-12-28 17:00:00+00:00,2475\n2025-12-30 00:00:00+07:00,2500\n", "ZZAA.csv", None),
        (
            "time,open,high,low,close\n1766973600,1,1,1,2475\n1767060000,1,1,1,2500\n",
            "IDX_ZZAA, 1D.csv",
            None,
        ),
    ],
)
def test_a_price_sites_history_with_its_ticker_from_header_name_or_option(data, name, ticker):
    assert closes(data, name, ticker, columns="ticker date close origin") == [
        ("ZZAA", "2025-12-29", 2475, "vendor"),
        ("ZZAA", "2025-12-30", 2500, "vendor"),
    ]


@pytest.mark.parametrize(
    "data",
    [
        "Price,Close,Close,Open,Open\nTicker,ZZAA.JK,ZZBB.JK,ZZAA.JK,ZZBB.JK\nDate,,,,\n2025-12-30,2500,90,1,2\n",
        "Ticker,ZZAA.JK,ZZAA.JK,ZZBB.JK,ZZBB.JK\nPrice,Open,Close,Open,Close\nDate,,,,\n2025-12-30,1,2500,2,90\n",
        as_book(
            "Price,Close,,Open,\nTicker,ZZAA.JK,ZZBB.JK,ZZAA.JK,ZZBB.JK\nDate,,,,\n2025-12-30,2500,90,1,2\n"
        ),
    ],
)
def test_several_shares_side_by_side(data):
    assert closes(data) == [("ZZAA", "2025-12-30", 2500), ("ZZBB", "2025-12-30", 90)]


def test_investing_shortens_volumes_and_gives_the_dollar_in_the_same_layout():
    assert closes(INVESTING, "ZZAA.csv", columns="volume") == [(310_500,), (1_200_000,)]
    dollar = read(INVESTING.replace('"2.500"', '"16.710,5"'), "Data Historis USD_IDR.csv")
    assert cells(dollar, "usd_idr", "date idr_per_usd")[0] == ("2025-12-30", 16710.5)


def test_adjusted_closes_are_kept_apart_from_traded_ones():
    assert closes(YAHOO, "ZZAA.csv", columns="close adjusted_close") == [(2475, 2391.2), (2500, 2415.4)]
    text = (
        "Date,Ticker,Close\n2025-11-26,ZZAA.JK,490\n2025-11-27,ZZAA.JK,492.5\n2025-11-28,ZZAA.JK,500.00001\n"
    )
    assert closes(text, columns="date close adjusted_close origin") == [
        ("2025-11-26", None, 490, "vendor"),
        ("2025-11-27", None, 492.5, "vendor"),
        ("2025-11-28", 500, 500.00001, "vendor"),
    ]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("2025-12-01 2026-01-01 2026-02-01", "2025-12-31 2026-01-31 2026-02-28"),
        ("2026-05-01 2026-06-01", "2026-05-31 2026-06-15"),  # the month of its arrival is not over
        ("2026-01-01 2026-02-01 2026-02-13", "2026-01-31 2026-02-13"),
        ("2025-04-01 2025-07-01 2025-10-01", "2025-06-30 2025-09-30 2025-12-31"),
        ("2026-01-05 2026-01-12 2026-01-19", "2026-01-09 2026-01-16 2026-01-23"),
        ("2026-03-31 2026-04-01 2026-04-02", "2026-03-31 2026-04-01 2026-04-02"),
    ],
)
def test_a_bar_is_dated_at_its_end(written, expected):
    text = "Date,Ticker,Close\n" + "".join(f"{day},ZZAA.JK,900\n" for day in written.split())
    assert [day for _, day, _ in closes(text)] == expected.split()


def test_monthly_bars_whose_dates_only_the_site_settles():
    text = INVESTING.replace("30/12", "01/12").replace("29/12", "01/11")
    assert closes(text, "ZZAA.csv") == [("ZZAA", "2025-11-30", 2475), ("ZZAA", "2025-12-31", 2500)]


def test_trading_in_a_plain_table_does_not_make_it_holdings():
    text = "ticker,date,close,volume,value,bid,offer,shares\nZZAA,2025-12-30,2500,0,0,0,0,5\n"
    assert closes(text, columns="volume bid origin") == [(0, 0, "table")]


@pytest.mark.parametrize(
    ("data", "name", "ticker", "message"),
    [
        (YAHOO, "base-prices.csv", None, "--ticker"),
        (YAHOO, "^JKSE.csv", None, "--ticker"),
        (INVESTING, "Data Historis Emas.csv", None, "--ticker"),
        (YAHOO, "ZZAA.JK.csv", "ZZBB", "its name says ZZAA, but --ticker says ZZBB"),
        (INVESTING.replace('"2.500"', "2.5"), "ZZAA.csv", None, "thousands separator for a decimal mark"),
        ("Kode Saham,Remarks,Penutupan\nZZAA,--U-2100,2500\n", "summary.csv", None, "does not say its day"),
        (ENGLISH + TRADED.replace("2026", "2027"), "summary.csv", None, "after the file arrived"),
    ],
)
def test_what_cannot_be_placed_is_refused(data, name, ticker, message):
    with pytest.raises(UnreadableFile, match=message):
        read(data, name, ticker)


@pytest.mark.corpus
@pytest.mark.parametrize(
    ("name", "kind", "count", "columns", "row"),
    [
        ("BBCA.JK.csv", "prices", 4881, "ticker date close", ("BBCA", "2024-02-19", 9875)),
        ("Data Historis BBCA.csv", "prices", 1073, "ticker date close", ("BBCA", "2025-06-20", 8700)),
        ("Informasi Kurs Jisdor.xlsx", "usd_idr", 1235, "date idr_per_usd", ("2022-04-01", 14364)),
        (
            "Ringkasan Saham-20250430.xlsx",
            "prices",
            956,
            "ticker date notations",
            ("ABBA", "2025-04-30", "EX"),
        ),
        (
            "stock_summary_20240417.csv",
            "prices",
            925,
            "ticker date volume bid offer",
            ("SRIL", "2024-04-17", 0, 0, 0),
        ),
    ],
)
def test_real_downloads(corpus, name, kind, count, columns, row):
    rows = cells(read((corpus / "downloads" / name).read_bytes(), name), kind, columns)
    assert (len(rows), row in rows) == (count, True)
