"""Nothing but the list's own failure stops the list."""

import errno
import os
from datetime import date, datetime

import pytest

from flows.home import model_store
from flows.steps import monitor
from flows.steps.score import step, track_record
from flows.steps.score.step import score
from models.classical import AltmanZ
from models.forecast import Forecast
from models.lifecycle import policy
from models.lifecycle.versions import Version, shipped
from tests.support.builders import rows
from tests.support.made_up_market import FIRMS
from warehouse import runs, scores
from warehouse.alerts import failed_models

MODELS = (Forecast, AltmanZ)
JUNE, JULY, NEXT_JUNE = date(2021, 6, 30), date(2021, 7, 15), date(2022, 6, 30)


@pytest.fixture(autouse=True)
def short_memory(monkeypatch):
    monkeypatch.setattr(track_record, "QUARTERS_OF_HISTORY", 1)
    monkeypatch.setattr(track_record, "QUARTERS_OF_TRACK_RECORD", 1)


def fail(*_):
    raise MemoryError


def forecast_run(db, as_of):
    [run] = rows(db, "FROM model_runs WHERE model = 'forecast' AND as_of = ?", as_of)
    return run


@pytest.fixture
def issued_despite(db, home, capsys):
    """Scores a day, and checks that the list is whole and that the failure is told."""

    def issued(as_of, words):
        capsys.readouterr()
        score(db, home, as_of, MODELS)
        listed = rows(db, "FROM watchlist WHERE as_of = ?", as_of)
        assert len(listed) == FIRMS and any(firm["probability"] for firm in listed)
        assert words in dict(failed_models(db, as_of))["forecast"]
        assert words in dict(scores.setbacks(db, as_of))["forecast"]
        [line] = [line for line in capsys.readouterr().err.splitlines() if "failed" in line]
        assert words in line and line.count("saving") <= 1
        assert str(home.root) not in forecast_run(db, as_of)["reason"]
        named = rows(db, "FROM (FROM model_runs UNION BY NAME FROM scores) WHERE as_of = ?", as_of)
        saved = {path.stem for path in home.models.glob("*.json")}
        assert {row["model_version"] for row in named} <= {None, *saved}
        return forecast_run(db, as_of)

    return issued


def test_a_run_that_may_not_train_fits_nothing_and_the_next_makes_up_for_it(db, home, monkeypatch):
    def run(**options):
        score(db, home, JUNE, MODELS, **options)
        runs.record(db, JUNE, datetime(2021, 6, 30), None, ())
        return runs.standing(db, JUNE, True, ())

    with monkeypatch.context() as patch:
        patch.setattr(Version, "train", lambda *_: pytest.fail("trained"))
        assert run(may_train=False) is None
    assert len(rows(db, "FROM watchlist")) == FIRMS and not rows(db, "FROM store.forecast_history")
    assert forecast_run(db, JUNE)["model_version"] == shipped(Forecast).id
    assert "wait for the next ordinary run" in dict(scores.setbacks(db, JUNE))["forecast"]

    assert run() == JUNE and not scores.setbacks(db, JUNE)
    trained = forecast_run(db, JUNE)
    assert trained["decision"] == "trained" and rows(db, "FROM store.forecast_history")
    run(may_train=False)
    assert forecast_run(db, JUNE)["model_version"] == trained["model_version"]


def test_the_shipped_forecast_scores_when_none_can_be_trained(issued_despite, monkeypatch):
    monkeypatch.setattr(Forecast, "fit", fail)
    assert issued_despite(JUNE, "training failed: MemoryError")["model_version"] == shipped(Forecast).id


def fill_the_disk(path, data):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))


@pytest.mark.parametrize(
    ("module", "name", "fault", "words"),
    [
        (policy, "_contest", fail, "training failed"),
        (model_store, "write_whole", fill_the_disk, "saving a version failed"),
    ],
)
def test_the_champion_scores_when_its_challenger_comes_to_grief(
    db, home, issued_despite, monkeypatch, module, name, fault, words
):
    score(db, home, JUNE, MODELS)
    monkeypatch.setattr(module, name, fault)
    run = issued_despite(NEXT_JUNE, words)
    assert run["model_version"] == forecast_run(db, JUNE)["model_version"]
    assert "challenger" not in run["metrics"]


def test_a_home_that_can_save_no_model_names_none(db, home, issued_despite):
    home.root.mkdir(exist_ok=True)
    home.models.touch()
    run = issued_despite(JUNE, "saving a version failed")
    assert (run["model_version"], run["trained_on"]) == (None, shipped(Forecast).trained_on)
    assert model_store.load_version(home, shipped(Forecast).id) == shipped(Forecast)
    assert (Forecast, shipped(Forecast)) in monitor._models_in_use(db, home, JUNE)


@pytest.mark.parametrize("harm", [lambda path: path.unlink(), lambda path: path.write_bytes(b"\0" * 99)])
def test_the_operator_hears_of_a_lost_champion(db, home, issued_despite, harm):
    score(db, home, JUNE, MODELS)
    harm(home.models / f"{forecast_run(db, JUNE)['model_version']}.json")
    assert issued_despite(JULY, "loading the champion failed")["decision"] == "trained"


@pytest.mark.parametrize(
    ("chore", "words"),
    [
        ("refresh_past", "their backtest failed"),
        ("judge_issued_lists", "judging the issued lists failed"),
        ("thin_lists", "dropping old lists failed"),
    ],
)
def test_a_chore_that_fails_halfway_leaves_no_row_changed(db, issued_despite, monkeypatch, chore, words):
    def halfway(*_):
        db.execute("DELETE FROM store.scores")
        db.execute("INSERT INTO store.products VALUES ('half done', '')")
        db.execute("SELECT error('no room')")

    monkeypatch.setattr(step, chore, halfway)
    issued_despite(JUNE, words)
    assert rows(db, "FROM scores") and not rows(db, "FROM store.products WHERE name = 'half done'")
