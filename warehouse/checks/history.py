"""Completes the history of a market that is too large to work out at once."""

from duckdb import DuckDBPyConnection


def add_other_parts(db: DuckDBPyConnection) -> None:
    for (part,) in db.execute("SELECT DISTINCT part FROM derived.parts WHERE part > 0 ORDER BY 1").fetchall():
        db.execute(f"INSERT INTO derived.history FROM history_of({part})")
