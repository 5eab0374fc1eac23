"""Tables of statements as people keep them: real leaps, wrong currencies, single quarters and thin rows."""

import pytest

from models.forecast import Forecast
from models.lifecycle.versions import shipped
from models.watchlist.judging import judge
from reports.sentences import verdict
from reports.words import Words
from tests.extractors.tables.saved import read
from tests.support.builders import BILLION, day, filing, period, rows, sha256, table, warehouse_of
from warehouse import database, frames
from warehouse.derive import derive
from warehouse.load import StoredFile, load

HEADER = (
    "ticker,period_start,period_end,currency,total_assets,total_liabilities,total_equity,revenue,net_income"
)
# In millions of the currency.
GROWTH = """
ZZFF,2023-01-01,2023-12-31,IDR,13000,11000,2000,4100,-6000
ZZFF,2024-01-01,2024-12-31,IDR,3900,11000,-7100,2300,-9100
ZZFF,2025-01-01,2025-09-30,IDR,2600,10500,-7900,2900,-800
ZZFF,2025-01-01,2025-12-31,IDR,810000,818600,-8600,3700,-1500
"""
SINGLE_QUARTERS = """
ZZEE,2025-01-01,2025-03-31,IDR,2000000,800000,1200000,400000,-90000
ZZEE,2025-04-01,2025-06-30,IDR,2000000,800000,1200000,410000,-80000
ZZEE,2025-07-01,2025-09-30,IDR,2000000,800000,1200000,420000,-70000
ZZEE,2025-10-01,2025-12-31,IDR,2000000,800000,1200000,430000,20000
"""
MISDATED_QUARTERS = """
ZZGG,2025-01-01,2025-03-31,IDR,2000000,800000,1200000,400000,-90000
ZZGG,2025-01-01,2025-06-30,IDR,2000000,800000,1200000,410000,-80000
ZZGG,2025-01-01,2025-09-30,IDR,2000000,800000,1200000,420000,-70000
ZZGG,2025-01-01,2025-12-31,IDR,2000000,800000,1200000,430000,20000
"""
DOLLARS_AS_RUPIAH = """
ZZHH,2023-01-01,2023-12-31,IDR,3546000,1930000,1616000,1490000,238000
ZZHH,2024-01-01,2024-03-31,IDR,1143,790,353,86,30
ZZHH,2024-01-01,2024-12-31,USD,1778,1211,567,802,161
ZZHH,2025-01-01,2025-03-31,USD,1850,1280,570,214,2
"""
REVENUE_IN_ANOTHER_UNIT = """
ZZII,2015-01-01,2015-09-30,USD,490,300,190,2368,-9
ZZII,2015-01-01,2015-12-31,USD,480,300,180,2,-19
ZZII,2016-01-01,2016-03-31,USD,478,300,178,1,-2
"""


def in_full(text):
    cells = (line.split(",") for line in text.split())
    return "\n".join([HEADER, *(",".join(row[:4] + [f"{each}000000" for each in row[4:]]) for row in cells)])


@pytest.fixture(scope="module")
def db():
    closes = [
        f"ZZFF,{when},1,5500000000" for when in ("2023-12-29", "2024-12-30", "2025-09-30", "2025-12-30")
    ]
    texts = [
        *map(
            in_full, (GROWTH, SINGLE_QUARTERS, MISDATED_QUARTERS, DOLLARS_AS_RUPIAH, REVENUE_IN_ANOTHER_UNIT)
        ),
        "\n".join(["ticker,date,close,listed_shares", *closes]),
    ]
    saved_at = day("2026-06-15")
    with database.in_memory() as db:
        load(
            db,
            (
                (StoredFile(sha256(text), f"{n}.csv", saved_at, saved_at), read(text))
                for n, text in enumerate(texts)
            ),
        )
        derive(db)
        yield db


def statuses(db, ticker):
    return [row["status"] for row in rows(db, "FROM filings WHERE ticker = ? ORDER BY period_end", ticker)]


def test_a_firm_that_borrowed_its_growth_is_not_repaired(db):
    assert statuses(db, "ZZFF") == ["accepted"] * 4
    assert period(db, "ZZFF", "2025-12-31")["total_assets"] == 810 * BILLION


def test_single_quarters_are_added_up(db):
    year = period(db, "ZZEE", "2025-12-31")
    assert (year["net_income_ttm"], year["revenue_ttm"]) == (-220 * BILLION, 1660 * BILLION)


def test_single_quarters_dated_from_january_are_refused_with_the_question(db):
    assert statuses(db, "ZZGG") == ["accepted", *["quarantined"] * 3]
    (last,) = rows(db, "FROM filings WHERE ticker = 'ZZGG' AND period_end = '2025-12-31'")
    assert "for the quarter alone, or for the year to date?" in last["reason"]


def test_dollars_marked_as_rupiah_are_not_rescaled_and_poison_no_later_report(db):
    assert statuses(db, "ZZHH") == ["accepted", "quarantined", "accepted", "accepted"]
    assert period(db, "ZZHH", "2024-03-31", as_of="2024-06-30") is None


def test_revenue_in_another_unit_is_dropped_and_the_rest_kept(db):
    odd, year = period(db, "ZZII", "2015-09-30"), period(db, "ZZII", "2015-12-31")
    assert (odd["revenue"], odd["total_assets"], year["revenue"]) == (None, 490e6, 2e6)


@pytest.fixture(scope="module")
def thin():
    balance = {"total_liabilities": 400, "total_equity": 600}
    full = balance | {
        "cash": 150, "current_assets": 500, "current_liabilities": 200, "retained_earnings": 300, "revenue": 900,
        "net_income": 80,
    }  # fmt: skip
    with warehouse_of(
        *(filing("2023-12-31", ticker=ticker, **full) for ticker in ("PARENT", "BARE")),
        filing("2024-12-31", ticker="PARENT", format="table", net_income_parent=70, revenue=950, **balance),
        filing("2024-12-31", ticker="BARE", format="table", total_liabilities=400),
        filing("2024-12-31", ticker="EARLY", audit_date=day("2025-03-20")),
        filing("2024-12-31", ticker="LATE"),
        table("publications", ("EARLY", "2024-12-31", "2025-02-01"), ("LATE", "2024-12-31", "2027-01-01")),
    ) as db:
        yield db


def test_a_thinner_statement_leaves_a_verdict_and_says_what_stood_in(thin):
    listed = judge(frames.firms(thin, day("2025-06-30")), {"forecast": shipped(Forecast)})
    said = {each.ticker: (each.tier, " ".join(verdict.footnotes(each, Words("en")))) for each in listed}
    assert said["PARENT"][0] == said["BARE"][0] == "clear"
    assert "parent's share of the profit" in said["PARENT"][1]
    assert "assets less liabilities" in said["BARE"][1] and "back to 31 Dec 2023" in said["BARE"][1]


def test_a_stand_in_is_marked_and_never_stored_as_reported(thin):
    (row,) = rows(thin, "FROM statements WHERE ticker = 'PARENT' AND period_end = '2024-12-31'")
    assert (row["net_income"], row["stand_ins"]) == (None, ["net_income"])


@pytest.mark.parametrize(
    ("ticker", "why"), [("EARLY", "before the auditor's report"), ("LATE", "after the file arrived")]
)
def test_an_impossible_publication_date_is_not_used(thin, ticker, why):
    (row,) = rows(thin, "FROM filings WHERE ticker = ?", ticker)
    assert day("2025-03-20") <= row["published_on"] <= day("2026-06-30") and why in str(row["warnings"])
