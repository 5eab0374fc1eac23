"""Ends a scheduled run when the `serve` that began it is killed.

Left alone, the run would hold the warehouse's lock while it called a Prefect server that has gone. A lock is
what tells: every system frees one when its holder dies, however that happens.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from uuid import uuid4

from filelock import FileLock

from flows.home import Home
from wording import Message

VARIABLE = "IDXWATCH_SERVE_LIFELINE"


@contextmanager
def held_for_runs(home: Home) -> Iterator[None]:
    """Each `serve` has a file of its own, so that a run cannot take the next `serve` for its parent."""
    home.prefect.mkdir(parents=True, exist_ok=True)
    for earlier in home.prefect.glob("lifeline-*.lock"):
        with suppress(OSError):
            earlier.unlink()
    with FileLock(home.prefect / f"lifeline-{uuid4().hex}.lock") as lock:
        os.environ[VARIABLE] = lock.lock_file
        try:
            yield
        finally:
            del os.environ[VARIABLE]


def end_with_serve(home: Home) -> None:
    """Does nothing in a run that `serve` did not begin."""
    if path := os.environ.get(VARIABLE):
        Thread(target=_exit_once_free, args=(home, path), daemon=True).start()


def _exit_once_free(home: Home, path: str) -> None:
    FileLock(path).acquire(poll_interval=0.5)
    try:
        home.voice.say(Message("serve.stopped"))
    finally:
        os._exit(1)  # a run may be killed at any moment
