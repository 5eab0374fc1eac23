"""Runs the job in a child process that is killed, or runs out of disk, at a chosen moment."""

import multiprocessing
import os
import signal
import sys
import time
from contextlib import suppress
from functools import partial
from itertools import pairwise
from threading import Lock, Timer
from typing import NamedTuple

from flows.job import run_job

# Children fork from a server that has imported the heavy libraries once.
PROCESSES = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
PRELOADED = ["tests.support.preloaded", __name__]
PROCESSES.set_forkserver_preload(PRELOADED)


class Outcome(NamedTuple):
    exit_code: int
    renames: int  # that were begun. Every change to a home takes effect by a rename.
    seconds: dict[str, float]  # of a run that finished: from each step's start to the next one's


def _die():
    os.kill(os.getpid(), signal.SIGKILL)


def _fill_disk(most_bytes):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))


def _child(
    home,
    as_of,
    environment,
    renames,
    times,
    at_rename=None,
    within="",
    after_seconds=None,
    in_step=None,
    most_bytes=None,
    observer=None,
):
    """With `most_bytes` no file can grow past that from the chosen moment, or the start. Else it dies then.

    With `in_step`, the seconds count from that step's start, and run out at the next one's at the latest.
    """
    interrupt, started = _die if most_bytes is None else partial(_fill_disk, most_bytes), []
    one_at_a_time = Lock()

    def count_renames(event, arguments):
        if event == "os.rename" and str(arguments[1]).startswith(str(home.root / within)):
            with one_at_a_time:
                renames.value += 1
                if renames.value == at_rename:
                    interrupt()
                if observer:
                    observer.send(None)
                    observer.recv()

    def set_alarm():
        alarm = Timer(after_seconds, interrupt)
        alarm.daemon = True
        alarm.start()

    def step(name, work):
        if started and started[-1][0] == in_step:
            interrupt()
        started.append((name, time.monotonic()))
        if name == in_step:
            set_alarm()
        return work()

    os.environ.update(environment)
    sys.addaudithook(count_renames)
    if most_bytes is not None:
        sys.stderr = sys.stdout = open(os.devnull, "w")  # noqa: SIM115, PTH123 (the log is a file too)
    if after_seconds and not in_step:
        set_alarm()
    elif most_bytes is not None and not at_rename and not in_step:
        interrupt()
    run_job(home, as_of, step=step)
    spans = pairwise([*started, ("", time.monotonic())])
    times.put({name: end - start for (name, start), (_, end) in spans})


def run_in_child(home, as_of, environment, before_each_rename=None, **interruption):
    """The run stands still during `before_each_rename()`, which so sees the home as a kill would leave it."""
    renames, times = PROCESSES.RawValue("i", 0), PROCESSES.SimpleQueue()
    arguments = (home, as_of, environment, renames, times)
    ours, theirs = PROCESSES.Pipe()
    observed = {"observer": theirs} if before_each_rename else {}
    child = PROCESSES.Process(target=_child, args=arguments, kwargs=interruption | observed)
    child.start()
    theirs.close()
    with ours, suppress(EOFError):
        while observed and ours.poll(300):
            ours.recv()
            before_each_rename()
            ours.send(None)
    child.join(300)
    child.kill()
    return Outcome(child.exitcode, renames.value, times.get() if child.exitcode == 0 else {})
