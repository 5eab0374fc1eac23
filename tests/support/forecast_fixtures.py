import pytest

from extractors.reading import read_file
from flows.home import Home
from flows.progress import Voice
from flows.steps.score.history import history
from tests.support import made_up_market
from tests.support.builders import store
from warehouse import database


@pytest.fixture(scope="session")
def market_db(tmp_path_factory):
    """One connection for all tests, so that its snapshots are taken once."""
    folder = made_up_market.write_tables(
        made_up_market.market(), tmp_path_factory.mktemp("made-up") / "tables"
    )
    contents = [read_file(path.read_bytes()) for path in sorted(folder.iterdir())]
    with database.in_memory() as db:
        store(db, [item for each in contents for item in (*each.filings, *each.tables)])
        yield db


@pytest.fixture
def db(market_db):
    yield market_db
    records = ("forecast_history", "backtests", "issued_records")
    for table in ("model_runs", "scores", "watchlist", "drift", *records):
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
