"""The scoring step over successive runs."""

import json
import sys
from datetime import date, datetime
from unittest.mock import Mock

import pandas as pd
import pytest

from flows.home.model_store import load_version
from flows.steps.score import track_record
from flows.steps.score.history import history
from flows.steps.score.step import score
from models.catalogue import MODELS as CATALOGUE
from models.classical import AltmanZ
from models.forecast import Forecast
from models.lifecycle import policy
from models.lifecycle.versions import UnreadableVersion
from tests.support.builders import rows
from tests.support.made_up_market import FIRMS
from warehouse import pins, products
from warehouse.track_record import store_backtest

MODELS = (Forecast, AltmanZ)
JUNE, JULY, AUGUST, DECEMBER = date(2021, 6, 30), date(2021, 7, 15), date(2021, 8, 15), date(2021, 12, 31)
TABLES = ("model_runs", "scores", "watchlist", "forecast_history", "backtests")


@pytest.fixture(autouse=True)
def short_memory(monkeypatch):
    monkeypatch.setattr(track_record, "QUARTERS_OF_HISTORY", 1)
    monkeypatch.setattr(track_record, "QUARTERS_OF_TRACK_RECORD", 1)


def forecast_run(db, as_of):
    [run] = rows(db, "FROM model_runs WHERE model = 'forecast' AND as_of = ?", as_of)
    return run


def test_a_first_run_has_a_past_and_repeating_it_changes_nothing(db, home, monkeypatch):
    monkeypatch.setattr(track_record, "QUARTERS_OF_HISTORY", 5)

    def stored():
        return {table: rows(db, f"FROM store.{table} ORDER BY ALL") for table in TABLES}

    score(db, home, date(2022, 6, 30), MODELS)
    first = stored()
    assert all(first.values()) and len(first["watchlist"]) == FIRMS
    assert {firm["previous_as_of"] for firm in first["watchlist"]} == {date(2022, 3, 31)}
    assert {"new", "unchanged"} <= {firm["change"] for firm in first["watchlist"]}
    assert all(firm["reasons"] for firm in first["watchlist"] if firm["tier"] != "clear")
    score(db, home, date(2022, 6, 30), MODELS)
    assert stored() == first


def test_the_past_is_reconstructed_again_by_other_code_and_not_on_a_later_evening(db, home, monkeypatch):
    score(db, home, JUNE, MODELS)
    db.execute("DELETE FROM store.forecast_history")
    score(db, home, JULY, MODELS)
    assert not rows(db, "FROM store.forecast_history")
    code = products._code
    monkeypatch.setattr(products, "_code", lambda path: "edited" if path.name == "models" else code(path))
    score(db, home, JULY, MODELS)
    assert rows(db, "FROM store.forecast_history")


def test_a_worker_reconstructs_the_same_past_and_may_be_lost(db, home, monkeypatch):
    monkeypatch.setattr(track_record, "QUARTERS_OF_HISTORY", 5)
    monkeypatch.setattr(track_record, "cores", lambda: 2)
    past = history(db, date(2022, 6, 30), home.voice)

    def record(voice):
        for table in ("products WHERE name = 'track record'", "forecast_history", "backtests"):
            db.execute(f"DELETE FROM store.{table}")
        track_record.refresh_past(db, past, MODELS, voice)
        return [rows(db, f"FROM store.{table} ORDER BY ALL") for table in ("forecast_history", "backtests")]

    def record_and_passes_made_here():
        voice = Mock(track=Mock(side_effect=lambda days, *_: days))
        return record(voice), voice.track.call_count

    alone = record(home.voice)
    assert all(alone)
    monkeypatch.setattr(track_record, "ROWS_FOR_A_WORKER", range(len(past) + 1))
    assert record_and_passes_made_here() == (alone, 1)
    monkeypatch.setattr("flows.workers.COMMAND", [sys.executable, "-c", ""])
    assert record_and_passes_made_here() == (alone, 2)


def test_the_reconstructed_past_ignores_a_pin(db, home):
    def past():
        return rows(db, "FROM store.forecast_history ORDER BY ALL")

    score(db, home, JUNE, MODELS)
    first = forecast_run(db, JUNE)["model_version"]
    score(db, home, DECEMBER, MODELS)
    unpinned = past()
    pins.add(db, pins.Pin(datetime(2022, 1, 1), JUNE, "forecast", pins.PIN, first, JUNE))
    db.execute("DELETE FROM store.forecast_history; DELETE FROM store.products WHERE name = 'track record'")
    score(db, home, DECEMBER, MODELS)
    assert forecast_run(db, DECEMBER)["decision"] == "pinned"
    assert past() and all(row in unpinned for row in past())


