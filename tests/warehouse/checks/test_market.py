"""Closes, share counts and rates that are set aside, and real moves that are not."""

import random
from datetime import date, datetime

import pandas as pd
import pytest

from models.forecast import Forecast
from models.lifecycle.versions import shipped
from models.watchlist.placement import watchlist
from models.watchlist.tiers import HIGH_FROM, WATCH_FROM
from reports.set_aside import SetAside, set_aside_text
from reports.words import Words
from tests.support.builders import day, filing, rows, store, table, warehouse_of
from tests.support.quotes import SHARES, plain, prices, summary, vendor, weekdays
from warehouse import frames, market

DAYS = weekdays("2025-12-15", 12)
MONTH_ENDS = ["2025-07-31", "2025-08-29", "2025-09-30", "2025-10-31", "2025-11-28", "2025-12-30"]
AS_OF = date(2026, 1, 31)
LATER = datetime(2026, 6, 2)
ACCOUNTS = {
    "total_assets": 2000, "total_liabilities": 800, "total_equity": 1200, "cash": 150, "current_assets": 700,
    "current_liabilities": 400, "retained_earnings": 300, "revenue": 1600, "finance_costs": 20,
    "pretax_income": 160, "net_income": 120,
}  # fmt: skip

# Each share's closes, or closes with counts, and the places of those that are set aside.
DAILY = {
    "LIMITDOWN": ([1000, 750, 565, 424, 318, 239, 180, 117], []),
    "LIMITUP": ([100, 135, 182, 245, 306], []),
    "PENNY": ([2, 1, 2, 3], []),
    "PASTLIMIT": ([1000, 1000, 1300, 1010], [2]),
    "TWOTYPOS": ([1000, 10000, 100, 1010], [1, 2]),
    "BADFIRST": ([204000, 204, 206, 208], [1]),
    "THOUSANDS": ([980, 985, 1.125, 1.15, 2, 2], [2, 3, 4, 5]),
    "SPLIT": ([5000, 5000, (1010, 5e9), (1000, 5e9)], []),
    "REVERSE": ([50, 50, (480, 1e8), (470, 1e8)], []),
    "UNTOLD": ([5000, 5000, (1000, None), (1010, None)], [2]),
}
MONTHLY = {
    "CRASH": ([1000, 975, 79, 50, 50, 50], []),
    "RUN": ([100, 120, 800, 2380, 2400, 2400], []),
    "ZERO": ([500, 510, 520, 5100, 500, 505], [3]),
    "NOZERO": ([500, 510, 520, 51, 500, 505], [3]),
    "TENFOLD": ([180, 180, 185, 1875, 1490, 1500], [3]),
    "LAGGED": ([1000, 1000, 200, (205, 1e10), (200, 1e10), (200, 1e10)], []),
    "RIGHTS": ([250, 250, 250, (280, 51.6e9), (280, 51.6e9), (280, 51.6e9)], []),
}
COUNTS = {"LOTS": [1e9, 1e9, 1e7, 1e7], "COUNTZERO": [1e9, 1e9, 1e10, 1e9], "BUYBACK": [1e9, 1e9, 9e8, 9e8]}
RATES = [16500, 16550, 16.6, 16600, 19600, 16650]


def series(ticker, days, figures):
    pairs = (each if isinstance(each, tuple) else (each,) for each in figures)
    return [plain(ticker, when, *pair) for when, pair in zip(days, pairs, strict=False)]


@pytest.fixture(scope="module")
def db():
    cases = ("BARE", "ADJUSTED", "JOINED", "TYPO", "DECIMALS")
    first = prices(
        *(row for ticker, (closes, _) in DAILY.items() for row in series(ticker, DAYS, closes)),
        *(row for ticker, (closes, _) in MONTHLY.items() for row in series(ticker, MONTH_ENDS, closes)),
        *(
            row
            for ticker, counts in COUNTS.items()
            for row in series(ticker, DAYS, [(900, n) for n in counts])
        ),
        *(plain(ticker, "2025-11-28", 2450) for ticker in (*cases[:-1], "CORRECTED")),
        *(plain(ticker, "2025-12-30", 2500) for ticker in ("ADJUSTED", "TYPO", "CORRECTED")),
        *series("DECIMALS", ["2025-12-29", "2025-12-30"], [985, 1.125]),
        summary("OWN", DAYS[0], 1000),
        summary("OWN", DAYS[1], 600, previous=590),  # the day of a rights issue
        summary("OWN", DAYS[2], 6100, previous=600),
        summary("OWN", DAYS[3], 610, previous=605),
        summary("OUTRANKS", DAYS[0], 1000),
        summary("LONGAGO", "2024-12-30", 5000),
        summary("RETURNS", MONTH_ENDS[-1], 2500),
    )
    later = prices(
        vendor("BARE", "2025-12-29", 2475),
        vendor("BARE", "2025-12-30", 2500),
        *(vendor("ADJUSTED", when, 490) for when in ("2025-11-28", *DAYS, "2025-12-31", "2026-01-30")),
        *(vendor("JOINED", when, 490) for when in DAYS),
        *(vendor("RETURNS", when, 400 + 20 * month) for month, when in enumerate(MONTH_ENDS)),
        plain("TYPO", "2025-12-30", 5200, None),
        plain("CORRECTED", "2025-12-30", 2550),
        plain("OUTRANKS", DAYS[0], 1100),
        *(vendor("LONGAGO", when, 1010) for when in DAYS),
    )
    filings = [filing("2025-12-31", ticker=ticker, **ACCOUNTS) for ticker in cases]
    with warehouse_of(first, table("usd_idr", *zip(DAYS, RATES, strict=False)), *filings) as db:
        store(db, [later], LATER)
        yield db


