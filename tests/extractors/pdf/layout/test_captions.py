"""Amounts, dates and units as they are printed."""

from datetime import date

import pytest

from extractors.pdf.layout.amounts import parse_amount, thousands_separator
from extractors.pdf.layout.captions import dates_in, lengths_in, unit_in_heading, years_in


@pytest.mark.parametrize(
    ("text", "separator", "value"),
    [
        ("1.234.567", ".", 1234567),
        ("( 33,444 )", ",", -33444),
        ("13.591)", ".", -13591),
        ("\N{MINUS SIGN}1.200", ".", -1200),
        ("Rp1.200*)", ".", 1200),
        ("(62,54)", ".", -62.54),
        ("245,455", ".", 245.455),
        ("0.00978", ",", 0.00978),
        ("1.200,-", ".", 1200),
        ("--", ".", 0),
        ("", ".", None),
        ("2,6,19", ",", None),
        ("1.23.456", ".", None),
    ],
)
def test_amounts(text, separator, value):
    assert parse_amount(text, separator) == value


def test_long_amounts_outvote_decimals_on_the_separator():
    assert thousands_separator(["633.219.297", "245,455", "266,990"]) == "."


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("(Dalam Rupiah Penuh)", ("IDR", 1)),
        ("(Expressed in United States dollar, unless otherwise stated)", ("USD", 1)),
        ("(DisajikandalamjutaanRupiah,kecualidinyatakanlain)", ("IDR", 10**6)),
        ("(Dalam Rupiah, kecuali jumlah saham dalam ribuan)", ("IDR", 1)),
        ("(Dalam ribuan, kecuali laba per saham dalam Rupiah penuh)", (None, None)),
        ("(Figures in tables are expressed in billions of Rupiah)", ("IDR", 10**9)),
        ("(Dalam Dolar Singapura)", ("SGD", 1)),
        ("(Disajikan dalam ibuan Rupiah)", ("IDR", None)),
        ("(Dalam Rupiah, dibulatkan ke jutaan)", ("IDR", None)),
        ("Issued in Indonesian PT Distribusi Tbk Laporan posisi keuangan Dalam Rupiah", ("IDR", 1)),
        ("Laporan posisi keuangan (lanjutan) (Dalam Rupiah)", ("IDR", 1)),
        ("(Mata Uang Indonesia)", ("IDR", 1)),
        ("(Dalam ribuan AS Dolar)", ("USD", 1000)),
        ("Tidak diaudit", (None, None)),
    ],
)
def test_units(text, unit):
    assert unit_in_heading(text) == unit


def test_a_day_and_month_serve_the_years_after_them():
    assert dates_in("30 SEPTEMBER 2013 DAN 31 DESEMBER 2012, 2011") == [
        date(2013, 9, 30),
        date(2012, 12, 31),
        date(2011, 12, 31),
    ]
    assert dates_in("March 31,2025 and 2024") == [date(2025, 3, 31), date(2024, 3, 31)]


@pytest.mark.parametrize(
    ("text", "years"),
    [("2 0 2 3*", [2023]), ("30-Jun-15", [2015]), ("Jan-Mar 12", [2012]), ("December 31,", [])],
)
def test_years(text, years):
    assert years_in(text) == years


@pytest.mark.parametrize(
    ("text", "months"),
    [
        ("Periode 9 (sembilan) bulan", [9]),
        ("For the twelve-month period", [12]),
        ("Periode 12 bulan", [12]),
        ("Untuk tahun-tahun yang berakhir", [12]),
        ("1 April - 31 Desember 2020", [9]),
    ],
)
def test_lengths_of_period(text, months):
    assert lengths_in(text) == months
