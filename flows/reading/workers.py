"""Reads files in worker processes, so that one which hangs or crashes costs only itself."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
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
READ_AHEAD = 64  # files a worker, which bounds the memory held behind a slow file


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


def read_files(
    files: Iterable[Path | Stored],
    hints: Hints,
    workers: int | None = None,
    seconds: float = SECONDS_PER_FILE,
) -> Iterator[Reading]:
    """Reads each file within a time limit, on all cores by default, and yields in the order given."""

    def read(worker: Worker[Stored, Reading], file: Stored) -> Reading:
        try:
            return worker.call(file, seconds)
        except WorkerLost as lost:
            key = "files.took_too_long" if lost.was_overdue else "files.crashed_reader"
            return Reading(file.path, error=Message(key, seconds=seconds))

    pool = [
        Worker[Stored, Reading](partial(_read_to_send, hints=hints), _prepare)
        for _ in range(workers or cores())
    ]
    pool[0].start()  # while the caller gets ready for what it reads
    return in_order(pool, read, map(as_stored, files), READ_AHEAD)
