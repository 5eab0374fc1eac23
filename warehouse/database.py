"""Opens the warehouse. A writer builds on a copy and swaps it in whole, so readers never wait."""

import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from warehouse import scripts
from warehouse.derive import derive, is_up_to_date

Connection = DuckDBPyConnection  # other packages hand one on, and run no SQL on it

logger = logging.getLogger("idxwatch")

OFFLINE: dict[str, str | bool | int | float | list[str]] = {"autoinstall_known_extensions": False}


class WarehouseError(Exception):
    """The warehouse cannot be used. The message names it and says why."""


class DamagedWarehouse(WarehouseError):
    """The file is not a warehouse that DuckDB can open."""


def _open(path: Path) -> tuple[DuckDBPyConnection, list[str]]:
    """A read-only connection, and the migrations that the file has yet to have."""
    try:
        db = duckdb.connect(path, read_only=True, config=OFFLINE)
    except duckdb.Error as error:
        if "lock" in str(error).lower().replace("block", ""):
            raise WarehouseError(
                f"{path} is open for writing in another program. Close it there, or open it read-only."
            ) from error
        if "version" in str(error):
            raise WarehouseError(f"{path} needs another release of DuckDB: {error}") from error
        raise DamagedWarehouse(
            f"{path} cannot be opened: {error}\n`idxwatch rebuild` makes it again from the archive."
        ) from error
    try:
        applied = {name for (name,) in db.execute("SELECT name FROM store.migrations").fetchall()}
    except duckdb.Error as error:
        db.close()
        raise DamagedWarehouse(f"{path} is not an idxwatch warehouse, or is damaged.") from error
    if unknown := applied - scripts.migrations().keys():
        db.close()
        raise WarehouseError(
            f"{path} was written by a newer idxwatch (migration {max(unknown)}). "
            "It has not been touched; upgrade idxwatch to use it."
        )
    return db, [name for name in scripts.migrations() if name not in applied]


def _upgrade(db: DuckDBPyConnection, pending: list[str]) -> None:
    for name in pending:
        db.execute(scripts.migrations()[name])
        db.execute("INSERT INTO store.migrations VALUES (?)", [name])
    if not is_up_to_date(db):
        derive(db)


@contextmanager
def lock(path: Path) -> Iterator[None]:
    """Waits to be the only writer. The process that holds the lock may take it again."""
    from filelock import FileLock, Timeout

    path.parent.mkdir(parents=True, exist_ok=True)
    writer = FileLock(path.with_suffix(".lock"), is_singleton=True)
    try:
        writer.acquire(timeout=0)
    except Timeout:
        logger.warning("Another idxwatch is writing to %s; waiting for it to finish.", path.parent)
        writer.acquire()
    try:
        yield
    finally:
        writer.release()


@contextmanager
def read(path: Path) -> Iterator[DuckDBPyConnection]:
    """A read-only connection. A warehouse from an earlier release is migrated first."""
    if not path.exists():
        raise WarehouseError(
            f"There is no warehouse at {path}. Make one with `idxwatch ingest`, or name another with --home."
        )
    db, pending = _open(path)
    if pending or not is_up_to_date(db):
        db.close()
        with rewrite(path):
            pass
        db, _ = _open(path)
    with db:
        yield db


@contextmanager
def rewrite(path: Path) -> Iterator[DuckDBPyConnection]:
    """A connection to a migrated copy, which replaces the warehouse only if the block succeeds."""
    with lock(path):
        draft = path.parent / ".draft" / path.name
        shutil.rmtree(draft.parent, ignore_errors=True)
        draft.parent.mkdir()
        try:
            pending = list(scripts.migrations())
            if path.exists():
                current, pending = _open(path)
                current.close()
                shutil.copyfile(path, draft)
            with duckdb.connect(draft, config=OFFLINE) as db:
                _upgrade(db, pending)
                yield db
                db.execute("CHECKPOINT")  # closing would hide a failure to write
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            _swap(draft, path)
        finally:
            shutil.rmtree(draft.parent, ignore_errors=True)


def _swap(draft: Path, path: Path) -> None:
    try:
        draft.replace(path)
    except PermissionError as error:  # Windows does not replace a file that is open
        raise WarehouseError(f"{path} cannot be replaced. Close programs that have it open.") from error


@contextmanager
def in_memory() -> Iterator[DuckDBPyConnection]:
    """An empty warehouse that is never saved."""
    with duckdb.connect(config=OFFLINE) as db:
        _upgrade(db, list(scripts.migrations()))
        yield db
