"""The warehouse's views as Parquet files, cut at the as-of date like the pages beside them."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

from warehouse.database import Connection, empty_cache, joins_as_written
from warehouse.dictionary import Entry, entries
from warehouse.messages import quoted
from warehouse.products import MARK_OF_ROWS, WAREHOUSE_CODE, Ledger, Product

UP_TO_THE_DATE = "FROM {view} WHERE as_of <= $as_of"
PERIOD_VIEWS = ("statements", "ratios", "labels")
LINES = "statement_lines"
# The usual level of compression takes twice as long and saves nothing. A group of rows is held in memory whole.
OPTIONS = "FORMAT parquet, COMPRESSION zstd, COMPRESSION_LEVEL 1, ROW_GROUP_SIZE 40960"
KNOWN_PERIODS = "FROM periods_as_of($as_of)"
OF_PERIODS = f"SELECT {{columns}} {KNOWN_PERIODS} WHERE published_on <= $as_of ORDER BY ticker, period_end"

# A view is public only if it is named here. `alerts` is not, since it tells who is being told,
# nor `owners`, which has no dates to cut it by.
EXPORTS = {
    **dict.fromkeys(("watchlist", "scores", "model_runs", "drift", "runs"), UP_TO_THE_DATE),
    **dict.fromkeys(PERIOD_VIEWS, OF_PERIODS),
    "filings": "FROM filings_as_of($as_of) WHERE status != 'withdrawn'",
    LINES: """
        FROM statement_lines WHERE filing_id IN (SELECT filing_id FROM filings WHERE published_on <= $as_of)
    """,
    **dict.fromkeys(
        ("bank_loans", "receivables_by_age", "covers"), "FROM {view} WHERE published_on <= $as_of"
    ),
    "prices": "FROM prices WHERE date <= $as_of",
    "notations": """
        SELECT * REPLACE (CASE WHEN last_seen < $as_of THEN last_seen END AS last_seen)
        FROM notations WHERE first_seen <= $as_of
    """,
    "halts": """
        SELECT * REPLACE (
            CASE WHEN over_on <= $as_of THEN last_seen END AS last_seen,
            CASE
                WHEN over_on <= $as_of THEN trading_days
                ELSE least(trading_days, trading_days_between(first_seen, $as_of))
            END AS trading_days,
            CASE WHEN over_on <= $as_of THEN over_on END AS over_on
        )
        FROM halts WHERE known_on <= $as_of
    """,
    "events": "FROM events_as_of($as_of)",
    "set_aside": "FROM set_aside WHERE date <= $as_of",
    "issuers": """
        SELECT * REPLACE (CASE WHEN last_listed_on < $as_of THEN last_listed_on END AS last_listed_on)
        FROM issuers WHERE coalesce(listed_on <= $as_of, true)
    """,
}


def export_views(
    db: Connection, as_of: date, folder: Path, notice: str, published: Path, ledger: Ledger
) -> dict[str, list[Entry]]:
    """Writes `<view>.parquet` for each view, and gives their data dictionary.

    The large ones change only with a filing, and are left out while those in `published` are not stale.
    """
    dictionary: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries(db):
        if entry.view in EXPORTS:
            dictionary[entry.view].append(entry)

    folder.mkdir(parents=True)
    added = f"{quoted(notice)} AS notice" if notice else ""

    def query(view: str) -> str:
        return EXPORTS[view].format(view=view, columns=", ".join(f'"{x.column}"' for x in dictionary[view]))

    def export(view: str) -> None:
        db.execute(
            f"COPY (SELECT *, {added} FROM ({query(view)})) TO $path ({OPTIONS})",
            {"as_of": as_of, "path": str(folder / f"{view}.parquet")},
        )
        empty_cache(db)

    def export_if_stale(views: Sequence[str], rows: str) -> None:
        """The files count among the inputs, so that a damaged one is written again."""
        marks = db.execute(f"SELECT {MARK_OF_ROWS} FROM ({rows})", {"as_of": as_of}).fetchone()
        empty_cache(db)

        def product(where: Path) -> Product:
            files = [_checksum(where / f"{view}.parquet") for view in views]
            return Product(f"export {views[0]}", (marks, notice, files), code=WAREHOUSE_CODE)

        if ledger.is_stale(product(published)):
            for view in views:
                export(view)
            ledger.record(product(folder))

    for view in dictionary.keys() - {LINES, *PERIOD_VIEWS}:
        export(view)
    with joins_as_written(db):
        export_if_stale([LINES], query(LINES))
    export_if_stale(PERIOD_VIEWS, KNOWN_PERIODS)
    return dictionary


def _checksum(path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None
