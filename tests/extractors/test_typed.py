"""Numbers, dates and tickers as people write them."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from extractors.typed import clear_date, date_readings, parse_ticker, parse_typed_number

INDONESIAN = str.maketrans(",.", ".,")
BULAN = "Januari Februari Maret April Mei Juni Juli Agustus September Oktober November Desember"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.175.513", 1_175_513), ("1,175,513", 1_175_513), ("1.234,5", 1234.5), ("1,234.5", 1234.5),
        ("0,125", 0.125), ("1234.567", 1234.567), ("(500)", -500), ("500-", -500), ("-Rp 2.500.000,-", -2_500_000),
        ("Rp 1,2 triliun", 1.2e12), ("(3 miliar)", -3e9), ("750jt", 750e6), ("1 175 513", 1_175_513), ("2,5E+3", 2500),
    ],
)  # fmt: skip
def test_numbers(text, value):
    assert parse_typed_number(text) == value


@pytest.mark.parametrize("text", ["1.234", "22,253", "1,500 juta"])
def test_a_number_that_could_be_a_thousand_times_another_is_ambiguous(text):
    with pytest.raises(ValueError, match="ambiguous"):
        parse_typed_number(text)


@pytest.mark.parametrize("text", ["", "abc", "1.23.456", "5 M", "12%", "nan", "inf", "(-5)", "1,2,3", "."])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_typed_number(text)


@given(st.integers(-(10**15), 10**15))
def test_any_amount_with_cents_reads_the_same_in_both_languages(cents):
    english = f"{cents // 100:,}.{cents % 100:02}"
    assert (
        parse_typed_number(english)
        == parse_typed_number(english.translate(INDONESIAN))
        == float(english.replace(",", ""))
    )


@given(st.dates(date(1990, 1, 1), date(2060, 1, 1)))
def test_any_date_is_read_right_or_left_undecided(day):
    indonesian = f"{day.day} {BULAN.split()[day.month - 1]} {day.year}"
    serial = str((day - date(1899, 12, 30)).days)
    for text in (
        indonesian,
        serial,
        *map(day.strftime, ["%Y-%m-%dT00:00:00", "%Y%m%d", "%B %d, %Y", "%d-%b-%y"]),
    ):
        assert clear_date(text) == day
    assert date_readings(day.strftime("%d/%m/%Y"))["day_first"] == day
    assert clear_date(day.strftime("%d/%m/%Y")) == (day if day.day > 12 or day.day == day.month else None)


@pytest.mark.parametrize("text", ["Dec 2020", "31/02/2020", "2020", "soon"])
def test_what_is_no_date_has_no_reading(text):
    assert date_readings(text) == {}


@pytest.mark.parametrize("text", ["bbca", " BBCA.JK ", "IDX:BBCA", "bbca.jk", "BBCA IJ Equity"])
def test_tickers(text):
    assert parse_ticker(text) == "BBCA"


@pytest.mark.parametrize(
    ("stamp", "day"),
    [
        ("2025-12-29T17:00:00Z", 30),
        ("2025-12-29T16:59:59.5+00:00", 29),
        ("2025-12-29 12:00:00-05:00", 30),
        ("2025-12-30 00:00:00+0700", 30),
        ("2025-12-30 01:00 WIT", 29),
        ("Dec 29, 2025 5:00 PM GMT", 30),
        ("2025-12-29 23:59:59", 29),
    ],
)
def test_a_time_with_a_zone_belongs_to_jakartas_day(stamp, day):
    assert clear_date(stamp) == date(2025, 12, day)
