"""What is kept from Prefect, without a server."""

from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import pytest
from markdown_it import MarkdownIt

from flows.home import Home
from flows.home.holdings import save_holdings
from flows.steps.ingest import Arrivals, Ingested, Problem
from flows.steps.journal import sheets
from flows.steps.journal.discretion import Discretion, standing_out
from flows.steps.journal.doings import Doings
from flows.steps.journal.sheets import Sheets
from models.holdings import Holding
from models.watchlist.verdict import Verdict
from reports.markdown import Markdown
from warehouse import database
from wording import Message

SUBSCRIBER = '[[alerts.subscribers]]\nname = "Budi"\nurls_env = "DESK_URLS"\n'
NO_REPORT = Message("pull.report_failed", ticker="BBCA", period="2025-tw1", cause=Message("pull.empty_index"))


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("DESK_URLS", "tgram://123456789:AAHt0ken_x/-100200300")
    (home := Home(tmp_path)).settings.write_text(SUBSCRIBER, encoding="utf-8")
    return home


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> &amp; <img src=x>",
        "![a](x.png) [b](y) `c` **d** _e_ ~~f~~ a_b.zip",
        "a | b \\| c \\",
        "# one",
        "- one",
        "> one",
        "1. one",
    ],
)
def test_text_stays_text(text):
    sheet = Markdown()
    sheet.paragraph(text)
    sheet.table(["a", "b"], [[text, "end"]])
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(str(sheet))
    cells = [each.children for each in tokens if each.type == "inline"]
    assert {part.type for cell in cells for part in cell} == {"text"}
    assert ["".join(part.content for part in cell) for cell in cells] == [text, "a", "b", text, "end"]


def test_a_bare_address_makes_no_link_and_a_line_break_no_row():
    sheet = Markdown()
    sheet.table(["a"], [["www.example.org https://example.org a@example.org\n| b |"]])
    assert [each for each in ("www.", "https://", "a@", "\n| b") if each in str(sheet)] == []


def test_a_home_that_follows_no_firm_names_firms_but_no_recipient_or_address(home):
    discreet = Discretion(home)
    assert discreet(NO_REPORT) == NO_REPORT
    assert "for subscriber 1 waits" in discreet(Message("delivery.backfill", recipient="Budi"))
    error = ValueError("bot AAHt0ken_x, chat -100200300, https://example.org/key, a@example.org")
    assert discreet.error(error) == "ValueError: bot …, chat …, … …"
    assert discreet(Message("pull.from_site", host="me:password@example.org")) == "Pulling from …"


@pytest.mark.parametrize("settings", [f'{SUBSCRIBER}tickers = ["BBCA"]', "[unreadable", None])
def test_a_home_that_may_follow_firms_names_none(home, settings):
    if settings:
        home.settings.write_text(settings, encoding="utf-8")
    else:
        save_holdings(home, [Holding("BBCA", 100)])
        home.holdings.unlink()  # the run restores it
    discreet = Discretion(home)
    assert discreet(NO_REPORT) == NO_REPORT.replace("BBCA", "[…]")
    assert discreet.error(KeyError("BBCA")) == "KeyError: […]"
    assert "BBCA" not in discreet.error(FileNotFoundError(2, "No such file", "BBCA.pdf"))
    assert "BBCA" not in discreet(Message("concerns.unmatched", name="Budi", choices=["BBCA"]))


def test_a_firm_is_named_only_in_a_crowd():
    market = [Verdict(date(2025, 5, 5), f"F{n}", "clear", filing_id=f"old {n}") for n in range(100)]

    def unnamed(now, followed=3):
        return list(filter(standing_out(now, market, followed), ["F0", "F99"]))

    def with_first(count, **changes):
        return [replace(each, **changes) for each in market[:count]] + market[count:]

    assert unnamed(market) == unnamed(with_first(30, filing_id="new")) == []
    assert unnamed(with_first(29, filing_id="new")) == ["F0"]
    assert unnamed(with_first(60, tier="unscored")) == unnamed(market, followed=11) == ["F0", "F99"]


def test_the_sheet_of_tiers_counts_a_change_of_version_and_names_no_firm_that_was_looked_into(
    home, monkeypatch
):
    day = date(2025, 5, 5)
    home.settings.write_text('[pull]\nenabled = true\nscope = "market"\n', encoding="utf-8")
    save_holdings(home, [Holding("HELD")])
    causes = {"HELD": "added_data", "NEWS": "report", "VERS": "model"}
    verdicts = [Verdict(day, ticker, "high", cause=cause) for ticker, cause in causes.items()]
    moves = [
        SimpleNamespace(ticker=x.ticker, topic="tier", known_on=day, verdict=x, details={}, severity="grave")
        for x in verdicts
    ]
    monkeypatch.setattr(sheets, "verdicts_on", lambda *_: verdicts)
    monkeypatch.setattr(sheets, "events_since", lambda *_: moves)
    monkeypatch.setattr(sheets.lists, "standing_list", lambda _: day)
    monkeypatch.setattr(sheets.events, "told", lambda *_: "")
    with database.rewrite(home.warehouse):
        pass
    sheet = Sheets(home, Doings(stored_on=day), [], Discretion(home)).writers()["tiers"]()
    assert "NEWS" in sheet and "HELD" not in sheet
    assert "Of these, 1 moved only because" in sheet


def test_the_sheet_of_thousands_of_files_is_short(home):
    refused = [Problem(f"{number}.zip", "cut short " * 500) for number in range(2600)]
    doings = Doings(Arrivals(), Ingested(refused=refused), failure="the disk is full")
    sheet = Sheets(home, doings, [], Discretion(home)).writers()["ingest"]()
    assert "kept nothing" in sheet and "| 24.zip |" in sheet and "And 2,575 more" in sheet
    assert len(sheet) < 15_000
