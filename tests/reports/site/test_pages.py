"""What the pages and downloads say, read without a browser."""

import csv
import json
from urllib.parse import urlsplit

import duckdb
import openpyxl
import pytest
from lxml import etree, html

from flows.steps.published import verdicts_on
from flows.steps.score.issuing import record_moves
from reports.site.addresses import firm_address, front_address
from tests.support.small_market import (
    EARLIER,
    FIRMS,
    FORMULA_NAME,
    HTML_NAME,
    NOW,
    add_list,
    add_model,
    day,
    publish_on,
)
from warehouse import database

ATOM = {"a": "http://www.w3.org/2005/Atom"}


def page(home, path):
    return html.fromstring((home.site / path).read_bytes())


def texts(home, path, xpath="//body"):
    found = page(home, path).xpath(xpath)
    return [" ".join(" ".join(element.itertext()).split()) for element in found]


def entries(home, path="feed.xml"):
    feed = etree.fromstring((home.site / path).read_bytes())
    return {
        entry.findtext("a:id", namespaces=ATOM): entry.findtext("a:title", namespaces=ATOM)
        for entry in feed.iterfind("a:entry", ATOM)
    }


def test_the_front_page_opens_on_who_is_newly_falling_and_why(published):
    falling = texts(published, "index.html", "//*[@id='falling']//li")
    assert [entry.split()[0] for entry in falling] == ["JATU", "HTML", "RUMS"]
    assert "was High risk" in falling[0] and "exceeded assets by Rp 200 billion" in falling[0]
    assert len(texts(published, "index.html", "//*[@id='firms']/tbody/tr")) == len(FIRMS)


def test_the_date_and_the_freshness_are_in_plain_sight(published):
    assert texts(published, "id/index.html", "//h1") == ["Daftar pantauan per 31 Mei 2024"]
    [text] = texts(published, "index.html")
    assert "Latest filing 29 Apr 2024" in text and "Latest price 30 May 2024" in text
    assert "may be out of date. IDX answered <403>" in text


def test_a_first_list_shows_the_riskiest_firms_instead_of_changes(published):
    falling = texts(published, f"{EARLIER}/index.html", "//*[@id='falling']//li")
    assert [entry.split()[0] for entry in falling] == ["JATU", "PULI"]


def test_a_firms_page_tells_what_went_wrong_and_when(published):
    story = texts(published, firm_address("JATU", "en"), "//ol[@class='story']/li")
    assert story == [
        "30 Apr 2023 The annual report to 31 Dec 2022 shows a loss of Rp 10.0 billion. Date estimated.",
        "30 Sep 2023 Watch · Worked out later, from what was public then. 12.0% chance of falling into distress "
        "within twelve months. Equity is only 4.0% of its assets.",
        "31 Dec 2023 High risk · Flagged on its first list. 31.0% chance of falling into distress within twelve "
        "months. Equity is only 4.0% of its assets.",
        "29 Apr 2024 New report, for the period to 31 Dec 2023. Revenue over a year: Rp 900 billion, against "
        "Rp 900 billion at 31 Dec 2022. Net profit over a year: -Rp 240 billion, against -Rp 10.0 billion at "
        "31 Dec 2022. Equity: -Rp 200 billion, against Rp 40.0 billion at 31 Dec 2022. Date estimated.",
        "29 Apr 2024 The annual report to 31 Dec 2023 shows a loss of Rp 240 billion. Date estimated.",
        "29 Apr 2024 The annual report to 31 Dec 2023 has a qualified audit opinion. Date estimated.",
        "29 Apr 2024 The report to 31 Dec 2023 shows negative equity of Rp 200 billion. Date estimated.",
        "7 May 2024 IDX has given it the notation E: negative equity. Still in force.",
        "31 May 2024 In distress · Worse than before. Negative equity: liabilities exceeded assets by "
        "Rp 200 billion on 31 Dec 2023.",
    ]
    chart = json.loads(texts(published, firm_address("JATU", "en"), "//*[@data-chart='probability']")[0])
    assert chart["points"] == [["2023-09-30", 0.12, 0], ["2023-12-31", 0.31, 1], ["2024-05-31", None, 1]]
    assert chart["distress"] == [["2024-04-29", "2024-05-31"]]


def test_a_ratio_is_set_against_the_sectors_median_where_there_are_enough_peers(published):
    def first_ratio(ticker):
        return texts(published, firm_address(ticker, "id"), "//table[contains(@class, 'ratios')]/tbody/tr")[0]

    assert first_ratio("JATU") == "Ekuitas / aset -20,0% 31 Des 2023 4,0% 20,0% 0%"
    assert first_ratio("AMAN") == "Ekuitas / aset 40,0% 31 Des 2023 40,0% 20,0% 100%"
    assert first_ratio("PULI") == "Ekuitas / aset 50,0% 31 Des 2023 50,0% \u2013 \u2013"


