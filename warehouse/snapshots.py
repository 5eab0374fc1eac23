"""Snapshots that are kept from run to run, since a day's new rows leave earlier days as they were."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta

from warehouse.database import Connection, empty_cache
from warehouse.frames import Frame, scalar
from warehouse.memory import within_limit
from warehouse.products import WAREHOUSE_CODE, Ledger, Product

# Planning is over half of one day's cost, so days share a query. Each firm on each day needs about 30 kB.
ROWS_AT_ONCE = 13_000
CELLS_AT_ONCE = 16_000_000  # framing them holds them twice
ORDER = ("as_of", "ticker")

# These reach a snapshot only through derived.filings and derived.register, or not at all.
SEEN_ELSEWHERE = ["filings", "lines", "publications", "listings", "issuers", "owners"]
DATING_COLUMNS = {"date", "first_seen", "published_at", "published_on"}
# A table with an as-of date holds what runs made of snapshots.
INPUT_TABLES = """
SELECT table_name, list(column_name) FROM duckdb_columns()
WHERE schema_name = 'store' AND NOT list_contains(?, table_name)
GROUP BY table_name
HAVING bool_or(column_name IN ('source', 'filing_id')) AND NOT bool_or(column_name = 'as_of')
"""
OF_FILINGS = """
SELECT published_on, NULL, hash(input) FROM store.{table} AS input
JOIN (SELECT filing_id, published_on FROM derived.filings) USING (filing_id)
"""
# What a file is called, and when it was saved, decide nothing.
OF_THE_MARKET = """
SELECT {day}::DATE, source, hash(input, file) FROM store.{table} AS input
JOIN (SELECT * EXCLUDE (file_name, modified_at) FROM store.files) AS file ON source = file.sha256
"""
# Each stock summary spells names its own way and adds new listings. Neither changes an earlier day.
DEPENDS_ON = """
WITH inputs AS MATERIALIZED (
    SELECT since, source, sum(mark) AS mark
    FROM (SELECT published_on AS since, NULL AS source, hash(filings) AS mark FROM derived.filings UNION ALL {marks})
    GROUP BY ALL
),
ranked AS MATERIALIZED (
    SELECT source, precedence, min(coalesce(since, '-infinity')) AS since
    FROM inputs JOIN derived.sources USING (source)
    GROUP BY ALL
),
first_heard AS (
    SELECT ticker, min(date) AS since
    FROM (
        SELECT ticker, date FROM store.prices
        UNION ALL SELECT ticker, published_on FROM derived.filings
        UNION ALL SELECT ticker, listed_on FROM derived.register
    )
    GROUP BY ticker
),
registered AS MATERIALIZED (
    SELECT * REPLACE (name IS NULL AS name)
    FROM derived.register JOIN first_heard USING (ticker) LEFT JOIN derived.share_classes USING (ticker)
)
SELECT
    day,
    (SELECT sum(mark) FROM inputs WHERE coalesce(since <= day, true)),
    -- Their order and not their ranks, which any new file may shift.
    (SELECT hash(list(source ORDER BY precedence)) FROM ranked WHERE since <= day),
    (
        SELECT sum(hash(struct_update(registered, last_listed_on := least(last_listed_on, day))))
        FROM registered WHERE since <= day
    )
FROM unnest(?::DATE[]) AS days(day)
"""
MOST_FIRMS = (
    "SELECT count(*) FROM (SELECT ticker FROM derived.prices UNION SELECT ticker FROM derived.filings)"
)
# Each row carries its snapshot's fingerprint as `key`. DuckDB plans the macro once for all the days.
OF_ONE_DAY = "SELECT firms.*, asked_key AS key FROM firms_as_of(DATE '{day}') AS firms, {asked}"
OF_MANY_DAYS = "SELECT firms.*, asked_key AS key FROM {asked}, firms_as_of(asked.asked_day) AS firms"
WITH_TODAYS_NAMES = """
SELECT {columns} FROM ({parts}) AS firms
LEFT JOIN (SELECT ticker, name AS todays_name FROM derived.register) USING (ticker)
"""
# Quarter ends stay. Of other days only those last asked for do, and apart, since DuckDB writes a table's rows
# anew when a few change. A connection that cannot write holds what it takes until it has been read.
QUARTER_ENDS, OTHER_DAYS, UNKEPT = "derived.snapshots", "derived.recent_snapshots", "unkept_snapshots"
TABLES = "SELECT schema_name || '.' || table_name FROM duckdb_tables()"
COLUMNS = "SELECT list(name ORDER BY cid) FROM pragma_table_info('{table}') WHERE name != 'key'"


def _products(db: Connection, days: Sequence[date]) -> dict[date, Product]:
    """A day's snapshot is made from the rows that were known by then, and not from whole tables."""
    tables = db.execute(INPUT_TABLES, [SEEN_ELSEWHERE]).fetchall()
    query = DEPENDS_ON.format(marks=" UNION ALL ".join(_dated_marks(*table) for table in tables))
    marked = db.execute(query, [days]).fetchall()
    return {day: Product(str(day), marks, code=WAREHOUSE_CODE) for day, *marks in marked}


