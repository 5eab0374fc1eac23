"""Rows in and out of the warehouse: as pandas frames, or as plain values with their messages."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import product
from typing import TYPE_CHECKING, Any, TypeAlias

from duckdb import DuckDBPyConnection

from warehouse.messages import MESSAGE_COLUMNS, converted
from wording import restored, stored

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

Frame: TypeAlias = "pd.DataFrame"  # by name, since pandas is slow to import

ROWS_PER_BATCH = 100_000


def firms(db: DuckDBPyConnection, as_of: date) -> Frame:
    """The snapshot: each firm listed at `as_of`, with what was public then."""
    with db.cursor() as cursor:  # so that threads can take several at once
        return cursor.execute("FROM firms_as_of(?)", [as_of]).df()


def has_firms(db: DuckDBPyConnection, as_of: date) -> bool:
    return scalar(db, "SELECT count(*) > 0 FROM listed_as_of(?)", [as_of])


def publication_days(db: DuckDBPyConnection) -> "pd.Series":
    """A row of the monthly table counts from its edition."""
    query = "SELECT DISTINCT coalesce(shown_on, filings.published_on) AS day FROM derived.filings"
    return db.execute(f"{query} LEFT JOIN derived.monthly_rows USING (filing_id)").df()["day"]


def first_edition_day(db: DuckDBPyConnection) -> date | None:
    return scalar(db, "SELECT min(shown_on) FROM derived.monthly_rows")


def events(db: DuckDBPyConnection, as_of: date) -> tuple[Frame, ...]:
    """The notations, halts and delistings that had begun by `as_of`. A spell's end may be later."""
    asked = ("notations WHERE first_seen", "halts WHERE known_on", "delistings WHERE date")
    return tuple(db.execute(f"FROM derived.{each} <= ?", [as_of]).df() for each in asked)


def periods(db: DuckDBPyConnection, as_of: date | None = None) -> Frame:
    """Each firm and period with its figures, ratios and labels, as known at `as_of` or else today."""
    if as_of is None:
        return db.execute("FROM derived.periods ORDER BY ticker, period_end").df()
    return db.execute("FROM periods_as_of(?) ORDER BY ticker, period_end", [as_of]).df()


def firm_periods(db: DuckDBPyConnection, ticker: str, as_of: date) -> Frame:
    query = "FROM periods_as_of(?::DATE) WHERE ticker = ? ORDER BY period_end"
    return db.execute(query, [as_of, ticker]).df()


def records(db: DuckDBPyConnection, query: str, parameters: object = ()) -> list[dict[str, Any]]:
    """A query's rows as dictionaries of plain values, which needs no pandas."""
    result = db.execute(query, parameters)
    names = [column[0] for column in result.description]
    found = [dict(zip(names, row, strict=True)) for row in result.fetchall()]
    for name, row in product(MESSAGE_COLUMNS.intersection(names), found):
        row[name] = converted(row[name], restored)
    return found


def each_row(db: DuckDBPyConnection, query: str) -> Iterator[Any]:
    """Holds only a few rows as objects at a time. The connection can do nothing else until the last."""
    result = db.execute(query)
    while rows := result.fetchmany(10_000):
        yield from rows


def tuples(db: DuckDBPyConnection, query: str, parameters: object = ()) -> list[Any]:
    return [tuple(row.values()) for row in records(db, query, parameters)]


def scalar(db: DuckDBPyConnection, query: str, parameters: object = ()) -> Any:
    return tuples(db, query, parameters)[0][0]


def insert(db: DuckDBPyConnection, table: str, frame: "pd.DataFrame | pa.Table") -> None:
    """Appends rows, matching columns by name."""
    if len(frame):
        db.register("new_rows", frame)
        db.execute(f"INSERT INTO {table} BY NAME FROM new_rows")
        db.unregister("new_rows")


def append(db: DuckDBPyConnection, table: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    for start in range(0, len(rows), ROWS_PER_BATCH):
        import pyarrow as pa  # slow to import, and most checks have no rows to add

        types = dict.fromkeys(["figures", "comparatives"], pa.map_(pa.string(), pa.float64()))
        types |= dict.fromkeys(["value", "comparative", "amount"], pa.float64())
        by_column = zip(*rows[start : start + ROWS_PER_BATCH], strict=True)
        cells: dict[str, Any] = dict(zip(columns, by_column, strict=True))
        for name in MESSAGE_COLUMNS.intersection(columns):
            cells[name] = [converted(cell, stored) for cell in cells[name]]
        insert(db, table, pa.table({name: pa.array(cells[name], types.get(name)) for name in columns}))
