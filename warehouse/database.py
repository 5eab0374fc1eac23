"""Opens the warehouse. A writer builds on a copy and swaps it in whole, so readers never wait."""

import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from warehouse import memory, scripts
from warehouse.copies import Copies, day_of, unpack, written_whole
from warehouse.derive import derive, is_up_to_date
from warehouse.descriptions import describe
from warehouse.messages import quoted
from warehouse.products import MARK_OF_ROWS
from wording import Message, joined

Connection = DuckDBPyConnection  # other packages hand one on, and run no SQL on it

logger = logging.getLogger("idxwatch")

OFFLINE: dict[str, str | bool | int | float | list[str]] = {"autoinstall_known_extensions": False}
# On queries as wide as ours, these passes of DuckDB's planner take longer than they save.
IDLE_OPTIMIZERS = (
    "aggregate_function_rewriter", "aggregate_reuse", "common_subexpressions", "common_subplan", "duplicate_groups",
    "grouping_sets", "outer_join_simplification", "partial_aggregate_pushdown", "projection_placement",
    "projection_pullup", "self_join_aggregate", "statistics_propagation",
)  # fmt: skip
HARMLESS_BYTES = 250_000_000  # of DuckDB's cache; a smaller one is not worth reading again


class WarehouseError(Exception):
    """The warehouse cannot be used. The message names it and says why."""


class DamagedWarehouse(WarehouseError):
    """The file is not a warehouse that DuckDB can open."""


class LostWarehouse(WarehouseError):
    """The file is gone, though the archive shows that there was one, and no copy of it opens."""


def connect(path: Path | str = ":memory:", read_only: bool = False) -> DuckDBPyConnection:
    db = duckdb.connect(path, read_only=read_only, config=OFFLINE)
    _plan_without(db, IDLE_OPTIMIZERS)
    with suppress(duckdb.NotImplementedException, duckdb.InvalidInputException):  # it is in use, or locked
        db.execute("SET temp_directory = " + quoted(str(memory.spill_folder(path))))
    return db


def _plan_without(db: DuckDBPyConnection, optimizers: tuple[str, ...]) -> None:
    with suppress(duckdb.ParserException, duckdb.InvalidInputException):  # a later DuckDB may rename one
        db.execute(f"SET disabled_optimizers = '{','.join(optimizers)}'")


@contextmanager
def joins_as_written(db: DuckDBPyConnection) -> Iterator[None]:
    """For `statement_lines`. The planner takes a table's lines to be few, and would hold them all in memory."""
    _plan_without(db, (*IDLE_OPTIMIZERS, "join_order", "build_side_probe_side"))
    try:
        yield
    finally:
        _plan_without(db, IDLE_OPTIMIZERS)


def _is_locked(error: duckdb.Error) -> bool:
    words = str(error).lower().replace("block", "")
    return "lock" in words or "another process" in words  # the second is Windows'


def _set_log_aside(path: Path) -> None:
    """idxwatch leaves no write-ahead log, so one that is there holds another program's unsaved changes."""
    log = path.with_name(f"{path.name}.wal")
    aside = log.with_suffix(".wal-set-aside")
    with suppress(FileNotFoundError):
        log.replace(aside)
        logger.warning(Message("warehouse_file.unsaved_changes", path=path, aside=aside))


def _connect(path: Path) -> DuckDBPyConnection:
    if path.with_name(f"{path.name}.wal").exists():
        try:
            duckdb.connect(path, read_only=True, config=OFFLINE).close()
        except duckdb.Error as error:
            if _is_locked(error):  # its writer is still at work
                raise
        _set_log_aside(path)
    return connect(path, read_only=True)


def _open(path: Path) -> tuple[DuckDBPyConnection, list[str]]:
    """A read-only connection, and the migrations that the file has yet to have."""
    try:
        db = _connect(path)
    except duckdb.Error as error:
        if _is_locked(error):
            raise WarehouseError(Message("warehouse_file.open_for_writing", path=path)) from error
        if "version" in str(error):
            raise WarehouseError(Message("warehouse_file.other_duckdb", path=path, error=error)) from error
        raise DamagedWarehouse(Message("warehouse_file.cannot_open", path=path, error=error)) from error
    try:
        applied = {name for (name,) in db.execute("SELECT name FROM store.migrations").fetchall()}
    except duckdb.Error as error:
        db.close()
        raise DamagedWarehouse(Message("warehouse_file.not_a_warehouse", path=path)) from error
    if unknown := applied - scripts.migrations().keys():
        db.close()
        raise WarehouseError(Message("warehouse_file.newer_release", path=path, migration=max(unknown)))
    return db, [name for name in scripts.migrations() if name not in applied]


def _upgrade(db: DuckDBPyConnection, pending: list[str], will_derive: bool = False) -> None:
    for name in pending:
        db.execute(scripts.migrations()[name])
        db.execute("INSERT INTO store.migrations VALUES (?)", [name])
    if not will_derive and not is_up_to_date(db):
        derive(db)


@contextmanager
def lock(path: Path, if_busy: Exception | None = None) -> Iterator[None]:
    """Waits to be the only writer, or raises `if_busy`. The process that holds the lock may take it again."""
    from filelock import FileLock, Timeout

    path.parent.mkdir(parents=True, exist_ok=True)
    writer = FileLock(path.with_suffix(".lock"), is_singleton=True)
    try:
        writer.acquire(timeout=0)
    except Timeout:
        if if_busy:
            raise if_busy from None
        logger.warning(Message("warehouse_file.waiting_for_writer", folder=path.parent))
        writer.acquire()
    try:
        yield
    finally:
        writer.release()


