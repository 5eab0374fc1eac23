"""A zip's member comes out whole, or is refused, whichever way it is inflated."""

import zipfile
from io import BytesIO

import pytest

from extractors.containers import Allowance, Zip
from extractors.filing import UnreadableFile

CONTENT = b"".join(b"line %d\n" % number for number in range(5000))


def zipped(method=zipfile.ZIP_DEFLATED, content=CONTENT, **declared):
    stream, member = BytesIO(), zipfile.ZipInfo("laporan é.html")
    member.extra = b"\xfe\xca\x02\x00ab"
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("first", b"another")
        archive.writestr(member, content, method)
        for name, value in declared.items():
            setattr(member, name, value)
    return stream.getvalue()


def read(data):
    return Zip(data, Allowance()).read("laporan é.html")


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
@pytest.mark.parametrize("content", [CONTENT, b""], ids=["long", "empty"])
def test_a_member_of_any_method_is_read(method, content):
    assert read(zipped(method, content)) == content


def test_a_deflated_member_does_not_wait_for_zipfile(monkeypatch):
    data = b"a program that unpacks it" + zipped()
    monkeypatch.delattr(zipfile.ZipExtFile, "_read1")
    assert read(data) == CONTENT


@pytest.mark.parametrize("declared", [{"CRC": 1}, {"file_size": 100}, {"compress_size": 100}], ids=str)
def test_a_member_that_is_not_as_declared_is_refused(declared):
    with pytest.raises(UnreadableFile, match=r"laporan é\.html"):
        read(zipped(**declared))


@pytest.mark.parametrize("place", [110, 200, 5000])
def test_a_member_with_a_changed_byte_is_refused(place):
    data = bytearray(zipped())
    data[place] ^= 0x55
    with pytest.raises(UnreadableFile, match=r"laporan é\.html"):
        read(bytes(data))
