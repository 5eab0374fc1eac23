"""Which of two files wins: by what they say, then by the order of calls, and never by name or time."""

import json
import os
import random
import shutil
from datetime import date, datetime

import pytest

from flows.home import Home
from flows.home.archive import Archive
from flows.reading.workers import read_files
from flows.steps import maintain
from flows.steps.ingest import survey
from tests.extractors.structured.forms import COVER, FORMS, instance, workbook
from tests.support.builders import day, filing, rows, sha256, store, table, warehouse_of
from warehouse import database, precedence

SPELLS = "ticker,notation,first_seen,last_seen\n"
STATEMENTS = "ticker,period_start,period_end,currency,total_assets,total_equity,total_liabilities\n"
OLD_SPELLS = SPELLS + "AAAA,M,2023-01-02,\nBBBB,M,2023-02-01,\nCCCC,M,2023-03-01,\nDDDD,E,2023-06-01,\n"
NEW_SPELLS = OLD_SPELLS.replace("2023-01-02,", "2023-01-02,2023-09-01") + "EEEE,L,2024-05-02,\n"


def statement(ticker, year, equity):
    return (
        f"{ticker},{year}-01-01,{year}-12-31,IDR,{1000 * 10**9},{equity * 10**9},{(1000 - equity) * 10**9}\n"
    )


# Pairs of every kind that disagree: as editions for different days, and as ties.
RIVALS = [
    OLD_SPELLS,
    NEW_SPELLS,
    STATEMENTS + statement("AAAA", 2022, 400),
    STATEMENTS + statement("AAAA", 2022, 410) + statement("AAAA", 2023, 420),
    *(
        text.format(n)
        for n in (1, 2)
        for text in (
            STATEMENTS + statement("BBBB", 2022, 300).replace("2022-01-01", "2022-01-0{}"),
            "ticker,date,close,listed_shares\nAAAA,2023-12-29,100{},1000000000\n",
            "ticker,first_seen,last_seen,trading_days\nAAAA,2023-02-01,2023-02-1{},8\n",
            "ticker,name\nAAAA,Name {}\n",
            "ticker,period_end,published_on\nAAAA,2022-12-31,2023-03-0{}\n",
            "date,idr_per_usd\n2023-12-29,1540{}\n",
            "year,gdp_deflator\n2021,15{}\n",
            "ticker,owner,percent\nAAAA,BBBB,5{}\n",
        )
    ),
    *(f"ticker,date,reason\nCCCC,2024-01-05,{reason}\n" for reason in ("forced", "merger")),
]


@pytest.fixture(scope="module")
def empty_home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("empty"))
    with database.rewrite(home.warehouse):
        return home


@pytest.fixture
def home(empty_home, tmp_path, monkeypatch):
    def read_here(files, hints):
        return read_files(files, hints, workers=1)

    monkeypatch.setattr(maintain, "chosen_reader", lambda settings: read_here)
    return Home(shutil.copytree(empty_home.root, tmp_path / "home"))


def saved(folder, name, content, modified_at=0):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    os.utime(folder / name, (modified_at, modified_at))
    return folder / name


def ask(home, query):
    with database.read(home.warehouse) as db:
        return db.execute(query).fetchall()