def recover(path: Path) -> Message | None:
    """Restores a lost warehouse and lost holdings from their copies, or refuses. Gives word of the first."""
    copies, told = Copies(path), None
    if not path.exists() and (copies.newest_first() or copies.show_a_loss()):
        with lock(path):
            if not path.exists():
                told = _restore(copies)
    for sentence in filter(None, (told, copies.restore_holdings())):
        logger.warning(sentence)
    return told


def _restore(copies: Copies) -> Message:
    path = copies.warehouse
    for passed_over, copy in enumerate(copies.newest_first()):
        try:
            with written_whole(path) as unpacked:
                if not unpack(copy, unpacked):
                    raise DamagedWarehouse(copy)
                _read_through(unpacked)
                _set_log_aside(path)
        except DamagedWarehouse:
            continue
        copies.waiting.unlink(missing_ok=True)
        told = Message("warehouse_file.restored", path=path, day=day_of(copy))
        return joined([told, Message("warehouse_file.later_copy_damaged")], "words") if passed_over else told
    raise LostWarehouse(Message("warehouse_file.lost", path=path))


def _read_through(path: Path) -> None:
    """DuckDB checks a block only when it is read, so a damaged file may well open."""
    with _open(path)[0] as db:
        try:
            for schema, table in db.execute("SELECT schema_name, table_name FROM duckdb_tables()").fetchall():
                db.execute(f'SELECT {MARK_OF_ROWS} FROM "{schema}"."{table}"').fetchall()
        except duckdb.Error as error:
            raise DamagedWarehouse(path) from error


def exists(path: Path) -> bool:
    """False only for a home that never had a warehouse: a lost one is restored, or refused."""
    recover(path)
    return path.exists()


@contextmanager
def read(path: Path) -> Iterator[DuckDBPyConnection]:
    """A read-only connection. A warehouse from an earlier release is migrated first."""
    if not exists(path):
        raise WarehouseError(Message("warehouse_file.none_yet", path=path))
    db, pending = _open(Copies(path).current())
    if pending or not is_up_to_date(db):
        db.close()
        with rewrite(path):
            pass
        db, _ = _open(Copies(path).current())
    with db:
        yield db


@contextmanager
def read_apart(path: Path) -> Iterator[DuckDBPyConnection]:
    """For a thread that works beside a `read`. Two of those would share their settings and their memory limit."""
    with connect() as db:
        db.execute("SET temp_directory = " + quoted(str(memory.spill_folder(path))))
        db.execute(f"ATTACH {quoted(str(Copies(path).current()))} AS warehouse (READ_ONLY); USE warehouse")
        yield db


@contextmanager
def rewrite(path: Path, is_rebuild: bool = False, will_derive: bool = False) -> Iterator[DuckDBPyConnection]:
    """A connection to a migrated copy, which replaces the warehouse only if the block succeeds.

    Only a rebuild may start afresh where the warehouse is lost. A block that only stores files and then
    derives can say so, and spare a new warehouse from being derived twice.
    """
    with lock(path):
        copies, draft = Copies(path), path.parent / ".draft" / path.name
        try:
            if not exists(path):
                copies.mark(copies.first_write)
        except LostWarehouse:
            if not is_rebuild:
                raise
        shutil.rmtree(draft.parent, ignore_errors=True)
        memory.remove_abandoned_spills(path.parent)
        draft.parent.mkdir()
        try:
            pending = _start_draft(copies.current() if path.exists() else None, draft)
            with connect(draft) as db:
                db.execute("SET GLOBAL write_buffer_row_group_count = 1")  # of snapshots, each is 400 MB
                db.execute("SET fsync_mode = 'none'")  # a draft need not outlive a crash, and is synced once
                _upgrade(db, pending, will_derive)
                yield db
                describe(db)
                db.execute("CHECKPOINT")  # closing would hide a failure to write
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            _swap(draft, copies)
        finally:
            shutil.rmtree(draft.parent, ignore_errors=True)


def _start_draft(current: Path | None, draft: Path) -> list[str]:
    if current is None:
        return list(scripts.migrations())
    db, pending = _open(current)
    db.close()
    shutil.copyfile(current, draft)
    return pending


def _swap(draft: Path, copies: Copies) -> None:
    path, is_kept = copies.warehouse, True
    try:
        copies.keep(draft)
    except OSError as error:
        is_kept = False
        logger.warning(Message("warehouse_file.no_copy_kept", folder=copies.folder, error=error))
    try:
        _set_log_aside(path)
        draft.replace(path)
    except PermissionError as error:  # Windows does not replace a file that is open
        if not is_kept:
            raise WarehouseError(Message("warehouse_file.cannot_replace", path=path)) from error
        copies.stand_in(draft)
        logger.warning(Message("warehouse_file.held_open", path=path, copy=copies.current()))
    else:
        copies.waiting.unlink(missing_ok=True)
    copies.first_write.unlink(missing_ok=True)
    copies.prune()


@contextmanager
def all_or_nothing(db: DuckDBPyConnection) -> Iterator[None]:
    """A block that fails leaves no row changed, and the connection fit for use."""
    db.begin()
    try:
        yield
    except BaseException:
        db.rollback()
        raise
    db.commit()


def empty_cache(db: DuckDBPyConnection) -> None:
    """DuckDB keeps every block that it has read, until most of the machine's memory is used."""
    if db.execute("SELECT sum(memory_usage_bytes) FROM duckdb_memory()").fetchall()[0][0] < HARMLESS_BYTES:
        return
    with suppress(duckdb.OutOfMemoryException, duckdb.IOException):  # some of it is in use, or cannot spill
        db.execute("SET memory_limit = '64MB'; RESET memory_limit")
    memory.hand_back()


@contextmanager
def in_memory() -> Iterator[DuckDBPyConnection]:
    """An empty warehouse that is never saved."""
    with connect() as db:
        _upgrade(db, list(scripts.migrations()))
        yield db
