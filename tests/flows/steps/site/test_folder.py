"""The site's folder through later runs, repeats, kills and a full disk."""

import errno
import os
import shutil
from itertools import count
from pathlib import Path

import pytest

from flows.errors import Refusal
from flows.steps.site import data as publish_data
from flows.steps.site.folder import SiteFolder, Stamp, superseded, write_files
from tests.support.small_market import EARLIER, NOW, add_list, day, publish_on
from warehouse import database

LATER = day("2024-06-28")


class Killed(BaseException):
    pass


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def add_later_list(home):
    with database.rewrite(home.warehouse) as db:
        add_list(db, LATER, EARLIER)


def test_a_later_list_takes_the_front_and_leaves_earlier_editions_alone(home):
    before = contents(home.site / str(NOW))
    add_later_list(home)
    assert publish_on(home, LATER) == home.site / "index.html"

    assert b"as of 28 Jun 2024" in (home.site / "index.html").read_bytes()
    assert contents(home.site / str(NOW)) == before
    assert contents(home.site / str(LATER)).items() <= contents(home.site / "latest").items()
    assert (home.site / str(LATER) / "sources/JATU.html").samefile(home.site / str(NOW) / "sources/JATU.html")
    assert len(list(home.site.rglob("plotly*"))) == 1


def test_an_earlier_date_never_takes_the_front(home):
    shutil.rmtree(home.site / str(EARLIER))
    (home.site / "archive.html").unlink()
    before = contents(home.site)

    assert publish_on(home, EARLIER) == home.site / str(EARLIER) / "index.html"
    assert before.items() <= contents(home.site).items()
    assert f"{EARLIER}/index.html".encode() in (home.site / "archive.html").read_bytes()


def test_publishing_again_with_nothing_new_reads_no_firm(home, monkeypatch):
    monkeypatch.delattr(publish_data, "read_edition")
    before = contents(home.site)
    publish_on(home, NOW)
    publish_on(home, EARLIER, url="https://example.org/")  # settings reach only the newest edition
    assert contents(home.site) == before


def test_other_code_draws_the_newest_edition_again_and_no_earlier_one(home, monkeypatch):
    def files(as_of):
        return [(home.site / str(as_of) / page).stat().st_ino for page in ("index.html", "sources/JATU.html")]

    earlier, newest = files(EARLIER), files(NOW)
    monkeypatch.setattr("warehouse.products._code", lambda path: "edited")
    monkeypatch.setattr(database, "is_up_to_date", lambda db: True)
    publish_on(home, EARLIER)
    publish_on(home, NOW)
    assert files(EARLIER) == earlier and {*files(NOW)}.isdisjoint(newest)


def test_a_new_run_of_the_same_date_replaces_its_edition(home):
    with database.rewrite(home.warehouse) as db:
        db.execute("INSERT INTO store.runs VALUES (?, '2024-08-02', NULL)", [NOW])
    publish_on(home, NOW)
    for path in ("index.html", f"{NOW}/index.html", "latest/firms/AMAN.html"):
        assert b"IDX answered" not in (home.site / path).read_bytes()


def test_a_deleted_front_page_comes_back_without_hard_links_too(home, monkeypatch):
    def refuse(source, target):
        raise OSError(errno.EPERM, "this file system has no links")

    monkeypatch.setattr(os, "link", refuse)
    before = contents(home.site)
    (home.site / "index.html").unlink()
    publish_on(home, NOW)
    assert contents(home.site) == before


def test_a_full_disk_leaves_the_site_as_it_was(home, monkeypatch):
    before, write_bytes, writes = contents(home.site), Path.write_bytes, count()

    def fill_up(path, data):
        if next(writes) == 20:
            write_bytes(path, data[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write_bytes(path, data)

    add_later_list(home)
    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(OSError, match="No space"):
        publish_on(home, LATER)
    assert contents(home.site) == before


@pytest.mark.parametrize("renames_survived", range(6))
def test_a_kill_at_any_rename_leaves_whole_pages_and_the_next_run_finishes(
    tmp_path, monkeypatch, renames_survived
):
    pages = (f"{NOW}/index.html", "latest/firms/AMAN.html", "watchlist.csv", "index.html")
    write_files(tmp_path, [(page, b"old") for page in pages])
    site = SiteFolder(tmp_path)
    write_files(site.new_edition, [("index.html", b"new")])
    write_files(site.new_front, [(page, b"new") for page in pages[1:]])
    renames, replace = count(), Path.replace

    def rename(source, target):
        if next(renames) == renames_survived:
            raise Killed
        replace(source, target)

    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(Path, "rename", rename)
        patch.setattr(Path, "replace", rename)
        site.mark_complete(NOW)
        site.settle()
    assert (tmp_path / "index.html").read_bytes() == b"old"

    SiteFolder(tmp_path).settle()
    assert contents(tmp_path) == dict.fromkeys(pages, b"new" if renames_survived else b"old")


def test_old_editions_are_thinned_but_never_a_quarters_last():
    days = [day(text) for text in ("2023-01-06", "2023-03-31", "2023-04-07", "2024-01-05", "2024-01-12")]
    editions = dict.fromkeys(days, Stamp({}, {}))
    assert superseded(editions, None) == set()
    assert superseded(editions, 365) == {day("2023-01-06")}

    evenings = {day(f"2024-01-{each}"): Stamp({}, {}) for each in range(15, 22)}
    assert superseded(editions | evenings, None) == {days[0], days[3], days[4]}


def test_an_edition_that_was_promised_for_ever_is_removed_only_on_request(home):
    stamp = home.site / str(NOW) / "edition.json"
    stamp.write_text('{"format": 1, "run": "", "presentation": "", "tiers": {}}', encoding="utf-8")
    editions = SiteFolder(home.site).editions()
    editions |= {day(f"2024-06-{each}"): editions[EARLIER] for each in range(10, 17)}
    assert (superseded(editions, None), superseded(editions, 10)) == (set(), {NOW})


def test_pages_drawn_by_other_processes_are_the_same(home, monkeypatch):
    before = contents(home.site / str(NOW))
    shutil.rmtree(home.site)
    for name, value in {"IN_A_PART": 1, "PARTS_FOR_A_WORKER": 1, "cores": lambda: 2}.items():
        monkeypatch.setattr(f"flows.steps.site.firms.{name}", value)
    publish_on(home, NOW)
    firms = {path: page for path, page in before.items() if "firms/" in path or "sources/" in path}
    assert len(firms) > 10 and firms.items() <= contents(home.site / str(NOW)).items()


def test_a_removed_edition_is_no_longer_linked(home):
    add_later_list(home)
    publish_on(home, LATER, keep_days=7)
    assert list(SiteFolder(home.site).editions()) == [EARLIER, LATER]
    for path in ("archive.html", "latest/record.html"):
        assert str(NOW).encode() not in (home.site / path).read_bytes()


def test_a_date_with_no_list_or_a_newer_releases_site_is_refused(home):
    with pytest.raises(Refusal, match="no watchlist as of 2024-06-28"):
        publish_on(home, LATER)
    (home.site / str(EARLIER) / "edition.json").write_text('{"format": 3}', encoding="utf-8")
    with pytest.raises(Refusal, match="newer idxwatch"):
        publish_on(home, NOW)
