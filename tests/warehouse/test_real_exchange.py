"""The checks and halts on IDX's real prices and stock summaries."""

import csv
import zipfile

import pytest

from extractors.reading import read_file
from tests.support.builders import day, rows, warehouse_of
from tests.support.quotes import holding_on

pytestmark = pytest.mark.corpus

FIRST_DAY = "2025-02-13"


@pytest.fixture(scope="module")
def db(corpus):
    files = [(corpus / folder / "prices.csv").read_bytes() for folder in ("market", "later")]
    with zipfile.ZipFile(corpus / "idx-replies" / "stock-summaries.zip") as replies:
        files += [replies.read(name) for name in replies.namelist() if "2025-02-" in name]
    with warehouse_of(*(table for data in files for table in read_file(data).tables)) as db:
        yield db


def halted(db, when):
    found = rows(db, "FROM market_as_of(?) WHERE halted_since IS NOT NULL", when)
    return {row["ticker"]: (str(row["halted_since"]), row["halt_start_is_bound"]) for row in found}


def test_halts_show_on_their_evening_and_idle_shares_make_none(db, corpus):
    eve, evening = halted(db, "2025-02-17"), halted(db, "2025-02-18")
    assert evening.keys() - eve.keys() == {"WIKA"}
    assert (evening["WIKA"], evening["SRIL"]) == (("2025-02-18", False), (FIRST_DAY, True))
    assert "BPII" not in eve and "CNTB" not in eve

    with (corpus / "events" / "halts.csv").open() as file:
        spells = [row for row in csv.DictReader(file) if row["first_seen"] <= "2025-02-18"]
    lasting = {row["ticker"] for row in spells if (row["last_seen"] or "9") >= "2025-02-18"} - {"CNTB"}
    assert lasting <= evening.keys() and len(evening) - len(lasting) <= 1


def test_no_real_crash_is_set_aside(db):
    found = {row["ticker"] for row in rows(db, "FROM set_aside")}
    assert found == {"MABA", "PEGE", "TRIO", "IMPC"}  # three tenfold rises, and bonus shares counted late


@pytest.mark.parametrize(("ticker", "factor"), [("BBCA", 5), ("BYAN", 10), ("PANI", 1), ("WIKA", 1)])
def test_real_splits_are_told_from_rights_issues(db, ticker, factor):
    assert holding_on(db, ticker, day("2021-01-04"), day("2025-06-30")).factor == factor


@pytest.mark.parametrize(
    ("ticker", "year", "factor", "kind"),
    [
        ("ISAT", 2024, 4, "split"),
        ("MITI", 2020, 0.4, "split"),
        ("LPGI", 2022, 2, "bonus"),
        ("BPFI", 2022, 1.5, "bonus"),
        ("MEGA", 2022, 1, "unexplained"),  # bonus shares of 686 for 1,000
        ("YELO", 2021, 1, "rights"),  # four for one, which looks much like a split
        ("PYFA", 2024, 1, "rights"),
    ],
)
def test_real_actions_are_valued_or_said_from_month_ends_alone(db, ticker, year, factor, kind):
    held = holding_on(db, ticker, day(f"{year}-01-31"), day(f"{year}-12-30"))
    assert (held.factor, [each.kind for each in held.actions]) == (factor, [kind])


def test_real_rights_issues_are_allowed_for_by_idxs_own_factor(corpus):
    files = [(corpus / folder / "prices.csv").read_bytes() for folder in ("market", "later")]
    for archive, month in (("stock-summaries", "2024-01-"), ("stock-summaries-april-2024", "2024-04-")):
        with zipfile.ZipFile(corpus / "idx-replies" / f"{archive}.zip") as replies:
            files += [replies.read(name) for name in replies.namelist() if month in name]
    with warehouse_of(*(table for data in files for table in read_file(data).tables)) as db:
        factors = dict(
            db.execute("SELECT ticker, round(factor, 2) FROM derived.moves WHERE factor != 1").fetchall()
        )
        query = "SELECT return_12m FROM trading_as_of(?) WHERE ticker = 'PYFA'"
        returns = [rows(db, query, when)[0]["return_12m"] for when in ("2024-04-22", "2024-05-31")]
    assert factors == {"LUCY": 1.02, "MAYA": 1.78, "WIKA": 1.18, "PYFA": 4.67, "SDRA": 1.05}
    assert returns == pytest.approx([-0.082, -0.201], abs=1e-3)
