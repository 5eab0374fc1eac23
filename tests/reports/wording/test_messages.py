"""Refusals and findings have their Indonesian."""

import sys

import pytest

from flows.cli import main
from reports.wording import Words
from reports.wording.messages import catalogue, in_indonesian
from tests.support.messages import PROJECT, SOURCES, messages, strings

OF_THE_SYSTEM = {"No such file or directory", "Permission denied", "No space left on device"}
PUT_TOGETHER = {"multiplied by {}", "divided by {}", ", and {}", "Withdrew {}"}


@pytest.mark.parametrize("subject", SOURCES)
def test_no_message_lacks_its_indonesian(subject):
    found = messages(subject)
    assert len(found) > 50
    assert {text: file for text, file in found.items() if text not in catalogue()} == {}


def test_no_translation_outlives_its_message():
    in_use = {text for subject in SOURCES for text, _ in strings(subject)} | OF_THE_SYSTEM | PUT_TOGETHER
    source = "".join(path.read_text(encoding="utf-8") for path in (PROJECT / "extractors").rglob("*.py"))
    assert [text for text in catalogue() if text not in in_use and f'"{text}"' not in source] == []


def test_each_message_comes_out_as_its_translation():
    for english, indonesian in catalogue().items():
        figures = [f"#{place}" for place in range(english.count("{}"))]
        assert in_indonesian(english.format(*figures)) == indonesian.format(*figures)


def test_a_message_built_of_several_is_translated_whole_and_its_numbers_too():
    english = (
        "q1.5.csv: no verdict, since the figures fail their checks: total assets are missing; "
        "net_income of 1,200,000.5 exceeds total assets of 1,000; '1.125' is not a number"
    )
    assert Words("en").message(english) == english
    assert Words("id").message(english) == (
        "q1.5.csv: tanpa penilaian, karena angkanya tidak lolos pemeriksaan: jumlah aset tidak ada; "
        "net_income sebesar 1.200.000,5 melebihi jumlah aset sebesar 1.000; '1.125' bukan angka"
    )


def test_what_is_not_known_stays_as_it_is():
    foreign = "File is not a zip file, in DuckDB 2.1 to begin with"
    assert in_indonesian(foreign) == foreign
    assert in_indonesian("the zip is cut short or damaged (File is not a zip file)") == (
        "zip ini terpotong atau rusak (File is not a zip file)"
    )


def test_commands_refuse_and_report_in_the_homes_language(investors_home, idxwatch_in, monkeypatch, capsys):
    investors_home.settings.write_text('language = "ID"')
    status = idxwatch_in(investors_home, "status").stdout
    assert "Dikarantina: " in status and "Peringatan yang belum terkirim: 0" in status
    assert "Daftar pantauan per 2024" in idxwatch_in(investors_home, "watchlist").stdout
    assert "BERMASALAH" in idxwatch_in(investors_home, "check", "JATU").stdout
    assert "Quarantined: " in idxwatch_in(investors_home, "status", "--language", "en").stdout

    monkeypatch.setattr(sys, "argv", ["idxwatch", "check", "AMAM", "--home", str(investors_home.root)])
    with pytest.raises(SystemExit):
        main()
    assert (
        "AMAM bukan berkas dan bukan kode saham yang dikenal. Apakah maksud Anda AMAN"
        in capsys.readouterr().err
    )