def public_views(home):
    views = ask(home, "SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
    query = "SELECT COLUMNS(lambda name: name != 'file_name') FROM {} ORDER BY ALL"
    with database.read(home.warehouse) as db:
        return {view: db.execute(query.format(view)).fetchall() for (view,) in views}


def test_names_times_and_order_within_a_call_change_nothing(home, tmp_path):
    # Two reports of one period with other figures, and nothing to say which is the amendment.
    reports = instance(), instance().replace(b"000<", b"001<")
    contents = [*RIVALS, *reports, workbook(FORMS, COVER)]
    warehouses = []
    for seed in range(3):
        chance, folder = random.Random(seed), tmp_path / str(seed)
        paths = [saved(folder, f"{chance.random():.9f}", x, chance.randrange(2 * 10**9)) for x in contents]
        chance.shuffle(paths)
        copy = Home(shutil.copytree(home.root, folder / "home"))
        assert not maintain.ingest_files(copy, paths).refused
        warehouses.append(public_views(copy))
    assert warehouses[0] == warehouses[1] == warehouses[2]
    filled = {view for view, found in warehouses[0].items() if found}
    assert {"statements", "filings", "prices", "notations", "halts", "issuers", "owners"} <= filled


def test_corrections_outlast_a_rebuild_and_a_second_ingest_until_they_are_withdrawn(home, tmp_path, capsys):
    def ends():
        return dict(ask(home, "SELECT ticker, last_seen::VARCHAR FROM notations WHERE notation = 'M'"))

    def give(name, text, modified_at=0):
        maintain.ingest_files(home, [saved(tmp_path / "files", name, text, modified_at)])
        return capsys.readouterr().err

    give("new.csv", NEW_SPELLS)
    assert "old.csv: new.csv speaks for a later day" in give("old.csv", OLD_SPELLS, 10**9)
    for end in ("2023-02-20", "2023-02-10"):
        assert "Warning" not in give(f"{end}.csv", f"{SPELLS}BBBB,M,2023-02-01,{end}\n")
    corrected = {"AAAA": "2023-09-01", "BBBB": "2023-02-10", "CCCC": None}
    assert ends() == corrected

    give("new.csv", NEW_SPELLS, 2 * 10**9)
    assert not survey([tmp_path / "files"], maintain.files_in(home)).new
    home.warehouse.write_bytes(b"damaged")
    maintain.rebuild(home)
    assert ends() == corrected
    maintain.withdraw(home, ["2023-02-10.csv"])
    assert ends() == corrected | {"BBBB": "2023-02-20"}


def test_a_tie_is_told_and_is_settled_by_giving_one_file_alone(home, tmp_path, capsys):
    paths = {name: saved(tmp_path / "in", name, f"ticker,name\nAAAA,{name}\n") for name in ("One", "Two")}
    maintain.ingest_files(home, [tmp_path / "in"])
    [(winner,)] = ask(home, "SELECT name FROM issuers")
    [loser] = paths.keys() - {winner}
    assert f"in/{loser}: it disagrees with in/{winner} on 1 of its rows" in capsys.readouterr().err

    maintain.ingest_files(home, [paths[loser]])
    paths[loser].unlink()
    maintain.ingest_files(home, [tmp_path / "in"])
    assert ask(home, "SELECT name FROM issuers") == [(loser,)]
    assert f"in/{winner}: it was ingested before, and another table, in/{loser}," in capsys.readouterr().err


def test_an_earlier_releases_archive_keeps_its_corrections_and_takes_new_ones(home, tmp_path):
    for name, modified_at in (("Corrected", 4 * 10**9), ("Mistaken", 10**9)):
        maintain.ingest_files(home, [saved(tmp_path, name, f"ticker,name\nAAAA,{name}\n", modified_at)])
    for note in home.archive.glob("??/*.json"):
        fields = json.loads(note.read_bytes())
        del fields["ingest_call"]
        note.write_text(json.dumps(fields))
    maintain.rebuild(home)
    assert ask(home, "SELECT name FROM issuers") == [("Corrected",)]
    maintain.ingest_files(home, [saved(tmp_path, "last", "ticker,name\nAAAA,Last\n")])
    assert ask(home, "SELECT name FROM issuers") == [("Last",)]


def test_a_call_comes_after_those_that_only_the_archive_knows(home, tmp_path):
    before = home.warehouse.read_bytes()
    for name in ("One", "Two"):
        home.warehouse.write_bytes(before)
        maintain.ingest_files(home, [saved(tmp_path, name, f"ticker,name\nAAAA,{name}\n")])
    assert {x.file_name: x.ingest_call for x in Archive(home.archive).originals()} == {"One": 1, "Two": 2}


# Below, each case has firms of its own in one warehouse. Each list is a call.
MONTHS = ["2023-01-31", "2023-02-28", "2023-03-31", "2023-04-28", "2023-05-31", "2023-06-30"]


def closes(ticker, *values):
    return table("prices", *((ticker, MONTHS[n], x, None, None, None, "table") for n, x in enumerate(values)))


def petitions(ticker, first_ended=None, *more):
    standing = [(f"{ticker}{n}", "M", "2023-01-02") for n in range(4)]
    return table("notations", (ticker, "M", "2023-02-01", first_ended), *standing, *more)


def halts(ticker, last_seen, days):
    return table("halts", (ticker, "2023-02-01", last_seen, days))


OLD, NEW = (100, 101, 102, 103), (110, 101, 102, 103, 104, 105)
REOPENING = table("notations", ("REOPENED", "M", "2023-02-01"))
REPORTS = [filing("2021-12-31", ticker="TIED", net_income=profit) for profit in (10, 20)]
CALLS = [
    [
        *(closes(ticker, *NEW) for ticker in ("TOGETHER", "NEWFIRST", "SMALL", "SAMEDAY", "TWICE")),
        *(closes(ticker, *OLD) for ticker in ("TOGETHER", "OLDFIRST", "OVERTAKEN")),
        *(petitions(ticker, "2023-09-01") for ticker in ("ONECALL", "LIFTED", "REOPENED")),
        *(petitions(ticker) for ticker in ("ONECALL", "INORDER")),
        petitions("ADDED", None, ("ADDED", "L", "2024-05-02")),
        halts("RESUMED", "2023-09-01", 140),
        table("issuers", ("RENAMED", "New"), ("YOUNG", "Young", None, None, "2024-05-02")),
        table("publications", ("REDATED", "2021-12-31", "2022-04-20"), ("OTHER", "2022-12-31", "2023-04-01")),
        filing("2021-12-31", ticker="REDATED"),
        *REPORTS,
    ],
    [
        closes("NEWFIRST", *OLD),
        closes("OLDFIRST", *NEW),
        *(closes(ticker, 120) for ticker in ("SMALL", "TWICE", "OVERTAKEN")),
        closes("SAMEDAY", 120, *NEW[1:]),
        petitions("LIFTED"),
        petitions("INORDER", "2023-09-01"),
        REOPENING,
        table("notations", ("ADDED", "M", "2023-02-01", "2023-02-10"), ("ADDED", "E", "2023-03-01")),
        halts("RESUMED", None, 20),
        table("issuers", ("RENAMED", "Corrected")),
        table("publications", ("REDATED", "2021-12-31", "2022-03-01")),
    ],
    [
        closes("TWICE", 115),
        closes("OVERTAKEN", *NEW),
        table("notations", ("ADDED", "E", "2023-03-01", "2023-03-20")),
    ],
]


@pytest.fixture(scope="module")
def db():
    with warehouse_of() as db:
        for call, items in enumerate(CALLS, 1):
            store(db, items, datetime(2026, 6, 10 - call), call)
        yield db


@pytest.mark.parametrize(
    ("ticker", "close"),
    [
        *((ticker, NEW[0]) for ticker in ("TOGETHER", "NEWFIRST", "OLDFIRST", "OVERTAKEN")),
        ("SMALL", 120),
        ("SAMEDAY", 120),
        ("TWICE", 115),
    ],
)
def test_the_later_edition_wins_in_any_order_and_a_correction_wins_over_it(db, ticker, close):
    assert rows(db, "FROM prices WHERE ticker = ? AND date = ?", ticker, MONTHS[0])[0]["close"] == close


@pytest.mark.parametrize("ticker", ["ONECALL", "INORDER", "LIFTED"])
def test_an_earlier_edition_reopens_no_spell(db, ticker):
    assert rows(db, "FROM notations WHERE ticker = ?", ticker)[0]["last_seen"] == day("2023-09-01")


def test_an_earlier_edition_reopens_no_halt(db):
    assert rows(db, "FROM halts WHERE ticker = 'RESUMED'")[0]["last_seen"] == day("2023-09-01")


def test_a_correction_may_reopen_a_spell_and_that_is_told(db):
    assert rows(db, "FROM notations WHERE ticker = 'REOPENED'")[0]["last_seen"] is None
    assert [(x.kind, x.rows) for x in precedence.conflicts_of_call(db, [sha256(REOPENING)])] == [
        ("reopens", 1)
    ]


def test_a_row_that_a_correction_added_can_be_corrected(db):
    assert rows(db, "FROM notations WHERE ticker = 'ADDED' AND notation = 'E'")[0]["last_seen"] == date(
        2023, 3, 20
    )


def test_undated_rows_and_dates_are_corrected_too(db):
    assert rows(db, "FROM issuers WHERE ticker = 'RENAMED'")[0]["name"] == "Corrected"
    assert rows(db, "FROM statements WHERE ticker = 'REDATED'")[0]["published_on"] == day("2022-03-01")


def test_two_reports_that_nothing_orders_are_told(db):
    assert [x.kind for x in precedence.conflicts_of_call(db, list(map(sha256, REPORTS)))] == ["tied_filings"]


def test_a_thin_row_replaces_a_fuller_one_only_in_the_same_table_again(home, tmp_path):
    def give(text):
        maintain.ingest_files(home, [saved(tmp_path, "statements.csv", text)])
        return ask(home, "SELECT total_liabilities FROM statements WHERE ticker = 'AAAA'")

    full, other = statement("AAAA", 2022, 400), statement("BBBB", 2022, 400)
    thin = full.replace(",600000000000", ",").replace(",400000000000", ",")
    assert give(STATEMENTS + full + other) == give(STATEMENTS + thin) == [(600e9,)]
    assert give(STATEMENTS + thin + other) == [(None,)]
