"""Writes the firms' pages on every core, and only those that the last edition cannot lend."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from flows.progress import track
from flows.steps.site.folder import share, write_files
from flows.workers import Worker, cores, in_order
from reports.site.edition import Edition, Firm
from reports.site.firm_pages import FirmPages, Sources, sources_of
from reports.site.rendering import File

IN_A_PART = 50
PARTS_FOR_A_WORKER = 5  # fewer are drawn in less time than it takes to start


@contextmanager
def writing_firm_pages(
    edition: Edition, folder: Path, standing: tuple[Path, dict[str, str]] | None
) -> Iterator[dict[str, str]]:
    """Gives the digests of the sources pages. `standing` is an edition's folder with its own digests.

    The pages are all written by the end of the block, which may do other work meanwhile.
    """
    lender, lendable = standing or (folder, {})
    subjects: list[Firm | Sources] = list(edition.firms)
    digests = {}
    for each in sources_of(edition):
        digests[each.ticker] = each.digest
        is_unchanged = lendable.get(each.ticker) == digests[each.ticker]
        if is_unchanged and all((lender / path).is_file() for path in each.paths):
            for path in each.paths:
                share(lender / path, folder / path)
        else:
            subjects.append(each)
    parts = [subjects[start : start + IN_A_PART] for start in range(0, len(subjects), IN_A_PART)]

    def write() -> None:
        for files in track(_drawn(FirmPages(edition), parts), "Writing the firms' pages", len(parts)):
            write_files(folder, files)

    with ThreadPoolExecutor(1) as background:
        written = background.submit(write)
        yield digests
        written.result()


def _drawn(draw: FirmPages, parts: list[list[Firm | Sources]]) -> Iterable[list[File]]:
    workers = min(cores(), len(parts) // PARTS_FOR_A_WORKER)
    if workers < 2:
        return map(draw, parts)
    return in_order([Worker(draw) for _ in range(workers)], Worker.call, parts, ahead=2)
