"""What `idxwatch models` and `status` say of the models."""

import json
import re
from datetime import datetime

import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.errors import Refusal
from models.forecast import Forecast
from models.lifecycle.versions import shipped
from tests.support.pinned_home import DECEMBER, JUNE, copy_of_home, run_of
from warehouse import database, pins


@pytest.fixture
def home(market_file, tmp_path):
    return copy_of_home(market_file, tmp_path)


@pytest.fixture
def printed(home):
    def run(*words):
        result = CliRunner().invoke(app, [*words, "--home", str(home.root)], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    return run


def block(text, start):
    [found] = [" ".join(each.split()) for each in text.split("\n\n") if each.startswith(start)]
    return found


def check_drift(home):
    """An alarm on the forecast and one on the data. The halt forecast's scores could not be measured."""
    findings = [
        ("input", None, "nita", "psi", 0.4, True, "median 0.1, and 0.3 before"),
        ("score", "forecast", "risk", "psi", 0.1, False, ""),
        ("score", "altman_z", "risk", "psi", 0.1, False, ""),
        ("score", "halt", "risk", "psi", None, False, "too little data"),
        ("quality", None, "cash", "leaps", 0.2, True, "9 of 40 statements"),
    ]
    with database.rewrite(home.warehouse) as db:
        db.execute("UPDATE store.model_runs SET features = ['close'] WHERE model = 'halt'")
        db.executemany(
            "INSERT INTO store.drift VALUES (?, ?, ?, ?, ?, ?, 0.25, ?, ?)",
            [(DECEMBER, *each) for each in findings],
        )


def test_each_model_has_its_version_its_origin_and_its_contest(home, printed):
    text, first, run = printed("models"), run_of(home, JUNE)["model_version"], run_of(home, DECEMBER)
    forecast, metrics = block(text, "forecast"), json.loads(run["metrics"])
    new, old = (metrics[side]["loss"] for side in ("challenger", "champion"))
    assert f"{run['model_version']}, not pinned" in forecast and "as of 31 Dec 2021" in forecast
    assert "Why new outcomes of" in forecast and f"{run['training_rows']:,} outcomes" in forecast
    assert f"beat {first}" in forecast and f"{new:.4f} against {old:.4f} (lower is better)" in forecast
    assert "shipped with idxwatch" in block(text, "loss") and "Contest none" in block(text, "loss")
    assert "a fixed formula" in block(text, "altman_z")
    assert "no alarm" not in text and "no drift check has been made" in forecast
    assert "Contest none" in block(printed("models", "forecast"), f"{first}  rollback goes here")


def test_what_was_not_checked_never_reads_as_no_alarm(home, printed):
    check_drift(home)
    text, brief = printed("models"), " ".join(printed("status").split())
    assert "1 alarm in 2 checks" in block(text, "forecast") and "0.3 before" in block(text, "forecast")
    assert "NOT CHECKED" in block(text, "halt") and "no alarm" not in block(text, "halt")
    assert re.search(r"no alarm in 1 check.*NOT CHECKED: its accuracy", block(text, "altman_z\n"))
    assert "9 of 40 statements" in block(text, "Alarms on the data")
    assert all(words in brief for words in ("ALARM on forecast", "ALARM on the data", "NOT CHECKED: halt"))

    printed("models", "rollback", "forecast")
    forecast, checked = block(printed("models"), "forecast"), run_of(home, DECEMBER)["model_version"]
    assert f"NOT CHECKED: the check of 31 Dec 2021 was of version {checked}" in forecast
    assert "PINNED" in forecast and f"made with {checked}, and stays so until the next run" in forecast
    assert re.search(r"PINNED since .*: forecast", printed("status"))


@pytest.mark.parametrize("language", ["en", "id"])
def test_it_fits_80_columns_and_tells_of_a_lost_file(home, printed, language):
    check_drift(home)
    texts = [printed("models", "rollback", "forecast", "--language", language)]
    (home.models / f"{run_of(home, JUNE)['model_version']}.json").unlink()
    asked = ([], ["forecast"], ["show", "altman_z"], ["unpin", "forecast"], ["unpin", "forecast"])
    texts += [printed("models", *words, "--language", language) for words in asked]
    assert max(len(line) for text in texts for line in text.splitlines()) <= 80
    assert all(re.search(r"WARNING|AWAS", text) for text in texts[1:3])
    assert (language == "en") == any(re.search(r"\b(the|is|version)\b", text) for text in texts)


def test_a_pinned_version_that_is_newer_than_the_lists_is_not_called_in_use(home, printed):
    version = shipped(Forecast)
    with database.rewrite(home.warehouse) as db:  # as one that is set before the first list
        pins.add(
            db, pins.Pin(datetime(2021, 1, 1), None, "forecast", pins.PIN, version.id, version.trained_on)
        )
    assert block(printed("models", "forecast"), f"{version.id}  pin not in force, shipped, waiting")
    forecast = block(printed("models"), "forecast")
    assert f"{run_of(home, DECEMBER)['model_version']}, PIN NOT IN FORCE" in forecast
    assert "until then, runs choose" in " ".join(printed("status").split())


def test_a_version_that_cannot_hold_yet_is_marked_as_waiting_and_not_recommended(printed):
    printed("models", "rollback", "forecast")
    text = printed("models", "forecast")
    assert "shipped, waiting: can be held from" in text and "rollback goes here" not in text


def test_a_fictional_market_gets_no_accuracy(home, printed):
    asked = (["models"], ["models", "forecast"], ["models", "--json"], ["models", "halt", "--json"])
    assert all(re.search(r"\b0\.\d{4}", printed(*words)) for words in asked)
    home.demo_marker.touch()
    assert not any(re.search(r"\b0\.\d{4}", printed(*words)) for words in asked)


def test_a_reason_of_an_earlier_release_gives_its_grounds(home, printed):
    with database.rewrite(home.warehouse) as db:
        db.execute("UPDATE store.model_runs SET reason = in_english(reason)")
    assert re.search(r"Why new outcomes of \d+ firms have matured On", block(printed("models"), "forecast"))


def test_json_names_the_versions_to_choose_from(home, printed):
    first, second = (run_of(home, day)["model_version"] for day in (JUNE, DECEMBER))
    printed("models", "pin", "forecast", first[:6])
    found = json.loads(printed("models", "forecast", "--json"))
    [model] = found["models"]
    assert [each["origin"] for each in found["versions"]] == ["promoted", "trained", "shipped"]
    assert (model["version"]["id"], model["listed_with"], found["rolls_back_to"]) == (first, second, second)
    assert (model["pin"]["holds_from"], model["drift"]["state"]) == (str(DECEMBER), "not_checked")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["pin", "altman_z"], "fixed formula"),
        (["rollback", "ohlson"], "fixed formula"),
        (["forcast"], "Did you mean forecast"),
        (["unpin", "xyz"], "The models are forecast, halt"),
        (["pin", "forecast", "../x"], "has no version"),
        (["pin", "forecast", ""], "has no version"),
        (["rollback", "loss"], "no version before"),
    ],
)
def test_refusals_name_their_cause(printed, words, cause):
    with pytest.raises(Refusal, match=cause):
        printed("models", *words)
