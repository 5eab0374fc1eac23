"""Archives new files, reads them, and stores what they hold."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import islice, tee
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from extractors.filing import Hints, UnreadableFile
from extractors.market import Arrival, ColumnsRead, Contents
from extractors.reading import PRIVATE
from flows.clock import today
from flows.errors import system_cause
from flows.home import Home
from flows.home.archive import Archive, Original
from flows.progress import Voice
from flows.reading.columns import columns_told
from flows.reading.sources import Source, find_sources
from flows.reading.workers import Reader, Stored, read_files
from warehouse.database import Connection
from warehouse.files import issuer_names, known_files, last_ingest_call, tickers_of_files, waiting_for_ticker
from warehouse.load import StoredFile, get_ready, load
from warehouse.precedence import Conflict
from wording import Message, message_of

DISK_THREADS = 4
TOLD_APART = ("announcements", "notices", "credit_events")  # from the rest of market data


class Problem(NamedTuple):
    file_name: str
    cause: str


@dataclass
class Ingested:
    files: int = 0
    filings: int = 0
    rows_by_kind: Counter[str] = field(default_factory=Counter)
    already_known: int = 0
    refused: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    private: list[str] = field(default_factory=list)  # the hashes of holdings, of which no record is made
    columns: list[tuple[str, ColumnsRead]] = field(default_factory=list)  # by the file's name

    def tell_problems(self, voice: Voice) -> None:
        """Begins with the columns that were read, which the problems may concern."""
        for message in columns_told(self.columns):
            voice.say(message)
        for key, problems in (("ingest.warning", self.warnings), ("ingest.refused", self.refused)):
            for file_name, cause in problems:
                voice.say(Message(key, file=file_name, cause=cause))

    def hide_private_names(self) -> None:
        """A statement's name can hold its owner's, or the account's number."""
        unnamed = Message("ingest.private_file")
        self.refused = [Problem(unnamed if cause in PRIVATE else name, cause) for name, cause in self.refused]

    def summary(self) -> Message:
        apart = {kind: self.rows_by_kind[kind] for kind in TOLD_APART if self.rows_by_kind[kind]}
        rows = self.rows_by_kind.total() - sum(apart.values())
        held = [Message("ingest.held.filings", count=self.filings), Message("ingest.held.rows", count=rows)]
        held = [each for each in held if each.arguments["count"] or not apart]
        held += [Message(f"ingest.held.{kind}", count=count) for kind, count in apart.items()]
        read = {"files": self.files, "held": held}
        return Message("ingest.summary", **read, known=self.already_known, refused=len(self.refused))


def tell_conflicts(voice: Voice, conflicts: Iterable[Conflict]) -> None:
    for kind, file_name, other, rows in conflicts:
        cause = Message(f"conflict.{kind}", other=other, count=rows)
        voice.say(Message("ingest.warning", file=file_name, cause=cause))


@dataclass
class Arrivals:
    """The sources that the warehouse has not read yet, by hash."""

    new: dict[str, Source] = field(default_factory=dict)
    known: list[str] = field(default_factory=list)  # the hashes of the rest
    refused: list[Problem] = field(default_factory=list)


def survey(
    paths: Iterable[Path], known: Mapping[str, str | None], skipped: Collection[Path] = ()
) -> Arrivals:
    def identify(source: Source) -> str | Problem:
        try:
            return source.sha256()
        except UnreadableFile as refusal:
            return Problem(source.name, message_of(refusal))
        except OSError as error:
            return Problem(source.name, system_cause(error))

    def is_news(sha256: str) -> bool:
        if refused_as := known.get(sha256):
            return (sha256, PurePosixPath(refused_as).name) not in names
        return sha256 not in known

    sources, arrivals = find_sources(paths, skipped), Arrivals()
    with ThreadPoolExecutor(DISK_THREADS) as threads:
        found = list(zip(threads.map(identify, sources), sources, strict=True))
    names = {(outcome, source.name.rpartition("/")[2]) for outcome, source in found}
    for outcome, source in found:
        if isinstance(outcome, Problem):
            arrivals.refused.append(outcome)
        elif outcome not in arrivals.new and is_news(outcome):
            arrivals.new[outcome] = source
        else:
            arrivals.known.append(outcome)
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
    # The archive is ahead of the warehouse after an interrupted call, or once an older copy was restored.
    unread = archive.originals(but=known.keys() | arrivals.new.keys())
    call = 1 + max([last_ingest_call(db), *(each.ingest_call or 0 for each in unread)])

    def keep(sha256: str) -> Original:
        source = arrivals.new[sha256]
        data = source.read()
        # Hashed again, since a file that was still being saved may have grown since the survey.
        found = hashlib.sha256(data).hexdigest()
        original = Original(found, source.name, arrived_on, source.modified_at(), ticker, ingest_call=call)
        return archive.keep(original, data, was_refused=bool(known.get(sha256)))

    pdfs = {sha256 for sha256, source in arrivals.new.items() if source.is_pdf()}
    count, threads = len(arrivals.new) - len(pdfs), ThreadPoolExecutor(DISK_THREADS)
    try:
        # Archiving mostly waits for the disk, so each file is read as soon as it is safely kept.
        kept = threads.map(keep, sorted(arrivals.new, key=pdfs.__contains__))
        outcome = _read_pdfs_last(db, home, islice(kept, count), count, kept, reader)
    finally:
        threads.shutdown(cancel_futures=True)
    for sha256 in set(outcome.private) - known.keys():
        archive.discard(sha256)
    outcome.already_known = len(arrivals.known)
    outcome.refused += arrivals.refused
    return outcome


