"""The credit view from filings to `check`, `compare`, their JSON and the page."""

import json
import math
import re
from dataclasses import replace
from datetime import datetime

import pytest
from lxml import html
from typer.testing import CliRunner

from flows.cli import app
from flows.errors import Refusal
from flows.home import Home
from flows.steps.check.step import check_ticker
from flows.steps.credit import credit_market
from flows.steps.score.step import score
from models.forecast import Forecast
from models.watchlist.verdict import Shift
from reports.firm_json import check_json
from reports.sentences.credit import what_to_fetch
from reports.sentences.shift import lines as shift_lines
from reports.terminal.check import check_text
from reports.words import Words
from tests.support.builders import day, filing, store, table, warehouse_of
from tests.support.page_audit import Audit, audit
from tests.support.printed import cells
from tests.support.small_market import publish_on
from warehouse import database

AS_OF = day("2025-06-30")
PEERS = ("PERA", "PERB", "PERC", "PERD", "PERE")
SHEET = {"total_liabilities": 700, "total_equity": 300, "revenue": 900, "net_income": 20, "cash": 50}
LATE = "Penundaan Pembayaran Bunga Obligasi"
TYPED = ("--unit=billions", "--total-assets=1000", "--total-liabilities=700", "--net-income=20", "--cash=50")


def full(ticker, debt, end="2024-12-31", **given):
    figures = {
        "short_term_debt": 100, "long_term_debt": debt - 100, "pretax_income": 30, "finance_costs": 10,
        "depreciation": 60, "operating_cash_flow": 40, "capital_expenditure": 140,
    }  # fmt: skip
    known = {name: value for name, value in (SHEET | figures | given).items() if value is not None}
    return filing(end, ticker=ticker, **known)


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("credit"))
    news = [
        ("BUMN", datetime(2025, month, 9, 17), f"{LATE} {month}", f"https://example.org/{month}")
        for month in range(1, 8)
    ]
    issuers = [(ticker, f"{ticker} Karya Tbk", "J211") for ticker in ("BUMN", "USDX", "THIN", *PEERS)]
    with database.rewrite(home.warehouse) as db:
        store(
            db,
            [
                full("BUMN", 650, pretax_income=-200, net_income=-200),
                filing(
                    "2025-03-31",
                    ticker="BUMN",
                    format="table",
                    **SHEET | {"total_liabilities": 710, "total_equity": 290},
                ),
                *(full(ticker, 150 + 50 * place) for place, ticker in enumerate(PEERS)),
                full("PERA", 690, end="2025-06-30"),  # not public yet
                full("USDX", 200, currency="USD", unit=1e5),
                filing("2024-12-31", ticker="THIN", format="table", **SHEET),
                filing("2024-12-31", ticker="BANK", industry="bank", **SHEET),
                table("issuers", *issuers, ("BANK", "Bank Tenang Tbk", "G111")),
                table("usd_idr", ("2024-12-31", 16_000.0), ("2025-06-30", 16_000.0)),
                replace(table("announcements"), rows=[(*row, row[-1]) for row in news]),
            ],
        )
        score(db, home, AS_OF, [Forecast])
    publish_on(home, AS_OF)
    return home


def run(home, *words, columns=100):
    words = [*words, "--home", str(getattr(home, "root", home))]
    result = CliRunner().invoke(app, words, catch_exceptions=False, env={"COLUMNS": str(columns)})
    assert result.exit_code == 0, result.output
    return result.stdout


def said(home, *words):
    return " ".join(run(home, *words).split())


