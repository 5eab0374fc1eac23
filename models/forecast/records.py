"""How the tiers fared on each level of evidence in the real market, for a home that cannot test that itself."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from models.forecast.thinning import FULL

Record = Mapping[str, Any]  # a backtest's result, or at least its dates and `tiers`
SHIPPED = files("models.forecast") / "shipped" / "records.json"


@cache
def shipped_records() -> dict[str, Record]:
    """By level of evidence. `python -m benchmarks.forecast` writes them."""
    return json.loads(SHIPPED.read_bytes())


def rate_on_like_evidence(level: str | None, tier: str, own: Record | None = None) -> float | None:
    """The share of the tier that fell. The home's `own` backtest serves if most of its firms were of that level.

    Verdicts and backtests of earlier releases have no level.
    """
    is_alike = own and (level is None or own.get("evidence", FULL) == level)
    record = own if is_alike else shipped_records().get(level or "")
    return (
        next((each["observed"] for each in record["tiers"] if each["tier"] == tier), None) if record else None
    )
