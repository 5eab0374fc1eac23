"""The originals, kept under their content's hash, each with a note of how it came."""

import hashlib
import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from flows.errors import Refusal
from flows.home.files import write_whole
from wording import Message

NOTE_FORMAT = 1


@dataclass(frozen=True)
class Original:
    sha256: str
    file_name: str
    arrived_on: date
    modified_at: datetime  # only recorded, but for files that have no `ingest_call`
    ticker: str | None = None  # given by the user, for a PDF or a price history that prints none
    is_withdrawn: bool = False
    ingest_call: int | None = None  # earlier releases did not count them


@dataclass(frozen=True)
class Archive:
    root: Path

    def path(self, sha256: str) -> Path:
        return self.root / sha256[:2] / sha256

    def is_intact(self, sha256: str) -> bool:
        path = self.path(sha256)
        return path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() == sha256

    def keep(self, original: Original, data: bytes, was_refused: bool = False) -> Original:
        """Stores the file. One that came before keeps its first date, and its name if it is in use.

        A name may give a table its day or its ticker, so renaming is how one that is out of use is put right.
        """
        path = self.path(original.sha256)
        if not self.is_intact(original.sha256):
            write_whole(path, data)
        if path.with_suffix(".json").exists():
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
        self.path(sha256).with_suffix(".json").unlink()
        self.path(sha256).unlink()

    def _note(self, original: Original) -> Original:
        note = {"format": NOTE_FORMAT, **vars(original)}
        write_whole(self.path(original.sha256).with_suffix(".json"), json.dumps(note, default=str).encode())
        return original

    def original(self, sha256: str) -> Original:
        path = self.path(sha256).with_suffix(".json")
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
