"""What the drift checks read, and where their findings are kept."""

from datetime import date
from typing import TYPE_CHECKING

from warehouse.database import Connection
from warehouse.frames import insert, scalar

if TYPE_CHECKING:
    import pandas as pd

# The `filings` view knows later evidence too, so the rulings are taken as they stood.
FILINGS = """
SELECT ticker, published_on, status = 'quarantined' AS is_quarantined, status = 'repaired' AS is_repaired
FROM checked_as_of($as_of)
WHERE status != 'superseded'
"""
FILES = """
SELECT file_name, error IS NOT NULL AS is_unreadable FROM store.files
WHERE arrived_on BETWEEN $as_of - INTERVAL 3 MONTH AND $as_of
"""
# The scores that stood at each quarter end: its last published ones, else the walk-forward forecast.
STANDING_SCORES = """
WITH given AS (
    SELECT as_of, ticker, model, risk, true AS was_issued
    FROM store.scores JOIN store.model_runs USING (as_of, model)
    WHERE coalesce(trained_on <= as_of, true)
    UNION ALL
    SELECT as_of, ticker, 'forecast', probability, false
    FROM store.forecast_history WHERE probability IS NOT NULL
),
dated AS (
    SELECT *, last_day(date_trunc('quarter', as_of) + INTERVAL 2 MONTH) AS quarter_end FROM given
    WHERE as_of <= $as_of - INTERVAL 1 YEAR
)
SELECT quarter_end AS as_of, ticker, model, risk FROM dated
QUALIFY 1 = rank() OVER (PARTITION BY quarter_end, model ORDER BY was_issued DESC, dated.as_of DESC)
"""
FILINGS_MARK = """
SELECT (SELECT coalesce(bit_xor(md5_number(filing_id)), 0) FROM derived.filings WHERE published_on <= $as_of)
    || ' ' || (SELECT count(error) FROM store.files)
"""
# The next look is due once the filings have changed, a quarter has begun, or four weeks have passed.
IS_DUE = f"""
SELECT count(*) = 0 FROM store.drift_looks
WHERE as_of = $looked_on AND as_of < $as_of AND as_of > $as_of - 28
    AND date_trunc('quarter', as_of) = date_trunc('quarter', $as_of::DATE) AND filings = ({FILINGS_MARK})
"""


def last_look(db: Connection, as_of: date) -> date | None:
    return scalar(db, "SELECT max(as_of) FROM store.drift WHERE as_of <= ?", [as_of])


def is_due(db: Connection, as_of: date) -> bool:
    """Leaving aside the models, which are not known until the day is scored."""
    return scalar(db, IS_DUE, {"as_of": as_of, "looked_on": last_look(db, as_of)})


def firms_with_filings(db: Connection, as_of: date) -> int:
    return scalar(db, "SELECT count(DISTINCT ticker) FROM derived.filings WHERE published_on <= ?", [as_of])


def filings(db: Connection, as_of: date) -> "pd.DataFrame":
    return db.execute(FILINGS, {"as_of": as_of}).df()


def unreadable_files(db: Connection, as_of: date) -> "pd.Series":
    return db.execute(FILES, {"as_of": as_of}).df().set_index("file_name")["is_unreadable"]


def standing_scores(db: Connection, as_of: date) -> "pd.DataFrame":
    return db.execute(STANDING_SCORES, {"as_of": as_of}).df()


def versions_in_use(db: Connection, as_of: date) -> dict[str, str | None]:
    query = "SELECT model, model_version FROM store.model_runs WHERE as_of = ? AND decision != 'skipped'"
    return dict(db.execute(query, [as_of]).fetchall())


def store(db: Connection, as_of: date, findings: "pd.DataFrame") -> None:
    db.execute("DELETE FROM store.drift WHERE as_of = ?", [as_of])
    insert(db, "store.drift", findings.assign(as_of=as_of))
    db.execute("DELETE FROM store.drift_looks WHERE as_of = ?", [as_of])
    db.execute(f"INSERT INTO store.drift_looks SELECT $as_of, ({FILINGS_MARK})", {"as_of": as_of})