def _dated_marks(table: str, columns: list[str]) -> str:
    """A table with no day of its own is taken to bear on every day."""
    if "filing_id" in columns:
        return OF_FILINGS.format(table=table)
    return OF_THE_MARKET.format(table=table, day=min(DATING_COLUMNS & {*columns}, default="NULL"))


def stacked(
    db: Connection,
    days: Sequence[date],
    watched: Callable[[Iterable[date], int], Iterable[date]] = lambda taken, _: taken,
    columns: Collection[str] | None = None,
) -> Frame:
    """The days' snapshots in order. A connection that can write keeps those that it had to take."""
    with db.cursor() as cursor:
        kept = {day: (key, table) for table in _tables(cursor) for day, key in _fingerprints(cursor, table)}
        ledger = Ledger({str(day): key for day, (key, _) in kept.items()})
        products = _products(db, days)
        keys = {day: ledger.fingerprint(product) for day, product in products.items()}
        missing = [day for day in sorted(products) if ledger.is_stale(products[day])]
        tables = {kept[day][1] for day in products if day not in missing}
        if missing:
            to_take: dict[str, list[date]] = {}
            can_write = _can_write(db)
            for day in missing:
                to_take.setdefault(_table_for(day) if can_write else UNKEPT, []).append(day)
            within_limit(cursor, lambda: list(watched(_take(cursor, to_take, keys), len(missing))))
            cursor.commit()  # outside the limit, where the rows can go straight to the file
            tables.update(to_take)
            if can_write and len(missing) > 1:
                empty_cache(cursor)
        return _framed(cursor, keys, tables, columns)


def _tables(db: Connection) -> set[str]:
    return {name for (name,) in db.execute(TABLES).fetchall()} & {QUARTER_ENDS, OTHER_DAYS}


def _fingerprints(db: Connection, table: str) -> list[tuple[date, str]]:
    return db.execute(f"SELECT DISTINCT as_of, key FROM {table}").fetchall()


def _table_for(day: date) -> str:
    return QUARTER_ENDS if day.month % 3 == 0 and (day + timedelta(days=1)).day == 1 else OTHER_DAYS


def _take(db: Connection, to_take: Mapping[str, list[date]], keys: Mapping[date, str]) -> Iterator[date]:
    """Takes each table's days in a transaction that it leaves open, and tells of each when it is done."""
    db.begin()
    for table, days in to_take.items():
        has_rows = _drop_outdated(db, table, days, keys)
        at_once = max(ROWS_AT_ONCE // max(scalar(db, MOST_FIRMS), 1), 1) if len(days) > 1 else 1
        for start in range(0, len(days), at_once):
            batch = days[start : start + at_once]
            anew = f"CREATE OR REPLACE {'TEMP ' * (table == UNKEPT)}TABLE {table} AS"
            db.execute(f"{f'INSERT INTO {table}' if has_rows or start else anew} {_query(batch, keys)}")
            yield from batch


def _drop_outdated(db: Connection, table: str, days: Sequence[date], keys: Mapping[date, str]) -> bool:
    """Whether any rows stand. If none does, the table is left to be replaced."""
    held = _fingerprints(db, table) if table in _tables(db) else []
    outdated = [key for day, key in held if day in days or (table == OTHER_DAYS and day not in keys)]
    if 0 < len(outdated) < len(held):
        db.execute(f"DELETE FROM {table} WHERE list_contains(?, key)", [outdated])
    return len(outdated) < len(held)


def _query(days: Sequence[date], keys: Mapping[date, str]) -> str:
    """With no parameters, since they would have it planned twice."""
    rows = ", ".join(f"(DATE '{day}', '{keys[day]}')" for day in days)
    asked = f"(VALUES {rows}) AS asked(asked_day, asked_key)"
    return (OF_MANY_DAYS if len(days) > 1 else OF_ONE_DAY).format(asked=asked, day=days[0])


def _framed(
    db: Connection, keys: Mapping[date, str], tables: Collection[str], columns: Collection[str] | None
) -> Frame:
    """A few columns at a time, on a large market."""
    import pandas as pd

    from warehouse.wide_frames import sorted_frame

    every = scalar(db, COLUMNS.format(table=min(tables)))
    names = [name for name in every if columns is None or name in columns]
    wanted = ", ".join(f"'{key}'" for key in keys.values())
    kept = " UNION ALL ".join(f"SELECT {{columns}} FROM {table} WHERE key IN ({wanted})" for table in tables)

    def read(part: Sequence[str]) -> Frame:
        listed = ", ".join(f'"{name}"' for name in dict.fromkeys([*ORDER, *part]))
        named = listed.replace('"name"', "coalesce(todays_name, name) AS name")
        query = WITH_TODAYS_NAMES.format(columns=named, parts=kept.format(columns=listed))
        return sorted_frame(db.sql(query).to_arrow_table(), ORDER, part)

    step = max(CELLS_AT_ONCE // max(scalar(db, f"SELECT count(*) FROM ({kept.format(columns=1)})"), 1), 1)
    return pd.concat([read(names[start : start + step]) for start in range(0, len(names), step)], axis=1)


def _can_write(db: Connection) -> bool:
    return scalar(db, "SELECT NOT readonly FROM duckdb_databases() WHERE database_name = current_database()")
