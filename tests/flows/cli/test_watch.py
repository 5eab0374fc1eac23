"""The Downloads folder, from the question of `start` to next month's statement."""

import json
from contextlib import nullcontext
from datetime import UTC, date, datetime

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import followed, load_holdings
from flows.reading.workers import read_path
from flows.scheduler.checks import check_if_due
from flows.settings import load_settings
from flows.settings.editing import set_setting
from tests.extractors.tables.saved import as_book
from tests.support.downloads import HISTORY, SUMMARY, monthly_table
from tests.support.statements import ACCOUNT, statement
from wording import Message

AS_OF = ("--as-of", "2026-05-29")


def read_here(files, hints):
    return (read_path(file, hints) for file in files)


@pytest.fixture
def downloads(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("XDG_CONFIG_HOME", "XDG_DOWNLOAD_DIR", "PREFECT_API_URL"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "Downloads").mkdir()
    return tmp_path / "Downloads"


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "idxwatch")


@pytest.mark.parametrize(("answer", "watch"), [("ya", ("~/Downloads",)), ("", ())])
def test_a_person_is_offered_the_folder(home, downloads, idxwatch_in, monkeypatch, answer, watch):
    monkeypatch.setattr("flows.cli.start._is_at_terminal", lambda: True)
    result = idxwatch_in(home, "start", "--language", "en", answers=f"{answer}\nZZAA\nn\n")
    assert (load_settings(home).inbox.watch, followed(home)) == (watch, ("ZZAA",))
    assert f"Save them in {downloads if watch else home.inbox}\n" in result.stdout


def test_the_folder_that_the_desktop_names_is_the_one_offered(home, downloads, idxwatch_in, tmp_path):
    for name in (".config", "Unduhan"):
        (tmp_path / name).mkdir()
    (tmp_path / ".config/user-dirs.dirs").write_text('XDG_DOWNLOAD_DIR="$HOME/Unduhan"\n', encoding="utf-8")
    assert f'--watch "{tmp_path / "Unduhan"}"' in idxwatch_in(home, "start", "--no-pull").stderr


@pytest.mark.parametrize(("options", "answers"), [([], "ZZAA\nn\ny\n"), (["--no-pull"], "y\n")])
def test_a_script_is_not_asked_and_does_not_start_to_watch(home, downloads, idxwatch_in, options, answers):
    (downloads / "Ringkasan Saham-20260529.csv").write_text(SUMMARY, encoding="utf-8")
    idxwatch_in(home, "start", *options, answers=answers)
    assert (load_settings(home).inbox.watch, home.archive.exists()) == ((), False)


def test_a_folder_is_watched_until_no_watch_and_a_missing_one_is_said(home, downloads, idxwatch_in, tmp_path):
    gone = tmp_path / "Unduhan é"
    assert f"watched folder {gone}:" in idxwatch_in(home, "start", "--no-pull", "--watch", gone).stderr
    idxwatch_in(home, "start", "--no-pull")
    assert load_settings(home).inbox.folders(home) == [gone]
    idxwatch_in(home, "start", "--no-pull", "--no-watch")
    assert load_settings(home).inbox.watch == ()


def test_a_locked_pdf_is_hinted_at_and_not_named(home, downloads, idxwatch_in):
    (downloads / "rahasia.pdf").write_bytes(statement("ipot", [("ZZAA", 1500, 258)], password="secret"))
    result = idxwatch_in(home, "start", "--no-pull", "--watch", downloads)
    assert (
        "with a password goes to `idxwatch follow FILE`" in result.stderr and "rahasia" not in result.output
    )


@pytest.mark.slow
def test_three_saved_files_give_the_portfolio_and_later_ones_keep_it_true(
    home, downloads, idxwatch_in, monkeypatch
):
    # These are slow, and not read here.
    monkeypatch.setattr("flows.job._write_site", lambda home, *_: home.site)
    monkeypatch.setattr("flows.steps.monitor.monitoring", lambda *_: nullcontext(lambda: None))
    monkeypatch.setattr("flows.job.chosen_reader", lambda _: read_here)
    april, may = date(2026, 4, 30), date(2026, 5, 29)
    saved = {
        "Financial Data and Ratio - Apr 2026 (1).xlsx": monthly_table(),
        "Ringkasan Saham-20260529.xlsx": as_book(SUMMARY),
        "rahasia-1.pdf": statement("stockbit", [("ZZAA", 1500, 2400), ("ZZBB", 3000, 650)], april),
        "Notasi Khusus.csv": b"Kode,Notasi\nZZAA,E\n",
        "Ringkasan Saham rahasia.csv": b"ticker,date,close\nZZAA,2026-05-29,9999\n",
    }
    for name, data in saved.items():
        (downloads / name).write_bytes(data)
    set_setting(home, "inbox.watch", ["~/Downloads", "unplugged"])
    first = idxwatch_in(home, "start", *AS_OF, answers="n\n")
    assert "Your portfolio as of 29 May 2026" in first.stdout and "What do you hold" not in first.stderr
    assert "Notasi Khusus.csv" in first.stderr and first.stderr.count("unplugged") == 1
    held = json.loads(idxwatch_in(home, "portfolio", "--json").stdout)
    assert [(each["ticker"], each["value"]) for each in held] == [("ZZBB", 1_920_000), ("ZZAA", 3_750_000)]
    assert held[0]["tier"] == "distress"
    assert {path.name: path.read_bytes() for path in downloads.iterdir()} == saved

    again = idxwatch_in(home, "run", *AS_OF).stderr
    assert "Nothing is new" in again and "Notasi Khusus" not in again

    idxwatch_in(home, "withdraw", "Notasi Khusus.csv")
    (downloads / "Notasi Khusus-20260529.csv").write_bytes(saved["Notasi Khusus.csv"])
    (downloads / "ZZAA.JK.csv").write_text(HISTORY, encoding="utf-8")
    (downloads / "rahasia-2.pdf").write_bytes(statement("stockbit", [("ZZAA", 2000, 2500)], may))
    (downloads / "rahasia-3.pdf").write_bytes(statement("ipot", [("ZZBB", 900, 640)], may, "0555111"))
    offered = []

    def stop_at_ingest(db, home, arrivals, reader):
        offered.extend(source.name for source in arrivals.new.values())
        raise Refusal(Message("follow.nothing"))

    monkeypatch.setattr("flows.job._ingest", stop_at_ingest)
    check_if_due(home, datetime.now(UTC))
    assert offered == ["ZZAA.JK.csv"]
    assert [(each.ticker, each.shares) for each in load_holdings(home)] == [("ZZAA", 2000)]
    assert len(list(home.archive.glob("*/*.json"))) == 3
    kept = [path.read_bytes() for path in home.root.rglob("*") if path.is_file()]
    for secret in (b"rahasia", ACCOUNT.encode()):
        assert not any(secret in data for data in [*kept, first.output.encode()])
