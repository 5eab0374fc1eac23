"""Stores what was read from files, exactly as it was read."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import date, datetime
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from extractors.filing import Filing, NoteRow, ReportedLine
from extractors.market import COLUMNS, Contents
from warehouse.frames import ROWS_PER_BATCH, append

FILING_FIELDS = [field.name for field in fields(Filing) if field.name not in ("lines", "notes")]


class StoredFile(NamedTuple):
    sha256: str
    file_name: str
    arrived_on: date
    modified_at: datetime
    error: str | None = None
    needs_ticker: bool = False
    file_warnings: Sequence[str] = ()
    is_withdrawn: bool = False
    ingest_call: int | None = None


TABLE_COLUMNS: dict[str, Sequence[str]] = {
    "files": StoredFile._fields,
    "filings": ["filing_id", "sha256", *FILING_FIELDS],
    "lines": ["filing_id", "position", *ReportedLine._fields],
    "notes": ["filing_id", *NoteRow._fields],
    **{kind: ["source", *columns] for kind, columns in COLUMNS.items()},
}


def load(db: DuckDBPyConnection, files: Iterable[tuple[StoredFile, Contents]]) -> None:
    """Stores each file's record and contents. They replace those of a file that is read again."""
    waiting: dict[str, list[Sequence[Any]]] = defaultdict(list)

    def flush() -> None:
        hashes = [row[0] for row in waiting["files"]]
        _forget(db, hashes)
        for table, rows in waiting.items():
            append(db, f"store.{table}", TABLE_COLUMNS[table], rows)
        waiting.clear()

    for file, contents in files:
        waiting["files"].append(file)
        for filing_id, filing in _identified(file.sha256, contents.filings):
            waiting["filings"].append([filing_id, file.sha256, *(getattr(filing, n) for n in FILING_FIELDS)])
            waiting["lines"].extend((filing_id, place, *line) for place, line in enumerate(filing.lines))
            waiting["notes"].extend((filing_id, *row) for row in filing.notes)
        for table in contents.tables:
            waiting[table.kind].extend((file.sha256, *row) for row in table.whole_rows())
        if sum(map(len, waiting.values())) > ROWS_PER_BATCH:
            flush()
    flush()


def _forget(db: DuckDBPyConnection, hashes: list[str]) -> None:
    among = "IN (SELECT unnest($1::VARCHAR[]))"
    if not db.execute(f"FROM store.files WHERE sha256 {among} LIMIT 1", [hashes]).fetchall():
        return
    of_files = f"filing_id IN (SELECT filing_id FROM store.filings WHERE sha256 {among})"
    for table in ("lines", "notes"):
        db.execute(f"DELETE FROM store.{table} WHERE {of_files}", [hashes])
    for table, column in {"files": "sha256", "filings": "sha256", **dict.fromkeys(COLUMNS, "source")}.items():
        db.execute(f"DELETE FROM store.{table} WHERE {column} {among}", [hashes])


def _identified(sha256: str, filings: list[Filing]) -> Iterable[tuple[str, Filing]]:
    if len(filings) == 1:
        return [(sha256[:16], filings[0])]
    return ((f"{sha256[:16]}-{number:06}", filing) for number, filing in enumerate(filings, 1))


def forget_files(db: DuckDBPyConnection) -> None:
    """Empties the tables that the archive can fill again. Scores, alerts and runs stay."""
    for table in TABLE_COLUMNS:
        db.execute(f"DELETE FROM store.{table}")
