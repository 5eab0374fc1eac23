"""IDX's prices share by share or cut down, KSEI's monthly file, and Yahoo's chart."""

import json
from datetime import datetime

import pytest

from extractors.filing import UnreadableFile
from extractors.typed import JAKARTA
from tests.extractors.structured.forms import zipped
from tests.extractors.tables.saved import as_book, cells, read
from tests.support.builders import rows, warehouse_of
from tests.support.quotes import plain, prices, weekdays

HISTORY = (
    "date,previous,open_price,close,volume,value,frequency,offer,bid,listed_shares,weight_for_index,"
    "delisting_date\n"
)
TRADED = "2500.0,2500.0,2500.0,120000.0,300000000.0,85.0,2510.0,2500.0,1000000000.0,300000000.0"
EMPTY = "2500.0,0.0,2500.0,0.0,0.0,0.0,0.0,0.0,1000000000.0,300000000.0"
CUT = "No;Kode Saham;Nama Perusahaan;Open Price;Penutupan\n1;ZZAA;Arunika Tbk;2460;2475\n2;ZZBB;Bumi Tbk;645;645\n"
KSEI = """Date|Code|Type|Sec. Num|Price|Local IS|Total|Foreign IS|Total
29-MAY-2026|ZZAA|EQUITY|1000000000|2500|1|1|2|2
29-MAY-2026|ZZBB|EQUITY|1000000000|640|1|1|2|2
29-MAY-2026|ZZBBP|EQUITY|500|9000|1|1|2|2
29-MAY-2026|ZZCC|EQUITY|500|0|1|1|2|2
29-MAY-2026|ZZAA01ACN1|CORPORATE BOND|500000000000|99.5|1|1|2|2
29-MAY-2026|ZZBB-W|WARRANT|200000000|12|1|1|2|2
29-MAY-2026|XZZZ|MUTUAL FUND||512|1|1|2|2
"""


def history(first="2026-03-02", halted_from="2026-04-14", delisted=""):
    days = weekdays(first, 45)
    return HISTORY + "".join(
        f"{day}T00:00:00,{EMPTY if day >= halted_from else TRADED},{delisted}\n" for day in days
    )


def test_a_few_shares_own_histories_give_halts_and_leave_the_others_unchecked():
    files = [(history(), "ZZAA.csv"), (history("2025-03-03"), "ZZCC (1).csv")]
    tables = [table for file in files for table in read(*file).tables]
    with warehouse_of(*tables, prices(plain("ZZBB", "2026-04-30", 640))) as db:
        firms = {row["ticker"]: row for row in rows(db, "FROM market_as_of(DATE '2026-05-01')")}
    halted = firms["ZZAA"]
    assert (str(halted["halted_since"]), halted["halt_start_is_bound"]) == ("2026-04-14", False)
    assert (halted["free_float"], halted["has_no_bid"], halted["notations_known"]) == (0.3, True, False)
    assert (firms["ZZBB"]["halted_since"], firms["ZZBB"]["halts_checked_on"]) == (None, None)
    assert str(firms["ZZCC"]["halts_checked_on"]) == "2025-05-02"  # an older file is no sign that it has left


@pytest.mark.parametrize(
    "data",
    [
        history(),
        as_book(history()),
        history().replace("listed_shares", "listedShares").replace("previous", "Sebelumnya"),
        history().replace(",", ";").replace(".0", ""),
    ],
)
def test_a_shares_history_is_idxs_own(data):
    first = cells(read(data, "ZZAA.csv"), "prices", "ticker date close listed_shares origin notations bid")[0]
    assert first == ("ZZAA", "2026-03-02", 2500, 1e9, "idx", None, 2500)


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("2026-05-04T00:00:00", "2026-05-04"),
        ("2026-11-02", "2026-11-02"),
        ("2019-01-21", None),  # it has traded since
        ("0001-01-01T00:00:00", None),
        ("0", None),
        ("", None),
    ],
)
def test_a_historys_delisting_date_is_no_day_of_trading(written, day):
    contents = read(history(delisted=written), "ZZAA.csv")
    assert cells(contents, "delistings", "ticker date") == ([("ZZAA", day)] if day else [])
    assert cells(contents, "prices", "date")[-1] == ("2026-05-01",)


@pytest.mark.parametrize(
    ("data", "name", "origin"),
    [
        (CUT, "Ringkasan Saham-20260528.csv", "idx"),
        (CUT.replace("2475", "2.475"), "Ringkasan Saham-20260528 (1).csv", "idx"),
        ("Ringkasan Saham 28 Mei 2026\n" + CUT, "a.csv", "idx"),
        (as_book("Stock Code,Close,Volume\nZZAA,2475,0\nZZBB,645,9"), "Stock Summary-20260528.xlsx", "idx"),
        ("ticker,close\nZZAA,2475\nZZBB,645\n", "harga 2026-05-28.csv", "table"),
    ],
)
def test_a_cut_summary_takes_its_day_from_its_name(data, name, origin):
    contents = read(data, name)
    assert cells(contents, "prices", "ticker date close origin notations bid") == [
        ("ZZAA", "2026-05-28", 2475, origin, None, None),
        ("ZZBB", "2026-05-28", 645, origin, None, None),
    ]
    assert "notations and halts stay unchecked" in contents.warnings[-1]


