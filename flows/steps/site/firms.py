"""Writes the firms' pages on every core, but for those that the previous edition has as they are."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from flows.progress import Voice
from flows.steps.site.folder import share, write_files
from flows.workers import Worker, cores, in_order
from reports.site.edition import Edition, Firm
from reports.site.firm_pages import FirmPages
from reports.site.rendering import File
from reports.site.sources import Sources, sources_of
from warehouse.products import Ledger, Product
from wording import Message

IN_A_PART = 50
PARTS_FOR_A_WORKER = 5  # fewer are drawn in less time than it takes to start


@contextmanager
def writing_firm_pages(
    edition: Edition, folder: Path, previous: Path | None, ledger: Ledger, voice: Voice
) -> Iterator[None]:
    """`ledger` starts as that of the `previous` edition's folder, and becomes this one's.

    The pages are all written by the end of the block, which may do other work meanwhile.
    """
    subjects: list[Firm | Sources] = list(edition.firms)
    for each in sources_of(edition):
        page = Product(f"sources {each.ticker}", each)
        if previous and not ledger.is_stale(page) and all((previous / path).is_file() for path in each.paths):
            for path in each.paths:
                share(previous / path, folder / path)
        else:
            subjects.append(each)
            ledger.record(page)
    parts = [subjects[start : start + IN_A_PART] for start in range(0, len(subjects), IN_A_PART)]

    def write() -> None:
        drawn = _drawn(FirmPages(edition), parts)
        for files in voice.track(drawn, Message("publishing.firm_pages"), len(parts)):
            write_files(folder, files)

    with ThreadPoolExecutor(1) as background:
        written = background.submit(write)
        yield
        written.result()


def _drawn(draw: FirmPages, parts: list[list[Firm | Sources]]) -> Iterable[list[File]]:
    workers = min(cores(), len(parts) // PARTS_FOR_A_WORKER)
    if workers < 2:
        return map(draw, parts)
    return in_order([Worker(draw) for _ in range(workers)], Worker.call, parts, ahead=2)
