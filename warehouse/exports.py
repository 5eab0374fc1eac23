"""The warehouse's views as Parquet files, cut at the as-of date like the pages beside them."""

from collections import defaultdict
from datetime import date
from pathlib import Path

from warehouse.database import Connection, empty_cache
from warehouse.dictionary import Entry, entries
from warehouse.messages import quoted

UP_TO_THE_DATE = "FROM {view} WHERE as_of <= $as_of"
PERIOD_VIEWS = ("statements", "ratios", "labels")
OF_PERIODS = "SELECT {columns} FROM known_periods WHERE published_on <= $as_of ORDER BY ticker, period_end"

# A view is public only if it is named here. `alerts` is not, since it tells who is being told,
# nor `owners`, which has no dates to cut it by.
EXPORTS = {
    **dict.fromkeys(("watchlist", "scores", "model_runs", "drift", "runs"), UP_TO_THE_DATE),
    **dict.fromkeys(PERIOD_VIEWS, OF_PERIODS),
    "filings": "FROM filings_as_of($as_of) WHERE status != 'withdrawn'",
    "statement_lines": """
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


def export_views(db: Connection, as_of: date, folder: Path, notice: str) -> dict[str, list[Entry]]:
    """Writes `<view>.parquet` for each view, and gives the data dictionary of those written."""
    dictionary: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries(db):
        if entry.view in EXPORTS:
            dictionary[entry.view].append(entry)

    folder.mkdir(parents=True)
    added = f"{quoted(notice)} AS notice" if notice else ""

    def export(view: str) -> None:
        columns = ", ".join(f'"{each.column}"' for each in dictionary[view])
        query = EXPORTS[view].format(view=view, columns=columns)
        db.execute(
            f"COPY (SELECT *, {added} FROM ({query})) TO $path (FORMAT parquet, COMPRESSION zstd)",
            {"as_of": as_of, "path": str(folder / f"{view}.parquet")},
        )

    for view in dictionary.keys() - PERIOD_VIEWS:
        export(view)
        empty_cache(db)
    db.execute("CREATE OR REPLACE TEMP TABLE known_periods AS FROM periods_as_of(?)", [as_of])
    for view in PERIOD_VIEWS:
        export(view)
    db.execute("DROP TABLE known_periods")
    empty_cache(db)
    return dictionary
