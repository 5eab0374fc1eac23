"""A run that is killed, or fills the disk, harms nothing, and the next one finishes the job."""

import os
import re
import shutil
import signal
import time
from datetime import date
from typing import NamedTuple

import pytest

from flows.home import Home
from tests.support.builders import rows
from tests.support.interruptions import run_in_child
from tests.support.receivers import webhook
from tests.support.scenario import SUBSCRIBERS, TICKERS, report
from warehouse import database

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits"),
]

FIRST, SECOND = date(2025, 6, 5), date(2025, 9, 5)
RENAMES_AFTER_THE_RECEIPT = 5


class Baseline(NamedTuple):
    home: Home  # after the first quarter, with the second's reports in its inbox
    before: list
    after: list
    renames: int
    seconds: float


def state(home):
    with database.read(home.warehouse) as db:
        return [rows(db, f"FROM {view} ORDER BY ALL") for view in ("statements", "scores", "watchlist")]


def assert_pages_are_whole(home):
    for page in home.site.rglob("*.html"):
        if not any(part.startswith(".") for part in page.relative_to(home.site).parts):
            text = page.read_text(encoding="utf-8")
            assert text.rstrip().endswith("</html>")
            if page.parent == home.site:
                for link in re.findall(r'(?:href|src)="([^"#?:]+)["#?]', text):
                    assert (home.site / link).exists(), f"{page} links to {link}"
    assert (home.site / "index.html").exists()


def copy(home, folder):
    return Home(shutil.copytree(home.root, folder / "home"))


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("baseline"))
    home.inbox.mkdir()
    home.settings.write_text(SUBSCRIBERS, encoding="utf-8")
    with webhook() as hook:
        for ticker in TICKERS:
            (home.inbox / f"{ticker}-1").write_bytes(report(ticker, "2025-03-31"))
        assert run_in_child(home, FIRST, {"DESK_URLS": hook.url})[0] == 0
        for ticker in TICKERS:
            equity = -5_001 if ticker == "DEMO02" else 60_001
            (home.inbox / f"{ticker}-2").write_bytes(report(ticker, "2025-06-30", equity))
        hook.received.clear()  # the first run told of the missing prices
        undisturbed, started = copy(home, tmp_path_factory.mktemp("undisturbed")), time.monotonic()
        exit_code, renames, _ = run_in_child(undisturbed, SECOND, {"DESK_URLS": hook.url})
        assert (exit_code, len(hook.received)) == (0, 1)
    return Baseline(home, state(home), state(undisturbed), renames, time.monotonic() - started)


def interrupt_and_finish(baseline, folder, **interruption):
    """The interrupted run's exit code, and how often the alert came."""
    home = copy(baseline.home, folder)
    with webhook() as hook:
        exit_code, *_ = run_in_child(home, SECOND, {"DESK_URLS": hook.url}, **interruption)
        assert state(home) in (baseline.before, baseline.after)
        assert_pages_are_whole(home)
        assert run_in_child(home, SECOND, {"DESK_URLS": hook.url})[0] == 0
    assert state(home) == baseline.after
    assert_pages_are_whole(home)
    assert str(SECOND) in (home.site / "watchlist.csv").read_text(encoding="utf-8")
    assert all("DEMO02" in body for body in hook.bodies)
    return exit_code, len(hook.received)


@pytest.mark.parametrize("moment", range(14))
def test_killed_just_before_a_change_takes_effect(baseline, tmp_path, moment):
    at_rename = baseline.renames - moment * (baseline.renames - 1) // 13
    exit_code, deliveries = interrupt_and_finish(baseline, tmp_path, at_rename=at_rename)
    assert exit_code == -signal.SIGKILL
    assert deliveries == (2 if at_rename == baseline.renames - RENAMES_AFTER_THE_RECEIPT else 1)


def test_killed_between_a_send_and_its_receipt_it_sends_again(baseline, tmp_path):
    """The outbox's first write notes the attempt, and its second the success."""
    assert interrupt_and_finish(baseline, tmp_path, at_rename=2, within="outbox") == (-signal.SIGKILL, 2)


@pytest.mark.parametrize("share", [0.05, 0.1, 0.2, 0.3, 0.4, 0.5])
def test_killed_in_the_middle_of_its_work(baseline, tmp_path, share):
    assert interrupt_and_finish(baseline, tmp_path, after_seconds=share * baseline.seconds)[1] == 1


@pytest.mark.parametrize("share", [0.0001, 0.5, 1])
def test_a_full_disk(baseline, tmp_path, share):
    most_bytes = int(share * baseline.home.warehouse.stat().st_size)
    assert interrupt_and_finish(baseline, tmp_path, most_bytes=most_bytes) == (1, 1)
