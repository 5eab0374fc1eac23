import pytest

from extractors.reading import read_file
from flows.home import Home
from flows.progress import Voice
from flows.steps.score.history import history
from tests.support import made_up_market
from tests.support.builders import store
from tests.support.shared import made_once
from tests.support.warehouses import copy_of
from warehouse import database


def _store_the_market(folder):
    tables = made_up_market.write_tables(made_up_market.market(), folder / "tables")
    contents = [read_file(path.read_bytes()) for path in sorted(tables.iterdir())]
    with database.rewrite(Home(folder).warehouse) as db:
        store(db, [item for each in contents for item in (*each.filings, *each.tables)])
        history(db, made_up_market.LAST_DAY, Voice("en"))


@pytest.fixture(scope="session")
def market_file():
    """The made-up market's warehouse, with the snapshots of its quarter ends."""
    return Home(made_once("made-up-market", _store_the_market)).warehouse


@pytest.fixture(scope="session")
def market_db(market_file):
    with copy_of(market_file) as db:
        yield db


@pytest.fixture
def db(market_db):
    yield market_db
    records = ("forecast_history", "backtests", "issued_records")
    for table in ("model_runs", "replaced_runs", "model_pins", "scores", "watchlist", "drift", *records):
        market_db.execute(f"DELETE FROM store.{table}")
    market_db.execute("DELETE FROM store.products WHERE name = 'track record'")


@pytest.fixture(scope="session")
def past(market_db):
    return history(market_db, made_up_market.LAST_DAY, Voice("en"))


@pytest.fixture(scope="session")
def firms(past):
    return past[past["as_of"] == past["as_of"].max()]


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "home")
