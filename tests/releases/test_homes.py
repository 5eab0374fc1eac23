"""A home that a release wrote opens whole, and runs on."""

import json
from pathlib import Path

import duckdb
import pytest

from flows.home.model_store import load_version
from flows.job import run_job
from models.catalogue import MODELS
from tests.releases.make_home import DAYS, views
from tests.releases.surface import printed, surface
from tests.support import made_up_market
from tests.support.builders import rows
from tests.support.receivers import webhook
from warehouse import database, frames

HISTORY = ("watchlist", "scores", "model_runs", "drift", "runs", "alerts")


def history(home, columns=None):
    """The rows that exist nowhere but in the warehouse, read without idxwatch."""
    with duckdb.connect(home.warehouse, read_only=True) as db:
        columns = columns or {view: db.table(view).columns for view in HISTORY}
        return columns, {
            view: db.table(view).select(*columns[view]).order("ALL").fetchall() for view in HISTORY
        }


def test_every_view_list_model_and_undelivered_alert_is_whole(release, home):
    columns, before = history(home)
    assert "Undelivered alerts: 1" in printed(home.root, "status")
    assert history(home, columns)[1] == before
    assert json.loads((release / "views.json").read_text()).items() <= views(home.warehouse).items()

    for day in DAYS:
        assert (
            len(printed(home.root, "watchlist", "--as-of", day, "--csv").splitlines())
            == 1 + made_up_market.FIRMS
        )
    with database.read(home.warehouse) as db:
        [worst] = rows(db, "FROM watchlist WHERE tier = 'high' ORDER BY as_of DESC, probability DESC LIMIT 1")
        used = rows(
            db, "SELECT DISTINCT model, model_version FROM model_runs WHERE model_version IS NOT NULL"
        )
        firms = frames.firms(db, DAYS[-1])
    assert f"{worst['probability']:.1%}" in printed(home.root, "check", worst["ticker"])
    models = {model.name: model for model in MODELS}
    assert {"forecast", "wknn", "cnn"} <= {run["model"] for run in used}
    for run in used:
        state = load_version(home, run["model_version"]).state
        assert len(models[run["model"]].from_state(state).score(firms)) > 50


@pytest.mark.slow
def test_a_further_quarter_runs_and_the_public_surface_is_the_pinned_one(release, home, monkeypatch):
    columns, before = history(home)
    pages = {path: path.read_bytes() for day in DAYS for path in (home.site / str(day)).rglob("*.*")}
    with database.read(home.warehouse) as db:
        [waiting] = rows(db, "FROM alerts WHERE status = 'pending'")
    tables = made_up_market.write_tables(made_up_market.market(), home.root.parent / "later")
    with webhook() as desk:
        monkeypatch.setenv("DESK_URLS", desk.url)
        result = run_job(home, made_up_market.LAST_DAY, [tables])

    assert desk.titles[0] == waiting["title"] and len(desk.titles) == 2
    assert "30 Jun 2022" in desk.titles[1] and "30 Jun 2022" in result.front_page.read_text(encoding="utf-8")
    assert len(pages) > 100 and all(path.read_bytes() == content for path, content in pages.items())
    after = history(home, columns)[1]
    for view in ("watchlist", "scores", "model_runs", "drift", "runs"):
        assert after[view][: len(before[view])] == before[view] and len(after[view]) > len(before[view])

    now, released = set(surface(home.root)), set((release / "surface.txt").read_text().splitlines())
    assert sorted(released - now) == [], "a program written against the release would break"
    added = Path(__file__).with_name("unreleased.txt").read_text().splitlines()
    assert sorted(now - released) == added, "a new public name lasts for ever; list it if that is meant"
