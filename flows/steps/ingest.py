"""Archives new files, reads them, and stores what they hold."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from extractors.filing import Hints, UnreadableFile
from extractors.market import HOLDINGS_GIVEN, Arrival, Contents
from extractors.reading import is_pdf
from flows.clock import today
from flows.home import Home
from flows.home.archive import Archive, Original
from flows.progress import say, track
from flows.reading.sources import Source, find_sources
from flows.reading.workers import Reader, Stored, read_files
from warehouse.database import Connection
from warehouse.files import Known, issuer_names, known_files, tickers_of_files, waiting_for_ticker
from warehouse.load import StoredFile, load

DISK_THREADS = 4
NO_TICKER = "it prints no ticker and its name, {name!r}, is not a known issuer's; ingest it with --ticker"


class Problem(NamedTuple):
    file_name: str
    cause: str


@dataclass
class Ingested:
    files: int = 0
    filings: int = 0
    table_rows: int = 0
    already_known: int = 0
    refused: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    private: list[str] = field(default_factory=list)  # the hashes of holdings, of which no record is made

    def tell_problems(self) -> None:
        for file_name, cause in self.warnings:
            say(f"Warning: {file_name}: {cause}")
        for file_name, cause in self.refused:
            say(f"Refused: {file_name}: {cause}")

    def summary(self) -> str:
        return (
            f"Read {self.files:,} new files ({self.filings:,} statements, {self.table_rows:,} rows of market data); "
            f"{self.already_known:,} known already; {len(self.refused):,} refused."
        )


@dataclass
class Arrivals:
    """The sources that the warehouse has not read yet, by hash."""

    new: dict[str, Source] = field(default_factory=dict)
    already_known: int = 0
    refused: list[Problem] = field(default_factory=list)


def survey(paths: Iterable[Path], known: Mapping[str, Known], skipped: Collection[Path] = ()) -> Arrivals:
    def identify(source: Source) -> str | Problem:
        try:
            return source.sha256()
        except UnreadableFile as refusal:
            return Problem(source.name, str(refusal))
        except OSError as error:
            return Problem(source.name, error.strerror or str(error))

    def is_news(sha256: str, source: Source) -> bool:
        if (earlier := known.get(sha256)) is None:
            return True
        was_renamed = earlier.refused_as and (sha256, PurePosixPath(earlier.refused_as).name) not in names
        return bool(was_renamed) or source.modified_at() > earlier.stands_until

    sources, arrivals = find_sources(paths, skipped), Arrivals()
    with ThreadPoolExecutor(DISK_THREADS) as threads:
        found = list(zip(threads.map(identify, sources), sources, strict=True))
    names = {(outcome, source.name.rpartition("/")[2]) for outcome, source in found}
    for outcome, source in found:
        if isinstance(outcome, Problem):
            arrivals.refused.append(outcome)
        elif outcome not in arrivals.new and is_news(outcome, source):
            arrivals.new[outcome] = source
        else:
            arrivals.already_known += 1
    return arrivals


def ingest(
    db: Connection,
    home: Home,
    arrivals: Arrivals,
    reader: Reader = read_files,
    ticker: str | None = None,
) -> Ingested:
    """Stores the files that are new. `warehouse.derive.derive` then brings the views up to date."""
    archive, arrived_on, known = Archive(home.archive), today(), known_files(db)

    def keep(sha256: str) -> Original:
        source = arrivals.new[sha256]
        data = source.read()
        # Hashed again, since a file that was still being saved may have grown since the survey.
        original = Original(
            hashlib.sha256(data).hexdigest(), source.name, arrived_on, source.modified_at(), ticker
        )
        return archive.keep(original, data, was_refused=sha256 in known and bool(known[sha256].refused_as))

    with ThreadPoolExecutor(DISK_THREADS) as threads:
        originals = list(track(threads.map(keep, arrivals.new), "Archiving", len(arrivals.new)))
    outcome = read_originals(db, archive, originals, reader)
    for sha256 in set(outcome.private) - known.keys():
        archive.discard(sha256)
    outcome.already_known = arrivals.already_known
    outcome.refused += arrivals.refused
    return outcome


def read_originals(db: Connection, archive: Archive, originals: list[Original], reader: Reader) -> Ingested:
    """Reads PDFs last, when every issuer's name that could give them a ticker is known."""
    outcome = Ingested()
    load(db, ((_record(each), Contents()) for each in originals if each.is_withdrawn))
    originals = [each for each in originals if not each.is_withdrawn]
    pdfs = {each for each in originals if _is_pdf(archive.path(each.sha256))}
    load(db, _read(archive, [each for each in originals if each not in pdfs], Hints(), reader, outcome))
    if originals:
        # Zipped PDFs, and those that an earlier ingest could not place.
        waiting = waiting_for_ticker(db)
        pdfs |= {archive.original(sha256) for sha256, _, _ in waiting}
        outcome.refused = [each for each in outcome.refused if each not in {row[1:] for row in waiting}]
    if not pdfs:
        return outcome
    listed_under = tickers_of_files(db)
    batch = [replace(each, ticker=each.ticker or listed_under.get(each.sha256)) for each in pdfs]
    batch.sort(key=lambda original: original.sha256)
    load(db, _read(archive, batch, Hints(None, issuer_names(db)), reader, outcome))
    return outcome


def _record(original: Original, **found: Any) -> StoredFile:
    origin = (original.sha256, original.file_name, original.arrived_on, original.modified_at)
    return StoredFile(*origin, is_withdrawn=original.is_withdrawn, **found)


def _is_pdf(path: Path) -> bool:
    with path.open("rb") as file:
        return is_pdf(file.read(1024))


def _read(
    archive: Archive, originals: Sequence[Original], hints: Hints, reader: Reader, outcome: Ingested
) -> Iterator[tuple[StoredFile, Contents]]:
    if not originals:
        return
    readings = reader(
        [
            Stored(archive.path(each.sha256), Arrival(each.file_name, each.arrived_on, each.ticker))
            for each in originals
        ],
        hints,
    )
    for original, reading in track(zip(originals, readings, strict=True), "Reading", len(originals)):
        contents, error = reading.contents or Contents(), reading.error
        nameless = next((filing for filing in contents.filings if filing.ticker is None), None)
        if nameless:
            named = [filing for filing in contents.filings if filing.ticker]
            cause = NO_TICKER.format(name=nameless.name)
            contents = Contents(named, contents.tables, [*contents.warnings, f"a PDF is left out: {cause}"])
            error = None if named or contents.tables else cause
        if error == HOLDINGS_GIVEN:
            outcome.refused.append(Problem(original.file_name, HOLDINGS_GIVEN))
            outcome.private.append(original.sha256)
            continue
        if error:
            outcome.refused.append(Problem(original.file_name, error))
        else:
            outcome.files += 1
            outcome.filings += len(contents.filings)
            outcome.table_rows += sum(len(table.rows) for table in contents.tables)
            outcome.warnings += [Problem(original.file_name, warning) for warning in contents.warnings]
        found = {"error": error, "needs_ticker": bool(nameless and error), "file_warnings": contents.warnings}
        yield _record(original, **found), contents
