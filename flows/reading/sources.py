"""Finds the files under the paths that a user names, and knows each by its content."""

import hashlib
from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from extractors.containers import bytes_of, inline_pages_in, is_pdf
from flows.errors import Refusal
from reports.plain_text import printable
from wording import Message

# What desktops, unfinished downloads and unzipped instances leave beside the files that people save.
CLUTTER_PREFIXES = (".", "~$", "__MACOSX")
CLUTTER_ENDINGS = (".xsd", "thumbs.db", "desktop.ini", ".part", ".crdownload", ":zone.identifier")


class Source(NamedTuple):
    path: Path
    name: str  # the path from the folder that was named, which is fit to publish

    def read(self) -> bytes:
        return bytes_of(self.path)

    def is_pdf(self) -> bool:
        if not self.path.is_file():
            return False
        with self.path.open("rb") as file:
            return is_pdf(file.read(1024))

    def sha256(self) -> str:
        return hashlib.sha256(self.read()).hexdigest()

    def modified_at(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime, UTC).replace(tzinfo=None)


def _under(folder: Path, top: Path, skipped: Collection[Path]) -> Iterator[Source]:
    pages = inline_pages_in(folder)
    if pages:
        yield Source(folder, printable(folder.relative_to(top).as_posix()))
    resolved = folder.resolve()
    for path in sorted(set(folder.iterdir()) - set(pages)):
        if resolved / path.name in skipped:
            continue
        if path.name.startswith(CLUTTER_PREFIXES) or path.name.lower().endswith(CLUTTER_ENDINGS):
            continue
        if not path.is_dir():
            yield Source(path, printable(path.relative_to(top).as_posix()))
        elif not (path.is_symlink() and resolved.is_relative_to(path.resolve())):  # a loop of links
            yield from _under(path, top, skipped)


def find_sources(paths: Iterable[Path], skipped: Collection[Path] = ()) -> list[Source]:
    """`skipped` are resolved paths that a walk through a folder leaves out."""
    sources: list[Source] = []
    for path in paths:
        if path.is_dir():
            sources.extend(_under(path.absolute(), path.absolute().parent, skipped))
        elif path.exists():
            sources.append(Source(path, printable(path.name)))
        else:
            raise Refusal(Message("ingest.no_such_path", path=path))
    return sorted(sources, key=lambda source: source.name)
