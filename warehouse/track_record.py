"""The reconstructed lists, the backtests, and how the issued lists turned out."""

import json
from collections.abc import Callable
from datetime import date
from typing import Any, Literal

from warehouse.database import Connection
from warehouse.frames import Frame, insert, scalar
from wording import stored

BACKTEST = "FROM store.backtests WHERE first_as_of = ? AND last_as_of = ?"
# A list whose forecast had learned later outcomes would flatter the record.
ISSUED = """
WITH last_of_period AS (
    SELECT max(as_of) AS as_of FROM store.model_runs SEMI JOIN store.watchlist USING (as_of)
    WHERE model = 'forecast' AND trained_on <= as_of
    GROUP BY date_trunc($period, as_of)
),
made AS (
    SELECT as_of, max(started_at)::DATE > as_of + 31 AS is_backdated FROM runs GROUP BY as_of
)
SELECT as_of, ticker, tier, probability, reason_details, period_end, is_backdated IS TRUE AS is_backdated
FROM store.watchlist SEMI JOIN last_of_period USING (as_of) LEFT JOIN made USING (as_of)
WHERE as_of > $after AND as_of <= $up_to
ORDER BY as_of, ticker
"""


def replace_reconstructed(db: Connection, days: list[date], verdicts: Frame) -> None:
    db.execute("DELETE FROM store.forecast_history WHERE list_contains(?::DATE[], as_of)", [days])
    insert(db, "store.forecast_history", verdicts)


def models_backtested(db: Connection, first: date, last: date) -> int:
    """By a backtest of today's kind, which also judges the firms that a rule placed."""
    query = f"SELECT max(json_array_length(result, 'models')) {BACKTEST} AND json_exists(result, 'rules')"
    return scalar(db, query, [first, last]) or 0


def with_reasons(result: dict[str, Any], convert: Callable[[str], str]) -> dict[str, Any]:
    """A backtest with its reasons for skipping models stored, or restored."""
    skipped = [each | {"reason": convert(each["reason"])} for each in result.get("skipped", ())]
    return result | {"skipped": skipped}


def store_backtest(db: Connection, result: dict[str, Any]) -> None:
    dates = [result["first_as_of"], result["last_as_of"]]
    db.execute(f"DELETE {BACKTEST}", dates)
    row = [*dates, result["outcomes_to"], json.dumps(with_reasons(result, stored), allow_nan=False)]
    db.execute("INSERT INTO store.backtests VALUES (?, ?, ?, ?)", row)


def issued_lists(db: Connection, period: Literal["month", "quarter"], after: date, up_to: date) -> Frame:
    """The rows of each period's last list."""
    return db.execute(ISSUED, {"period": period, "after": after, "up_to": up_to}).df()


def store_issued_record(db: Connection, as_of: date, record: dict[str, Any] | None) -> None:
    """Only where it differs from the record that stood before."""
    db.execute("DELETE FROM store.issued_records WHERE as_of = ?", [as_of])
    if issued_record(db, as_of) != record:
        document = json.dumps(record, allow_nan=False)
        db.execute("INSERT INTO store.issued_records VALUES (?, ?)", [as_of, document])


def issued_record(db: Connection, as_of: date) -> dict[str, Any] | None:
    query = "SELECT arg_max(result, as_of) FROM store.issued_records WHERE as_of <= ?"
    return json.loads(scalar(db, query, [as_of]) or "null")
