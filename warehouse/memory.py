"""Keeps DuckDB's memory down. Left alone, it holds on to all that it reads until most of the machine's is used.

A limit that was always in force would fail the queries that cannot spill to disk. So one holds only for work
that can be done again without it.
"""

import ctypes
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import gettempdir
from typing import TypeVar
from uuid import uuid4

import duckdb
from duckdb import DuckDBPyConnection

Result = TypeVar("Result")

LIMIT_MB = 1000
LEAST_MB_A_THREAD = 250
SPILL = ".spill-"
ABANDONED_AFTER_SECONDS = 24 * 3600
# A commit that finds no memory fails as a transaction, and a folder that takes no spill as a file.
MAY_BE_THE_LIMIT = (duckdb.OutOfMemoryException, duckdb.TransactionException, duckdb.IOException)


def spill_folder(database: Path | str) -> Path:
    """DuckDB makes it if need be, and removes it on closing. So no two processes share one."""
    beside = Path(gettempdir()) if database == ":memory:" else Path(database).absolute().parent
    return beside / f"{SPILL}{uuid4().hex}"


def remove_abandoned_spills(folder: Path) -> None:
    """Those of readers that were killed."""
    for spill in folder.glob(f"{SPILL}*"):
        with suppress(OSError):
            if time.time() - spill.stat().st_mtime > ABANDONED_AFTER_SECONDS:
                shutil.rmtree(spill)


def hand_back() -> None:
    """Gives the system what Arrow and Linux's allocator have freed but kept, which large arrays cannot use."""
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def within_limit(db: DuckDBPyConnection, work: Callable[[], Result]) -> Result:
    """Does `work` in bounded memory, spilling the rest to disk. If it does not fit, does it again unbounded.

    It must be safe to repeat after a failure, as reading is, or one transaction. One that it left open is undone.
    """
    if _may_limit(db):
        with suppress(*MAY_BE_THE_LIMIT), _limited(db):
            return work()
    return work()


@contextmanager
def _limited(db: DuckDBPyConnection) -> Iterator[None]:
    settings = "SELECT current_setting('threads'), current_setting('checkpoint_threshold')"
    ((threads, threshold),) = db.execute(settings).fetchall()
    with db.cursor() as aside:  # a connection whose transaction failed takes no setting
        try:
            # A checkpoint that finds no memory is fatal, so none starts meanwhile.
            aside.execute("SET checkpoint_threshold = '1TB'")
            aside.execute(f"SET memory_limit = '{max(LIMIT_MB, LEAST_MB_A_THREAD * threads)}MB'")
            yield
        except MAY_BE_THE_LIMIT:
            with suppress(duckdb.TransactionException):
                db.rollback()
            raise
        finally:
            aside.execute(f"RESET memory_limit; SET checkpoint_threshold = '{threshold}'")


def _may_limit(db: DuckDBPyConnection) -> bool:
    """Not in the caller's own transaction, whose changes a failure would undo."""
    query = "SELECT txid_current(), current_setting('lock_configuration')"
    (first, is_locked), (second, _) = (db.execute(query).fetchall()[0] for _ in range(2))
    return first != second and not is_locked
