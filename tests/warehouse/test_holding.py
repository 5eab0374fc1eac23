"""A holding's value across splits, bonus issues and rights issues, by each kind of source."""

import pytest

from extractors.market import Arrival
from extractors.reading import read_file
from tests.support.builders import day, rows, warehouse_of
from tests.support.quotes import holding_on, plain, prices, summary, vendor, weekdays

DAYS = weekdays("2024-10-14", 60)
COUNTED, EVE, EX, SOON, LISTED, LAST = (DAYS[place] for place in (3, 14, 15, 20, 30, 59))
MONTH_ENDS = ["2024-09-30", "2024-10-31", "2024-11-29", "2024-12-30", "2025-01-31"]


def idx(ticker, close, issued=1, listed=LISTED, days=DAYS):
    """1 billion shares at 2,500, restated to `close` on the ex-date, and `issued` times as many once listed."""
    return [
        summary(ticker, when, close if when >= EX else 2500, shares=1e9 * (issued if when >= listed else 1))
        for when in days
    ]


def monthly(ticker, *pairs):
    return [plain(ticker, when, *pair) for when, pair in zip(MONTH_ENDS, pairs, strict=False)]


def yahoo(ticker, close, split, on=EX, days=DAYS, before=None):
    lines = (
        f"{when},{before if before and when < on else close},1500,0,{split * (when == on)}" for when in days
    )
    text = "\n".join(["Date,Close,Volume,Dividends,Stock Splits", *lines, ""])
    return read_file(text.encode(), arrival=Arrival(f"{ticker}.JK.csv")).tables[0]


@pytest.fixture(scope="module")
def db():
    exchange = prices(
        *idx("SPLIT", 500, 5, EX),
        *idx("REVERSE", 25000, 0.1, EX),
        *idx("BONUS", 2000, 1.25),
        *idx("ODD", 2330, 1.073),
        *idx("AWAITED", 2000, days=DAYS[:22]),
        *idx("RIGHTS", 2000, 2),
        *idx("OFFERED", 1930, days=DAYS[:22]),
        *idx("PLACED", 2500, 1.25),
        *idx("HOLIDAY", 1250, days=[when for when in DAYS[:22] if when != EVE]),
        *idx("ZZBO", 500, 5, EX),
        *idx("ZZEA", 500, 5, EX, DAYS[:16]),
        *idx("ZZLA", 500, 5, EX, [DAYS[0], LAST]),
        *idx("ZZBB", 2000, 1.25),
        *monthly("MONTHLY", (2500,), (2500,), (2050,), (2000, 1.25e9), (2000, 1.25e9)),
        *monthly("DILUTED", (2500,), (2500,), (2000, 3.1e9), (2000, 3.1e9)),
        *monthly("CRASH", (2500,), (2500,), (600,), (600,), (600,)),
        *monthly("BARE", (2500, None), (2500, None), (500, None), (500, None)),
        *(plain(ticker, "2023-12-29", 2500) for ticker in ("ZZAA", "HIDDEN")),
        *(summary("LATER", when, 2500) for when in DAYS[21:]),
    )
    restated = prices(
        *(vendor("PAYING", when, 500, 400 if when < EX else 500) for when in DAYS),
        *(vendor("HIDDEN", when, 500) for when in DAYS),
        *(vendor("LATER", when, 500) for when in DAYS[:20]),
    )
    sites = [
        *(yahoo(ticker, 500, 5) for ticker in ("ZZAA", "ZZBO", "ZZLA")),
        yahoo("ZZAA", 500, 5, days=DAYS[:40]),
        yahoo("ZZEA", 500, 5, on=DAYS[16]),
        yahoo("ZZBB", 2000, 1.25),
        yahoo("ZZRE", 25000, 0.1),
        yahoo("ZZRI", 1930, 1.295337),
        yahoo("ZZUN", 500, 5, before=2500),
    ]
    with warehouse_of(exchange, restated, *sites) as db:
        yield db


def held(db, ticker, counted_on, on, price=None, is_trade=False):
    """The value of 1,000 shares, and the kinds of action."""
    found = holding_on(db, ticker, day(counted_on), day(on), price, is_trade)
    return round(1000 * found.factor * found.close), [each.kind for each in found.actions]


