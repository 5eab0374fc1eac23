"""The list, the digest, the feed and the timeline tell the same events, which are those of the `events` view."""

import re
from datetime import timedelta

import pytest
from lxml import etree, html

from flows.home import Home
from flows.settings import Settings
from flows.steps import alert
from flows.steps.published import events_since, verdicts_on
from flows.steps.score.issuing import issue_list, thin_lists
from flows.steps.score.judging import judge_between_runs
from reports.sentences.events import brief, sentence
from reports.site.addresses import firm_address
from reports.terminal.watchlist import watchlist_text
from reports.words import Words
from tests.support.builders import day, filing, rows, store, table
from tests.support.small_market import publish_on
from warehouse import database, frames, scripts
from wording import LANGUAGES
from wording.catalogue import phrases

MARCH, MAY = day("2024-03-28"), day("2024-05-31")
TICKERS = ("SUED", "FREE", "HALT", "SUNK", "CALM", "GONE")
SOUND = {"current_liabilities": 100, "cash": 200, "retained_earnings": 400, "revenue": 900}
EN = Words("en")
ATOM = {"a": "http://www.w3.org/2005/Atom"}


def annual(ticker, year, equity=700, profit=80):
    figures = SOUND | {"total_equity": equity, "total_liabilities": 1000 - equity, "net_income": profit}
    return filing(f"{year}-12-31", ticker=ticker, **figures)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("events"))
    desk = {"name": "desk", "urls_env": "DESK_URLS", "tickers": TICKERS, "most_characters": 9000}
    settings = Settings(alerts={"subscribers": [desk]})
    items = [
        *(annual(ticker, 2022) for ticker in TICKERS),
        *(annual(ticker, 2023) for ticker in TICKERS if ticker != "SUNK"),
        annual("SUNK", 2023, equity=-100, profit=-800),
        table("notations", ("FREE", "M", "2024-03-20", "2024-04-19"), ("SUED", "M", "2024-05-27")),
        table("halts", ("FREE", "2024-03-20", "2024-04-19"), ("HALT", "2024-05-27")),
        table("delistings", ("GONE", "2024-05-02", "forced")),
    ]
    with database.rewrite(home.warehouse) as db:
        store(db, items)
        for as_of in (MARCH, MAY):
            firms = frames.firms(db, as_of)
            issue_list(db, home, firms, judge_between_runs(firms).verdicts)
            alert.queue(db, home, settings, as_of, None)
    publish_on(home, MAY)
    return home


@pytest.fixture(scope="module")
def db(home):
    with database.read(home.warehouse) as db:
        yield db


@pytest.fixture(scope="module")
def news(db):
    return [event for event in events_since(db, MAY, MARCH) if event.is_news and event.known_on > MARCH]


def test_the_view_has_what_happened_and_when(db):
    found = rows(
        db, "FROM events WHERE known_on > ? AND kind != 'report' ORDER BY ticker, known_on, kind", MARCH
    )
    assert [(row["ticker"], row["kind"], str(row["happened_on"]), str(row["known_on"])) for row in found] == [
        ("FREE", "halt_ended", "2024-04-20", "2024-04-20"),
        ("FREE", "notation_lifted", "2024-04-20", "2024-04-20"),
        ("FREE", "recovered", "2024-05-31", "2024-05-31"),
        ("GONE", "delisted", "2024-05-02", "2024-05-02"),
        ("GONE", "left_list", "2024-05-31", "2024-05-31"),
        ("HALT", "halt", "2024-05-27", "2024-05-27"),
        ("SUED", "notation", "2024-05-27", "2024-05-27"),
        ("SUED", "new", "2024-05-31", "2024-05-31"),
        ("SUNK", "annual_loss", "2023-12-31", "2024-04-29"),
        ("SUNK", "negative_equity", "2023-12-31", "2024-04-29"),
        ("SUNK", "new", "2024-05-31", "2024-05-31"),
    ]
    [loss] = rows(db, "FROM events JOIN filings ON source = filing_id WHERE kind = 'annual_loss'")
    assert loss["period_end"] == day("2023-12-31")


