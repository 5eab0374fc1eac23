import shutil
from datetime import date

import pytest

from benchmarks.drift import WHOLE_STATEMENT, alarms, planted
from flows.home import Home
from models.classical import Zmijewski
from models.forecast import Forecast
from warehouse import database

pytestmark = pytest.mark.corpus

MODELS = (Forecast, Zmijewski)


@pytest.fixture(scope="module")
def market(real_market, tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("drift"))
    shutil.copyfile(real_market.warehouse, home.warehouse)
    with database.rewrite(home.warehouse) as db:
        yield db, home


@pytest.mark.parametrize("as_of", [date(2019, 6, 30), date(2022, 6, 30)], ids=str)
def test_an_ordinary_period_raises_no_alarm(market, as_of):
    """A first quarter, and the turn from quarterly tables to annual filings."""
    assert alarms(*market, as_of, MODELS) == []


@pytest.mark.parametrize(
    ("lines", "as_of", "expected"),
    [
        (WHOLE_STATEMENT, date(2024, 5, 1), {("filings", "repaired_or_quarantined")}),
        (["net_income"], date(2024, 5, 2), {("net_income", "leaps"), ("nita", "outliers")}),
    ],
    ids=["whole statement", "one line"],
)
def test_a_unit_error_in_a_tenth_of_the_filings_is_reported(market, lines, as_of, expected, monkeypatch):
    # No check of quality reads the reconstructed lists.
    monkeypatch.setattr("flows.steps.score.step.refresh_past", lambda *_: None)
    with planted(market[0], lines, 1000):
        assert expected <= {(each.subject, each.measure) for each in alarms(*market, as_of, MODELS)}
