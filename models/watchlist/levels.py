"""The levels of evidence that a verdict can rest on, and how the tiers fared on each in the real market."""

import json
from collections.abc import Mapping
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

TABLE, EDITIONS, FILINGS, FULL, NO_STATEMENT = "table", "editions", "filings", "full", "no_statement"
MAIN_FIGURES_ONLY = (TABLE, EDITIONS)
OF_A_FULL_STATEMENT = ("reta", "cash_ratio", "cfotl")  # any one of these ratios shows one
MONTHLY_TABLE = "monthly-table"  # the `format` of a row of it

Record = Mapping[str, Any]  # a backtest's result, or at least its dates and `tiers`
RECORDS = files("models") / "forecast" / "shipped" / "records.json"
RECORDS_KNOWN_FROM = date(2025, 6, 30)  # the last day of their outcomes


@cache
def shipped_records() -> dict[str, Record]:
    """By level, for a home that cannot test itself. `python -m benchmarks.forecast` writes them."""
    return json.loads(RECORDS.read_bytes())


def rate_on_like_evidence(
    level: str | None, tier: str, own: Record | None = None, may_use_shipped: bool = True
) -> float | None:
    """The share of the tier that fell. The home's `own` backtest serves if most of its firms were of that level.

    Verdicts and backtests of earlier releases have no level.
    """
    record = shipped_records().get(level or "") if may_use_shipped else None
    if own and (level is None or own.get("evidence", FULL) == level):
        record = own
    return (
        next((each["observed"] for each in record["tiers"] if each["tier"] == tier), None) if record else None
    )
