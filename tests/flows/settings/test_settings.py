import re
import tomllib
from datetime import time
from pathlib import Path

import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.errors import Refusal
from flows.home import Home
from flows.settings import Settings, load_settings
from flows.settings.template import commented_settings


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        Home(tmp_path).settings.write_bytes(text.encode(encoding))
        return load_settings(Home(tmp_path))

    return load


def test_without_a_file_nothing_is_pulled(tmp_path):
    assert load_settings(Home(tmp_path)).pull.enabled is False


def test_init_states_the_terms_and_changes_no_setting(tmp_path):
    home = Home(tmp_path / "new")
    result = CliRunner().invoke(app, ["init", "--home", str(home.root)])
    assert result.stdout == f"{home.settings}\n"
    assert "terms of use" in result.stderr
    assert "terms of use" in home.settings.read_text(encoding="utf-8")
    assert home.inbox.is_dir()
    assert load_settings(home) == Settings()


def test_init_never_overwrites(tmp_path):
    Home(tmp_path).settings.write_bytes(b"# mine")
    assert CliRunner().invoke(app, ["init", "--home", str(tmp_path)]).exit_code == 0
    assert Home(tmp_path).settings.read_bytes() == b"# mine"


def test_every_commented_setting_is_valid_and_documented(load):
    uncommented = re.sub(r"(?m)^# ", "", commented_settings())
    assert load(uncommented).schedule == Settings().schedule
    page = (Path(__file__).parents[3] / "docs" / "settings.md").read_text(encoding="utf-8")
    sections = tomllib.loads(uncommented)
    sections.pop("alerts", None)  # they have a page of their own
    names = [name for key, each in sections.items() for name in (each if isinstance(each, dict) else [key])]
    assert [name for name in names if f"`{name}`" not in page] == []


@pytest.mark.parametrize(
    ("text", "language"),
    [('language = "ID"', "id"), ('language = "id"\n[pul]', "id"), ('language = "fr"', "en"), ("[[", "en")],
)
def test_the_language_is_found_even_in_faulty_settings(tmp_path, text, language):
    Home(tmp_path).settings.write_text(text, encoding="utf-8")
    assert Home(tmp_path).voice.language == language


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(load, encoding):
    assert load("# José\r\n[pull]\r\nfirst_year = 2022\r\n", encoding).pull.first_year == 2022


@pytest.mark.parametrize("written", ['"6:30"', '"06:30"', '"06.30"', '"06:30:00"', "06:30:00"])
def test_times_of_day(load, written):
    assert load(f"[schedule]\nat = {written}").schedule.at == time(6, 30)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[pull]\nenable = true", "pull.enable: there is no such setting. Did you mean pull.enabled?"),
        ('[alerts.subscribers]\nname = "desk"', "double brackets: [[alerts.subscribers]]"),
        ('[[alerts.subscribers]]\nurl = "x"', "Did you mean alerts.subscribers.urls_env?"),
        ("[shedule]", "Did you mean schedule?"),
        ("[site]\nworkers = 2", "Did you mean extraction.workers?"),
        ("enabled = true", "Did you mean pull.enabled?"),
        ("[pull]\nenabled = True", "line 2"),
        ("[pull]\nfirst_year = 2024\nlast_year = 2021", "last_year is before first_year"),
        ('[pull]\nbase_url = "www.idx.id"', "pull.base_url: should be an address"),
        ('[pull]\ncontact = "me\\r\\nCookie: x"', "pull.contact"),
        ('[site]\nurl = "javascript:alert(1)"', "site.url"),
        ("[schedule]\nat = 20", "schedule.at: should be a time of day"),
        ('[schedule]\nextra_runs = "0 0 31 2 *"', "schedule.extra_runs"),
        ('[inbox]\nwatch = ["D:\\tmp"]', "inbox.watch[1]: should be a folder's path"),
        ("[extraction]\nworkers = 0", "extraction.workers"),
    ],
)
def test_a_mistake_is_named_with_its_file(load, text, message):
    with pytest.raises(Refusal, match=rf"(?s)idxwatch\.toml.*{re.escape(message)}"):
        load(text)


def test_a_secret_in_the_wrong_place_is_not_repeated(load):
    with pytest.raises(Refusal) as refusal:
        load('[pull]\nbase_url = "https://me:hunter2@127.0.0.1"\npassword = "hunter2"')
    assert "hunter2" not in str(refusal.value)
