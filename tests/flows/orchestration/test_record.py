"""What a real Prefect server is told of an investor's runs. test_two_quarters.py has those of a desk."""

import logging
from datetime import date
from threading import Thread

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import save_holdings
from models.holdings import Holding
from tests.support.idx_stand_in import UNAVAILABLE, StandIn, profile_row
from tests.support.receivers import SECRET, webhook
from tests.support.scenario import TICKERS, report
from tests.support.services import prefects_record
from wording import Message

pytestmark = pytest.mark.prefect

DAY = date(2025, 5, 5)
PRIVATE = ("DEMO01", "DEMO02", "987654", "987,654", "Mirae", "Budi", SECRET)
SETTINGS = """
[[alerts.subscribers]]
name = "Budi@example.org"
urls_env = "HOME_URLS"
portfolio = true
amounts = true

[pull]
enabled = true
scope = "portfolio"
first_year = 2025
seconds_between_requests = 0
attempts = 1
"""


@pytest.fixture
def operator(prefect_server, monkeypatch):
    with webhook() as hook:
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", hook.url)
        yield hook


def leaks(record):
    return [word for word in PRIVATE if word in str(record)]


def test_nothing_private_is_kept_of_a_run_that_fails_half_way_or_of_the_next(
    tmp_path, operator, monkeypatch, capfd
):
    from flows.quarterly import run_for_a_command

    home, given = Home(tmp_path / "home"), tmp_path / "Mirae Budi"
    home.root.mkdir()
    given.mkdir()
    (given / "portfolio.csv").write_text("ticker,shares\nDEMO01,987654\n", encoding="utf-8")
    (given / "statement.pdf").write_bytes(b"%PDF-1.4 of Budi, cut short")
    save_holdings(home, [Holding("DEMO01", 987654), Holding("DEMO02", 100)])

    def fail(_db, its_home, _day):
        speaker = Thread(target=its_home.voice.say, args=[Message("follow.gone", tickers=["DEMO01"])])
        speaker.start()
        speaker.join()
        raise KeyError(" ".join(PRIVATE))

    with StandIn() as idx, webhook() as investor:
        monkeypatch.setenv("HOME_URLS", investor.url)
        addresses = "".join(f'{name} = "{idx.url}"\n' for name in ("base_url", "rate_url", "deflator_url"))
        home.settings.write_text(SETTINGS + addresses, encoding="utf-8")
        idx.profiles = [profile_row(ticker) for ticker in TICKERS]
        for ticker in TICKERS:
            files = {"inlineXBRL.zip": report(ticker, "2025-03-31", equity=-5_001)}
            idx.publish(ticker, 2025, "tw1", "2025-04-28T10:00:00", files)
        idx.fail("DEMO02/inline", UNAVAILABLE, times=99)

        with monkeypatch.context() as broken, pytest.raises(KeyError, match="Mirae"):
            broken.setattr("flows.steps.score.step.score", fail)
            run_for_a_command(home, DAY, [given])
        run, _, logs, artifacts = record = prefects_record()
        assert (run["state_type"], leaks(record)) == ("FAILED", [])
        assert ["Mirae" in body for body in operator.bodies] == [True]
        assert ["This run failed" in artifacts[name] for name in ("ingest", "models", "drift", "tiers")] == [
            True
        ] * 4
        assert "| the operator | Failure | Delivered |" in artifacts["alerts"]
        assert any("in fail" in each["message"] and each["level"] == logging.ERROR for each in logs)
        [from_thread] = [each for each in logs if "It is private" in each["message"]]
        [of_task] = [each for each in logs if "Task run failed" in each["message"]]
        assert from_thread["task_run_id"] == of_task["task_run_id"] is not None

        monkeypatch.setattr("flows.steps.journal.sheets.DriftSummary", None)
        run_for_a_command(home, DAY, [given])
    run, _, logs, artifacts = record = prefects_record()
    assert (run["state_type"], leaks(record)) == ("COMPLETED", [])
    assert "Could not download DEMO02" in capfd.readouterr().err and "DEMO01" in investor.bodies[0]
    assert [x["level"] for x in logs if "Could not download […]" in x["message"]][:1] == [logging.WARNING]
    assert "Refused: 2" in artifacts["ingest"]
    assert "| 1 | Not on a list | In distress |" in artifacts["tiers"]
    assert "could not be made" in artifacts["drift"]
    assert "| subscriber 1 | News of firms | Delivered | json |" in artifacts["alerts"]


def test_a_run_that_fails_before_its_job_or_in_it_is_told_once(tmp_path, operator, monkeypatch):
    from prefect.exceptions import ParameterTypeError

    from flows.quarterly import quarterly

    with pytest.raises(ParameterTypeError):
        quarterly(str(tmp_path), "last Friday")
    assert ["as_of" in body for body in operator.bodies] == [True]

    def refuse(*_):
        raise OSError("no room for artifacts")

    monkeypatch.setattr("flows.quarterly.create_markdown_artifact", refuse)
    with pytest.raises(Refusal, match="No listed firm"):
        quarterly(str(tmp_path))
    assert ["No listed firm" in body for body in operator.bodies] == [False, True]
    assert sum("could not be made" in each["message"] for each in prefects_record()[2]) == 5


def test_many_lines_of_one_kind_are_counted(tmp_path, prefect_server, monkeypatch):
    from flows.quarterly import quarterly

    def complain(home, *_):
        for number in range(2600):
            home.voice.say(Message("ingest.refused", file=number, cause="?"))

    monkeypatch.setattr("flows.quarterly.run_job", complain)
    quarterly(str(tmp_path))
    lines = [each["message"] for each in prefects_record()[2] if each["level"] == logging.WARNING]
    assert len([line for line in lines if line.startswith("Refused")]) == 20
    assert any("2,580" in line for line in lines)