def test_a_past_score_is_reproduced_from_its_stored_version_and_inputs(db, home):
    score(db, home, JUNE, MODELS)
    score(db, home, DECEMBER, MODELS)
    past = db.execute("FROM scores WHERE model = 'forecast' AND as_of = ?", [JUNE]).df()
    [model_version] = past["model_version"].unique()
    forecast = Forecast.from_state(load_version(home, model_version).state)
    again = forecast.score(pd.DataFrame(map(json.loads, past["inputs"])))
    assert again["risk"].tolist() == pytest.approx(past["risk"].tolist(), abs=1e-12)


def test_a_run_at_an_earlier_date_never_uses_a_later_version(db, home):
    score(db, home, DECEMBER, MODELS)
    score(db, home, JUNE, MODELS)
    assert forecast_run(db, JUNE)["trained_on"] == JUNE


def test_runs_within_a_quarter_share_a_champion_and_a_last_period_and_hear_of_drift(db, home):
    score(db, home, date(2021, 5, 5), MODELS)
    score(db, home, JULY, MODELS)
    drift = "INSERT INTO store.drift (as_of, kind, subject, drifted) VALUES (?, ?, ?, ?)"
    db.executemany(
        drift,
        [
            (JULY, "input", "nita", True),
            (JULY, "input", "reta", False),
            (JULY, "input", "not_an_input", True),
            (JULY, "quality", "quarantined", True),
            (AUGUST, "score", "risk", True),
        ],
    )
    score(db, home, AUGUST, MODELS)
    assert forecast_run(db, AUGUST)["model_version"] == forecast_run(db, JULY)["model_version"]
    assert "drift in nita" in forecast_run(db, AUGUST)["reason"]
    assert not any(
        word in forecast_run(db, AUGUST)["reason"] for word in ("reta", "not_an", "quarantined", "risk")
    )
    compared = db.execute("SELECT DISTINCT previous_as_of FROM watchlist WHERE as_of >= ?", [JULY]).fetchall()
    assert compared == [(date(2021, 5, 5),)]


def test_a_stored_model_that_was_altered_is_refused_and_trained_anew(db, home, capsys):
    score(db, home, JUNE, MODELS)
    model_version = forecast_run(db, JUNE)["model_version"]
    path = home.models / f"{model_version}.json"
    path.write_bytes(path.read_bytes().replace(b'"seed":', b'"seed": '))
    with pytest.raises(UnreadableVersion, match="has changed"):
        load_version(home, model_version)
    score(db, home, JULY, MODELS)
    assert forecast_run(db, JULY)["decision"] == "trained"
    assert path.name in capsys.readouterr().err


def test_with_too_little_history_the_run_owns_up_and_leaves_no_record_made_with_hindsight(db, home):
    score(db, home, date(2019, 12, 31), MODELS)
    assert "though it has learned" in forecast_run(db, date(2019, 12, 31))["reason"]
    forecast = rows(db, "FROM watchlist WHERE probability IS NOT NULL")
    assert forecast and all("earlier_model" in firm["lacking"] for firm in forecast)
    assert not rows(db, "FROM store.forecast_history") and not rows(db, "FROM store.backtests")


def test_a_run_leaves_a_backtest_of_more_models_standing(db, home, monkeypatch):
    monkeypatch.setattr(track_record, "QUARTERS_OF_HISTORY", 5)
    dates = {"first_as_of": "2020-06-30", "last_as_of": "2020-06-30", "outcomes_to": "2021-06-30"}
    store_backtest(db, dates | {"models": ["all", "the", "models"], "rules": []})
    score(db, home, JUNE, MODELS)
    assert [json.loads(row["result"])["models"] for row in rows(db, "FROM store.backtests")] == [
        ["all", "the", "models"]
    ]


def test_the_shipped_models_that_stand_in_share_a_line(db, home, monkeypatch, capsys):
    monkeypatch.setattr(policy, "FEWEST_FIRMS", FIRMS + 1)
    score(db, home, JUNE, [model for model in CATALOGUE if model.name in ("forecast", "wknn", "pnn")])
    [told] = [line for line in capsys.readouterr().err.splitlines() if "wknn" in line]
    assert told.startswith("forecast, wknn, pnn scored with the shipped versions")
    assert "have learned outcomes up to" in told
    assert all(f" {FIRMS + 1} firms" in run["reason"] for run in rows(db, "FROM model_runs"))
