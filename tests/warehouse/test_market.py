"""One share's price and splits, and the promise that later data changes no earlier day."""

import random
from datetime import date

import pytest

from tests.support.builders import day, rows, table, warehouse_of
from tests.support.quotes import holding_on, plain, prices, summary, vendor, weekdays
from warehouse import market

MONTH_ENDS = ["2024-01-31", "2024-02-29", "2024-03-28", "2024-04-30"]
SHARES = {
    "SPLIT": [(5000, 1e9), (5100, 1e9), (1100, 5e9), (1000, 5e9)],
    "REVERSE": [(50, 1e10), (50, 1e10), (450, 1e9), (400, 1e9)],
    "BONUS": [(3600, 1e9), (3650, 1e9), (730, 1e9), (700, 5e9)],
    "RIGHTS": [(775, 1e9), (775, 1e9), (118, 21e9), (110, 21e9)],
    "CRASH": [(900, 1e9), (880, 1e9), (195, 1e9), (140, 1e9)],
}


@pytest.fixture(scope="module")
def db():
    with warehouse_of(
        prices(
            *(
                plain(t, when, *pair)
                for t in SHARES
                for when, pair in zip(MONTH_ENDS, SHARES[t], strict=True)
            ),
            *(summary(ticker, MONTH_ENDS[0], state="empty") for ticker in ("ZZAX", "ZZAB", "ZZCC", "ZZDD")),
        ),
        table("issuers", ("ZZAX", "Tenun Contoh Tbk"), ("ZZAB", "Saham Seri B ( Tenun Contoh Tbk )")),
        table("delistings", ("ZZCC", "2024-02-15", "forced"), ("CRASH", "2015-01-21", "unknown")),
    ) as db:
        yield db


@pytest.mark.parametrize(
    ("ticker", "factor"),
    [("SPLIT", 5), ("REVERSE", 0.1), ("BONUS", 5), ("RIGHTS", 1), ("CRASH", 1)],
)
def test_only_a_split_multiplies_a_holding(db, ticker, factor):
    first, last = day(MONTH_ENDS[0]), day(MONTH_ENDS[-1])
    assert holding_on(db, ticker, first, last).factor == factor
    assert holding_on(db, ticker, last, first).factor == pytest.approx(1 / factor)
    assert holding_on(db, ticker, first, day(MONTH_ENDS[1])).factor == 1


@pytest.mark.parametrize(("price", "factor"), [(5050, 5), (1050, 1)])
def test_the_price_at_counting_tells_on_which_side_of_a_split_it_was(db, price, factor):
    assert holding_on(db, "SPLIT", date(2024, 3, 14), date(2024, 4, 30), price).factor == factor


def test_a_quote_is_the_last_close_however_old(db):
    assert market.quote(db, "SPLIT", date(2024, 1, 30)) is None
    assert holding_on(db, "NONE", date(2024, 1, 31), date(2025, 1, 1)) is None
    assert market.quote(db, "SPLIT", date(2025, 1, 1)) == (1000, day("2024-04-30"))
    (firm,) = rows(db, "FROM market_as_of(DATE '2025-01-01') WHERE ticker = 'SPLIT'")
    assert (firm["close"], firm["last_close"], firm["last_priced_on"]) == (None, 1000, day("2024-04-30"))


def listed(db, when):
    return {row["ticker"] for row in rows(db, "FROM listed_as_of(?)", when)}


def test_a_second_class_of_shares_is_no_firm(db):
    assert market.share_classes(db) == {"ZZAB": "ZZAX"}
    assert listed(db, "2024-01-31") & {"ZZAB", "ZZAX"} == {"ZZAX"}
    assert not rows(db, "FROM halts WHERE ticker = 'ZZAB'")


def test_a_delisted_firm_leaves_on_its_day_and_a_reused_code_stays(db):
    assert listed(db, "2024-02-14") - listed(db, "2024-02-15") == {"ZZCC"}
    assert "CRASH" in listed(db, "2024-02-15")


def unruly_market(days):
    """Three sources with gaps, slips, splits, halts and letters that come and go."""
    draw = random.Random(12)
    files = {summary: [], plain: [], vendor: []}
    for ticker in (f"F{number:03}" for number in range(40)):
        close, shares, state, letters = 2000, 1e9, "traded", ""
        for when in days:
            previous, close = close, max(round(close * draw.gauss(1, 0.05)), 1)
            if draw.random() < 0.02:
                close, shares = max(close // 5, 1), shares * 5
            if draw.random() < 0.15:
                state, letters = draw.choice(["traded", "idle", "empty"]), draw.choice(["", "", "E", "LM"])
            slip = draw.choice([*[1] * 12, 0.1, 2, 1000])
            shown = letters.replace("E", "") if when > days[25] else letters
            quotes = {
                summary: summary(
                    ticker, when, close, previous=previous, shares=shares, letters=shown, state=state
                ),
                plain: plain(ticker, when, close * slip, draw.choice([shares, None, shares * slip])),
                vendor: vendor(ticker, when, close * slip / draw.choice([1, 1, 5])),
            }
            for source in draw.sample(list(files), draw.randrange(3)):
                files[source].append(quotes[source])
    return list(files.values())


def test_later_data_changes_nothing_that_was_known_on_a_day():
    days = weekdays("2024-01-01", 200)[::4]
    files, cut = unruly_market(days), days[33]
    spells = [("F001", days[30], days[40], 40), ("F002", days[5], days[9], 17), ("F003", days[45], None, 9)]
    spells_then = [("F001", days[30]), spells[1]]

    def known(files, spells):
        letters = [(ticker, "B", *dates[:2]) for ticker, *dates in spells]
        tables = [*(prices(*file) for file in files), table("halts", *spells), table("notations", *letters)]
        with warehouse_of(*tables) as db:
            firms = [rows(db, "FROM market_as_of(?) ORDER BY ticker", when) for when in (days[20], cut)]
            return firms, rows(db, "FROM derived.market_rulings WHERE date <= ? ORDER BY 1, 2, 3, 5", cut)

    firms, rulings = known(files, spells)
    firms_then, rulings_then = known([[row for row in file if row[1] <= cut] for file in files], spells_then)
    assert firms == firms_then
    assert [row["reason"] for row in rulings] == [row["reason"] for row in rulings_then]
    assert len(rulings) > 50 and any(firm["halted_since"] for firm in firms[1])
