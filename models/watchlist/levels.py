"""The levels of evidence that a verdict can rest on, and how each group of firms fared on each."""

import json
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from models.watchlist.tiers import DISTRESS, UNSCORED, tier_of

TABLE, EDITIONS, FILINGS, FULL, NO_STATEMENT = "table", "editions", "filings", "full", "no_statement"
MAIN_FIGURES_ONLY = (TABLE, EDITIONS)
OF_A_FULL_STATEMENT = ("reta", "cash_ratio", "cfotl")  # any one of these ratios shows one
MONTHLY_TABLE = "monthly-table"  # the `format` of a row of it

FORECAST = "forecast"
RULES = STOPPED_FILING, OPINION, FINANCIAL = "stopped_filing", "opinion", "financial"
SILENCES = {"stopped_filing", "may_have_stopped"}
FEWEST_ROWS = 50  # of a group, before its rate is worth quoting

Record = Mapping[str, Any]  # a backtest's result, or at least its dates and `tiers`
RECORDS = files("models") / "forecast" / "shipped" / "records.json"
RECORDS_KNOWN_FROM = date(2025, 6, 30)  # the last day of their outcomes


@cache
def shipped_records() -> dict[str, Record]:
    """By level, for a home that cannot test itself. `python -m benchmarks.forecast` writes them."""
    return json.loads(RECORDS.read_bytes())


def rate_on_like_evidence(level: str, tier: str) -> float | None:
    """Of the firms that the forecast put in the tier, the share that fell in the shipped record."""
    found = record_of_group(FORECAST, tier, level, None, may_use_shipped=True)
    return found["observed"] if found else None


def observed_like(group: Record, groups: Iterable[Record]) -> float | None:
    """The rate of the same tier and rule among another record's `groups`."""
    alike = (each for each in groups if all(each.get(key) == group.get(key) for key in ("tier", "rule")))
    return next((each["observed"] for each in alike), None)


def placed_by(tier: str, probability: float | None, codes: Iterable[str]) -> str | None:
    """The forecast or the rule that put a firm in its tier, given the codes of its reasons."""
    if tier in (DISTRESS, UNSCORED):
        return None
    if probability is not None and tier_of(probability) == tier:
        return FORECAST
    if SILENCES.intersection(codes):
        return STOPPED_FILING
    return FINANCIAL if probability is None else OPINION  # any other firm without a forecast is unscored


def record_of_group(
    group: str, tier: str, level: str | None, own: Record | None, may_use_shipped: bool
) -> Record | None:
    """How the firms fared that were placed alike. The home's `own` backtest serves if most were of that level.

    Verdicts and backtests of earlier releases have no level.
    """
    if level == NO_STATEMENT:  # such a firm is the same in a backtest of any level
        level = None
    records = [own] if own and level in (None, own.get("evidence", FULL)) else []
    if may_use_shipped and (level or group != FORECAST):
        records.append(shipped_records()[level or FULL])
    found = (
        each
        for record in records
        for each in record.get("forecast_tiers" if group == FORECAST else "rules", ())
        if (each.get("rule", FORECAST), each["tier"]) == (group, tier) and each["rows"] >= FEWEST_ROWS
    )
    return next(found, None)
