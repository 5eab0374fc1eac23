"""The run as a whole, without Prefect."""

from datetime import date

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.job import run_job
from tests.support.builders import rows
from tests.support.receivers import webhook
from tests.support.scenario import report
from warehouse import database

pytestmark = pytest.mark.slow


def test_old_data_is_marked_stale_and_a_run_with_nothing_new_changes_nothing(tmp_path, capsys):
    home, as_of = Home(tmp_path / "home"), date(2025, 6, 30)
    (tmp_path / "report").write_bytes(report("DEMO01", "2022-12-31"))
    published = run_job(home, as_of, [tmp_path / "report"])
    assert "Fresh data was lacking" in published.front_page.read_text(encoding="utf-8")
    with database.read(home.warehouse) as db:
        assert "2022-12-31 or earlier" in rows(db, "FROM runs")[0]["stale_reason"]

    def saved():
        return [path.stat().st_mtime_ns for path in (home.warehouse, published.front_page)]

    before = saved()
    assert run_job(home, as_of, [tmp_path / "report"]) == published
    assert saved() == before

    (tmp_path / "held.csv").write_text("ticker,shares\nDEMO01,100\n", encoding="utf-8")
    capsys.readouterr()
    assert run_job(home, as_of, [tmp_path / "report", tmp_path / "held.csv"]) == published
    assert saved() == before
    assert "it lists holdings" in capsys.readouterr().err


def test_with_no_date_old_data_gives_the_list_of_its_last_day_and_says_so(tmp_path, capsys):
    home = Home(tmp_path / "home")
    (tmp_path / "report").write_bytes(report("DEMO01", "2022-12-31"))
    result = run_job(home, sources=[tmp_path / "report"])
    assert result.as_of == date(2023, 4, 30)
    assert "The data ends on 30 Apr 2023" in result.front_page.read_text(encoding="utf-8")
    with database.read(home.warehouse) as db:
        assert [row["tier"] != "unscored" for row in rows(db, "FROM watchlist")] == [True]
    capsys.readouterr()
    assert run_job(home) == result
    assert "says nothing of today" in capsys.readouterr().err


@pytest.mark.parametrize(("settings", "cause"), [("", "No listed firm"), ("[pul]", "pull")])
def test_the_operator_hears_of_a_run_that_cannot_start(tmp_path, monkeypatch, settings, cause):
    Home(tmp_path).settings.write_text(settings, encoding="utf-8")
    with webhook() as operator:
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", operator.url)
        with pytest.raises(Refusal, match=cause):
            run_job(Home(tmp_path))
    assert [cause in body for body in operator.bodies] == [True]


def test_a_run_tells_of_models_only_when_asked_and_of_trouble_always(tmp_path, idxwatch_in):
    home = Home(tmp_path)
    home.inbox.mkdir()
    (home.inbox / "report").write_bytes(report("DEMO01", "2022-12-31"))
    (home.inbox / "broken.zip").write_bytes(b"PK\x03\x04 cut short")
    home.settings.write_text('language = "id"', encoding="utf-8")
    quiet = idxwatch_in(home, "run", "--as-of", "2025-06-27").stderr
    assert "broken.zip" in quiet and "Datanya usang" in quiet
    verbose = idxwatch_in(home, "run", "--as-of", "2025-06-30", "--verbose").stderr
    assert [(word in quiet, word in verbose) for word in ("forecast", "ergeseran data")] == [
        (False, True)
    ] * 2
