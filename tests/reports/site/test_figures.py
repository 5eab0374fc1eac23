"""Each figure on a firm's page has its date and its basis."""

import json
import re

import pytest
from lxml import html

from flows.home import Home
from flows.steps.score.step import score
from models.forecast import Forecast
from tests.support.builders import day, filing, store, table
from tests.support.page_audit import audit
from tests.support.printed import cells, text_of
from tests.support.small_market import copy_home, publish_on
from warehouse import database

AS_OF = day("2025-06-30")
SHEET = {"total_liabilities": 970, "total_equity": 30, "revenue": 900}
FULL = SHEET | {"current_assets": 300, "current_liabilities": 855, "cash": 15, "retained_earnings": -400}
YEAR_BEFORE = {"total_assets": 990, "total_equity": 20, "net_income": 7}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("bases"))
    closes = [
        ("2025-01-31", 60, "2025-01-31"),
        ("2025-02-28", 50, "2025-02-12"),
        ("2025-06-30", 50, "2025-02-12"),
    ]
    with database.rewrite(home.warehouse) as db:
        store(
            db,
            [
                filing("2022-12-31", net_income=36.6, net_income_parent=27.2, **FULL),
                filing("2023-12-31", net_income=12.7, net_income_parent=48.1, **FULL),
                filing("2024-12-31", format="table", net_income_parent=41.6, cash=71.25, **SHEET),
                filing("2023-12-31", ticker="HALT", net_income=-60, **FULL),
                filing("2024-12-31", ticker="HALT", format="table", net_income_parent=-20, **SHEET),
                filing("2021-12-31", ticker="GAP", net_income=5, **FULL),
                filing("2023-12-31", ticker="GAP", net_income=9, **FULL, prior=FULL | YEAR_BEFORE),
                filing("2024-12-31", ticker="BANK", industry="bank", net_income=4, **SHEET),
                table("prices", *[("HALT", on, close, 1e9, traded) for on, close, traded in closes]),
                table("halts", ("HALT", "2025-02-13")),
            ],
        )
        score(db, home, AS_OF, [Forecast])
    publish_on(home, AS_OF)
    return home


def page(home, ticker="DEMO01", kind="firms"):
    return html.fromstring((home.site / "latest" / kind / f"{ticker}.html").read_bytes())


def test_the_profit_chart_keeps_to_the_basis_that_the_latest_report_gives(home):
    [figure] = page(home).xpath("//figure[contains(figcaption, 'profit')]")
    assert text_of(figure) == "Parent's profit, twelve months Rp billion"
    assert json.loads(figure.findtext(".//script"))["y"] == {"net_income_parent_ttm": [27.2, 48.1, 41.6]}


def test_the_latest_profit_is_in_the_table_and_leads_to_its_column(home):
    assert [cells(row) for row in page(home).xpath("//tr[starts-with(@data-line, 'net_income')]")] == [
        ["Net profit, the parent's share", "41.6", "48.1", "27.2"],
        ["Net profit, whole", "\u2013", "12.7", "36.6"],
    ]
    traced = cells(page(home, kind="sources").get_element_by_id("2024-12-31-net_income_parent"))
    assert traced[1:] == ["41,600,000,000", "column net_income_parent"]


def test_a_ratio_has_its_own_date_and_a_year_before_only_on_the_same_basis(home):
    ratios = {row.get("data-ratio"): cells(row)[1:4] for row in page(home).xpath("//tr[@data-ratio]")}
    assert ratios["equity_to_assets"] == ["3.0%", "31 Dec 2024", "3.0%"]
    assert ratios["current_ratio"] == ["0.35", "31 Dec 2023 an older report", "0.35"]
    assert ratios["nita"] == ["4.2%", "31 Dec 2024 the parent's share", "\u2013"]


def test_a_reason_names_its_date_and_gives_way_to_newer_cash(home):
    assert "57 times its cash on 31 Dec 2023" in text_of(page(home, "HALT"))
    text = text_of(page(home))
    assert "Rp 855 billion on 31 Dec 2023, are 12 times its cash of Rp 71.2 billion on 31 Dec 2024" in text
    assert "57 times" not in text.partition("What happened")[0]


def test_a_halted_shares_price_is_dated_by_its_last_trade(home):
    halted = page(home, "HALT")
    assert text_of(halted.get_element_by_id("price-day")) == "Last price before the halt 12 Feb 2025"
    assert cells(halted.xpath("//tr[@data-ratio='mvetl']")[0])[2].startswith("12 Feb 2025")


def test_a_year_from_a_comparative_column_says_so_and_leads_to_the_later_report(home):
    heads = [text_of(each) for each in page(home, "GAP").xpath("//table[tbody/tr/@data-line]/thead/tr/th")]
    assert ["comparative column" in head for head in heads] == [False, True, False]
    traced = text_of(page(home, "GAP", "sources").get_element_by_id("2022-12-31"))
    assert "the comparative column of the report to 31 Dec 2023" in traced and "7,000,000,000" in traced


def test_the_audit_passes_these_pages_and_finds_each_kind_of_fault(home, tmp_path):
    assert audit(home.root).faults == []
    spoilt = copy_home(home, tmp_path / "home")
    for kind, right, wrong in (
        ("firms", "<td>41.6<", "<td>41.7<"),
        ("firms", "48.1,41.6]", "12.7,41.6]"),
        ("firms", "are 12 times", "are 57 times"),
        ("firms", "31 Dec 2023</a><br>", "31 Dec 2024</a><br>"),
        ("firms", "<br><small>the parent&#39;s share</small>", ""),
        ("sources", 'id="2024-12-31-cash"', 'id="2024-12-31-revenue"'),
    ):
        path = spoilt.site / str(AS_OF) / kind / "DEMO01.html"
        path.write_text(path.read_text(encoding="utf-8").replace(right, wrong), encoding="utf-8")
    path = spoilt.site / str(AS_OF) / "firms" / "BANK.html"
    path.write_text(path.read_text(encoding="utf-8").replace('"n">3.0%', '"n">3.1%'), encoding="utf-8")
    found = {re.split(" DEMO01| BANK", fault)[0] for fault in audit(spoilt.root).faults}
    kinds = {"key figure", "chart", "reason", "ratio", "basis", "trace", "source", "translation", "check"}
    assert found == kinds
