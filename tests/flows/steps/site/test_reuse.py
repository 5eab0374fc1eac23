"""An edition takes from the previous one only what it would have drawn in just the same way."""

import json
import shutil
from dataclasses import replace

import pytest

from extractors.filing import ReportedLine
from flows.steps.site.reuse import SECTIONS, read_kept
from reports.site.sections import Section
from tests.flows.steps.site.test_folder import LATER, add_later_list, contents
from tests.support.builders import day, store, table
from tests.support.noted_filings import BCA, borrower
from tests.support.small_market import NOW, add_list, annual, publish_on
from warehouse import database

LARGE_EXPORTS = ("statement_lines", "statements", "ratios", "labels")


@pytest.fixture
def evening(home, monkeypatch):
    """Publishes a date, and holds its files to those made from nothing. Gives what it did not reuse."""
    drawn, draw = set(), Section.draw

    def noting(section, languages):
        drawn.add(f"{section.ticker} {section.name}")
        return draw(section, languages)

    def exports():
        return {view: (home.site / f"data/{view}.parquet").stat().st_ino for view in LARGE_EXPORTS}

    def shown(as_of):
        rows = "SELECT sum(hash(*COLUMNS(*))) FROM read_parquet(?)"
        with database.connect() as db:
            data = [
                db.execute(rows, [str(home.site / f"data/{x}.parquet")]).fetchall() for x in LARGE_EXPORTS
            ]
        pages = contents(home.site / str(as_of))
        assert pages.items() <= contents(home.site / "latest").items()
        return data, {path: page for path, page in pages.items() if "firms/" in path or "sources/" in path}

    def publish(as_of):
        drawn.clear()
        before = exports()
        publish_on(home, as_of)
        anew, reused = (
            drawn | {view for view, file in exports().items() if file != before[view]},
            shown(as_of),
        )
        shutil.rmtree(home.site)
        publish_on(home, as_of)
        assert reused == shown(as_of) and len(reused[1]) >= 28
        return anew

    monkeypatch.setattr(Section, "draw", noting)
    return publish


def test_a_new_price_draws_no_section_again(home, evening):
    with database.rewrite(home.warehouse) as db:
        store(db, [table("prices", ("AMAN", "2024-06-27", 900, 1e9))])
        add_list(db, LATER, NOW)
    assert evening(LATER) == set()
    assert b"27 Jun 2024" in (home.site / "latest/firms/AMAN.html").read_bytes()


def test_each_kind_of_change_reaches_its_sections(home, evening):
    with database.rewrite(home.warehouse) as db:
        equity = ReportedLine("balance_sheet", "Equity", None, 1e11, None, "fact 9", "total_equity")
        news = [
            replace(annual("PKPU", 2023, 100, profit=31), lines=(equity,)),
            borrower("2024-03-31", "RUMS", [("short", BCA, "IDR", 60)]),
            annual("AMAN", 2023, 450, profit=-90),  # which moves its peers' median and ranks
            annual("PULI", 2021, faults=("the balance sheet does not balance",)),
            table("notations", ("BANK", "L", "2024-06-03")),
            table("owners", ("AMAN", "JATU", 55)),
        ]
        store(db, news)
        add_list(db, LATER, NOW)
        db.execute("UPDATE store.watchlist SET name = 'Baru' WHERE ticker = 'DIAM' AND as_of = ?", [LATER])
    anew = evening(LATER)
    assert anew >= {
        "PKPU figures", "PKPU sources", "RUMS credit", "RUMS notes", "RUMS story", "PULI sources", "BANK story",
        "AMAN notes", "JATU notes", "DIAM sources", "AMAN amounts", "HTML ratios", *LARGE_EXPORTS,
    }  # fmt: skip
    assert anew.isdisjoint({"JATU figures", "JATU sources", "PULI figures", "BANK sources", "DIAM notes"})

    # An owner's tier moves, a lender gets a page, and the statements of 2023 grow too old for a credit view.
    with database.rewrite(home.warehouse) as db:
        add_list(db, much_later := day("2025-10-31"), LATER)
        db.execute(
            "UPDATE store.watchlist SET tier = 'watch' WHERE ticker = 'JATU' AND as_of = ?", [much_later]
        )
        db.execute(
            "UPDATE store.watchlist SET ticker = 'BBCA' WHERE ticker = 'BANK' AND as_of = ?", [much_later]
        )
    anew = evening(much_later)
    assert anew >= {"AMAN notes", "RUMS notes", "HTML credit", "BBCA sources"} and "AMAN figures" not in anew


def test_what_is_damaged_or_missing_is_made_afresh(home, evening):
    def spoil(path, change):
        content = (home.site / path).read_bytes()
        (home.site / path).write_bytes(change(content))

    def with_wrong_records(content):
        kept = json.loads(content)
        kept["RUMS"]["figures"][1][0] += 1
        kept["RUMS"]["sources"], kept["DIAM"] = None, []
        return json.dumps(kept).encode()

    spoil(f"{NOW}/id/firms/JATU.html", lambda page: page.replace(b"<td>-200", b"<td>+200"))
    spoil(f"{NOW}/sources/PKPU.html", lambda page: page + b"more")
    spoil(f"{NOW}/sections.json", with_wrong_records)
    spoil("data/statement_lines.parquet", lambda content: content[:-1])
    (home.site / str(NOW) / "firms/AMAN.html").unlink()
    add_later_list(home)
    names = ("amounts", "story", "figures", "credit", "ratios", "notes", "image")
    whole = {f"{ticker} {name}" for ticker in ("AMAN", "DIAM") for name in names}
    parts = {
        "JATU figures",
        "PKPU sources",
        "RUMS figures",
        "RUMS sources",
        "DIAM sources",
        "statement_lines",
    }
    anew = evening(LATER)
    assert anew >= whole | parts and anew.isdisjoint(
        {"JATU credit", "JATU sources", "PKPU figures", "ratios"}
    )


@pytest.mark.parametrize("record", [None, b'{"AMAN": {"fig', b"[]"])
def test_an_edition_without_a_sound_record_of_its_sections_gives_none(tmp_path, record):
    if record:
        (tmp_path / SECTIONS).write_bytes(record)
    assert read_kept(tmp_path) == {}
