"""What a run, an ingest and a rebuild do when the warehouse is gone."""

import shutil
from datetime import date

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import Holding, followed, save_holdings
from flows.job import run_job
from flows.steps import maintain
from tests.support.builders import rows
from tests.support.receivers import webhook
from tests.support.scenario import report
from warehouse import database
from warehouse.copies import Copies


@pytest.fixture(scope="module")
def ingested(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ingested")
    (folder / "report").write_bytes(report("DEMO01", "2022-12-31"))
    maintain.ingest_files(Home(folder / "home"), [folder / "report"])
    return folder


@pytest.fixture
def home(ingested, tmp_path):
    home = Home(shutil.copytree(ingested / "home", tmp_path / "home"))
    home.warehouse.unlink()
    return home


@pytest.fixture
def operator(monkeypatch):
    with webhook() as receiver:
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", receiver.url)
        yield receiver


def tickers(home):
    with database.read(home.warehouse) as db:
        return [row["ticker"] for row in rows(db, "FROM statements")]


def test_an_ingest_restores_it_and_tells_the_operator(home, ingested, operator):
    assert maintain.ingest_files(home, [ingested / "report"]).already_known == 1
    assert ["has been restored" in body for body in operator.bodies] == [True]


def test_so_does_a_run(home, operator):
    with pytest.raises(Refusal, match="No listed firm"):  # which spares this test the training
        run_job(home, date(2020, 1, 1))
    assert "has been restored" in operator.bodies[0] and tickers(home) == ["DEMO01"]


def test_with_no_copy_both_refuse_until_a_rebuild(home, ingested, operator):
    shutil.rmtree(Copies(home.warehouse).folder)
    with pytest.raises(database.LostWarehouse):
        maintain.ingest_files(home, [ingested / "report"])
    with pytest.raises(database.LostWarehouse):
        run_job(home)
    assert "idxwatch rebuild" in operator.bodies[0] and not home.warehouse.exists()
    maintain.rebuild(home)
    assert tickers(home) == ["DEMO01"]


def test_lost_holdings_come_back_as_they_were_last_changed(home):
    save_holdings(home, [Holding("DEMO01", 100)])
    home.holdings.unlink()
    database.recover(home.warehouse)
    assert followed(home) == ("DEMO01",)