@pytest.fixture(scope="module")
def snapshot(db):
    return {row["ticker"]: row for row in rows(db, "FROM market_as_of(?)", AS_OF)}


def aside(db, ticker, kind="close"):
    found = rows(db, "FROM set_aside WHERE ticker IS NOT DISTINCT FROM ? AND kind = ?", ticker, kind)
    return sorted(str(row["date"]) for row in found)


def altman_z(db, ticker):
    return rows(db, "FROM ratios WHERE ticker = ?", ticker)[0]["altman_z"]


@pytest.mark.parametrize("ticker", [*DAILY, *MONTHLY])
def test_slips_are_set_aside_while_crashes_and_splits_pass(db, ticker):
    days, (_, places) = (DAYS, DAILY[ticker]) if ticker in DAILY else (MONTH_ENDS, MONTHLY[ticker])
    assert aside(db, ticker) == [days[place] for place in places]
    assert aside(db, ticker, "listed_shares") == []


@pytest.mark.parametrize(("ticker", "places"), [("LOTS", [2, 3]), ("COUNTZERO", [2]), ("BUYBACK", [])])
def test_a_count_that_leaps_by_a_power_of_ten_needs_a_split(db, ticker, places):
    assert aside(db, ticker, "listed_shares") == [DAYS[place] for place in places]
    counts = [row["listed_shares"] for row in rows(db, "FROM prices WHERE ticker = ?", ticker)]
    assert all(0.9 * SHARES <= count <= SHARES for count in counts)


def test_a_rate_in_thousands_or_mistyped_is_set_aside(db):
    assert aside(db, None, "idr_per_usd") == [DAYS[2], DAYS[4]]
    assert [row["idr_per_usd"] for row in rows(db, "FROM derived.usd_idr")] == [16500, 16550, 16600, 16650]


def test_prices_without_shares_take_the_last_count(db):
    assert altman_z(db, "BARE") == pytest.approx(3.362, abs=5e-4)


def test_split_adjusted_closes_never_give_a_market_value(db):
    assert altman_z(db, "ADJUSTED") == pytest.approx(3.362, abs=5e-4)
    assert market.quote(db, "ADJUSTED", AS_OF) == (2500, day("2025-12-30"))
    assert market.quote(db, "JOINED", AS_OF) == (2450, day("2025-11-28"))


def test_adjusted_closes_serve_for_returns(snapshot):
    assert snapshot["RETURNS"]["close"] == 2500
    assert snapshot["RETURNS"]["return_12m"] == pytest.approx(500 / 400 - 1)


def test_thousands_read_as_decimals_leave_the_statement_standing(db):
    assert aside(db, "DECIMALS") == ["2025-12-30"]
    assert rows(db, "FROM filings WHERE ticker = 'DECIMALS'")[0]["status"] == "accepted"
    assert rows(db, "FROM statements WHERE ticker = 'DECIMALS'")[0]["market_value"] == 985 * SHARES


def test_a_later_file_corrects_a_price_but_its_typo_does_not(db):
    assert market.quote(db, "CORRECTED", AS_OF).close == 2550
    assert market.quote(db, "TYPO", AS_OF).close == 2500
    assert (aside(db, "CORRECTED"), aside(db, "TYPO")) == ([], ["2025-12-30"])


def test_idx_outranks_a_later_table_and_is_held_to_its_own_previous_close(db):
    assert market.quote(db, "OUTRANKS", AS_OF).close == 1000
    assert (aside(db, "OUTRANKS"), aside(db, "OWN")) == ([DAYS[0]], [DAYS[2]])


@pytest.mark.parametrize("ticker", ["UNTOLD", "LONGAGO"])
def test_no_count_is_carried_across_a_split_that_nobody_reported(db, ticker):
    last = rows(db, "FROM prices WHERE ticker = ? ORDER BY date", ticker)[-1]
    assert (last["close"], last["listed_shares"]) == (1010, None)


