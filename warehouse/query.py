"""Runs an analyst's query so that it can change nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

from duckdb import Error, FatalException, IOException, StatementType

from warehouse.database import Connection, WarehouseError
from warehouse.frames import Frame
from wording import Message

ROWS_PER_FETCH = 10_000
Lost = FatalException  # the connection can do no more
TROUBLES = (WarehouseError, IOException, Lost)  # their messages say all that there is to say


@contextmanager
def _result(db: Connection, query: str, parameters: object = ()) -> Iterator[Connection]:
    """A read-only connection still lets COPY and ATTACH write files, so only queries are let through."""
    allowed = (StatementType.SELECT, StatementType.EXPLAIN, StatementType.MULTI)  # PIVOT is a MULTI
    try:
        statements = db.extract_statements(query)
        if not statements or any(statement.type not in allowed for statement in statements):
            raise WarehouseError(Message("warehouse_file.only_reads"))
        db.execute("SET enable_external_access = false; SET lock_configuration = true")
        yield db.execute(query, parameters)
    except Error as error:
        raise WarehouseError(str(error)) from None


def as_frame(db: Connection, query: str, parameters: object = ()) -> Frame:
    with _result(db, query, parameters) as found:
        return found.df()


@contextmanager
def answer(db: Connection, query: str) -> Iterator[tuple[list[str], Iterator[Any]]]:
    """The header, and the rows as they come."""
    with _result(db, query) as found:
        batches = iter(lambda: found.fetchmany(ROWS_PER_FETCH), [])
        yield [column[0] for column in found.description], chain.from_iterable(batches)