def test_a_figure_leads_to_its_place_in_its_filing(published):
    [row] = texts(published, "latest/sources/JATU.html", "//*[@id='2023-12-31-total_equity']")
    assert row == "Equity -200,000,000,000 1210000.html, fact 7 · Equity"
    with database.read(published.warehouse) as db:
        [(sha256,)] = db.execute("SELECT sha256 FROM filings WHERE audit_opinion = 'qualified'").fetchall()
    assert sha256 in texts(published, "latest/sources/JATU.html", "//*[@id='2023-12-31']")[0]


def test_the_ratio_image_is_drawn_as_the_network_sees_it(home):
    layout = {"order": [1, 0], "centre": [1.0] * 6, "deviation": [1.0] * 6}
    add_model(home, "cnn", {"ratios": ["current_ratio", "tlta"], "layout": layout})
    publish_on(home, NOW)
    cells = "//ol[@class='image']/li"
    assert texts(home, firm_address("JATU", "en"), cells) == ["Liabilities / assets", "Current ratio"]
    shades = page(home, firm_address("JATU", "en")).xpath(f"{cells}[1]/i/@style")
    assert shades == ["--s:128", "--s:124", "--s:148"]  # missing, 0.96 and 1.2
    assert not texts(home, firm_address("AMAN", "en"), cells)


def test_a_page_marks_an_estimated_score_and_names_what_a_silent_model_lacks(home):
    metrics = json.dumps({"gaps": [{"lines": [], "tickers": ["AMAN"]}, {"lines": ["current_assets"]}]})
    with database.rewrite(home.warehouse) as db:
        db.execute("UPDATE store.model_runs SET metrics = ?", [metrics])
        db.execute("INSERT INTO store.runs VALUES (?, '2024-08-02', NULL)", [NOW])
    publish_on(home, NOW)
    [text] = texts(home, firm_address("JATU", "en"))
    assert "Distress (estimated)" in text and "uses stand-ins, for lack of current assets." in text
    assert "No verdict from Nearest neighbours (WKNN), for lack of current assets." in text
    assert "karena tidak ada data aset lancar" in texts(home, firm_address("JATU", "id"))[0]
    assert "too far from those of ordinary firms" in texts(home, firm_address("AMAN", "en"))[0]


def test_the_track_record_and_the_quality_list_show_what_went_wrong(published):
    [record] = texts(published, "latest/record.html")
    for fact in (
        "High risk 5 30.0% 23.4%",
        "0.83",
        "GONE",
        "too few statements",
        "Cash ratio",
        "not investment",
    ):
        assert fact in record
    assert "does not balance" in texts(published, "latest/quality.html", "//*[@id='quarantined']")[0]
    assert "<b>torn.zip cut short" in texts(published, "latest/quality.html", "//*[@id='unreadable']")[0]


def test_an_edition_shows_nothing_dated_after_it(published):
    files = [path for path in (published.site / str(EARLIER)).rglob("*.*") if path.suffix != ".xlsx"]
    assert len(files) > 4 * len(FIRMS)
    for path in files:
        text = path.read_text(encoding="utf-8")
        assert " 2024" not in text and "2024-" not in text, path
    assert "Still in force" in texts(published, f"{EARLIER}/firms/PKPU.html")[0]
    assert "20 Feb 2024 IDX has lifted its notation M" in texts(published, f"{NOW}/firms/PKPU.html")[0]


def test_every_link_is_relative_and_leads_to_a_file(published):
    pages = list(published.site.rglob("*.html"))
    assert published.site / front_address("id") in pages
    for path in pages:
        for _, _, link, _ in html.fromstring(path.read_bytes()).iterlinks():
            address = urlsplit(link)
            assert not address.scheme and not link.startswith("/"), (path, link)
            assert not address.path or (path.parent / address.path).is_file(), (path, link)


def test_names_stay_text_in_spreadsheets_and_json(published):
    with (published.site / "watchlist.csv").open(encoding="utf-8", newline="") as file:
        names = {row["ticker"]: row["name"] for row in csv.DictReader(file)}
    assert (names["RUMS"], names["HTML"]) == (f"'{FORMULA_NAME}", HTML_NAME)

    sheet = openpyxl.load_workbook(published.site / "watchlist.xlsx")["watchlist"]
    row = next(row for row in sheet.iter_rows() if row[1].value == "RUMS")
    assert (row[2].value, row[2].data_type, row[5].value) == (FORMULA_NAME, "s", 0.1)

    firms = json.loads((published.site / "watchlist.json").read_bytes())["firms"]
    assert (firms[1]["name"], firms[1]["reasons_id"]) == (HTML_NAME, "ekuitas hanya 4,0% dari total aset")


