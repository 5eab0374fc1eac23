"""Asks a slow question on another core, while a command goes on with its other work."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from warehouse.database import Connection

T = TypeVar("T")


@contextmanager
def meanwhile(db: Connection, ask: Callable[[Connection], T]) -> Iterator[Callable[[], T]]:
    """Gives a function that waits for the answer. `ask` sees only what `db` has committed."""
    with db.cursor() as cursor, ThreadPoolExecutor(1) as thread:
        yield thread.submit(ask, cursor).result
