"""Publication dates, amendments, and the choice among formats."""

from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.builders import (
    ARRIVED_ON,
    BILLION,
    day,
    filing,
    period,
    rows,
    sha256,
    store,
    table,
    warehouse_of,
)

END = "2021-12-31"
ORIGINAL, AMENDED = (filing(END, ticker="DATED", net_income=profit) for profit in (10, -30))
ITEMS = [
    filing(END, ticker="ANNUAL"),
    filing("2021-09-30", ticker="INTERIM"),
    filing(END, ticker="AUDITED", audit_date=day("2022-08-15")),
    filing("2026-05-31", ticker="FRESH"),
    filing(END, ticker="SUPPLIED"),
    filing(END, ticker="EARLY"),
    ORIGINAL,
    AMENDED,
    filing(END, ticker="UNDATED", net_income=10, created_at=datetime(2022, 3, 1)),
    filing(END, ticker="UNDATED", net_income=-30, created_at=datetime(2022, 6, 1)),
    filing(END, ticker="COPIED", name="One"),
    filing(END, ticker="COPIED", name="Two"),
    filing(END, ticker="FORMATS", format="workbook", net_income=10),
    filing(END, ticker="FORMATS", format="pdf-issuer", net_income=11),
    filing("2020-12-31", ticker="FORMATS", unit=1e6),
    filing("2019-12-31", ticker="FORMATS"),
    filing(END, ticker="SWITCHED", net_income=50, created_at=datetime(2022, 3, 20)),
    filing(END, ticker="SWITCHED", format="instance", net_income=-400, created_at=datetime(2022, 11, 1)),
    filing(END, ticker="REZIPPED", net_income=50, created_at=datetime(2025, 1, 1)),
    filing(END, ticker="REZIPPED", format="workbook", net_income=49),
    filing("2032-12-31", ticker="FUTURE"),
    table(
        "publications",
        ("SUPPLIED", END, "2022-02-20"),
        ("EARLY", END, "2021-06-01"),
        (None, None, "2022-03-01", sha256(ORIGINAL)),
        (None, None, "2022-07-01", sha256(AMENDED)),
    ),
]


@pytest.fixture(scope="module")
def db():
    with warehouse_of(*ITEMS) as db:
        yield db


@pytest.mark.parametrize(
    ("ticker", "published_on", "is_estimate"),
    [
        ("ANNUAL", "2022-04-30", True),
        ("INTERIM", "2021-12-01", True),
        ("AUDITED", "2022-08-15", True),
        ("FRESH", str(ARRIVED_ON), True),
        ("SUPPLIED", "2022-02-20", False),
        ("EARLY", "2022-04-30", True),
    ],
)
def test_publication_dates(db, ticker, published_on, is_estimate):
    (row,) = rows(db, "FROM statements WHERE ticker = ?", ticker)
    assert (row["published_on"], row["published_on_is_estimate"]) == (day(published_on), is_estimate)


def test_an_amendment_counts_from_its_own_date(db):
    assert period(db, "DATED", END, as_of="2022-02-28") is None
    assert period(db, "DATED", END, as_of="2022-06-30")["net_income"] == 10 * BILLION
    assert period(db, "DATED", END, as_of="2022-07-01")["net_income"] == -30 * BILLION
    versions = rows(db, "SELECT version, is_current FROM filings WHERE ticker = 'DATED' ORDER BY version")
    assert versions == [{"version": 1, "is_current": False}, {"version": 2, "is_current": True}]


def test_an_undated_amendment_counts_from_the_day_it_arrived(db):
    assert period(db, "UNDATED", END, as_of="2025-12-31")["net_income"] == 10 * BILLION
    latest = period(db, "UNDATED", END)
    assert (latest["net_income"], latest["published_on"]) == (-30 * BILLION, ARRIVED_ON)


def test_the_same_figures_twice_are_one_version(db):
    assert [row["version"] for row in rows(db, "FROM filings WHERE ticker = 'COPIED'")] == [1, 1]


def test_the_structured_format_wins_and_the_disagreement_is_recorded(db):
    assert period(db, "FORMATS", END)["format"] == "workbook"
    (pdf,) = rows(db, "FROM filings WHERE format = 'pdf-issuer'")
    assert "net_income 11,000,000,000 against 10,000,000,000" in pdf["disagreement"]


@settings(max_examples=3)
@given(st.permutations(ITEMS), st.integers(1, len(ITEMS) - 1))
def test_the_order_of_arrival_changes_nothing(db, items, first_batch):
    with warehouse_of(*items[:first_batch]) as shuffled:
        store(shuffled, items[first_batch:])
        for view in ("statements", "ratios", "labels", "filings", "issuers"):
            assert rows(shuffled, f"FROM {view} ORDER BY ALL") == rows(db, f"FROM {view} ORDER BY ALL")


def test_an_amendment_in_another_format_does_not_take_the_originals_date(db):
    assert period(db, "SWITCHED", END, as_of="2022-06-01")["net_income"] == 50 * BILLION
    assert period(db, "SWITCHED", END)["net_income"] == -400 * BILLION


def test_a_lone_time_stamp_does_not_make_a_file_the_amendment(db):
    assert period(db, "REZIPPED", END, as_of="2022-06-01")["format"] == "inline"


def test_a_period_that_has_not_ended_is_quarantined(db):
    assert [row["status"] for row in rows(db, "FROM filings WHERE ticker = 'FUTURE'")] == ["quarantined"]


def test_tables_saved_later_correct_figures_scale_and_dates():
    def dates(published_on):
        return table("publications", ("REDATED", END, published_on))

    wrong_scale, redated = filing(END, ticker="ROW", format="table", unit=1e7), filing(END, ticker="REDATED")
    with warehouse_of(wrong_scale, redated, dates("2022-01-09")) as db:
        store(
            db,
            [filing(END, ticker="ROW", format="table", unit=1e10), dates("2022-09-01")],
            datetime(2026, 6, 2),
        )
        assert period(db, "ROW", END, as_of="2022-05-01")["total_assets"] == 1e13
        assert period(db, "REDATED", END)["published_on"] == day("2022-09-01")
        assert {row["status"] for row in rows(db, "FROM filings WHERE ticker = 'ROW'")} == {
            "accepted",
            "superseded",
        }
