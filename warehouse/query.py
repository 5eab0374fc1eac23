"""Runs an analyst's query so that it can change nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING, Any

from duckdb import Error, FatalException, IOException, StatementType

from warehouse.database import Connection, WarehouseError
from wording import Message

if TYPE_CHECKING:
    import pandas as pd

ROWS_PER_FETCH = 10_000
Lost = FatalException  # the connection can do no more
TROUBLES = (WarehouseError, IOException, Lost)  # their messages say all that there is to say


def run_query(db: Connection, query: str, parameters: object = ()) -> Connection:
    """A read-only connection still lets COPY and ATTACH write files, so only queries are let through."""
    statements = db.extract_statements(query)
    allowed = (StatementType.SELECT, StatementType.EXPLAIN, StatementType.MULTI)  # PIVOT is a MULTI
    if not statements or any(statement.type not in allowed for statement in statements):
        raise WarehouseError(Message("warehouse_file.only_reads"))
    db.execute("SET enable_external_access = false; SET lock_configuration = true")
    return db.execute(query, parameters)


def as_frame(db: Connection, query: str, parameters: object = ()) -> "pd.DataFrame":
    try:
        return run_query(db, query, parameters).df()
    except Error as error:
        raise WarehouseError(str(error)) from None


@contextmanager
def answer(db: Connection, query: str) -> Iterator[tuple[list[str], Iterator[Any]]]:
    """The header, and the rows as they come."""
    try:
        result = run_query(db, query)
        batches = iter(lambda: result.fetchmany(ROWS_PER_FETCH), [])
        yield [column[0] for column in result.description], chain.from_iterable(batches)
    except Error as error:
        raise WarehouseError(str(error)) from None
