"""Calls a function in other processes, which end when this one does, however it ends.

multiprocessing would run the caller's script again in each of them, and can leave them behind.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pkgutil import resolve_name
from queue import SimpleQueue
from threading import Event, Timer
from typing import Any, Generic, TypeVar

from wording import Message

T = TypeVar("T")
R = TypeVar("R")

MOST_WORKERS = 8
COMMAND = [sys.executable, "-P", "-m", "flows.workers"]


class WorkerLost(Exception):
    """The process crashed, or was stopped for taking too long."""

    def __init__(self, was_overdue: bool):
        super().__init__(Message("job.worker_overdue" if was_overdue else "job.worker_crashed"))
        self.was_overdue = was_overdue


def tune_interpreter() -> None:
    # A run makes millions of small rows and few cycles, and Python would search them all again and again.
    gc.set_threshold(100_000)
    sys.setswitchinterval(0.0005)  # a worker is idle until the thread that feeds it gets a turn


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_WORKERS)


class Worker(Generic[T, R]):
    """One process, which starts again after it is lost. `function` is sent to it once."""

    def __init__(self, function: Callable[[T], R], prepare: Callable[[], None] | None = None) -> None:
        self._function = function
        self._command = [*COMMAND, f"{prepare.__module__}:{prepare.__name__}"] if prepare else COMMAND
        self._process: subprocess.Popen[bytes] | None = None
        self._unsent: list[object] = []
        self._is_retired = False

    @property
    def is_started(self) -> bool:
        return self._process is not None

    def start(self) -> subprocess.Popen[bytes]:
        """Returns at once, so that `prepare` runs there while this process does other work."""
        if self._is_retired:
            raise WorkerLost(was_overdue=False)
        if self._process is None:
            self._process = subprocess.Popen(self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            self._unsent = [self._function]
        return self._process

    def call(self, argument: T, seconds: float | None = None) -> R:
        process, is_overdue = self.start(), Event()
        assert process.stdin and process.stdout
        request, self._unsent = b"".join(map(pickle.dumps, [*self._unsent, argument])), []

        def give_up() -> None:
            is_overdue.set()
            process.kill()

        alarm = Timer(seconds or 0, give_up)
        if seconds:
            alarm.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            result, error = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.stop()
            raise WorkerLost(is_overdue.is_set()) from None
        finally:
            alarm.cancel()
        if error:
            raise error
        return result

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes and reaps it
                pass

    def retire(self) -> None:
        """Stops it for good, so that a thread which tries a lost call again starts no other."""
        self._is_retired = True
        self.stop()


def in_order(
    workers: list[Worker[T, Any]], call: Callable[[Worker[T, Any], T], R], arguments: Iterable[T], ahead: int
) -> Iterator[R]:
    """Gives each argument to an idle worker, and stops them all at the end.

    At most `ahead` results for each worker wait behind a slow one.
    """
    idle: SimpleQueue[Worker[T, Any]] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def hand_out(argument: T) -> R:
        worker = idle.get()
        try:
            return call(worker, argument)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    under_way: deque[Future[R]] = deque()
    try:
        for argument in arguments:
            under_way.append(threads.submit(hand_out, argument))
            if len(under_way) > ahead * len(workers):
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.retire()


def _serve(preparations: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop
    tune_interpreter()
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's stray print must not reach the replies
    for name in preparations:
        with suppress(Exception):  # the call that needs it will say what is wrong
            resolve_name(name)()
    with suppress(EOFError, BrokenPipeError):
        function = pickle.load(sys.stdin.buffer)
        while True:
            argument = pickle.load(sys.stdin.buffer)
            reply: tuple[Any, Exception | None]
            try:
                reply = function(argument), None
            except Exception as error:
                reply = None, error
            pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
            replies.flush()
    os._exit(0)


if __name__ == "__main__":
    _serve(sys.argv[1:])
