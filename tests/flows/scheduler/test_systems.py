"""The entries, with a mock in place of each system's command. No scheduler of this machine is called."""

import os
import plistlib
import shutil
import subprocess
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from flows.cli.schedule import app
from flows.home import Home
from flows.home.holdings import Holding, save_holdings
from flows.scheduler import checks, systems
from tests.support.receivers import SECRET

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="launchd's entry needs a user id")
SYSTEMS = [systems.systemd, systems.launchd, systems.task_scheduler]


class Laptop:
    def __init__(self, root):
        self.root, self.home = root, Home(root / 'my "$HOME" & 100%h <saham>')
        self.system, self.is_added, self.refusal, self.calls = systems.systemd, False, "", []

    def run(self, command, **_):
        self.calls.append(command)
        if {"is-active", "print", "/Query"} & {*command}:
            return SimpleNamespace(returncode=int(not self.is_added), stdout="", stderr="")
        if not self.refusal and "daemon-reload" not in command:
            self.is_added = bool({"enable", "bootstrap", "/Create"} & {*command})
        return SimpleNamespace(returncode=int(bool(self.refusal)), stdout="", stderr=self.refusal)

    def schedule(self, *words):
        result = CliRunner().invoke(app, [*words, "--home", str(self.home.root)])
        return str(result.exception or result.stdout)

    def files(self, pattern="*"):
        return [path for path in self.root.rglob(pattern) if path.is_file()]


@pytest.fixture
def laptop(tmp_path, monkeypatch):
    laptop = Laptop(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
    monkeypatch.setenv("IDXWATCH_PORTFOLIO_URLS", f"json://127.0.0.1/{SECRET}")
    monkeypatch.setattr(systems, "subprocess", SimpleNamespace(**vars(subprocess) | {"run": laptop.run}))
    monkeypatch.setattr(checks, "this_system", lambda: laptop.system)
    save_holdings(laptop.home, [Holding("BBCA")])
    laptop.home.settings.write_text('[schedule]\nat = "19:05"', encoding="utf-8")
    return laptop


@pytest.mark.parametrize("system", SYSTEMS)
def test_on_and_off_leave_nothing_behind_and_only_a_private_file_holds_the_address(laptop, system):
    laptop.system, before = system, laptop.files()
    for _ in range(2):
        assert "A check is due" in laptop.schedule("on")
    assert "is on" in laptop.schedule("status")
    [private] = [path for path in laptop.files() if SECRET.encode() in path.read_bytes().replace(b"\0", b"")]
    assert (private, private.stat().st_mode & 0o777) == (laptop.home.saved_environment, 0o600)
    assert SECRET not in str(laptop.calls)
    for _ in range(2):
        assert "is off" in laptop.schedule("off")
    assert (laptop.is_added, laptop.files()) == (False, before)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_scheduler_s_refusal_is_passed_on_and_leaves_nothing(laptop, system):
    laptop.system, laptop.refusal, before = system, "Access is denied.", laptop.files()
    assert "said: Access is denied. Keep `idxwatch serve` running" in laptop.schedule("on")
    assert laptop.files() == before


def test_an_entry_that_cannot_be_removed_is_not_called_off(laptop):
    laptop.schedule("on")
    laptop.refusal = "Access is denied."
    assert "did not remove the entry" in laptop.schedule("off")


def test_what_would_keep_the_news_away_is_said_and_a_saved_address_stays(laptop, monkeypatch):
    assert "Pulling is off" in laptop.schedule("on")
    monkeypatch.delenv("IDXWATCH_PORTFOLIO_URLS")
    assert "is not set" not in laptop.schedule("on")
    laptop.schedule("off")
    assert "IDXWATCH_PORTFOLIO_URLS belum diisi" in laptop.schedule("on", "--language", "id")


def test_the_systemd_units(laptop):
    laptop.schedule("on")
    [service], [timer] = laptop.files("*.service"), laptop.files("*.timer")
    assert timer.parent == laptop.root / ".config" / "systemd" / "user"
    assert '/my \\"$$HOME\\" & 100%%h <saham>"\n' in service.read_text(encoding="utf-8")
    assert "OnCalendar=*:05\nPersistent=true" in timer.read_text(encoding="utf-8")
    if shutil.which("systemd-analyze"):  # which only reads the files
        verdict = subprocess.run(
            ["systemd-analyze", "verify", service, timer], capture_output=True, text=True
        )
        assert (verdict.returncode, service.stem in verdict.stderr) == (0, False)


def test_the_launchd_agent(laptop):
    laptop.system = systems.launchd
    laptop.schedule("on")
    [path] = laptop.files("Library/LaunchAgents/*.plist")
    agent = plistlib.loads(path.read_bytes())
    assert agent["ProgramArguments"][-4:] == ["schedule", "due", "--home", str(laptop.home.root)]
    assert (agent["Label"], agent["RunAtLoad"], agent["StartCalendarInterval"]) == (
        path.stem,
        True,
        {"Minute": 5},
    )
    assert laptop.calls[-1] == ["launchctl", "bootstrap", f"gui/{os.getuid()}", str(path)]


def test_the_windows_task_runs_on_battery_with_no_window(laptop, monkeypatch):
    laptop.system = systems.task_scheduler
    (laptop.root / "pythonw.exe").touch()
    monkeypatch.setattr(sys, "executable", str(laptop.root / "python.exe"))
    laptop.schedule("on")
    task = {each.tag.split("}")[1]: each.text for each in ElementTree.parse(laptop.calls[-1][-1]).iter()}
    assert task["Command"].endswith('pythonw.exe"')
    assert task["Arguments"].endswith('/my \\"$HOME\\" & 100%h <saham>"')
    assert (task["StartWhenAvailable"], task["DisallowStartIfOnBatteries"]) == ("true", "false")
    assert (task["Interval"], task["StartBoundary"]) == ("PT1H", "2025-01-01T00:05:00+07:00")