def test_a_real_leap_counts_once_the_next_price_bears_it_out(snapshot):
    assert snapshot["TENFOLD"]["return_12m"] == pytest.approx(1500 / 180 - 1)


def test_a_lone_price_is_no_evidence(db):
    query = "SELECT is_corroborated FROM derived.prices WHERE ticker = ? ORDER BY date"
    assert [row["is_corroborated"] for row in rows(db, query, "PASTLIMIT")] == [False, True, False, True]
    assert rows(db, query, "OUTRANKS") == [{"is_corroborated": True}]


def test_status_names_the_figure_its_file_and_the_reason(db):
    found = [SetAside(**row) for row in market.set_aside(db) if row["ticker"] in ("DECIMALS", "TYPO")]
    heading, first, more = set_aside_text(found, Words("en"), most=1).splitlines()
    assert heading == "Market data set aside: 2"
    assert first.startswith("  DECIMALS 2025-12-30, close of 1.125 (file): IDX quotes whole rupiah")
    assert "FROM set_aside" in more


def test_a_file_that_is_wrong_day_after_day_takes_one_line(db):
    (row,) = (SetAside(**row) for row in market.set_aside(db) if row["ticker"] == "JOINED")
    assert (row.date, row.what(Words("en"))) == (day(DAYS[0]), "close of 490, and 11 later ones")


def drawn_market(draw, firms=60):
    """Firms from sound to sinking, each with a year of month ends and then a fortnight of days."""
    days = [
        *(str(each.date()) for each in pd.date_range("2025-05-01", "2026-04-30", freq="BME")),
        *weekdays("2026-05-01", 10),
    ]
    filings, quotes = [], {}
    for number in range(firms):
        ticker, equity, profit = f"F{number:03}", 10 ** draw.uniform(1.5, 3.1), draw.uniform(-250, 150)
        figures = {"total_equity": equity, "total_liabilities": 2000 - equity, "net_income": profit}
        filings.append(
            filing("2025-12-31", ticker=ticker, **ACCOUNTS | figures | {"cash": draw.uniform(5, 150)})
        )
        close, quotes[ticker] = draw.uniform(100, 3000), []
        for when in days:
            close = max(round(close * draw.gauss(1, 0.1 if when < "2026-05" else 0.01)), 60)
            quotes[ticker].append(plain(ticker, when, close, last_trade=when))
    return filings, quotes


def verdicts_of(db):
    firms = frames.firms(db, date(2026, 5, 29))
    return watchlist(firms, shipped(Forecast)).set_index(firms["ticker"]).sort_index()


@pytest.mark.parametrize("seed", [13, pytest.param(14, marks=pytest.mark.slow)])
def test_one_corrupted_price_row_changes_no_tier(seed):
    """Every firm has one: beside the true row or in its place, in the close or the count, often the last.

    The list is that of the sound rows alone. Only the loss of a true row can tip a firm, from a tier's very edge.
    """
    draw = random.Random(seed)
    filings, quotes = drawn_market(draw)

    def rows_of(quotes):
        return prices(*(row for own in quotes.values() for row in own))

    with warehouse_of(*filings, rows_of(quotes)) as db:
        sound = verdicts_of(db)

    further, mistyped, left = [], {}, {}
    for ticker, own in quotes.items():
        place, column = draw.choice([len(own) - 1, draw.randrange(1, len(own))]), draw.choice([2, 2, 3])
        row = list(own[place])
        row[column] *= draw.choice([0.001, 0.01, 0.1, 10, 100, 1000])
        if draw.random() < 0.5:
            mistyped[ticker] = [*own[:place], tuple(row), *own[place + 1 :]]
            row[column] = None
            left[ticker] = [*own[:place], *[tuple(row)] * (column == 3), *own[place + 1 :]]
        else:
            further.append(vendor(*row[:3]) if column == 2 and draw.random() < 0.5 else tuple(row))
    with warehouse_of(*filings, rows_of(quotes | left)) as db:
        without_them = verdicts_of(db)
    with warehouse_of(*filings, rows_of(quotes | mistyped)) as db:
        store(db, [prices(*further)], LATER)
        assert sorted(row["ticker"] for row in market.set_aside(db)) == sorted(quotes)
        found = verdicts_of(db)

    assert found["tier"].to_dict() == without_them["tier"].to_dict()
    assert sound["tier"].nunique() >= 3
    for ticker in sound.index[found["tier"] != sound["tier"]]:
        edges = [abs(sound["probability"][ticker] - edge) for edge in (WATCH_FROM, HIGH_FROM)]
        assert ticker in mistyped and min(edges) < 0.001