@pytest.mark.parametrize(
    "data",
    [KSEI, zipped({"Balancepos20260529.txt": KSEI.replace("\n", "\r\n")}), as_book(KSEI.replace("|", ","))],
)
def test_kseis_monthly_file_gives_the_shares_alone(data):
    assert cells(read(data), "prices", "ticker date close listed_shares origin") == [
        ("ZZAA", "2026-05-29", 2500, 1e9, "table"),
        ("ZZBB", "2026-05-29", 640, 1e9, "table"),
    ]


def stamp(day, hour=0):
    return int(datetime.fromisoformat(day).replace(hour=hour, tzinfo=JAKARTA).timestamp())


def chart(closes, splits=(), **meta):
    events = {
        str(at): {"date": stamp(day, 9), "numerator": new, "denominator": old}
        for at, (day, new, old) in enumerate(splits)
    }
    result = {
        "meta": {"currency": "IDR", "symbol": "ZZAA.JK", "dataGranularity": "1d", **meta},
        "timestamp": list(map(stamp, closes)),
        "events": {"splits": events},
        "indicators": {"quote": [{"close": list(closes.values())}]},
    }
    return json.dumps({"chart": {"result": [result], "error": None}})


DAILY = {"2026-05-26": None, "2026-05-28": 2475.0, "2026-05-29": 2500}


def test_yahoos_chart_gives_its_closes_without_the_empty_day():
    assert cells(read(chart(DAILY)), "prices", "ticker date close origin") == [
        ("ZZAA", "2026-05-28", 2475, "vendor"),
        ("ZZAA", "2026-05-29", 2500, "vendor"),
    ]


@pytest.mark.parametrize(
    ("bar", "starts", "ends"),
    [
        ("1mo", "2026-04-01", "2026-04-30"),
        ("1mo", "2026-04-01 2026-05-01 2026-06-01", "2026-04-30 2026-05-31 2026-06-10"),
        ("1mo", "2026-04-01 2026-05-01 2026-05-13", "2026-04-30 2026-05-13"),
        ("3mo", "2025-08-01 2025-11-01", "2025-10-31 2026-01-31"),
        ("1wk", "2026-05-04 2026-05-11 2026-05-13", "2026-05-08 2026-05-13"),
    ],
)
def test_a_charts_bars_are_dated_at_their_end(bar, starts, ends):
    data = chart(
        dict.fromkeys(starts.split(), 900), dataGranularity=bar, regularMarketTime=stamp("2026-06-10", 16)
    )
    assert [day for (day,) in cells(read(data), "prices", "date")] == ends.split()


def test_a_charts_splits_are_undone_and_keep_their_own_day():
    closes = {"2026-02-01": 247.5, "2026-03-01": 250, "2026-04-01": 260}
    data = chart(closes, [("2026-03-16", 5, 1), ("2026-04-30", 2, 1)], dataGranularity="1mo")
    assert cells(read(data), "prices", "date close adjusted_close split_ratio") == [
        ("2026-02-28", 2475, 247.5, None),
        ("2026-03-16", None, None, 5),
        ("2026-03-31", 500, 250, None),
        ("2026-04-30", 260, 260, 2),
    ]


@pytest.mark.parametrize("symbol", ["IDR=X", "USDIDR=X"])
def test_the_dollars_chart_gives_rates(symbol):
    contents = read(chart({"2026-05-28": 16710.5}, symbol=symbol))
    assert cells(contents, "usd_idr", "date idr_per_usd") == [("2026-05-28", 16710.5)]


@pytest.mark.parametrize(
    ("data", "name", "message"),
    [
        (chart(DAILY, symbol="BBCA", currency="USD"), "BBCA.json", "chart of BBCA, in USD"),
        (chart(DAILY, symbol="^JKSE"), "a", "only shares in Jakarta"),
        (chart(DAILY, symbol="EURIDR=X"), "a", "only shares in Jakarta"),
        ("Date,Close,Adj Close\n2026-05-28,19000,19000\n", "EURIDR=X.csv", "--ticker"),
        (chart(DAILY, dataGranularity="1m"), "a", "interval=1d"),
        (chart({}), "a", "no price"),
        (chart({"2026-05-28": -5}), "a", "close"),
        (chart({"2026-07-01": 5}), "a", "after the file arrived"),
        (chart(DAILY, [("2026-05-29", 5, 0)]), "a", "damaged"),
        (chart(DAILY).replace("null, 2475.0", "2475.0"), "a", "damaged"),
        ('{"chart":{"result":null,"error":{"description":"No data found"}}}', "a", "No data found"),
        ('{"finance":{"result":null,"error":{"code":"Unauthorized"}}}', "a", "Unauthorized"),
        (CUT, "Ringkasan Saham.csv", "does not say its day"),
        (CUT, "Ringkasan Saham-20260728.csv", "after the file arrived"),
        ("ticker,per,close\nZZAA,2025-12-30,2500\n", "prices-20260528.csv", "date"),
        (history(), "history.csv", "--ticker"),
        (KSEI.replace("EQUITY", "SUKUK"), "a", "no price"),
    ],
)
def test_what_gives_no_sure_price_is_refused(data, name, message):
    with pytest.raises(UnreadableFile, match=message):
        read(data, name)
