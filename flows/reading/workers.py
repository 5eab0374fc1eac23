"""Reads files in worker processes, so that one which hangs or crashes costs only itself."""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Timer
from typing import NamedTuple

from extractors.containers import bytes_of
from extractors.filing import Hints, UnreadableFile
from extractors.market import Arrival, Contents

SECONDS_PER_FILE = 300
MOST_WORKERS = 8
READ_AHEAD = 64  # files a worker, which bounds the memory held behind a slow file
WORKER_COMMAND = [sys.executable, "-P", "-m", "flows.reading.worker"]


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
Reader = Callable[[Sequence[Path | Stored], Hints], Iterator[Reading]]


def as_stored(file: Path | Stored) -> Stored:
    return file if isinstance(file, Stored) else Stored(file, Arrival(file.name))


def read_path(file: Path | Stored, hints: Hints) -> Reading:
    """Reads one file in this process."""
    from extractors.reading import read_file

    path, arrival = as_stored(file)
    try:
        return Reading(path, read_file(bytes_of(path), hints, arrival))
    except UnreadableFile as refusal:
        return Reading(path, error=str(refusal))
    except OSError as error:
        return Reading(path, error=error.strerror or str(error))
    except Exception as error:
        return Reading(path, error=f"the reader failed on it ({type(error).__name__}: {error})")


class _Worker:
    def __init__(self, hints: Hints) -> None:
        self._hints = hints
        self._process: subprocess.Popen[bytes] | None = None

    def read(self, file: Stored, seconds: float) -> Reading:
        requests: list[object] = [file]
        if self._process is None:
            self._process = subprocess.Popen(WORKER_COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            requests.insert(0, self._hints)
        process, is_overdue = self._process, Event()
        assert process.stdin and process.stdout

        def give_up() -> None:
            is_overdue.set()
            process.kill()

        alarm = Timer(seconds, give_up)
        alarm.start()
        try:
            process.stdin.write(b"".join(map(pickle.dumps, requests)))
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.stop()
            cause = f"took over {seconds:g} seconds" if is_overdue.is_set() else "crashed the reader"
            return Reading(file.path, error=f"reading it {cause}")
        finally:
            alarm.cancel()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes and reaps it
                pass


def read_files(
    files: Sequence[Path | Stored],
    hints: Hints,
    workers: int | None = None,
    seconds: float = SECONDS_PER_FILE,
) -> Iterator[Reading]:
    """Reads each file within a time limit, on all cores by default, and yields in the order given."""
    crew = [_Worker(hints) for _ in range(workers or min(os.cpu_count() or 1, MOST_WORKERS))]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in crew:
        idle.put(worker)

    def read(file: Stored) -> Reading:
        worker = idle.get()
        try:
            return worker.read(file, seconds)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(crew))
    under_way: deque[Future[Reading]] = deque()
    try:
        for file in files:
            under_way.append(threads.submit(read, as_stored(file)))
            if len(under_way) > READ_AHEAD * len(crew):
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in crew:
            worker.stop()
