"""Reads files in worker processes, so that one which hangs or crashes costs only itself."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, cast

from extractors.containers import MEGABYTE, bytes_of
from extractors.filing import Hints, UnreadableFile
from extractors.market import Arrival, Contents
from extractors.packed import packed
from flows.errors import system_cause
from flows.workers import Worker, WorkerLost, cores, in_order
from wording import Message

SECONDS_PER_FILE = 300
READ_AHEAD = 24  # batches a worker, which bounds the memory held behind a slow file
# A filing takes little longer to read than to hand over. The first files go singly, so that a few use every core.
SINGLE_FILES, FILES_PER_BATCH, BYTES_PER_BATCH = 16, 16, MEGABYTE
SECONDS_PER_REPLY = 0.1


class Reading(NamedTuple):
    """What came of one file: its contents, or why it was refused."""

    path: Path
    contents: Contents | None = None
    error: str | None = None


class Stored(NamedTuple):
    """A file that is kept under another name than it came with."""

    path: Path
    arrival: Arrival


# Gives one Reading for each file, in the same order.
Reader = Callable[[Iterable[Path | Stored], Hints], Iterator[Reading]]
ReadingWorker = Worker[list[Stored], list[Reading]]


def as_stored(file: Path | Stored) -> Stored:
    return file if isinstance(file, Stored) else Stored(file, Arrival(file.name))


def read_path(file: Path | Stored, hints: Hints) -> Reading:
    """Reads one file in this process."""
    from extractors.reading import read_file

    path, arrival = as_stored(file)
    try:
        return Reading(path, read_file(bytes_of(path), hints, arrival))
    except UnreadableFile as refusal:
        return Reading(path, error=refusal.args[0])
    except OSError as error:
        return Reading(path, error=system_cause(error))
    except Exception as error:
        return Reading(path, error=Message("files.reader_failed", kind=type(error).__name__, error=error))


def _prepare() -> None:
    import_module("extractors.reading")
    # glibc gives each filing's pages back to the system, and asks for them again, until it has freed a larger block.
    bytes(30 * MEGABYTE)


def _read_to_send(file: Stored, hints: Hints) -> Reading:
    """A long table travels and waits packed, so that only one process ever holds it whole."""
    reading = read_path(file, hints)
    if (contents := reading.contents) is None:
        return reading
    # Whoever gets a reading only looks at its lists.
    tables = [replace(table, rows=cast(list[Any], packed(table.rows))) for table in contents.tables]
    filings = cast(list[Any], packed(contents.filings))
    return reading._replace(contents=replace(contents, filings=filings, tables=tables))


def _read_some(files: list[Stored], hints: Hints) -> list[Reading]:
    """The first file, and those that can be begun soon after it, so that each has nearly all of the time limit."""
    readings, until = [], time.monotonic() + SECONDS_PER_REPLY
    for file in files:
        readings.append(_read_to_send(file, hints))
        if time.monotonic() > until:
            break
    return readings


def in_batches(files: Iterable[Stored], most_files: int, most_bytes: int) -> Iterator[list[Stored]]:
    """A file that is larger than `most_bytes` has a batch to itself."""
    batch: list[Stored] = []
    room = most_bytes
    for file in files:
        size = _size(file.path)
        if batch and (size > room or len(batch) == most_files):
            yield batch
            batch, room = [], most_bytes
        batch.append(file)
        room -= size
    if batch:
        yield batch


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:  # its reader will say why
        return 0


def _batches(files: Iterator[Stored]) -> Iterator[list[Stored]]:
    yield from ([file] for file in islice(files, SINGLE_FILES))
    yield from in_batches(files, FILES_PER_BATCH, BYTES_PER_BATCH)


def _read_batch(worker: ReadingWorker, files: list[Stored], seconds: float) -> list[Reading]:
    readings: list[Reading] = []
    while rest := files[len(readings) :]:
        try:
            readings += worker.call(rest, seconds)
        except WorkerLost as lost:
            if len(rest) == 1:
                key = "files.took_too_long" if lost.was_overdue else "files.crashed_reader"
                readings.append(Reading(rest[0].path, error=Message(key, seconds=seconds)))
            else:  # any of them may be to blame
                readings += (_read_batch(worker, [file], seconds)[0] for file in rest)
    return readings


def read_files(
    files: Iterable[Path | Stored],
    hints: Hints,
    workers: int | None = None,
    seconds: float = SECONDS_PER_FILE,
) -> Iterator[Reading]:
    """Reads each file within a time limit, on all cores by default, and yields in the order given."""
    pool = [ReadingWorker(partial(_read_some, hints=hints), _prepare) for _ in range(workers or cores())]
    pool[0].start()  # while the caller gets ready for what it reads
    batches = in_order(
        pool, partial(_read_batch, seconds=seconds), _batches(map(as_stored, files)), READ_AHEAD
    )
    return (reading for batch in batches for reading in batch)
