"""The originals, kept under their content's hash, each with a note of how it came."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from flows.errors import Refusal
from flows.home.files import write_whole

NOTE_FORMAT = 1


@dataclass(frozen=True)
class Original:
    sha256: str
    file_name: str
    arrived_on: date
    modified_at: datetime
    ticker: str | None = None  # given by the user, for a PDF or a price history that prints none
    is_withdrawn: bool = False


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

        A name may give a table its day or its ticker, so renaming is how one that is out of use is mended.
        """
        path = self.path(original.sha256)
        if not self.is_intact(original.sha256):
            write_whole(path, data)
        if path.with_suffix(".json").exists():
            earlier = self.original(original.sha256)
            modified_at = max(original.modified_at, earlier.modified_at)
            ticker = original.ticker or (None if was_refused else earlier.ticker)
            name = (original if was_refused or earlier.is_withdrawn else earlier).file_name
            original = Original(original.sha256, name, earlier.arrived_on, modified_at, ticker)
            if original == earlier:
                return original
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
            arrived_on, modified_at = (
                date.fromisoformat(note["arrived_on"]),
                datetime.fromisoformat(note["modified_at"]),
            )
            is_withdrawn = note.get("is_withdrawn", False)
            return Original(sha256, note["file_name"], arrived_on, modified_at, note["ticker"], is_withdrawn)
        except (OSError, ValueError, KeyError) as error:
            raise Refusal(f"{path}: the archive's note is missing or damaged ({error})") from error

    def originals(self) -> Iterator[Original]:
        return (self.original(note.stem) for note in sorted(self.root.glob("??/*.json")))
