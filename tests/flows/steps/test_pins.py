"""A pin holds across runs and kills, and only until it is lifted."""

import json
import os
from datetime import date, datetime, timedelta
from functools import partial

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import Holding, save_holdings
from flows.home.model_store import load_version
from flows.steps import maintain
from flows.steps.check.scenario import TypedScenario
from flows.steps.check.step import check_ticker
from flows.steps.portfolio.reading import read_portfolio
from flows.steps.portfolio.what_if import shocked
from flows.steps.published import verdicts_on
from flows.steps.score.judging import champions
from flows.steps.versions.pinning import pin, rollback, unpin
from flows.steps.versions.record import Record
from models.forecast import Forecast
from models.lifecycle.versions import Version, shipped
from reports.drift.summary import DriftSummary
from reports.public import PublicWords
from tests.support.interruptions import PROCESSES
from tests.support.pinned_home import (
    DECEMBER,
    JANUARY,
    JUNE,
    MARCH,
    copy_of_home,
    kill,
    query,
    run,
    run_of,
)
from tests.support.scenario import report
from warehouse import database, editions, pins, scores
from warehouse.alerts import failed_models

SHIPPED = shipped(Forecast).id
needs_signals = pytest.mark.skipif(os.name != "posix", reason="needs signals")


@pytest.fixture
def home(market_file, tmp_path):
    return copy_of_home(market_file, tmp_path)


@pytest.fixture
def versions(home):
    """Of the forecast: the first, and the one that beat it."""
    first, second = (run_of(home, day) for day in (JUNE, DECEMBER))
    assert (first["decision"], second["decision"]) == ("trained", "promoted")
    return first["model_version"], second["model_version"]


def pinned(home):
    with database.read(home.warehouse) as db:
        return {model: each.model_version for model, each in pins.standing(db).items()}


def outcome(home, as_of, model="forecast"):
    found = run_of(home, as_of, model)
    scored = query(
        home, "SELECT DISTINCT model_version FROM scores WHERE as_of = ? AND model = ?", as_of, model
    )
    assert scored == [{"model_version": found["model_version"]}]
    return found["decision"], found["model_version"]


def test_a_pin_holds_across_a_due_retraining_which_follows_its_lifting(home, versions):
    _, second = versions
    pin(home, "forecast")
    run(home, MARCH)
    assert outcome(home, MARCH) == ("pinned", second)
    assert "not retrained though new outcomes" in run_of(home, MARCH)["reason"]
    assert outcome(home, MARCH, "halt")[0] in ("promoted", "rejected")

    with database.read(home.warehouse) as db:
        alarm = {"kind": "score", "model": "forecast", "subject": "risk", "measure": "psi", "drifted": True}
        summary = DriftSummary([alarm], MARCH, editions.model_runs(db, MARCH), MARCH, False)
    [done] = summary.done(summary.alarms[0], PublicWords("en"))
    assert "keeps it pinned" in done and "next list" not in done
    assert any("Pinned by the operator" in line for line in summary.retraining(PublicWords("en")))

    unpin(home, "forecast")
    run(home, MARCH)
    assert outcome(home, MARCH)[0] == "promoted"
    assert json.loads(run_of(home, MARCH)["metrics"])["champion"]["version"] == second


def test_a_rollback_remakes_the_days_list_and_unpinning_gives_the_list_and_the_version_back(home, versions):
    first, second = versions
    listed = "SELECT ticker, tier, change, cause FROM watchlist WHERE as_of = ? ORDER BY ticker"
    before = query(home, listed, DECEMBER)
    assert "score" not in run(home, DECEMBER)
    rollback(home, "forecast")
    assert "score" in run(home, DECEMBER) and "score" not in run(home, DECEMBER)
    assert outcome(home, DECEMBER) == ("pinned", first)
    pairs = zip(before, query(home, listed, DECEMBER), strict=True)
    assert any(was["tier"] != now["tier"] for was, now in pairs)
    unpin(home, "forecast")
    run(home, DECEMBER)
    assert query(home, listed, DECEMBER) == before
    rollback(home, "forecast")
    run(home, DECEMBER)

    with database.read(home.warehouse) as db:  # the row that told of its contest has been replaced
        assert Record(db, home, Forecast).fitted(second).contest.champion == first
    unpin(home, "forecast")
    run(home, JANUARY)
    assert outcome(home, JANUARY) == ("scored", second)