def parsed(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_check_gives_the_older_statements_debt_against_the_peers_known_by_then(market):
    text = said(market, "check", "BUMN")
    assert "From an older statement, to 31 Dec 2024, since the one to 31 Mar 2025" in text
    assert "Total debt Rp 650 billion Rp 275 billion 6 in J211" in text
    assert "Net debt / EBITDA ! EBITDA is negative 1.75 6 in J211" in text
    assert "Months of cash left 6.0" in text and "(heavy construction and civil engineering)" in text
    assert "EBITDA negatif" in said(market, "check", "BUMN", "--language=id")


def test_ebitda_is_marked_when_its_depreciation_alone_is_annualised():
    before = {"pretax_income": 5, "finance_costs": 2, "net_income": 4, "operating_cash_flow": 9}
    year = full("BUMN", 300)
    year = replace(year, figures={line: x for line, x in year.figures.items() if line != "depreciation"})
    with warehouse_of(year, full("BUMN", 300, end="2025-03-31", prior=before)) as db:
        figures = credit_market(db, AS_OF).view("BUMN").figures
    assert [each.name for each in figures if each.is_annualised] == ["ebitda", "net_debt_to_ebitda"]


def test_a_report_that_an_earlier_release_read_asks_for_a_rebuild_and_not_for_the_report():
    with warehouse_of(full("OLDR", 300, depreciation=None)) as db:
        assert "rebuild" not in what_to_fetch(credit_market(db, AS_OF).view("OLDR"), Words("en"))
        db.execute("UPDATE store.filings SET predates_credit = true")
        assert "`idxwatch rebuild`" in what_to_fetch(credit_market(db, AS_OF).view("OLDR"), Words("en"))


def test_a_bank_has_no_credit_view_and_a_thin_firm_says_what_to_fetch(market):
    assert "EBITDA" not in said(market, "check", "BANK")
    assert "does not mean that it has no debt. For what is missing" in said(market, "check", "THIN")


def test_check_lists_the_five_newest_worrying_announcements_up_to_its_date(market):
    text = run(market, "check", "BUMN")
    assert re.findall(r"https://example.org/(\d)", text) == ["6", "5", "4", "3", "2"]
    assert f"- 9 Jun 2025: “{LATE} 6”" in text and "one more before these" in text


def test_a_title_cannot_pose_as_a_line_of_the_verdict(market):
    checked = check_ticker(market, "BUMN", None)
    checked.announcements = [checked.announcements[0] | {"title": "x\nCLEAR\x1b[2J\x9b", "link": "y\nCLEAR"}]
    for text in (check_text(checked, Words("en")), check_json(checked, Words("en"))):
        assert not re.search("\nCLEAR|[\x1b\x9b]", text)


def test_why_the_chance_moved_follows_the_reasons_and_is_in_the_json(market):
    checked = check_ticker(market, "PERA", None)
    shift = Shift(day("2025-03-31"), 0.02, 0.12, {"model": 0.1})
    checked.verdict = replace(checked.verdict, probability=0.12, why_moved=shift)
    heading, part = shift_lines(checked.verdict, Words("en"))
    assert f"{heading} - {part}" in " ".join(check_text(checked, Words("en")).split())
    assert parsed(check_json(checked, Words("en")))["verdict"]["why_moved"]["parts"] == {"model": 0.1}


def test_the_json_has_its_documented_parts_and_the_watchlists_record(market):
    found = parsed(run(market, "check", "bumn", "--json"))
    assert list(found) == [
        "format", "as_of", "fictional", "verdict", "other_forecasts", "checks", "scores", "credit", "announcements",
        "announcements_checked_on", "what_if", "notes", "disclaimer",
    ]  # fmt: skip
    published = parsed((market.site / "watchlist.json").read_text(encoding="utf-8"))["firms"]
    assert found["verdict"].pop("headline") and found["verdict"] in published
    assert found["credit"]["figures"]["net_debt_to_ebitda"] == {
        "state": "ebitda_negative", "value": None, "currency": None, "period_end": "2024-12-31", "annualised": False,
        "peers": {"level": "sub_industry", "code": "J211", "count": 6, "state": "known", "median": 1.75,
                  "currency": None},
    }  # fmt: skip
    assert found["announcements"][0]["published_at"] == "2025-06-09T17:00:00"
    assert parsed(run(market, "check", "BANK", "--json"))["credit"] is None


def test_a_score_that_is_no_number_is_null(market):
    checked = check_ticker(market, "PERA", None)
    score = {"model": "altman", "value": math.nan, "class": None, "flagged": False, "estimated": False}
    checked.scores = [score, score | {"value": math.inf}]
    assert [each["value"] for each in parsed(check_json(checked, Words("en")))["scores"]] == [None, None]


def test_typed_figures_give_json_with_debt_peers_and_a_what_if(market):
    debts = (
        "--short-term-debt=100",
        "--long-term-debt=300",
        "--lease-liabilities=0",
        "--period-end=2024-12-31",
    )
    found = parsed(
        run(market, "check", *TYPED, *debts, "--ticker=THIN", "--if-rights-issue=1 triliun", "--json")
    )
    figures = found["credit"]["figures"]
    assert (figures["net_debt"]["value"], figures["debt_due_to_cash"]["value"]) == (350e9, 2)
    assert (figures["ebitda"]["state"], figures["total_debt"]["peers"]["count"]) == ("not_known", 7)
    assert found["what_if"]["after"]["probability"] < found["what_if"]["before"]["probability"]


def test_part_of_the_debt_is_not_taken_for_all_of_it(tmp_path):
    found = parsed(run(tmp_path, "check", *TYPED, "--short-term-debt=100", "--json"))
    assert found["verdict"]["ticker"] is None and found["credit"]["figures"]["total_debt"]["value"] is None
    assert any("Total debt needs all of" in note for note in found["notes"])
    with pytest.raises(Refusal, match="add up to more than --total-liabilities"):
        run(tmp_path, "check", *TYPED, "--short-term-debt=400", "--long-term-debt=400")


def test_compare_takes_each_firm_once_and_puts_amounts_in_one_currency(market):
    text = said(market, "compare", "bumn,usdx.jk", "BUMN", "BANK", "thin")
    assert " BUMN USDX BANK THIN ---" in text and "Total debt 650 320 n/a not known" in text
    assert "Halted since not checked not checked not checked not checked" in text
    assert "USDX: Its dollars are shown in rupiah" in text and "BUMN: It has had 6 worrying" in text
    assert "Amounts in US$ million Total debt 20 " in said(market, "compare", "USDX")


@pytest.mark.parametrize(("columns", "language"), [(80, "en"), (80, "id"), (100, "id")])
def test_nine_firms_fit_the_terminal(market, columns, language):
    tickers = ["BUMN", "USDX", "THIN", "BANK", *PEERS]
    lines = run(market, "compare", *tickers, f"--language={language}", columns=columns).splitlines()
    assert max(map(len, lines)) <= columns
    heads = [lines[place - 1] for place, line in enumerate(lines) if line.startswith("---")]
    assert " ".join(heads).split() == tickers


def test_compare_names_every_unknown_ticker(market, tmp_path):
    with pytest.raises(Refusal, match=r"(?s)BUMNN is not a known ticker. Did you mean BUMN.*ZZZZ is not"):
        run(market, "compare", "BUMNN", "PERA", "ZZZZ")
    with pytest.raises(Refusal, match="no warehouse"):
        run(tmp_path, "compare", "PERA")


def test_compare_as_json_at_an_earlier_date_knows_nothing_later(market):
    found = parsed(run(market, "compare", "BUMN", "BANK", "--as-of=2025-05-15", "--json"))
    firm, bank = found["firms"]
    assert (found["as_of"], firm["verdict"]["period_end"], bank["credit"]) == (
        "2025-05-15",
        "2024-12-31",
        None,
    )
    assert firm["ratios"]["equity_to_assets"]["value"] == 0.3 and len(firm["announcements"]) == 5


def test_the_page_has_the_view_and_the_audit_finds_each_kind_of_fault(market, monkeypatch):
    page = (market.site / "latest" / "firms" / "BUMN.html").read_text(encoding="utf-8")
    [row] = html.fromstring(page).xpath("//tr[@data-credit='total_debt']")
    assert cells(row) == ["Total debt", "Rp 650 billion", "31 Dec 2024", "Rp 275 billion", "6 in J211"]
    assert audit(market.root).faults == []

    for right, wrong in (
        ("<td>Rp 650 billion", "<td>Rp 651 billion"),
        (">Rp 275 billion<", ">Rp 250 billion<"),
        (">EBITDA is negative<", ">net cash<"),
        ("<td>6.0<", "<td>not known<"),
        ("to Rp 710 billion.", "to Rp 700 billion."),
    ):
        assert right in page
        page = page.replace(right, wrong)
    read = Audit.page
    monkeypatch.setattr(
        Audit,
        "page",
        lambda self, path: html.fromstring(page) if path == "firms/BUMN.html" else read(self, path),
    )
    assert {" ".join(fault.split()[:3]) for fault in audit(market.root).faults} >= {
        "credit BUMN total_debt", "peers BUMN total_debt", "credit BUMN net_debt_to_ebitda",
        "credit BUMN months_of_cash", "credit BUMN liabilities",
    }  # fmt: skip
