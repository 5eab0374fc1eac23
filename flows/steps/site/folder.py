"""The site's folder, which holds only whole pages whenever a run is killed or the disk fills.

All that needs room is written to a draft first. Once the draft is marked complete, only renames are
left, and whichever run comes next finishes them.

Windows will not replace a file that is open in Excel, nor rename its folder. Its successor then waits aside.
"""

import json
import os
import re
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from flows.errors import Refusal
from flows.home.files import write_whole
from wording import Message

STAMP = "edition.json"
STAMP_FORMAT = 2
KEPT_BY_DEFAULT = 7
DATED = re.compile(r"\d{4}-\d\d-\d\d")


class Stamp(NamedTuple):
    """What an edition was made from, and what the list of editions says of it."""

    tiers: dict[str, int]
    made: dict[str, str]  # the ledger of its products; empty in format 1
    may_be_thinned: bool = True  # false of those written when editions were kept for ever by default

    def document(self) -> bytes:
        return json.dumps({"format": STAMP_FORMAT, **self._asdict()}).encode()


class SiteFolder:
    def __init__(self, root: Path):
        self.root = root
        self._draft = root / ".draft"
        self._complete = self._draft / "complete"
        self._discarded = root / ".discarded"
        self._waiting = root / ".waiting"
        self.new_edition = self._draft / "edition"  # becomes the dated folder
        self.new_front = self._draft / "front"  # its files replace those of the same path under the root

    def edition(self, as_of: date) -> Path:
        return self.root / as_of.isoformat()

    def editions(self) -> dict[date, Stamp]:
        """Oldest first. A folder without a stamp that can be read is not an edition."""
        found = {}
        for path in sorted(self.root.glob(f"*/{STAMP}")):
            if not DATED.fullmatch(path.parent.name):
                continue
            try:
                stamp = json.loads(path.read_bytes())
                if stamp["format"] > STAMP_FORMAT:
                    raise Refusal(Message("publishing.newer_release", folder=path.parent))
                stamp = {"made": {}, "may_be_thinned": False} | stamp
                found[date.fromisoformat(path.parent.name)] = Stamp(*(stamp[name] for name in Stamp._fields))
            except (ValueError, KeyError, TypeError):
                continue
        return found

    def settle(self) -> None:
        """Moves a complete draft into place, and clears away any other."""
        if self._complete.exists():
            self._move_edition(self.edition(date.fromisoformat(self._complete.read_text(encoding="ascii"))))
            self._move_front()
            self._complete.unlink()
        if self._draft.exists():
            shutil.rmtree(self._draft)
        for path in _files_in(self._waiting):
            with suppress(OSError):
                self._put_in_place(self._waiting, path)
        for spent in (self._discarded, *([] if self.held_back() else [self._waiting])):
            shutil.rmtree(spent, ignore_errors=True)

    def held_back(self) -> list[Path]:
        """The files that could not be replaced, and so still hold an earlier list."""
        return [self.root / path for path in _files_in(self._waiting)]

    def withdraw(self, paths: Iterable[Path]) -> list[Path]:
        """Removes files that have no successor, and gives those that would not go."""
        left = []
        for path in paths:
            (self._waiting / path.relative_to(self.root)).unlink(missing_ok=True)
            try:
                path.unlink(missing_ok=True)
            except PermissionError:
                left.append(path)
        return left

    def draft_mirror(self, name: str, but: Collection[str]) -> None:
        """Links the new edition's files into the front's folder of that name, unless they are there already."""
        # A successor that waits would otherwise come to replace one that was passed over.
        may_pass_over = not self._waiting.exists()
        for source, files in _walk(self.new_edition):
            within = name / source.relative_to(self.new_edition)
            shown, target = self.root / within, self.new_front / within
            target.mkdir(parents=True, exist_ok=True)
            for file in files:
                path = source / file
                if file not in but and not (may_pass_over and _is_same(path, shown / file)):
                    link(path, target / file)

    def mark_complete(self, as_of: date) -> None:
        write_whole(self._complete, as_of.isoformat().encode())

    def _move_edition(self, target: Path) -> None:
        if not self.new_edition.exists():
            return
        try:
            self._discard(target)
            self.new_edition.rename(target)
        except PermissionError:  # so its files are replaced one by one, like the front's
            self.withdraw(target / path for path in {*_files_in(target)} - {*_files_in(self.new_edition)})
            self.new_front.mkdir(exist_ok=True)
            self.new_edition.rename(self.new_front / target.name)

    def _move_front(self) -> None:
        """The deepest first, so that the front page never links to what is not there yet."""
        drafts, may_wait = _files_in(self.new_front), self._waiting.exists()
        for path in sorted(drafts, key=lambda path: (path.name == "index.html", -len(path.parts))):
            if may_wait:
                (self._waiting / path).unlink(missing_ok=True)
            try:
                self._put_in_place(self.new_front, path)
            except OSError:  # open on Windows, busy on a network drive, or a folder in its place
                if not holds(self.root / path, (self.new_front / path).read_bytes()):
                    (waiting := self._waiting / path).parent.mkdir(parents=True, exist_ok=True)
                    (self.new_front / path).replace(waiting)

    def _put_in_place(self, source: Path, path: Path) -> None:
        try:
            (source / path).replace(self.root / path)
        except FileNotFoundError:
            (self.root / path).parent.mkdir(parents=True, exist_ok=True)
            (source / path).replace(self.root / path)

    def _discard(self, edition: Path) -> None:
        shutil.rmtree(self._waiting / edition.name, ignore_errors=True)
        if edition.exists():
            self._discarded.mkdir(exist_ok=True)
            edition.rename(self._discarded / uuid4().hex[:8])

    def remove(self, as_of: date) -> None:
        """The whole edition, or none of it."""
        self._discard(self.edition(as_of))
        shutil.rmtree(self._discarded, ignore_errors=True)


