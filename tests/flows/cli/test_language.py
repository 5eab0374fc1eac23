"""The language belongs to a home or a command, and never to the process."""

import inspect
import logging
import re
import sys
from datetime import date

import pytest

from flows import job
from flows.cli import main
from flows.errors import Refusal
from flows.home import Home
from flows.settings import load_settings
from flows.steps.alert import outbox, tell_operator
from flows.steps.alert.sending import CAUSES
from tests.support import receivers
from warehouse import database
from wording import Message, message_of
from wording.catalogue import phrases

ODD_NAME = "laporan 31.12 to 1,000.5.csv"


def home_in(language, folder):
    home = Home(folder / language)
    home.root.mkdir()
    home.settings.write_text(f'language = "{language}"\n', encoding="utf-8")
    return home


@pytest.fixture
def english(tmp_path):
    return home_in("en", tmp_path)


@pytest.fixture
def indonesian(tmp_path):
    return home_in("id", tmp_path)


@pytest.fixture
def idxwatch(monkeypatch, capsys):
    """Runs `main` in this process, and gives its exit code and all that it printed."""
    monkeypatch.setattr(logging.getLogger("idxwatch"), "handlers", [])
    monkeypatch.setenv("IDXWATCH_HOME", "")

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["idxwatch", *map(str, words)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, "".join(capsys.readouterr())

    return run


def test_two_homes_keep_their_languages_in_one_process(idxwatch, english, indonesian):
    said = [idxwatch("follow", "BBCA", "--home", home.root)[1] for home in (indonesian, english, indonesian)]
    assert [text.split()[0] for text in said] == ["Mengikuti", "Following", "Mengikuti"]


def test_a_refusal_in_indonesian_leaves_a_file_s_name_as_it_is(idxwatch, english, indonesian, tmp_path):
    refusal = (1, f"idxwatch: Berkas {ODD_NAME} tidak ditemukan.\n")
    assert idxwatch("follow", ODD_NAME, "--home", indonesian.root) == refusal
    assert idxwatch("follow", ODD_NAME, "--home", english.root, "--language", "ID") == refusal
    assert idxwatch("--home", indonesian.root, "follow", ODD_NAME) == refusal
    in_english = idxwatch("follow", ODD_NAME, "--home", indonesian.root, "--language", "en")
    assert in_english == (1, f"idxwatch: There is no file {ODD_NAME}.\n")

    (tmp_path / ODD_NAME).touch()
    _, said = idxwatch("follow", tmp_path / ODD_NAME, "--home", indonesian.root)
    assert f"{tmp_path / ODD_NAME} tidak dapat dibaca sebagai portofolio" in said


@pytest.mark.parametrize(
    ("words", "code", "text"),
    [
        (["needs", "--as-of", "31.12"], 2, "'31.12' bukan tanggal"),
        (["needs", "--as-of", "2999-01-01"], 1, "Tanggal 2999-01-01 belum tiba."),
        (["unfollow"], 2, "berikan kode saham atau --all"),
        (["alerts", "test", "nobody"], 1, "tidak punya penerima itu. Yang ada: operator."),
    ],
)
def test_a_mistake_in_the_arguments_is_told_in_the_home_s_language(idxwatch, indonesian, words, code, text):
    exit_code, said = idxwatch(*words, "--home", indonesian.root)
    assert (exit_code, text in said) == (code, True), said


def test_a_log_record_is_shown_in_the_command_s_language(idxwatch, indonesian, capsys):
    idxwatch("follow", "BBCA", "--home", indonesian.root)
    logging.getLogger("idxwatch").warning(Message("commands.no_home", folder=ODD_NAME))
    assert capsys.readouterr().err == f"Tidak ada folder idxwatch di {ODD_NAME}.\n"


@pytest.mark.parametrize(
    ("setting", "in_english", "in_indonesian"),
    [
        ("[pull]\nfirst_year = 1999", "Input should be greater than or equal to 2000", "Paling sedikit 2000"),
        ("[pull]\ntimeout_seconds = 0", "Input should be greater than 0", "Harus lebih dari 0"),
        ('[pull]\nscope = "all"', "be 'market', 'overview' or 'portfolio'", "'overview', atau 'portfolio'"),
        ("[schedule]\nat = 20", 'should be a time of day such as "20:00"', 'jam seperti "20:00"'),
        ("[shedule]", "Did you mean schedule?", "Apakah maksud Anda schedule?"),
    ],
)
def test_a_mistake_in_the_settings(indonesian, setting, in_english, in_indonesian):
    indonesian.settings.write_text(f'language = "id"\n{setting}', encoding="utf-8")
    with pytest.raises(Refusal) as refusal:
        load_settings(indonesian)
    assert str(refusal.value).endswith(in_english)
    assert indonesian.voice.text(message_of(refusal.value)).endswith(in_indonesian)


def test_each_operator_hears_of_a_failure_in_their_home_s_language(english, indonesian, monkeypatch):
    with receivers.webhook() as operator:
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", operator.url)
        for home in (indonesian, english):
            with pytest.raises(Refusal):
                job.run_job(home, date(2999, 1, 1))
    assert operator.titles == ["idxwatch perlu perhatian", "idxwatch needs attention"]
    assert [body.splitlines()[0] for body in operator.bodies] == [
        "Pemeriksaan gagal: Tanggal 2999-01-01 belum tiba.",
        "The run failed: The as-of date 2999-01-01 has not come yet.",
    ]


def test_status_gives_a_stored_failure_in_either_language(idxwatch, english, monkeypatch):
    with database.rewrite(english.warehouse), receivers.webhook() as operator:
        operator.is_down = True
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", operator.url)
        tell_operator(english, load_settings(english), Message("serve.cut_short"))
    _, said = idxwatch("status", "--home", english.root)
    assert "No run has finished yet" in said
    assert "URL 1 (json) of IDXWATCH_OPERATOR_URLS: the service answered HTTP 503" in said
    _, said = idxwatch("status", "--home", english.root, "--language", "id")
    assert "Belum ada pemeriksaan yang selesai" in said
    assert "URL 1 (json) dari IDXWATCH_OPERATOR_URLS: layanannya menjawab HTTP 503" in said


def test_a_receipt_of_an_earlier_release_keeps_its_english(indonesian):
    indonesian.outbox.mkdir()
    outbox.receipt_path(indonesian, "old").write_text('{"format": 1, "error": "it was down"}')
    assert outbox.read_receipt(indonesian, "old").error == "it was down"


def test_every_step_of_a_run_and_every_cause_of_a_failed_send_has_a_phrase():
    steps = re.findall(r'step\("([^"]+)"', inspect.getsource(job))
    assert {"pull", "deliver alerts"} <= set(steps)
    keys = [*(f"job.steps.{name}" for name in steps), *(f"delivery.causes.{cause}" for cause in CAUSES)]
    assert [key for key in keys if key not in phrases()] == []