def test_a_warning_that_unpinning_brings_is_marked_as_the_versions(home):
    def warned():
        with database.read(home.warehouse) as db:
            high = [each for each in verdicts_on(db, DECEMBER) if (each.chance_of("halt") or 0) >= 0.1]
        return {each.ticker: list(each.evidence.high_by_version) for each in high}

    rollback(home, "halt")
    run(home, DECEMBER)
    before = warned()
    unpin(home, "halt")
    run(home, DECEMBER)
    after = warned()
    assert after == {ticker: [] if ticker in before else ["halt"] for ticker in after}
    assert [] in after.values() and ["halt"] in after.values()


def test_each_rollback_goes_one_further_and_one_after_a_pin_undoes_it(home, versions, monkeypatch):
    first, second = versions
    rollback(home, "forecast")
    assert pinned(home) == {"forecast": first}
    monkeypatch.setattr(scores, "last_scored_on", lambda _: shipped(Forecast).trained_on)
    rollback(home, "forecast")
    assert pinned(home) == {"forecast": SHIPPED}
    with pytest.raises(Refusal, match="no version before"):
        rollback(home, "forecast")
    pin(home, "forecast", second[:4])
    pin(home, "forecast", first.upper())
    rollback(home, "forecast")
    assert pinned(home) == {"forecast": second}


def test_between_runs_a_pin_is_followed_but_never_at_a_date_before_it(home, versions, capsys):
    first, second = versions
    rollback(home, "forecast")
    assert champions(home, JANUARY)["forecast"].id == first
    pin(home, "forecast", second)
    assert champions(home, DECEMBER - timedelta(1))["forecast"].id == first

    with database.rewrite(home.warehouse) as db:  # as one that is set before the first list
        pins.add(
            db,
            pins.Pin(datetime(2022, 1, 1), None, "forecast", pins.PIN, SHIPPED, shipped(Forecast).trained_on),
        )
    assert champions(home, shipped(Forecast).trained_on)["forecast"].id == SHIPPED
    assert champions(home, JANUARY)["forecast"].id == second
    run(home, JANUARY)
    assert outcome(home, JANUARY) == ("scored", second)
    assert "this run does not follow it" in capsys.readouterr().err


def test_a_version_that_cannot_hold_yet_is_refused_and_the_pin_in_force_stays(home, versions):
    first, _ = versions
    rollback(home, "forecast")
    for hold in (rollback, partial(pin, typed="shipped")):
        with pytest.raises(Refusal, match=r"cannot be held at .* yet.* Nothing was changed"):
            hold(home, "forecast")
    assert pinned(home) == {"forecast": first}


def test_a_what_if_starts_from_the_lists_verdict_until_a_run_follows_the_pin(home, versions, capsys):
    with database.read(home.warehouse) as db:
        firm = next(
            x for x in verdicts_on(db, DECEMBER) if x.probability and not x.held_since and not x.checks
        )
    save_holdings(home, [Holding(firm.ticker, 1000, DECEMBER, 1000)])
    rollback(home, "forecast"), rollback(home, "halt")
    unmoved = TypedScenario(revenue="0%")
    [held] = shocked(home, read_portfolio(home), unmoved).outcomes
    assert not held.missed
    assert held.after.distress_chance == pytest.approx(firm.probability)
    assert held.after.halt_chance == pytest.approx(firm.chance_of("halt"))
    assert check_ticker(home, firm.ticker, None, unmoved).supposed.before.probability == pytest.approx(
        firm.probability
    )

    (home.models / f"{versions[1]}.json").unlink()
    assert check_ticker(home, firm.ticker, None, unmoved).supposed.before.probability != pytest.approx(
        firm.probability
    )
    assert "may not start from the list's verdict" in " ".join(capsys.readouterr().err.split())


