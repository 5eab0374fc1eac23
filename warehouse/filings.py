"""Looking up the files that were ingested, and what became of their filings."""

from datetime import datetime

from warehouse.database import Connection

FILE_RECORDS = """
SELECT *, (SELECT list(DISTINCT ticker ORDER BY ticker) FROM store.filings WHERE sha256 = files.sha256)
FROM store.files ORDER BY sha256
"""
FILES_NAMED = """
SELECT sha256, file_name, modified_at FROM store.files
WHERE NOT is_withdrawn AND (
    len($name) >= 8 AND starts_with(sha256, lower($name)) OR ends_with('/' || file_name, '/' || $name)
)
ORDER BY modified_at
"""


def file_records(db: Connection) -> list[tuple[object, ...]]:
    return db.execute(FILE_RECORDS).fetchall()


def files_named(db: Connection, name: str) -> list[tuple[str, str, datetime]]:
    return db.execute(FILES_NAMED, {"name": name}).fetchall()


def pdfs_of_others(db: Connection, ticker: str) -> list[str]:
    query = "SELECT DISTINCT sha256 FROM store.filings WHERE format LIKE 'pdf%' AND ticker != ?"
    return [sha256 for (sha256,) in db.execute(query, [ticker]).fetchall()]


def count_by_status(db: Connection) -> dict[str, int]:
    return dict(db.execute("SELECT status, count(*) FROM filings GROUP BY status").fetchall())
