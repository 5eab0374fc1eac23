"""Runs the job in a child process that is killed, or runs out of disk, at a chosen moment."""

import multiprocessing
import os
import signal
import sys
from threading import Timer

from flows.job import run_job

# Children fork from a server that has imported the heavy libraries once.
PROCESSES = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
PROCESSES.set_forkserver_preload(
    [__name__, "flows.steps.score", "flows.steps.monitor", "flows.steps.site", "apprise"]
)


def _die():
    os.kill(os.getpid(), signal.SIGKILL)


def _child(home, as_of, environment, renames, at_rename=None, after_seconds=None, most_bytes=None):
    def count_renames(event, _):
        if event == "os.rename":
            renames.value += 1
            if renames.value == at_rename:
                _die()

    os.environ.update(environment)
    sys.addaudithook(count_renames)
    if after_seconds:
        alarm = Timer(after_seconds, _die)
        alarm.daemon = True
        alarm.start()
    if most_bytes:
        import resource

        sys.stderr = sys.stdout = open(os.devnull, "w")  # noqa: SIM115, PTH123 (the log is a file too)
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    run_job(home, as_of)


def run_in_child(home, as_of, environment, **interruption):
    """The exit code, and how many renames were begun. Every change to a home takes effect by a rename."""
    renames = PROCESSES.RawValue("i", 0)
    child = PROCESSES.Process(target=_child, args=(home, as_of, environment, renames), kwargs=interruption)
    child.start()
    child.join(300)
    child.kill()
    return child.exitcode, renames.value
