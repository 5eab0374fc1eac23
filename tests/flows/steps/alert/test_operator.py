from datetime import date, datetime, timedelta

from extractors.market import Contents
from flows.home import Home
from flows.settings import Settings
from flows.steps.alert import outbox, tell_operator
from warehouse import database
from warehouse.load import StoredFile, load


def fail(market, message="The run failed: no space left for .draft.123"):
    tell_operator(market.home, market.settings, message)


def test_a_failure_is_told_once_until_a_run_succeeds(market, operator):
    fail(market)
    fail(market, "The run failed: no space left for .draft.456")
    assert len(operator.received) == 1
    assert "no space left" in operator.bodies[0]
    fail(market, "The run failed: something else")
    market.deliver()
    assert len(operator.received) == 2
    fail(market)
    assert len(operator.received) == 3


def test_a_lasting_failure_is_told_again_after_a_week(market, operator, monkeypatch):
    fail(market)
    later = outbox.utc_now() + timedelta(days=8)
    monkeypatch.setattr(outbox, "utc_now", lambda: later)
    fail(market)
    assert len(operator.received) == 2


def test_a_failure_is_told_with_no_usable_disk(operator, tmp_path):
    (tmp_path / "file").touch()
    tell_operator(Home(tmp_path / "file" / "home"), Settings(), "The run failed: \udcff\x1b[2J")
    assert operator.bodies[0].startswith("The run failed:   [2J")


def test_a_failure_that_could_not_be_told_is_told_later(market, operator):
    operator.is_down = True
    fail(market)
    assert "HTTP 503" in market.undelivered()[0]
    operator.is_down = False
    market.deliver()
    assert len(operator.received) == 1
    assert market.undelivered() == []


def test_stale_data_is_told_once_a_spell_and_subscribers_are_warned(market, hook, operator):
    for day, reason in enumerate(["a challenge", "HTTP 503", None, "a challenge"], 1):
        market.run(f"2024-04-0{day}", stale_reason=reason, AAAA="high")
    assert operator.titles == ["idxwatch, 2024-04-01: stale data", "idxwatch, 2024-04-04: stale data"]
    assert "The data is stale: a challenge" in operator.bodies[0]
    assert "recent events may be missing" in hook.bodies[0]


def test_each_drift_is_told_once_a_quarter(market, operator):
    market.run("2024-04-01", drifted=["nita"], AAAA="clear")
    market.run("2024-04-02", drifted=["nita"], AAAA="clear")
    market.run("2024-04-03", drifted=["nita", "tlta"], AAAA="clear")
    market.run("2024-07-01", drifted=["nita"], AAAA="clear")
    assert [("nita" in body, "tlta" in body) for body in operator.bodies] == [
        (True, False),
        (False, True),
        (True, False),
    ]


def test_a_model_that_crashed_is_told_and_one_that_lacked_data_is_not(market, operator):
    with database.rewrite(market.home.warehouse) as db:
        db.executemany(
            "INSERT INTO store.model_runs (as_of, model, decision, reason) VALUES ('2024-04-01', ?, 'skipped', ?)",
            [("cnn", "scoring failed: MemoryError()"), ("pnn", "too few failed firms to learn from")],
        )
    market.run("2024-04-01", AAAA="clear")
    assert "Model cnn: scoring failed" in operator.bodies[0]
    assert "pnn" not in operator.bodies[0]


def test_a_refused_file_is_told_once(market, operator):
    torn = StoredFile("0" * 64, "inbox/torn.zip", date(2024, 4, 1), datetime.min, "it is cut short")
    with database.rewrite(market.home.warehouse) as db:
        load(db, [(torn, Contents())])
    for day in ("2024-04-01", "2024-04-02", "2024-07-01"):
        market.run(day, AAAA="clear")
    [body] = operator.bodies
    assert "inbox/torn.zip could not be read: it is cut short" in body


def test_a_misspelt_choice_and_an_unreachable_subscriber_are_told_once(market, hook, operator):
    market.subscribe(tickers=["AAAA", "AAAB"], sectors=["Enrgy"])
    hook.is_down = True
    for day in ("2024-04-01", "2024-04-02"):
        market.run(day, AAAA="high")
    choices, undelivered = operator.bodies
    assert "desk follows AAAB, Enrgy, which no listed firm matches." in choices
    assert "Alerts for desk are undelivered" in undelivered
