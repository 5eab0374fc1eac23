"""Notations, the monitoring board, events, issuers and Bank Indonesia's rates."""

import pytest

from extractors.filing import UnreadableFile
from tests.extractors.tables.saved import as_book, book, cells, read

NOTATIONS = book(["Kode", "Notasi"], ["ZZBB.BX", "X,B"], ["ZZCC.E", "E"])


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (NOTATIONS, "Notasi Khusus-20260529.xlsx"),
        ("Notasi Khusus per 29 Mei 2026\nNo;Kode Saham;Notasi Khusus\n1;ZZBB;B, X\n2;ZZCC;E\n", "list.csv"),
        (
            "Code,Notation,Date\nZZBB,B,2026-05-29\nZZBB,X,2026-05-29\nZZCC,E,2026-05-29\n",
            "list-20260530.csv",
        ),
    ],
)
def test_a_notation_list_is_the_whole_list_of_its_day(data, name):
    contents = read(data, name)
    assert cells(contents, "notation_lists", "date ticker notations") == [
        ("2026-05-29", "ZZBB", "BX"),
        ("2026-05-29", "ZZCC", "E"),
    ]
    assert "a firm that it leaves out had no notation" in contents.warnings[0]


@pytest.mark.parametrize(
    "header",
    [
        ["Kode Saham", "Nama Perusahaan", "Tanggal Masuk", "Tanggal Keluar", "Kriteria"],
        ["Stock Code", "Company Name", "Entry Date", "Exit Date", "Criteria"],
    ],
)
def test_the_monitoring_board_gives_spells_of_x_that_end_before_the_day_of_leaving(header):
    contents = read(
        book(
            header, ["ZZAA", "A", "12 Jun 2024", "20 Des 2024", 7], ["ZZBB", "B", "03 Mar 2026", "-", "5, 8"]
        )
    )
    assert [table.kind for table in contents.tables] == ["notations"]
    assert cells(contents, "notations", "ticker notation first_seen last_seen") == [
        ("ZZAA", "X", "2024-06-12", "2024-12-19"),
        ("ZZBB", "X", "2026-03-03", None),
    ]


@pytest.mark.parametrize(
    ("text", "name", "kind", "row"),
    [
        (
            "ticker,first_seen,last_seen,trading_days\nZZAA,2021-05-18,,9\n",
            "a",
            "halts",
            ("ZZAA", "2021-05-18"),
        ),
        ("ticker,first_seen,last_seen\nZZAA,2021-05-18,\n", "halts.csv", "halts", ("ZZAA", "2021-05-18")),
        ("ticker,date,reason,source\nZZAA,2021-05-18,,\n", "a", "delistings", ("ZZAA", "unknown")),
        ("ticker,owner,percent\nZZAA,zzbb,61.995\n", "a", "owners", ("ZZBB", 61.995)),
    ],
)
def test_events(text, name, kind, row):
    columns = {"halts": "ticker first_seen", "delistings": "ticker reason", "owners": "owner percent"}[kind]
    assert cells(read(text, name), kind, columns) == [row]


def test_idxs_list_of_shares_is_a_list_of_issuers_and_not_holdings():
    text = "No,Kode,Nama Perusahaan,Tanggal Pencatatan,Saham,Papan Pencatatan\n1,ZZAA,A Tbk,09 Des 1997,1.924.688,Utama"
    assert cells(read(as_book(text)), "issuers", "ticker listed_on") == [("ZZAA", "1997-12-09")]


@pytest.mark.parametrize(
    "data",
    [
        book(
            [], ["Informasi Kurs Jisdor"], [], ["NO", "Tanggal", "Kurs"], [1, "12/1/2025 12:00:00 AM", 16650]
        ),
        'NO,Date,Exchange Rates\n1,1 December 2025,"Rp16,650.00"\n',
        "Kurs Transaksi USD\nNO,Nilai,Kurs Jual,Kurs Beli,Tanggal\n1,1,16733.25,16566.75,12/1/2025 12:00:00 AM\n",
    ],
)
def test_bank_indonesias_rates_are_dated_month_first(data):
    assert cells(read(data), "usd_idr", "date idr_per_usd") == [("2025-12-01", 16650)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (NOTATIONS, "name it like Notasi Khusus-20240628"),
        ("ticker,date,notation\nZZAA,2026-05-29,B\n", "needs the columns notation and first_seen"),
        ("ticker,first_seen,last_seen\nZZAA,2021-05-18,\n", "needs the column notation"),
        (
            "ticker,notation,first_seen,last_seen\nZZAA,M,2024-01-05,2042-02-05\n",
            "row 2: last_seen is 2042-02-05",
        ),
        ("ticker,notation,first_seen\nZZAA,M,2026-06-16\n", "after the file arrived on 2026-06-15"),
        ("Kode,Nama Perusahaan,ROA,DER\nZZAA,arunika,6%,0.7\n", "column der is not understood"),
        (
            "Kode,Nama,Tanggal Masuk,Tanggal Keluar\nZZAA,A,12 Jun 2024,\n",
            "nothing says that they are the monitoring",
        ),
        ("Tanggal,Kurs\n12/1/2025,16650\n", "could be 2025-01-12 or 2025-12-01"),
        ("Kurs Transaksi EUR\nKurs Jual,Kurs Beli,Tanggal\n19500,19300,2025-12-01\n", "rates are of EUR"),
        ("Kurs Jual,Kurs Beli,Tanggal\n19500,19300,2025-12-01\n", "put USD in its name"),
        ("ticker,owner,percent\nZZAA,ZZBB,6199\n", "percent is 6199, outside"),
        (
            '[{"date": "2026-06-15T17:30:00Z", "base": "USD", "quote": "IDR", "rate": 16250}]',
            "dated 2026-06-16",
        ),
    ],
)
def test_what_would_mislead_is_refused(data, message):
    with pytest.raises(UnreadableFile, match=message):
        read(data)


def test_a_list_of_delistings_needs_no_reasons():
    contents = read("Kode Saham;Nama Perusahaan;Tanggal Delisting\nZZBB;Bumi Contoh Tbk;02 Mar 2026\n")
    assert cells(contents, "delistings", "ticker date reason") == [("ZZBB", "2026-03-02", "unknown")]
