"""Shares the writing of the firms' pages among the cores."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from flows.progress import Voice
from flows.steps.site.folder import write_files
from flows.steps.site.reuse import SECTIONS, FirmWriter, Kept, kept_document, read_kept
from flows.workers import Worker, cores
from reports.site.addresses import FIRMS, SOURCES, in_language
from reports.site.edition import Edition, Firm
from reports.site.firm_pages import FirmPages
from reports.site.rendering import load_templates
from wording import LANGUAGES, Message

IN_A_PART = 40
PARTS_FOR_A_WORKER = 5  # fewer are drawn in less time than it takes to start

Part = list[tuple[Firm, Kept]]


class FirmWriters:
    """The other processes start at once, and so are ready by the time that the edition has been read."""

    def __init__(self, firms: int, folder: Path, previous: Path | None):
        self._folder, self._previous, self._writer = folder, previous, FirmWriter(folder, previous)
        others = min(cores() - 1, firms // IN_A_PART // PARTS_FOR_A_WORKER)
        self._workers = [Worker(self._writer, load_templates) for _ in range(others)]
        self._waiting: deque[Part] = deque()
        self._kept: dict[str, Kept] = {}
        for worker in self._workers:
            worker.start()

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()

    @contextmanager
    def writing(self, edition: Edition, voice: Voice) -> Iterator[None]:
        """The block may do other work meanwhile. At its end this process joins in, until all is written.

        Other threads pickle the firms during the block, so it must not alter them, even by a `cached_property`.
        """
        self._writer.pages, before = FirmPages(edition), read_kept(self._previous)
        firms = [(firm, before.get(firm.ticker, {})) for firm in edition.firms]
        self._waiting += (firms[start : start + IN_A_PART] for start in range(0, len(firms), IN_A_PART))
        parts = len(self._waiting)
        for language in LANGUAGES:
            for name in (FIRMS, SOURCES):
                (self._folder / in_language(name, language)).mkdir(parents=True, exist_ok=True)
        with ThreadPoolExecutor() as threads:
            try:
                others = [threads.submit(self._write_until, 0, worker.call) for worker in self._workers]
                yield
                for left in voice.track(reversed(range(parts)), Message("publishing.firm_pages"), parts):
                    self._write_until(left, self._writer)
            finally:
                self._waiting.clear()
        for each in others:
            each.result()
        write_files(self._folder, [(SECTIONS, kept_document(self._kept))])

    def _write_until(self, left: int, write: Callable[[Part], dict[str, Kept]]) -> None:
        while len(self._waiting) > left:
            try:
                part = self._waiting.popleft()
            except IndexError:  # another thread took the last
                return
            self._kept.update(write(part))