def _walk(folder: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each folder, with its files. One that cannot be read must not pass for empty."""
    if folder.is_dir():
        with os.scandir(folder) as entries:
            is_folder = {entry.name: entry.is_dir(follow_symlinks=False) for entry in entries}
        yield folder, [name for name in is_folder if not is_folder[name]]
        for name in filter(is_folder.get, is_folder):
            yield from _walk(folder / name)


def _files_in(folder: Path) -> list[Path]:
    found = ((within.relative_to(folder), files) for within, files in _walk(folder))
    return sorted((within / file for within, files in found for file in files), key=str)


def _is_same(one: Path, other: Path) -> bool:
    """Some network drives give every file the number 0, so the count of links must bear it out."""
    with suppress(OSError):
        first = one.stat()
        return first.st_nlink > 1 and first.st_ino != 0 and os.path.samestat(first, other.stat())
    return False


def last_of_each_quarter(days: Iterable[date]) -> set[date]:
    return set({(day.year, (day.month - 1) // 3): day for day in sorted(days)}.values())


def superseded(editions: Mapping[date, Stamp], keep_days: int | None) -> set[date]:
    """Those over `keep_days` older than the newest, or else all but the newest few; never a quarter's last."""
    days = sorted(editions)
    if keep_days is None:
        old = {day for day in days[:-KEPT_BY_DEFAULT] if editions[day].may_be_thinned}
    else:
        old = {day for day in days if days[-1] - day > timedelta(keep_days)}
    return old - last_of_each_quarter(days)


def write_files(folder: Path, files: Iterable[tuple[str, bytes]]) -> None:
    for name, content in files:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def holds(path: Path, content: bytes) -> bool:
    with suppress(PermissionError):  # some programs let no other read what they have open
        return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
    return False


def share(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    link(source, target)


def link(source: Path, target: Path) -> None:
    """A hard link, or a copy on a file system that has none."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
