"""The warehouse as pandas frames."""

from datetime import date
from typing import TYPE_CHECKING, Any

from duckdb import DuckDBPyConnection

if TYPE_CHECKING:
    import pandas as pd


def firms(db: DuckDBPyConnection, as_of: date) -> "pd.DataFrame":
    """The snapshot: each firm listed at `as_of`, with what was public then."""
    with db.cursor() as cursor:  # so that threads can take several at once
        return cursor.execute("FROM firms_as_of(?)", [as_of]).df()


def has_firms(db: DuckDBPyConnection, as_of: date) -> bool:
    return scalar(db, "SELECT count(*) > 0 FROM listed_as_of(?)", [as_of])


def publication_days(db: DuckDBPyConnection) -> "pd.Series":
    return db.execute("SELECT DISTINCT published_on FROM derived.filings").df()["published_on"]


def events(db: DuckDBPyConnection, as_of: date) -> tuple["pd.DataFrame", ...]:
    """The notations, halts and delistings that had begun by `as_of`. A spell's end may be later."""
    asked = ("notations WHERE first_seen", "halts WHERE known_on", "delistings WHERE date")
    return tuple(db.execute(f"FROM derived.{each} <= ?", [as_of]).df() for each in asked)


def periods(db: DuckDBPyConnection, as_of: date | None = None) -> "pd.DataFrame":
    """Each firm and period with its figures, ratios and labels, as known at `as_of` or else today."""
    if as_of is None:
        return db.execute("FROM derived.periods ORDER BY ticker, period_end").df()
    return db.execute("FROM periods_as_of(?) ORDER BY ticker, period_end", [as_of]).df()


def firm_periods(db: DuckDBPyConnection, ticker: str, as_of: date) -> "pd.DataFrame":
    return db.execute(
        "FROM periods_as_of(?::DATE) WHERE ticker = ? ORDER BY period_end", [as_of, ticker]
    ).df()


def records(db: DuckDBPyConnection, query: str, parameters: object = ()) -> list[dict[str, Any]]:
    """A query's rows as dictionaries of plain values, which needs no pandas."""
    result = db.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def scalar(db: DuckDBPyConnection, query: str, parameters: object = ()) -> Any:
    return db.execute(query, parameters).fetchall()[0][0]


def as_rows(frame: "pd.DataFrame") -> list[dict[str, Any]]:
    """With None for what is missing."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def insert(db: DuckDBPyConnection, table: str, frame: "pd.DataFrame") -> None:
    """Appends rows, matching columns by name."""
    if frame.empty:
        return
    db.register("new_rows", frame)
    try:
        db.execute(f"INSERT INTO {table} BY NAME FROM new_rows")
    finally:
        db.unregister("new_rows")
