"""Zip archives, opened within limits. Members are only read into memory, so their paths lead nowhere."""

import gzip
import re
import struct
import zipfile
import zlib
from contextlib import suppress
from datetime import datetime
from io import BytesIO
from pathlib import Path

from zlib_ng import zlib_ng

from extractors.filing import UnreadableFile
from wording import Message

MEGABYTE = 1_000_000
# The largest real filings are a 100 MB annual report, 15 MB of inline pages, and 150 members in a workbook.
MOST_FILE_BYTES = 500 * MEGABYTE
MOST_UNZIPPED_BYTES = 500 * MEGABYTE
MOST_MEMBERS = 5_000
MOST_NESTING = 3
ZIP_EPOCH = (1980, 1, 1, 0, 0, 0)
CLUTTER = re.compile(r"^__MACOSX|(^|/)\.[^/]*$")
MEMBER_HEADER = struct.Struct("<26xHH")  # which ends with the lengths of the two fields that follow it
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
COMPRESSED = ".gz"
COMPRESSED_ORIGINAL = re.compile(r"[0-9a-f]{64}\.gz")  # as a home's archive names it


def is_pdf(head: bytes) -> bool:
    return b"%PDF" in head[:1024] and not head.startswith(b"PK")


def refuse_if_too_large(size: int) -> None:
    if size > MOST_FILE_BYTES:
        cause = Message("files.too_large", size=size // MEGABYTE, most=MOST_FILE_BYTES // MEGABYTE)
        raise UnreadableFile(cause)


class Allowance:
    """What a file may still unzip to, shared by the archives nested in it."""

    def __init__(self) -> None:
        self._bytes, self._members = MOST_UNZIPPED_BYTES, MOST_MEMBERS

    def spend(self, members: list[zipfile.ZipInfo]) -> None:
        self._members -= len(members)
        self._bytes -= sum(member.file_size for member in members)
        if self._members < 0:
            raise UnreadableFile(Message("files.too_many_members", most=MOST_MEMBERS))
        if self._bytes < 0:
            raise UnreadableFile(Message("files.unzips_too_large", most=MOST_UNZIPPED_BYTES // MEGABYTE))


class Zip:
    def __init__(self, data: bytes, allowance: Allowance) -> None:
        try:
            self._archive = zipfile.ZipFile(BytesIO(data))
        except Exception as error:  # zipfile reports damage through many types
            raise UnreadableFile(Message("files.zip_damaged", error=error)) from None
        self._data = memoryview(data)
        allowance.spend(self._archive.infolist())
        files = {name for name in self._archive.namelist() if not name.endswith("/")}
        self.names = sorted(name for name in files if not CLUTTER.search(name))

    def read(self, name: str) -> bytes:
        member = self._archive.getinfo(name)
        if member.flag_bits & 1:
            raise UnreadableFile(Message("files.zip_locked"))
        try:
            with self._archive.open(member) as file:
                # No more than it declared, and far enough to check the sum.
                return self._quickly(member) or file.read(member.file_size + 1)
        except Exception as error:
            raise UnreadableFile(Message("files.member_damaged", member=name[:80], error=error)) from None

    def _quickly(self, member: zipfile.ZipInfo) -> bytes | None:
        """In half the time of zipfile, which is left to read other methods and to name any damage."""
        if member.compress_type == zipfile.ZIP_DEFLATED:
            with suppress(zlib_ng.error):  # type: ignore[arg-type]  # its stub calls the class an instance
                fields = MEMBER_HEADER.unpack_from(self._data, member.header_offset)
                start = member.header_offset + MEMBER_HEADER.size + sum(fields)
                deflated = self._data[start : start + member.compress_size]
                content = zlib_ng.decompressobj(-zlib.MAX_WBITS).decompress(deflated, member.file_size + 1)
                if (len(content), zlib_ng.crc32(content)) == (member.file_size, member.CRC):
                    return content
        return None

    def saved_at(self, name: str) -> datetime | None:
        try:
            stamp = datetime(*self._archive.getinfo(name).date_time)
        except ValueError:
            return None
        return stamp if stamp.year > ZIP_EPOCH[0] else None


def inline_pages_in(folder: Path) -> list[Path]:
    """The pages of an inline filing that was unzipped into this folder, if one was."""
    pages = sorted(path for path in folder.glob("[0-9]" * 7 + "*.*htm*") if path.is_file())
    return pages if any(page.name.startswith("1000000") for page in pages) else []


def _unpacked(path: Path) -> bytes:
    data = BytesIO()
    try:
        with gzip.open(path) as file:
            while part := file.read(MEGABYTE):
                data.write(part)
                refuse_if_too_large(data.tell())
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise UnreadableFile(Message("files.original_damaged", error=error)) from None
    return data.getvalue()


def bytes_of(path: Path) -> bytes:
    """A file's content; for the folder of an unzipped inline filing, its pages as a zip that is always the same.

    Of an original that an archive keeps compressed, it is the bytes that arrived.
    """
    pages = inline_pages_in(path) if path.is_dir() else []
    if not pages and path.exists() and not path.is_file():
        raise UnreadableFile(Message("files.not_a_file"))
    refuse_if_too_large(sum(each.stat().st_size for each in pages or [path]))
    if not pages:
        return _unpacked(path) if COMPRESSED_ORIGINAL.fullmatch(path.name) else path.read_bytes()
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for page in pages:
            archive.writestr(zipfile.ZipInfo(page.name, ZIP_EPOCH), page.read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
