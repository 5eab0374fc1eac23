"""Limits, and files made to do harm."""

import random
from contextlib import suppress

import pytest

from extractors import containers
from extractors.containers import bytes_of
from extractors.filing import UnreadableFile
from extractors.reading import read_file
from tests.extractors.mutations import SAMPLES, mutate
from tests.extractors.structured.forms import FIGURES, inline_pages, instance, workbook, zipped


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (b"<html><title>Just a moment</title></html>", "not XBRL"),
        (zipped({"instance.xbrl": instance()})[:-40], "cut short or damaged"),
        (instance()[:-40], "cut short or damaged"),
        (zipped({}), "holds no filing"),
        (bytes(range(256)), "not a filing"),
        (zipped({"a": zipped({"b": zipped({"c": zipped({"d": instance()})})})}), "nested"),
        (zipped({str(number): "" for number in range(containers.MOST_MEMBERS + 1)}), "members"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read_file(data)


@pytest.mark.parametrize(
    "data", [zipped({"a": zipped({"b": bytes(6_000)}) + bytes(6_000)}), workbook()], ids=["zip", "xlsx"]
)
def test_the_unzipped_size_is_limited_across_nested_zips(data, monkeypatch):
    monkeypatch.setattr(containers, "MOST_UNZIPPED_BYTES", 10_000)
    with pytest.raises(UnreadableFile, match="unzips to over the limit"):
        read_file(data)


def test_a_file_over_the_size_limit_is_refused_before_it_is_read(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(containers.MOST_FILE_BYTES + 1)
    with pytest.raises(UnreadableFile, match="over the limit"):
        bytes_of(tmp_path / "huge")


def test_xml_entities_do_nothing(tmp_path):
    (tmp_path / "private").write_text("PRIVATE")
    doctype = f'<!DOCTYPE xbrl [<!ENTITY name SYSTEM "{(tmp_path / "private").as_uri()}">]><xbrl'
    with pytest.raises(UnreadableFile, match="document type"):
        read_file(instance().replace(b"<xbrl", doctype.encode(), 1).replace(b"Sugar", b"&name;"))
    pages = {name: doctype + ">" + text.replace("Sugar", "&name;") for name, text in inline_pages().items()}
    assert "PRIVATE" not in read_file(zipped(pages)).filings[0].name


def test_a_bad_member_beside_a_good_one_is_a_warning():
    contents = read_file(
        zipped({"instance.xbrl": instance(), "Taxonomy.xsd": "<schema/>", "notes.txt": "hello"})
    )
    assert [filing.figures for filing in contents.filings] == [FIGURES]
    assert [warning.split(":")[0] for warning in contents.warnings] == ["notes.txt"]


@pytest.mark.parametrize("kind", SAMPLES)
def test_damage_gives_a_refusal_and_never_a_crash(kind):
    chance, read = random.Random(kind), 0
    for _ in range(150):
        with suppress(UnreadableFile):
            read_file(mutate(SAMPLES[kind], chance))
            read += 1
    assert read < 150
