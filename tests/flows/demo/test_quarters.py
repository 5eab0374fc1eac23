"""The demo's files in the warehouse. Scoring and publishing are left to test_command.py."""

import os
from datetime import date
from pathlib import Path

import pytest

from flows.demo.firms import AMENDING, place_of
from flows.demo.play import play
from flows.demo.quarters import demo_quarters
from flows.home import Home
from flows.job import RunResult
from flows.reading.workers import read_files
from flows.steps.ingest import ingest, survey
from warehouse import database
from warehouse.derive import derive

AS_OF = [date(2024, 9, 30), date(2024, 12, 31), date(2025, 3, 31)]


class Recorder:
    """Stands in for the flow."""

    def __init__(self):
        self.dates, self.sources, self.operator_urls = [], [], set()

    def __call__(self, home, as_of, sources):
        self.dates.append(as_of)
        self.sources += map(Path, sources)
        self.operator_urls.add(os.environ.get("IDXWATCH_OPERATOR_URLS"))
        return RunResult(as_of, Path(home))


@pytest.fixture(scope="module")
def home(small_market, tmp_path_factory):
    home, flow = Home(tmp_path_factory.mktemp("demo")), Recorder()
    play(home, small_market, flow)
    assert flow.dates == AS_OF
    with database.rewrite(home.warehouse) as db:
        ingest(db, home, survey(flow.sources, {}), lambda paths, hints: read_files(paths, hints, workers=1))
        derive(db)
        db.execute(
            "INSERT INTO store.watchlist (as_of, ticker, tier) VALUES (?, 'DEMO01', 'clear')", AS_OF[:1]
        )
    return home


@pytest.fixture
def ask(home):
    with database.read(home.warehouse) as db:
        yield lambda query, *values: db.execute(query, values).fetchall()


def test_only_the_broken_upload_is_refused(ask):
    assert ask("SELECT file_name FROM store.files WHERE error IS NOT NULL") == [
        ("2024-09-30/DEMO11/instance.zip",)
    ]


def test_no_filing_is_doubted_repaired_or_quarantined(ask):
    assert ask("SELECT ticker FROM store.filings WHERE len(warnings) + len(faults) + len(repairs) > 0") == []
    assert ask("FROM derived.rulings") == []
    assert ask("SELECT ticker FROM derived.filings WHERE published_on_is_estimate") == []


def test_every_format_is_used_and_one_firm_files_only_a_pdf(ask):
    formats = dict(
        ask("SELECT ticker, list(DISTINCT format) FROM store.filings WHERE format != 'table' GROUP BY 1")
    )
    assert set(formats["DEMO01"]) == {"instance", "inline", "workbook", "pdf-template"}
    assert formats["DEMO04"] == ["pdf-template"]


@pytest.mark.parametrize("line", ["total_assets", "cash", "net_income", "operating_cash_flow"])
def test_the_warehouse_holds_the_figures_that_were_simulated(ask, small_market, line):
    simulated = {
        (ticker, period_end): amount
        for ticker, amounts, days in zip(
            small_market.firms.ticker, small_market.figures[line], small_market.published_on, strict=True
        )
        for period_end, amount, day in zip(
            small_market.period_ends.tolist(), amounts, days.tolist(), strict=True
        )
        if day
    }
    stored = ask(f"SELECT ticker, period_end, {line} FROM statements")
    assert {(ticker, period_end): amount for ticker, period_end, amount in stored} == simulated


def test_the_amendment_counts_only_from_its_own_date(ask, small_market):
    first = demo_quarters(small_market)[0]
    query = "SELECT revenue FROM periods_as_of(?) WHERE ticker = 'DEMO10' AND period_end = ?"
    (overstated,), (amended,) = (ask(query, as_of, first.period_end)[0] for as_of in AS_OF[:2])
    assert amended == small_market.figures["revenue"][place_of(AMENDING), first.period]
    assert overstated == pytest.approx(1.25 * amended, rel=1e-3)


def test_an_interrupted_demo_goes_on_where_it_stopped_and_overwrites_nothing(home, small_market):
    issuers, flow = home.root / "fictional-filings" / "2024-12-31" / "issuers.csv", Recorder()
    issuers.write_bytes(b"edited")
    play(home, small_market, flow)
    assert flow.dates == AS_OF[1:]
    assert issuers.read_bytes() == b"edited"


def test_the_operator_of_real_runs_hears_nothing(small_market, tmp_path, monkeypatch):
    url, flow = "json://127.0.0.1:9/hook", Recorder()
    monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", url)
    play(Home(tmp_path), small_market, flow)
    assert flow.operator_urls == {None}
    assert os.environ["IDXWATCH_OPERATOR_URLS"] == url
