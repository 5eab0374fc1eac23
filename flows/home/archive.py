"""The originals, kept under their content's hash, each with a note of how it came.

Text is kept as HASH.gz, and all else as HASH. Either way the hash is of the bytes that arrived.
"""

import hashlib
import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from zlib_ng import gzip_ng

from extractors.containers import COMPRESSED, MEGABYTE, OLD_WORKBOOK, bytes_of, is_pdf
from extractors.filing import UnreadableFile
from flows.errors import Refusal
from flows.home.files import write_whole
from wording import Message

NOTE_FORMAT = 1
DISK_BLOCK = 4096
LARGE = 10 * MEGABYTE  # from here on, thorough compression would take seconds


@dataclass(frozen=True)
class Original:
    sha256: str
    file_name: str
    arrived_on: date
    modified_at: datetime  # only recorded, but for files that have no `ingest_call`
    ticker: str | None = None  # given by the user, for a PDF or a price history that prints none
    is_withdrawn: bool = False
    ingest_call: int | None = None  # earlier releases did not count them


def _compressed(data: bytes) -> bytes | None:
    """None if it would save no space. Zips, workbooks and PDFs stay as their own programs open them."""
    if len(data) <= DISK_BLOCK or data.startswith((b"PK\x03\x04", OLD_WORKBOOK)) or is_pdf(data):
        return None
    packed = gzip_ng.compress(data, compresslevel=6 if len(data) < LARGE else 1, mtime=0)
    return packed if len(packed) < 0.9 * len(data) else None


@dataclass(frozen=True)
class Archive:
    root: Path

    def path(self, sha256: str) -> Path:
        """Where the file is. `bytes_of` reads it, compressed or not."""
        compressed = self._path(sha256, COMPRESSED)
        return compressed if compressed.exists() else self._path(sha256)

    def _path(self, sha256: str, suffix: str = "") -> Path:
        return self.root.joinpath(sha256[:2], sha256 + suffix)

    def is_intact(self, sha256: str) -> bool:
        try:
            return hashlib.sha256(bytes_of(self.path(sha256))).hexdigest() == sha256
        except (FileNotFoundError, UnreadableFile):
            return False

    def holds_pdf(self, sha256: str) -> bool:
        path = self.path(sha256)
        with path.open("rb") as file:
            return path.suffix != COMPRESSED and is_pdf(file.read(1024))

    def keep(self, original: Original, data: bytes, was_refused: bool = False) -> Original:
        """Stores the file. One that came before keeps its first date, and its name if it is in use.

        A name may give a table its day or its ticker, so renaming is how one that is out of use is put right.
        """
        if not self.is_intact(original.sha256):
            self._remove(original.sha256)  # a damaged one in the other form must not stay
            packed = _compressed(data)
            write_whole(self._path(original.sha256, COMPRESSED if packed else ""), packed or data)
        if self._path(original.sha256, ".json").exists():
            earlier = self.original(original.sha256)
            ticker = original.ticker or (None if was_refused else earlier.ticker)
            name = (original if was_refused or earlier.is_withdrawn else earlier).file_name
            original = replace(original, file_name=name, arrived_on=earlier.arrived_on, ticker=ticker)
        return self._note(original)

    def withdraw(self, sha256: str) -> Original:
        """The file stays, so that nothing is lost, but is not read again until it is kept again."""
        return self._note(replace(self.original(sha256), is_withdrawn=True))

    def discard(self, sha256: str) -> None:
        """For a file that should never have been kept."""
        self._path(sha256, ".json").unlink()
        self._remove(sha256)

    def _remove(self, sha256: str) -> None:
        for suffix in (COMPRESSED, ""):
            self._path(sha256, suffix).unlink(missing_ok=True)

    def _note(self, original: Original) -> Original:
        note = {"format": NOTE_FORMAT, **vars(original)}
        write_whole(self._path(original.sha256, ".json"), json.dumps(note, default=str).encode())
        return original

    def original(self, sha256: str) -> Original:
        path = self._path(sha256, ".json")
        try:
            note = json.loads(path.read_bytes())
            days = date.fromisoformat(note["arrived_on"]), datetime.fromisoformat(note["modified_at"])
            later_fields = note.get("is_withdrawn", False), note.get("ingest_call")
            return Original(sha256, note["file_name"], *days, note["ticker"], *later_fields)
        except (OSError, ValueError, KeyError) as error:
            raise Refusal(Message("maintain.note_damaged", path=path, error=error)) from error

    def originals(self, but: Collection[str] = ()) -> Iterator[Original]:
        notes = sorted(self.root.glob("??/*.json"))
        return (self.original(note.stem) for note in notes if note.stem not in but)