def test_a_damaged_pinned_version_is_told_of_and_serves_again_once_mended(home, versions, capsys):
    first, _ = versions
    rollback(home, "forecast")
    path = home.models / f"{first}.json"
    whole = path.read_bytes()
    path.write_bytes(whole[:100])
    assert champions(home, MARCH)["forecast"].id == SHIPPED
    assert f"the pinned version {first} failed" in capsys.readouterr().err

    run(home, MARCH)
    assert outcome(home, MARCH) == ("scored", SHIPPED)
    assert f"the pinned version {first} failed" in capsys.readouterr().err
    with database.read(home.warehouse) as db:
        reason = dict(failed_models(db, MARCH))["forecast"]
    assert "missing or damaged" in reason and str(home.root) not in reason
    with pytest.raises(Refusal, match="cannot be pinned"):
        pin(home, "forecast", first)

    path.write_bytes(whole)
    run(home, MARCH)
    assert outcome(home, MARCH) == ("pinned", first)


def test_a_pinned_version_whose_inputs_a_release_changed_is_told_of_and_not_retrained(
    home, versions, monkeypatch
):
    first, second = versions
    pin(home, "forecast")
    monkeypatch.setattr(Version, "fits", lambda version, _: version.id not in versions)
    run(home, JANUARY)
    assert outcome(home, JANUARY) == ("scored", SHIPPED)
    assert f"{second} failed: it reads other inputs" in run_of(home, JANUARY)["reason"]
    with pytest.raises(Refusal, match=f"cannot go back to {first}"):
        rollback(home, "forecast")


def test_a_pin_outlives_a_rebuild_and_keeps_the_shipped_version_for_a_later_release(tmp_path):
    home = Home(tmp_path / "home")
    (tmp_path / "report.zip").write_bytes(report("DEMO01", "2025-06-30"))
    maintain.ingest_files(home, [tmp_path / "report.zip"])
    pin(home, "forecast", "shipped")
    maintain.rebuild(home)
    run(home, date(2025, 9, 5))
    assert outcome(home, date(2025, 9, 5)) == ("pinned", SHIPPED)
    assert (home.models / f"{SHIPPED}.json").exists()


def test_an_ambiguous_or_short_prefix_is_refused(home, versions):
    first, _ = versions
    twin = pins.Pin(datetime(2022, 1, 1), DECEMBER, "forecast", pins.UNPIN, f"{first[:5]}xxxxxxxxxxx", JUNE)
    with database.rewrite(home.warehouse) as db:
        pins.add(db, twin)
    with pytest.raises(Refusal, match="could be any of"):
        pin(home, "forecast", first[:5])
    with pytest.raises(Refusal, match="at least 4"):
        pin(home, "forecast", SHIPPED[:3])
    with pytest.raises(Refusal, match="has no version"):
        pin(home, "forecast", run_of(home, JUNE, "halt")["model_version"])
    assert not pinned(home)


def _write_until_told(home, pipe):
    with database.lock(home.warehouse):
        pipe.send(None)
        pipe.recv()


def test_nothing_is_pinned_while_a_run_is_in_progress(home):
    ours, theirs = PROCESSES.Pipe()
    writer = PROCESSES.Process(target=_write_until_told, args=(home, theirs), daemon=True)
    writer.start()
    assert ours.poll(300)
    for command in (pin, unpin, rollback):
        with pytest.raises(Refusal, match="is writing to"):
            command(home, "forecast")
    ours.send(None)
    writer.join()
    assert not pinned(home)


def published(home):
    return [query(home, f"FROM {view} ORDER BY ALL") for view in ("model_runs", "scores", "watchlist")]


@needs_signals
@pytest.mark.parametrize("command", [rollback, pin])
def test_killed_at_the_write_and_in_the_run_that_follows(home, versions, command):
    held, before = versions[command is pin], published(home)
    for moment in ("in the draft", "before the swap"):
        kill(moment, command, home, "forecast")
        assert not pinned(home)
    kill("after the swap", command, home, "forecast")
    assert (pinned(home), published(home)) == ({"forecast": held}, before)

    kill("before the swap", run, home, MARCH)
    assert (pinned(home), published(home)) == ({"forecast": held}, before)
    run(home, MARCH)
    assert outcome(home, MARCH) == ("pinned", held)
    assert outcome(home, MARCH, "halt")[0] in ("promoted", "rejected")
    assert all(load_version(home, path.stem) for path in home.models.glob("*.json"))
