import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.demo.folder import claim
from flows.errors import Refusal
from flows.home import Home
from flows.home.files import write_whole

SUBSCRIBER = '[[alerts.subscribers]]\nname = "desk"\nurls_env = "DESK_URLS"\n'


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_new_folder_is_marked_and_can_be_claimed_again(tmp_path):
    home = Home(tmp_path / "new" / "demo")
    claim(home)
    write_whole(home.warehouse, b"the demo's own")
    claim(home)
    assert home.is_demo


def test_a_home_that_is_only_initialised_may_be_used(tmp_path):
    assert CliRunner().invoke(app, ["init", "--home", str(tmp_path)]).exit_code == 0
    claim(Home(tmp_path))
    assert Home(tmp_path).is_demo


@pytest.mark.parametrize(
    "path",
    [
        "warehouse.duckdb",
        "archive/ab/cd",
        "inbox/AALI.zip",
        "site/index.html",
        "models/mine.py",
        "holdings.json",
    ],
)
def test_a_folder_with_other_data_is_refused_untouched(tmp_path, path):
    write_whole(tmp_path / path, b"real")
    before = contents(tmp_path)
    with pytest.raises(Refusal, match="must not be mixed"):
        claim(Home(tmp_path))
    assert contents(tmp_path) == before


def test_files_saved_into_the_demos_own_inbox_are_not_taken_in(tmp_path):
    claim(Home(tmp_path))
    write_whole(Home(tmp_path).inbox / "AALI.zip", b"real")
    with pytest.raises(Refusal, match="inbox"):
        claim(Home(tmp_path))


@pytest.mark.parametrize("text", ["[pull]\nenabled = true\n", SUBSCRIBER])
def test_settings_that_pull_or_alert_are_refused(tmp_path, text):
    Home(tmp_path).settings.write_text(text, encoding="utf-8")
    with pytest.raises(Refusal, match="pulling or alerts"):
        claim(Home(tmp_path))
    assert not Home(tmp_path).is_demo


def test_a_file_is_no_home(tmp_path):
    write_whole(tmp_path / "notes", b"mine")
    with pytest.raises(Refusal, match="not a folder"):
        claim(Home(tmp_path / "notes"))


@pytest.mark.parametrize("way", ["option", "option first", "environment", "default"])
def test_the_command_refuses_a_real_home_however_it_is_named(tmp_path, monkeypatch, way):
    real = tmp_path / ("idxwatch-demo" if way == "default" else "real")
    write_whole(Home(real).warehouse, b"real")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IDXWATCH_HOME", str(real) if way == "environment" else "")
    words = {"option": ["demo", "--home", str(real)], "option first": ["--home", str(real), "demo"]}
    before = contents(tmp_path)
    refusal = CliRunner().invoke(app, words.get(way, ["demo"])).exception
    assert isinstance(refusal, Refusal)
    assert str(Home(real).warehouse) in str(refusal)
    assert contents(tmp_path) == before