@pytest.mark.parametrize(
    ("ticker", "kind"),
    [
        *(
            (ticker, "split")
            for ticker in ("SPLIT", "REVERSE", "ZZAA", "ZZRE", "ZZUN", "ZZBO", "ZZEA", "ZZLA")
        ),
        *((ticker, "bonus") for ticker in ("BONUS", "HOLIDAY", "ZZBB", "MONTHLY")),
    ],
)
def test_shares_for_free_keep_the_value_and_count_once(db, ticker, kind):
    assert held(db, ticker, COUNTED, LAST) == (2_500_000, [kind])
    assert held(db, ticker, COUNTED, DAYS[5]) == (2_500_000, [])


def test_bonus_shares_count_from_the_ex_date_though_they_come_weeks_later(db):
    assert held(db, "BONUS", COUNTED, EX) == held(db, "BONUS", SOON, LAST) == (2_500_000, ["bonus"])
    assert held(db, "BONUS", LISTED, LAST) == (2_000_000, [])
    assert held(db, "BONUS", SOON, LAST, is_trade=True) == (2_000_000, [])
    assert held(db, "BONUS", EVE, LAST, is_trade=True) == (2_500_000, ["bonus"])
    assert held(db, "ODD", COUNTED, LAST) == (2_500_090, ["bonus"])


@pytest.mark.parametrize(
    ("ticker", "close"),
    [("RIGHTS", 2000), ("OFFERED", 1930), ("AWAITED", 2000), ("ZZRI", 1930), ("DILUTED", 2000)],
)
def test_rights_give_no_shares_and_are_said(db, ticker, close):
    assert held(db, ticker, COUNTED, LAST) == (1000 * close, ["rights"])


def test_a_placement_or_a_crash_is_no_action(db):
    assert held(db, "PLACED", COUNTED, LAST) == (2_500_000, [])
    assert held(db, "CRASH", COUNTED, LAST) == (600_000, [])


def test_a_later_count_is_taken_back_to_the_day(db):
    assert held(db, "SPLIT", LAST, COUNTED) == held(db, "ZZAA", LAST, COUNTED) == (500_000, ["split"])
    assert holding_on(db, "SPLIT", day(LAST), day("2024-01-01")) is None


def test_a_sites_closes_and_the_count_are_as_they_were_on_the_day(db):
    query = "SELECT close, listed_shares, volume FROM derived.prices WHERE ticker = 'ZZAA' AND date = ?"
    assert rows(db, query, EVE) == [{"close": 2500, "listed_shares": 1e9, "volume": 300}]
    assert rows(db, query, EX) == [{"close": 500, "listed_shares": 5e9, "volume": 1500}]
    assert not rows(db, "FROM set_aside WHERE ticker IN ('ZZAA', 'ZZRE', 'ZZRI', 'ZZUN', 'ZZBO', 'ZZBB')")


@pytest.mark.parametrize("ticker", ["ZZAA", "ZZBO", "ZZEA", "ZZLA", "HIDDEN"])
def test_a_restated_close_never_meets_an_older_count(db, ticker):
    found = rows(db, "SELECT DISTINCT close * listed_shares AS value FROM prices WHERE ticker = ?", ticker)
    assert {row["value"] for row in found} - {None} == {2500e9}


def test_the_brokers_price_shows_a_split_that_a_site_hides(db):
    assert held(db, "HIDDEN", COUNTED, LAST, price=2490) == (2_500_000, ["split"])
    assert held(db, "HIDDEN", COUNTED, LAST, price=505) == (500_000, [])
    assert held(db, "HIDDEN", COUNTED, LAST, price=1700) == (500_000, ["unexplained"])
    assert held(db, "PAYING", COUNTED, LAST, price=500) == (500_000, [])
    assert held(db, "LATER", COUNTED, LAST, price=2500) == (2_500_000, [])
    assert held(db, "ZZAA", COUNTED, LAST, price=2500) == (2_500_000, ["split"])


@pytest.mark.parametrize("ticker", ["BARE", "HIDDEN"])
def test_a_jump_that_nothing_explains_is_said(db, ticker):
    assert held(db, ticker, COUNTED, LAST) == (500_000, ["unexplained"])


def test_a_count_from_between_two_days_on_hand_goes_by_the_price_or_is_doubted(db):
    assert held(db, "MONTHLY", "2024-11-05", LAST)[1] == ["bonus"]
    assert held(db, "MONTHLY", "2024-12-27", LAST) == (2_000_000, ["unexplained"])
