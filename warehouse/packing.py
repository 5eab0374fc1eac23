"""Stores each firm's rows of many lists side by side, so that compression keeps little but what changed."""

import re
from datetime import date
from itertools import groupby

from warehouse.database import Connection
from warehouse.frames import scalar, tuples

TABLES = ("scores", "watchlist")
MOST_LOOSE = 6  # lists. At eight, DuckDB would write them again itself, and to no gain
ROWS_AT_ONCE = 120_000

# A year is left alone once its daily lists are gone, so the work does not grow with the home's age.
# A loose list is one whose rows still lie together.
OPEN_LISTS = """
SELECT as_of, count(*), count(*) > max(rowid) - min(rowid) FROM store.{table}
WHERE year(as_of) >= (SELECT year(max(as_of) - 60) FROM store.{table})
GROUP BY as_of ORDER BY as_of
"""
SOME = "store.{table} WHERE as_of BETWEEN ? AND ? AND ticker BETWEEN ? AND ?"


def pack(db: Connection) -> None:
    """Changes only the order of rows, and not among one firm's on one list. Call it inside a transaction."""
    for table in TABLES:
        _compress_json(db, table)
        lists = tuples(db, OPEN_LISTS.format(table=table))
        if sum(is_loose for *_, is_loose in lists) > MOST_LOOSE:
            *earlier, latest = lists  # which is read most, and so stays loose
            for some in [*(list(of_year) for _, of_year in groupby(earlier, lambda x: x[0].year)), [latest]]:
                _put_by_firm(db, table, some[0][0], some[-1][0], sum(rows for _, rows, _ in some))


def _compress_json(db: Connection, table: str) -> None:
    """DuckDB's own choice shortens each text alone, and cannot be altered but in a new table."""
    query = "SELECT sql FROM duckdb_tables() WHERE schema_name = 'store' AND table_name = ?"
    declared = scalar(db, query, [table])
    compressed = re.sub(r" JSON(?=[,)])", " JSON USING COMPRESSION ZSTD", declared)
    if compressed != declared:
        db.execute(f"ALTER TABLE store.{table} RENAME TO uncompressed")
        db.execute(compressed)
        db.execute(f"INSERT INTO store.{table} FROM store.uncompressed; DROP TABLE store.uncompressed")


def _put_by_firm(db: Connection, table: str, first: date, last: date, rows: int) -> None:
    """Some firms at a time, since sorting holds their rows uncompressed."""
    query = f"SELECT DISTINCT ticker FROM store.{table} WHERE as_of BETWEEN ? AND ? ORDER BY ticker"
    tickers, some = [ticker for (ticker,) in tuples(db, query, [first, last])], SOME.format(table=table)
    step = max(len(tickers) * ROWS_AT_ONCE // rows, 1)
    for start in range(0, len(tickers), step):
        bounds = [first, last, tickers[start], tickers[start : start + step][-1]]
        db.execute(f"CREATE TEMP TABLE by_firm AS FROM {some} ORDER BY ticker, as_of, rowid", bounds)
        db.execute(f"DELETE FROM {some}", bounds)
        db.execute(f"INSERT INTO store.{table} FROM by_firm; DROP TABLE by_firm")
