"""What became of the firms of each tier, whether a forecast or a rule had put them there."""

from typing import Any

import pandas as pd

from models.evaluation.outcomes import FATE
from models.watchlist.tiers import CLEAR, DISTRESS, HIGH, UNSCORED, WATCH, tier_of

SILENCES = {"stopped_filing", "may_have_stopped"}
RULES = STOPPED_FILING, OPINION, FINANCIAL = "stopped_filing", "opinion", "financial"


def rule_of(verdict: Any) -> str | None:
    """What placed a firm that the forecast did not. `verdict` is a row of a list, with `is_financial`."""
    if verdict.tier in (DISTRESS, UNSCORED):
        return None
    if pd.notna(verdict.probability) and tier_of(verdict.probability) == verdict.tier:
        return None
    if SILENCES & {detail["code"] for detail in verdict.reason_details}:
        return STOPPED_FILING
    return FINANCIAL if verdict.is_financial else OPINION


def tier_record(verdicts: pd.DataFrame) -> dict[str, Any]:
    """`verdicts` are the rows of lists with their `FATE`. Those whose fate is not known are only counted."""
    lists = verdicts["as_of"].nunique()

    def rates(rows: pd.DataFrame) -> dict[str, Any] | None:
        if (known := rows[rows[FATE].notna()]).empty:
            return None
        # A mean of some firms' chances must not stand beside the rate of many more.
        is_forecast = known["probability"].notna()
        return {
            "rows": len(known),
            "unknown": len(rows) - len(known),
            "firms_per_quarter": len(rows) / lists,
            "positives": int(known[FATE].sum()),
            "observed": float(known[FATE].mean()),
            "predicted": float(known["probability"].mean()) if is_forecast.mean() > 0.5 else None,
        }

    rules = pd.Series([rule_of(verdict) for verdict in verdicts.itertuples()], verdicts.index, object)
    by_tier = {tier: verdicts[verdicts["tier"] == tier] for tier in (HIGH, WATCH, CLEAR, UNSCORED)}
    return {
        "tiers": [{"tier": tier} | found for tier, rows in by_tier.items() if (found := rates(rows))],
        "rules": [
            {"rule": rule, "tier": tier} | found
            for rule in RULES
            for tier, rows in by_tier.items()
            if (found := rates(rows[rules[rows.index] == rule]))
        ],
        "still_in_distress": rates(verdicts[verdicts["tier"] == DISTRESS]),
    }
