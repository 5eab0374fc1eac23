"""Finds the tables that correct earlier ones."""

from duckdb import DuckDBPyConnection


def find_corrections(db: DuckDBPyConnection) -> None:
    """Comparing files is slow, and only one that came behind a later one can be a correction."""
    if db.execute("FROM derived.arrivals WHERE is_behind AND NOT is_download LIMIT 1").fetchall():
        db.execute("INSERT INTO derived.corrections FROM corrections_found()")
