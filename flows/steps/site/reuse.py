"""Writes one firm's pages, with every section that is not stale cut from the previous edition's."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any
from zlib import crc32

from flows.steps.site.folder import link
from reports.site.addresses import firm_page, in_language, sources_page
from reports.site.edition import Firm
from reports.site.firm_pages import FirmPages
from reports.site.sections import Section, page_of_sources
from warehouse.products import Ledger, Product
from wording import LANGUAGES

SECTIONS = "sections.json"  # in an edition: each firm's `Kept`, by ticker

# By section: its fingerprint, and then its start, end and checksum in each language's page.
Kept = dict[str, list[Any]]


def read_kept(edition: Path | None) -> dict[str, Kept]:
    """Nothing if the file is missing or damaged, as in an earlier release's edition."""
    with suppress(OSError, ValueError):
        if edition and isinstance(found := json.loads((edition / SECTIONS).read_bytes()), dict):
            return found
    return {}


def kept_document(kept: dict[str, Kept]) -> bytes:
    return json.dumps(dict(sorted(kept.items())), separators=(",", ":")).encode()


class FirmWriter:
    """It can be sent to another process, once it has its `pages`."""

    pages: FirmPages

    def __init__(self, folder: Path, previous: Path | None):
        self._folder, self._previous = folder, previous
        self._code = Ledger({}).fingerprint(Product("pages"))  # once, and not for each section

    def __call__(self, firms: list[tuple[Firm, Kept]]) -> dict[str, Kept]:
        return {firm.ticker: self._firm_page(firm, kept) | self._sources(firm, kept) for firm, kept in firms}

    def _firm_page(self, firm: Firm, before: Kept) -> Kept:
        paths = [in_language(firm_page(firm.ticker), language) for language in LANGUAGES]
        earlier, drawn = self._earlier(paths), []
        kept: Kept = {}

        def obtain(section: Section) -> list[bytes]:
            kept[section.name] = [fingerprint := self._fingerprint(section)]
            drawn.append(_cut(earlier, before, section.name, fingerprint) or section.draw(LANGUAGES))
            return drawn[-1]

        frames = self.pages.frames(firm, obtain)
        for path, frame, *pieces in zip(paths, frames, *drawn, strict=True):
            page = bytearray(frame[0])
            for marks, piece, sequel in zip(kept.values(), pieces, frame[1:], strict=True):
                marks.append([len(page), len(page) + len(piece), crc32(piece)])
                page += piece + sequel
            (self._folder / path).write_bytes(page)
        return kept

    def _sources(self, firm: Firm, before: Kept) -> Kept:
        section = page_of_sources(firm, self.pages.edition.is_demo)
        paths = [in_language(sources_page(firm.ticker), language) for language in LANGUAGES]
        earlier, fingerprint = self._earlier(paths), self._fingerprint(section)
        if self._previous and _cut(earlier, before, section.name, fingerprint) == earlier:
            for path in paths:
                link(self._previous / path, self._folder / path)
            return {section.name: before[section.name]}
        pages = section.draw(LANGUAGES)
        for path, page in zip(paths, pages, strict=True):
            (self._folder / path).write_bytes(page)
        return {section.name: [fingerprint, *([0, len(page), crc32(page)] for page in pages)]}

    def _fingerprint(self, section: Section) -> str:
        given = [hashlib.sha256(each.content).hexdigest() for each in section.given]
        return Ledger({}).fingerprint(Product(section.name, (self._code, section.ticker, given), code=()))

    def _earlier(self, paths: list[str]) -> list[bytes]:
        with suppress(OSError):
            if self._previous:
                return [(self._previous / path).read_bytes() for path in paths]
        return []


def _cut(pages: list[bytes], kept: Kept, name: str, fingerprint: str) -> list[bytes] | None:
    """The section in each language, unless it is stale, or it or its record is not as it was written."""
    with suppress(LookupError, TypeError, ValueError):
        made_from, *marks = kept[name]
        pieces = [
            (page[start:end], checksum) for page, (start, end, checksum) in zip(pages, marks, strict=True)
        ]
        if (
            made_from == fingerprint
            and pieces
            and all(crc32(piece) == checksum for piece, checksum in pieces)
        ):
            return [piece for piece, _ in pieces]
    return None
