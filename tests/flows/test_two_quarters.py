"""Two quarters unattended: from a stand-in for IDX, through the real flow, to a mail server and a webhook."""

import logging
from datetime import date

import pytest

from flows.home import Home
from tests.support.builders import rows
from tests.support.idx_stand_in import CHALLENGE, CUT_OFF, TOO_MANY, UNAVAILABLE, StandIn, profile_row
from tests.support.receivers import SECRET, smtp_server, webhook
from tests.support.scenario import SUBSCRIBERS, TICKERS, report
from tests.support.services import prefects_record
from warehouse import database

pytestmark = pytest.mark.prefect

INLINE = "inlineXBRL.zip"


def query(home, sql):
    with database.read(home.warehouse) as db:
        return [tuple(row.values()) for row in rows(db, sql)]


def in_distress(home, as_of):
    found = query(
        home, f"SELECT ticker FROM watchlist WHERE as_of = '{as_of}' AND tier = 'distress' ORDER BY 1"
    )
    return [ticker for (ticker,) in found]


def test_two_quarters(tmp_path, prefect_server, monkeypatch, capfd):
    from flows.quarterly import quarterly

    home = Home(tmp_path)
    with StandIn() as idx, smtp_server() as mailbox, webhook() as hook, webhook() as operator:
        monkeypatch.setenv("DESK_URLS", f"{mailbox.url} {hook.url}")
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", operator.url)
        addresses = "".join(f'{name} = "{idx.url}"\n' for name in ("base_url", "rate_url", "deflator_url"))
        home.settings.write_text(
            f"[pull]\nenabled = true\nfirst_year = 2025\nseconds_between_requests = 0\n{addresses}{SUBSCRIBERS}",
            encoding="utf-8",
        )
        idx.profiles = [profile_row(ticker) for ticker in TICKERS]

        def publish(ticker, period, listed_at, equity=60_001):
            period_end = {"tw1": "2025-03-31", "tw2": "2025-06-30"}[period]
            idx.publish(ticker, 2025, period, listed_at, {INLINE: report(ticker, period_end, equity)})

        # The first quarter: one firm has failed already, and the site stumbles in four ways.
        publish("DEMO01", "tw1", "2025-04-28T10:00:00", equity=-5_001)
        publish("DEMO02", "tw1", "2025-04-28T11:00:00")
        publish("DEMO03", "tw1", "2025-04-29T09:00:00")
        workbook = {"FinancialStatement-2025-I-DEMO04.xlsx": report("DEMO04", "2025-03-31", as_workbook=True)}
        idx.publish(
            "DEMO04", 2025, "tw1", "2025-04-30T09:00:00", {"instance.zip": None, INLINE: None, **workbook}
        )
        idx.fail("DEMO01/inline", TOO_MANY)
        idx.fail("DEMO02/inline", UNAVAILABLE)
        idx.fail("DEMO03/inline", CUT_OFF)
        quarterly(str(home.root), date(2025, 5, 5))
        run, _, logs, artifacts = prefects_record()
        assert run["name"].endswith("as of 2025-05-05")
        assert "4 statements" in artifacts["ingest"]
        assert "DEMO04.xlsx | 1 | DEMO04 2025-03-31 |" in artifacts["ingest"]
        assert "| idxwatch forecast | Unchanged |" in artifacts["models"]
        assert "check" in artifacts["drift"] and "did not" not in artifacts["drift"]
        assert "| DEMO01 " in artifacts["tiers"] and "| In distress |" in artifacts["tiers"]
        assert "| subscriber 1 | News of firms | Delivered | mailto, json |" in artifacts["alerts"]
        [read] = [each for each in logs if "4 statements" in each["message"]]
        assert (read["level"], bool(read["task_run_id"])) == (logging.INFO, True)

        quarterly(str(home.root), date(2025, 5, 5))
        artifacts = prefects_record()[-1]
        assert artifacts.pop("alerts") == "This run sent no message."
        assert ["Nothing was new" in each and "|" not in each for each in artifacts.values()] == [True] * 4
        assert query(home, "SELECT ticker, format, published_on FROM statements ORDER BY 1")[2:] == [
            ("DEMO03", "inline", date(2025, 4, 29)),
            ("DEMO04", "workbook", date(2025, 4, 30)),
        ]
        assert in_distress(home, "2025-05-05") == ["DEMO01"]
        assert (len(mailbox.received), len(hook.received)) == (1, 1)

        # The second: an amendment shows a deficit, and a challenge page stops the pull.
        publish("DEMO02", "tw1", "2025-06-12T16:00:00", equity=-9_001)
        for ticker in ("DEMO01", "DEMO03", "DEMO04"):
            publish(ticker, "tw2", "2025-07-30T10:00:00", equity=60_001 if ticker == "DEMO04" else -7_001)
        idx.fail("periode=tw2", CHALLENGE, times=99)
        quarterly(str(home.root), date(2025, 8, 5))
        assert "periode" in idx.asked("/primary/")[-1].query  # it asked IDX nothing more after the challenge
        assert "challenge" in query(home, "SELECT stale_reason FROM runs WHERE as_of = '2025-08-05'")[0][0]
        assert any("stale" in title for title in operator.titles)
        assert (len(mailbox.received), len(hook.received)) == (2, 2)
        assert "new reports are not being checked" in hook.titles[1]

        # The block lifts, but the webhook is down at first.
        idx.mend()
        hook.is_down = True
        quarterly(str(home.root), date(2025, 8, 6))
        assert (len(mailbox.received), len(hook.received)) == (4, 2)
        record = prefects_record()
        assert "| Undelivered | mailto | URL 2 (json)" in record[-1]["alerts"]
        assert SECRET not in str(record) and "desk" not in str(record)
        hook.is_down = False
        for _ in range(2):
            quarterly(str(home.root), date(2025, 8, 6))

    assert in_distress(home, "2025-08-06") == ["DEMO01", "DEMO02", "DEMO03"]
    assert query(home, "SELECT version, published_on FROM filings WHERE ticker = 'DEMO02' ORDER BY 1") == [
        (1, date(2025, 4, 28)),
        (2, date(2025, 6, 12)),
    ]
    assert len(idx.asked("DEMO04.xlsx")) == 1
    for receiver in (mailbox, hook):
        first, _, second, _ = receiver.bodies
        assert "has resumed" in receiver.titles[3]
        assert [ticker for ticker in TICKERS if ticker in first] == ["DEMO01"]
        assert [ticker for ticker in TICKERS if ticker in second] == ["DEMO02", "DEMO03"]
    assert query(home, "SELECT DISTINCT status FROM alerts") == [("delivered",)]
    printed = "".join(capfd.readouterr())
    assert SECRET not in printed
    assert printed.count(read["message"]) == 1
    assert not [
        path for path in home.root.rglob("*") if path.is_file() and SECRET.encode() in path.read_bytes()
    ]