def test_no_event_is_known_before_its_day(db):
    earlier = rows(db, "SELECT ticker, kind FROM events_as_of(?)", day("2024-04-19"))
    assert {(row["ticker"], row["kind"]) for row in earlier if row["kind"] != "report"} == {
        ("FREE", "notation"), ("FREE", "halt"), ("FREE", "first_flagged"),
    }  # fmt: skip


def test_the_feed_tells_those_events(home, news):
    entries = etree.fromstring((home.site / "feed.xml").read_bytes()).iterfind("a:entry", ATOM)
    told = [
        (each.findtext("a:title", namespaces=ATOM)[:4], each.find("a:category", ATOM).get("term"))
        for each in entries
        if each.findtext("a:updated", namespaces=ATOM) > str(MARCH + timedelta(1))
    ]
    assert sorted(told) == sorted((event.ticker, event.kind) for event in news)


@pytest.mark.parametrize("ticker", TICKERS[:-1])
def test_the_timeline_tells_those_events(home, news, ticker):
    page = html.fromstring((home.site / firm_address(ticker, "en")).read_bytes())
    lately = [
        each for each in page.xpath("//ol[@class='story']/li") if re.search("(Apr|May) 2024", each[0].text)
    ]
    kinds = {each.get("data-kind") for each in lately} - {"report", "annual_loss"}
    assert kinds == {event.kind for event in news if event.ticker == ticker}


def test_the_digest_tells_those_events(db, news):
    [digest] = rows(db, "FROM alerts WHERE as_of = ?", MAY)
    of_firm = {part[:4]: part for part in digest["body"].split("\n\n")}
    for event in news:
        if event.topic != "tier":
            assert sentence(event, EN) in of_firm[event.ticker]
    moved = {ticker for ticker in TICKERS if re.search(r"\(was: [A-Z]", of_firm[ticker])}
    assert moved == {event.ticker for event in news if event.topic == "tier"}


def test_the_list_tells_those_events(home, db, news):
    verdicts = verdicts_on(db, MAY)
    changes = {(each.ticker, each.change) for each in verdicts if each.change != "unchanged"}
    assert changes == {(event.ticker, event.kind) for event in news if event.verdict}
    others = {f"{brief(event, EN)}: {event.ticker}".lower() for event in news if not event.verdict}
    on_page = html.fromstring((home.site / "index.html").read_bytes()).xpath("//*[@id='news']/p")
    assert {each.text_content().lower() for each in on_page} == others
    in_terminal = watchlist_text(verdicts, events_since(db, MAY, MARCH), False, None, False, EN)
    assert (
        set(in_terminal.lower().split("other news since 2024-03-28:\n  ")[1].split("\n\n")[0].split("\n  "))
        == others
    )


def test_a_move_outlasts_the_list_that_told_it(home, tmp_path):
    with database.rewrite(Home(tmp_path).warehouse) as db:
        store(db, [annual("SUED", 2023), table("notations", ("SUED", "M", "2024-05-27"))])
        for as_of in map(day, ("2024-04-30", "2024-05-27", "2024-05-31")):
            firms = frames.firms(db, as_of)
            issue_list(db, home, firms, judge_between_runs(firms).verdicts)
        thin_lists(db, day("2024-08-01"))
        assert not verdicts_on(db, day("2024-05-27"))
        assert rows(db, "SELECT known_on FROM events WHERE kind = 'new'") == [{"known_on": day("2024-05-27")}]


def test_every_kind_has_its_wording_and_every_wording_its_kind():
    declared = set(re.findall(r"'(\w+)' AS kind,", scripts.definitions()["events"].sql))
    assert declared == {key.split(".")[1] for key in phrases() if key.startswith("events.")}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_event_can_be_told(db, language):
    for event in events_since(db, MAY, day("2000-01-01")):
        assert sentence(event, Words(language)).endswith(".") and brief(event, Words(language))