def test_parquet_holds_the_views_up_to_the_date_but_not_the_alerts(published):
    def parquet(view):
        return duckdb.read_parquet(str(published.site / "data" / f"{view}.parquet"))

    assert parquet("prices").max("date").fetchall() == [(day("2024-05-30"),)]
    assert not (published.site / "data" / "alerts.parquet").exists()
    with database.read(published.warehouse) as db:
        for view in ("watchlist", "statements", "ratios", "filings"):
            assert (parquet(view).columns, len(parquet(view))) == (
                db.table(view).columns,
                len(db.table(view)),
            )


def test_the_feed_tells_each_change_once(home):
    first = entries(home)
    assert list(first.values())[:2] == [
        "JATU (Jatuh Tempo Tbk): In distress, was High risk",
        f"HTML ({HTML_NAME}): High risk, was Clear",
    ]
    assert len(first) == 10 and not first.keys() & entries(home, "id/feed.xml").keys()

    next_week = day("2024-06-07")
    with database.rewrite(home.warehouse) as db:
        add_list(db, next_week, EARLIER)
        db.execute(
            "UPDATE store.watchlist SET tier = 'clear' WHERE as_of = ? AND ticker = 'RUMS'", [next_week]
        )
        record_moves(db, next_week, verdicts_on(db, next_week))
    publish_on(home, next_week, url="https://example.org/idx")
    added = [title for key, title in entries(home).items() if key not in first]
    assert added == [f"RUMS ({FORMULA_NAME}): Clear, was Watch"] and len(entries(home)) == 11
    assert b'"https://example.org/idx/latest/firms/RUMS.html"' in (home.site / "feed.xml").read_bytes()


def test_a_fictional_market_says_so_everywhere_and_claims_no_accuracy(home):
    (home.root / "DEMO").touch()
    publish_on(home, NOW)
    for path in [*home.site.glob("*.html"), *(home.site / "latest").rglob("*.html")]:
        if path.name != "drift-annex.html":
            assert texts(home, path, "//*[@class='banner']")[0].startswith(
                ("Fictional market", "Pasar fiktif")
            )
            assert "23.4%" not in path.read_text(encoding="utf-8")
    for name in ("watchlist.csv", "watchlist.json", "feed.xml"):
        assert b"Fictional market" in (home.site / name).read_bytes()
    assert "Fictional" in openpyxl.load_workbook(home.site / "watchlist.xlsx")["watchlist"]["P2"].value
    assert "notice" in duckdb.read_parquet(str(home.site / "data" / "scores.parquet")).columns


@pytest.mark.parametrize("ticker", ["../../x", "A/B", "CON", "sril", "A#B", ""])
def test_an_odd_ticker_gets_a_harmless_file_name(ticker):
    name = firm_address(ticker, "en").removeprefix("latest/firms/_").removesuffix(".html")
    assert name.isalnum() and len(name) == 12


def test_issued_lists_stand_beside_the_backtest_and_do_not_need_one(home):
    high = {"tier": "high", "rows": 8, "firms_per_quarter": 8, "predicted": 0.25, "observed": 0.125}
    counts = {tier: {"firms": 7, "fell": 0} for tier in ("high", "watch", "unscored")}
    record = {
        "lists": 1,
        "backdated": 0,
        "first_as_of": "2023-03-31",
        "last_as_of": "2023-03-31",
        "tiers": [high],
        "running": [
            {
                "as_of": "2024-03-28",
                "is_backdated": True,
                "tiers": counts | {"clear": {"firms": 40, "fell": 1}},
            }
        ],
        "fallen": [
            {"ticker": "JATU", "event": "M", "event_on": "2024-04-02", "as_of": "2024-03-28", "tier": "clear"}
        ],
    }

    def shown_after(*change):
        with database.rewrite(home.warehouse) as db:
            db.execute(*change)
        publish_on(home, NOW)
        return texts(home, "latest/record.html")

    shown = shown_after("INSERT INTO store.issued_records VALUES (?, ?)", [NOW, json.dumps(record)])
    shown += shown_after("DELETE FROM store.backtests")
    assert "High risk 8 25.0% 12.5% 23.4%" in shown[0]
    assert "In the backtest" not in shown[1]
    for text in shown:
        assert "made over a month later 0 of 7 0 of 7 1 of 40" in text
        assert "JATU" in text.partition("The firms that fell")[2]
