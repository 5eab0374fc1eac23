import gzip
import hashlib
import random
from datetime import date, datetime

import pytest

from extractors import containers
from extractors.containers import bytes_of
from extractors.filing import UnreadableFile
from flows.errors import Refusal
from flows.home import Home
from flows.home.archive import Archive, Original
from flows.steps import maintain
from warehouse import database

TABLE = b"ticker,name\r\n" + b"".join(b"DEMO%03d,Firm %d\r\n" % (n, n) for n in range(400))


def kept(archive, data):
    sha256 = hashlib.sha256(data).hexdigest()
    archive.keep(Original(sha256, "file", date(2024, 5, 2), datetime(2024, 5, 2)), data)
    return sha256


def test_text_is_kept_in_a_form_that_gunzip_opens(tmp_path):
    sha256 = kept(archive := Archive(tmp_path), TABLE)
    assert sorted(path.name for path in tmp_path.glob("*/*")) == [f"{sha256}.gz", f"{sha256}.json"]
    assert gzip.decompress(archive.path(sha256).read_bytes()) == TABLE
    archive.discard(sha256)
    assert not list(tmp_path.glob("*/*"))


@pytest.mark.parametrize(
    "data",
    [
        b"%PDF-1.7" + TABLE,
        b"PK\3\4" + TABLE,
        TABLE[:99],
        gzip.compress(random.Random(0).randbytes(9999), mtime=0),
    ],
    ids=["pdf", "zip", "small", "gzip"],
)
def test_other_files_are_kept_as_they_came(tmp_path, data):
    path = Archive(tmp_path).path(sha256 := kept(Archive(tmp_path), data))
    assert (path.name, path.read_bytes(), bytes_of(path)) == (sha256, data, data)


def test_what_an_earlier_release_kept_uncompressed_stays_so_until_it_is_damaged(tmp_path):
    sha256 = kept(archive := Archive(tmp_path), TABLE)
    compressed = archive.path(sha256)
    plain = compressed.rename(compressed.with_suffix(""))
    plain.write_bytes(TABLE)
    assert archive.is_intact(sha256)
    assert archive.path(kept(archive, TABLE)) == plain
    plain.write_bytes(TABLE[:-1])
    assert (archive.path(kept(archive, TABLE)), plain.exists()) == (compressed, False)


@pytest.mark.parametrize(
    "damage",
    [
        lambda gz: gz[:-9],
        lambda gz: gz[:50] + bytes(9) + gz[59:],
        lambda _: b"",
        lambda _: gzip.compress(b"x"),
    ],
)
def test_a_damaged_one_is_found_and_is_mended_when_it_comes_again(tmp_path, damage):
    sha256 = kept(archive := Archive(tmp_path), TABLE)
    archive.path(sha256).write_bytes(damage(archive.path(sha256).read_bytes()))
    assert not archive.is_intact(sha256)
    assert archive.is_intact(kept(archive, TABLE))


def test_it_unpacks_to_no_more_than_any_file_may_hold(tmp_path, monkeypatch):
    sha256 = kept(archive := Archive(tmp_path), TABLE)
    monkeypatch.setattr(containers, "MOST_FILE_BYTES", len(TABLE) - 1)
    with pytest.raises(UnreadableFile, match="MB"):
        bytes_of(archive.path(sha256))


def test_a_compressed_original_is_rebuilt_from_withdrawn_and_ingested_from_its_place(tmp_path):
    home, file = Home(tmp_path / "home"), tmp_path / "issuers.csv"

    def issuers():
        with database.read(home.warehouse) as db:
            return db.execute("SELECT count(*) FROM store.issuers").fetchone()[0]

    file.write_bytes(TABLE)
    maintain.ingest_files(home, [file])
    (path,) = home.archive.glob("*/*.gz")
    assert (maintain.rebuild(home).files, issuers()) == (1, 400)
    maintain.withdraw(home, [file.name])
    assert issuers() == 0
    maintain.ingest_files(home, [path])
    assert (issuers(), list(maintain.files_in(home))) == (400, [path.stem])
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(Refusal, match=path.name):
        maintain.rebuild(home)
