import pytest

from flows.home import Home
from flows.home.drift_files import drift_files
from flows.steps.monitor import examine, monitor, monitoring
from flows.steps.score.step import score
from models.classical import Zmijewski
from models.forecast import Forecast
from reports.drift.annex import column_name, evidently_snapshot
from tests.support import made_up_market
from tests.support.builders import day, filing, rows, store, warehouse_of
from tests.support.warehouses import copy_of
from warehouse import drift
from wording.formats import format_date

pytestmark = pytest.mark.slow

AS_OF = made_up_market.LAST_DAY
MODELS = (Forecast, Zmijewski)


@pytest.fixture(scope="module")
def scored(market_file, tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("home"))
    with copy_of(market_file) as db:
        score(db, home, AS_OF, MODELS)
        yield db, home


def test_a_period_gets_rows_of_each_kind_and_a_report(scored):
    db, home = scored
    monitor(db, home, AS_OF)
    measured = rows(db, "FROM drift WHERE value IS NOT NULL")
    assert {row["kind"] for row in measured} == {"input", "score", "quality", "performance"}
    assert {row["model"] for row in measured if row["kind"] == "score"} == {"forecast", "zmijewski"}
    assert not [row for row in measured if row["measure"] == "failed"]
    report, page = (each.read_text(encoding="utf-8") for each in drift_files(home, AS_OF))
    assert f"<h1>Drift as of {format_date(AS_OF, 'en')}</h1>" in report and f'"{AS_OF}-annex.html"' in report
    assert "score: forecast" in page and "<h1>Technical annex" in page
    assert "Dataset Drift is" not in page and "Drift is detected for" not in page
    assert "<script src=" not in page[: page.index("var global")]


def test_evidently_shows_the_figures_that_are_stored(scored):
    compared = examine(*scored, AS_OF).compared[-5:]
    [table] = evidently_snapshot(compared)._widgets
    shown = {row["column_name"]: row["drift_score"] for row in table.params["data"]}
    assert shown == pytest.approx({column_name(each): round(each.psi, 6) for each in compared})


def test_a_failure_is_an_alarm_and_spares_the_other_checks(scored, monkeypatch):
    db, home = scored
    failed = "SELECT subject FROM drift WHERE measure = 'failed' AND drifted"
    monitor(db, home, AS_OF, draw=lambda _: 1 / 0)
    assert rows(db, failed) == [{"subject": "report"}]
    monkeypatch.setattr("flows.steps.monitor.comparisons", lambda *_: 1 / 0)
    monitor(db, home, AS_OF)
    assert rows(db, failed) == [{"subject": "distributions"}]
    assert rows(db, "FROM drift WHERE measure = 'leaps' AND value IS NOT NULL")
    report, annex = drift_files(home, AS_OF)
    assert "Part of the monitoring failed" in report.read_text(encoding="utf-8") and not annex.exists()


def test_one_filing_is_too_little_data_and_no_alarm(tmp_path):
    home = Home(tmp_path)
    with warehouse_of(filing("2021-12-31", total_liabilities=600, total_equity=400)) as db:
        score(db, home, AS_OF, MODELS)
        monitor(db, home, AS_OF)
        assert rows(db, "FROM drift WHERE drifted") == []
        assert rows(db, "FROM drift WHERE kind = 'score' AND detail LIKE 'too little data%'")
    assert "could not be made, for lack of data" in (home.drift / f"{AS_OF}.html").read_text(encoding="utf-8")


def test_drift_is_looked_at_again_only_for_new_filings_or_a_new_quarter(tmp_path):
    home, looked_on = Home(tmp_path), day("2022-06-01")
    with warehouse_of(filing("2021-12-31", total_liabilities=600, total_equity=400)) as db:
        for as_of in (looked_on, day("2022-06-02")):
            with monitoring(db, home, as_of) as step:
                score(db, home, as_of, MODELS)
                step()
        assert rows(db, "SELECT DISTINCT as_of FROM drift") == [{"as_of": looked_on}]
        later = ("2022-06-01", "2022-06-30", "2022-07-01")
        assert [drift.is_due(db, day(each)) for each in later] == [True, False, True]
        store(db, [filing("2020-12-31", total_liabilities=600, total_equity=400)])
        assert drift.is_due(db, day("2022-06-02"))