def read_originals(db: Connection, home: Home, originals: list[Original], reader: Reader) -> Ingested:
    load(db, ((_record(each), Contents()) for each in originals if each.is_withdrawn))
    originals = [each for each in originals if not each.is_withdrawn]
    pdfs = {each for each in originals if Archive(home.archive).holds_pdf(each.sha256)}
    others = [each for each in originals if each not in pdfs]
    return _read_pdfs_last(db, home, others, len(others), pdfs, reader)


def _read_pdfs_last(
    db: Connection,
    home: Home,
    others: Iterable[Original],
    count: int,
    last: Iterable[Original],
    reader: Reader,
) -> Ingested:
    """By then, every issuer's name that could give them a ticker is known. `count` is that of the others."""
    archive, outcome = Archive(home.archive), Ingested()
    load(db, _read(home, others, count, Hints(), reader, outcome))
    pdfs = set(last)
    if count or pdfs:
        # Zipped PDFs, and those that an earlier ingest could not place.
        waiting = waiting_for_ticker(db)
        pdfs |= {archive.original(sha256) for sha256, _, _ in waiting}
        outcome.refused = [each for each in outcome.refused if each not in {row[1:] for row in waiting}]
    if not pdfs:
        return outcome
    listed_under = tickers_of_files(db)
    batch = [replace(each, ticker=each.ticker or listed_under.get(each.sha256)) for each in pdfs]
    batch.sort(key=lambda original: original.sha256)
    load(db, _read(home, batch, len(batch), Hints(None, issuer_names(db)), reader, outcome))
    return outcome


def _record(original: Original, **found: Any) -> StoredFile:
    origin = (original.sha256, original.file_name, original.arrived_on, original.modified_at)
    return StoredFile(*origin, is_withdrawn=original.is_withdrawn, ingest_call=original.ingest_call, **found)


def _read(
    home: Home, originals: Iterable[Original], count: int, hints: Hints, reader: Reader, outcome: Ingested
) -> Iterator[tuple[StoredFile, Contents]]:
    if not count:
        return
    originals, to_read = tee(originals)
    path = Archive(home.archive).path
    stored = (Stored(path(x.sha256), Arrival(x.file_name, x.arrived_on, x.ticker)) for x in to_read)
    readings = zip(originals, reader(stored, hints), strict=True)
    get_ready()
    for original, reading in home.voice.track(readings, Message("ingest.reading"), count):
        contents, error = reading.contents or Contents(), reading.error
        nameless = next((filing for filing in contents.filings if filing.ticker is None), None)
        if nameless:
            named = [filing for filing in contents.filings if filing.ticker]
            cause = Message("ingest.no_ticker", name=nameless.name)
            left_out = Message("ingest.pdf_left_out", cause=cause)
            contents = replace(contents, filings=named, warnings=[*contents.warnings, left_out])
            error = None if named or contents.tables else cause
        if error and error in PRIVATE:
            outcome.refused.append(Problem(original.file_name, error))
            outcome.private.append(original.sha256)
            continue
        if error:
            outcome.refused.append(Problem(original.file_name, error))
        else:
            outcome.files += 1
            outcome.filings += len(contents.filings)
            for table in contents.tables:
                outcome.rows_by_kind[table.kind] += len(table.rows)
            outcome.columns += [(original.file_name, columns) for columns in contents.columns]
            outcome.warnings += [Problem(original.file_name, warning) for warning in contents.warnings]
        found = {"error": error, "needs_ticker": bool(nameless and error), "file_warnings": contents.warnings}
        yield _record(original, **found), contents
