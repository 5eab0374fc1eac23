"""Looking through a Downloads folder."""

import hashlib
import os

import pytest

from flows.home import Home
from flows.reading.sources import Source
from flows.reading.watched import Watched
from tests.extractors.structured.forms import inline_pages, instance
from tests.support.downloads import HISTORY, SUMMARY
from tests.support.statements import statement

SUMMARY_HASH = hashlib.sha256(SUMMARY.encode()).hexdigest()


@pytest.fixture
def save(tmp_path):
    def save(name, data, at=None):
        path = tmp_path / "Downloads" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        if at:
            os.utime(path, (at, at))
        return path

    return save


@pytest.fixture(autouse=True)
def only_time_limits_the_look(monkeypatch):
    monkeypatch.setattr("flows.reading.watched.FEWEST_OTHERS", 0)


@pytest.fixture
def look(tmp_path):
    return lambda seconds=60: Watched(Home(tmp_path / "home"), [tmp_path / "Downloads"], seconds)


def names(downloads):
    return sorted(source.name for source in downloads.values())


def test_an_unfinished_download_waits_until_it_is_whole(save, look):
    for name in (
        "ZZAA.csv.crdownload",
        "ZZBB.csv.part",
        "ZZCC.csv.download/ZZCC.csv",
        "._ZZDD.csv",
        "ZZBB.csv",
    ):
        save(name, HISTORY)
    save("ZZEE.csv", "")
    assert look().downloads({}) == {}
    save("ZZEE.csv", HISTORY)
    assert names(look().downloads({})) == ["ZZEE.csv"]


def test_only_the_folders_that_safari_unzipped_are_entered(save, look):
    save("instance 2/instance.xbrl", instance())
    save("instance 2/Taxonomy.xsd", "<schema/>")
    save("instance 2/salary.csv", "name,pay\nBudi,9")
    save("Taxes/Ringkasan Saham-20260529.csv", SUMMARY)
    for name, page in inline_pages().items():
        save(f"inlineXBRL-1/{name}", page)
    assert names(look().downloads({})) == ["inlineXBRL-1", "instance 2/instance.xbrl"]


def test_a_file_is_read_once_and_offered_until_the_warehouse_has_it(save, look, monkeypatch):
    save("Ringkasan Saham-20260529.csv", SUMMARY, at=100)
    save("Ringkasan Saham-20260529 (1).csv", SUMMARY, at=200)
    save("salary.csv", "name,pay\nBudi,9")
    first = look().downloads({})
    assert (list(first), names(first)) == ([SUMMARY_HASH], ["Ringkasan Saham-20260529.csv"])
    monkeypatch.setattr(Source, "read", lambda source: pytest.fail(f"{source.name} was read again"))
    assert look().downloads({}) == first
    assert look().downloads({SUMMARY_HASH: None}) == {}


def test_a_refused_file_is_tried_again_only_when_it_is_renamed(save, look):
    path, known = save("summary.csv", SUMMARY), {SUMMARY_HASH: "summary.csv"}
    copy = save("summary (1).csv", SUMMARY)
    assert look().downloads(known) == {}
    copy.unlink()
    path.rename(path.with_name("summary 20260529.csv"))
    assert names(look().downloads(known)) == ["summary 20260529.csv"]
    assert look().downloads(known) == {}


def test_with_no_time_left_the_sites_names_are_still_taken_and_the_next_run_goes_on(save, look):
    save("renamed.csv", SUMMARY, at=100)
    save("ZZAA.csv", HISTORY, at=100)
    save("salary.csv", "name,pay\nBudi,9", at=200)
    assert names(look(seconds=0).downloads({})) == ["ZZAA.csv"]
    assert names(look(seconds=0).downloads({})) == ["ZZAA.csv", "renamed.csv"]


def test_statements_are_found_newest_first_and_are_no_downloads(save, look):
    old, new = (save(f"{at}.pdf", statement("ipot", [("ZZAA", at, 258)]), at) for at in (100, 300))
    save("letter.pdf", statement("ipot", [("ZZAA", 100, 258)], password="secret"), at=200)
    hurried = look(seconds=0)
    assert (hurried.statements(), hurried.has_unseen_pdfs, hurried.has_locked_pdfs) == ([new], True, True)
    watched = look()
    assert (watched.statements(), watched.has_unseen_pdfs, watched.downloads({})) == ([new, old], False, {})


@pytest.mark.parametrize("text", ["", "[]", '{"readers": "of another release", "files": {}}'])
def test_a_damaged_memory_only_costs_time(save, look, tmp_path, text):
    save("ZZAA.csv", HISTORY)
    look().downloads({})
    Home(tmp_path / "home").watched.write_text(text, encoding="utf-8")
    assert names(look().downloads({})) == ["ZZAA.csv"]
