"""Stores what was read from files, exactly as it was read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import islice
from operator import attrgetter
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from extractors.filing import FILING_FIELDS, Filing, NoteRow, ReportedLine
from extractors.market import COLUMNS, Contents
from warehouse import scripts
from warehouse.frames import ROWS_PER_BATCH, append

FILINGS_PER_BATCH = 20_000  # each holds some thirty figures
_cover = attrgetter(*FILING_FIELDS)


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


def get_ready() -> None:
    """Does the slow first steps of storing and deriving, for a caller that would otherwise wait for its files."""
    import pyarrow as pa

    pa.array([0])  # imports pandas
    scripts.definitions()


def load(db: DuckDBPyConnection, files: Iterable[tuple[StoredFile, Contents]]) -> None:
    """Stores each file's record and contents. They replace those of a file that is read again."""
    waiting: dict[str, list[Sequence[Any]]] = defaultdict(list)
    stored_before = {sha256 for (sha256,) in db.execute("SELECT sha256 FROM store.files").fetchall()}

    def flush() -> None:
        if again := [row[0] for row in waiting["files"] if row[0] in stored_before]:
            _forget(db, again)
        stored_before.update(row[0] for row in waiting["files"])
        for table, rows in waiting.items():
            append(db, f"store.{table}", TABLE_COLUMNS[table], rows)
        waiting.clear()

    for file, contents in files:
        for table, rows in _rows(file, contents):
            waiting[table] += rows
            if len(waiting[table]) >= (FILINGS_PER_BATCH if table == "filings" else ROWS_PER_BATCH):
                flush()
    flush()


def _rows(file: StoredFile, contents: Contents) -> Iterator[tuple[str, Sequence[Sequence[Any]]]]:
    """Each table's rows, a few at a time. The file's record comes first."""
    yield "files", [file]
    for filing_id, filing in _identified(file.sha256, contents.filings):
        yield "filings", [(filing_id, file.sha256, *_cover(filing))]
        if filing.lines:
            yield "lines", [(filing_id, place, *line) for place, line in enumerate(filing.lines)]
        if filing.notes:
            yield "notes", [(filing_id, *row) for row in filing.notes]
    for table in contents.tables:
        rows = table.whole_rows()
        while some := [(file.sha256, *row) for row in islice(rows, ROWS_PER_BATCH // 10)]:
            yield table.kind, some


def _forget(db: DuckDBPyConnection, hashes: list[str]) -> None:
    among = "IN (SELECT unnest($1::VARCHAR[]))"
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
