"""The measures of one model's scores against one outcome."""

from typing import Any

import numpy as np
import pandas as pd

from models.base import LOSS, Outcome
from models.evaluation.metrics import average_precision, in_riskiest_tenth, roc_auc, roc_auc_interval
from models.watchlist.tiers import HIGH_FROM, WATCH_FROM

BANDS = (0, 0.01, 0.03, WATCH_FROM, HIGH_FROM, 0.3, 1)
COMMON_BANDS = (0, 0.05, 0.15, 0.3, 0.5, 0.8, 1)  # for an outcome that befalls a quarter of the market
DAYS_PER_MONTH = 365.25 / 12


def measures(rows: pd.DataFrame, outcome: Outcome) -> dict[str, Any] | None:
    """`rows` have a `risk`, and a probability under the outcome's name. None without both classes."""
    rows = rows[rows[outcome.column].notna()]
    fell, risk = rows[outcome.column], rows["risk"]
    if fell.nunique() < 2:
        return None
    is_warned = in_riskiest_tenth(risk, rows["as_of"])
    warned = rows[is_warned & (fell == 1)]
    warnings = warned.groupby(["ticker", outcome.event_on], as_index=False)["as_of"].min()
    days_of_warning = (warnings[outcome.event_on] - warnings["as_of"]).dt.days
    auc_low, auc_high = roc_auc_interval(fell, risk, rows["ticker"])
    return {
        "rows": len(rows),
        "positives": int(fell.sum()),
        "firms": rows["ticker"][fell == 1].nunique(),
        "auc": roc_auc(fell, risk),
        "auc_low": auc_low,
        "auc_high": auc_high,
        "average_precision": average_precision(fell, risk),
        "top_tenth": float(is_warned[fell == 1].mean()),
        "events": len(rows[fell == 1].drop_duplicates(["ticker", outcome.event_on])),
        "events_warned": len(warnings),
        "months_of_warning": float(days_of_warning.median() / DAYS_PER_MONTH) if len(warnings) else None,
        **_calibration(fell, rows[outcome.name], COMMON_BANDS if outcome is LOSS else BANDS),
    }


def on_the_same_rows(rows: pd.DataFrame, rival: pd.DataFrame, outcome: Outcome) -> dict[str, Any] | None:
    """The AUC of two models on the rows that both scored."""
    key = ["as_of", "ticker"]
    both = rows[rows[outcome.column].notna()].merge(rival[[*key, "risk"]], on=key, suffixes=("", "_rival"))
    fell = both[outcome.column]
    if fell.nunique() < 2:
        return None
    return {"rows": len(both), "auc": roc_auc(fell, both["risk"]), "rival": roc_auc(fell, both["risk_rival"])}


def _calibration(fell: pd.Series, probability: pd.Series, edges: tuple[float, ...]) -> dict[str, Any]:
    rows = pd.DataFrame({"predicted": probability, "observed": fell}).dropna()
    if rows.empty:
        return {"brier": None, "predicted": None, "observed": float(fell.mean()), "calibration": []}
    bands = rows.groupby(np.searchsorted(edges[1:-1], rows["predicted"], side="right"))
    return {
        "brier": float(((rows["predicted"] - rows["observed"]) ** 2).mean()),
        **rows.mean().to_dict(),
        "calibration": [
            {"from": edges[band], "to": edges[band + 1], "rows": len(part)} | part.mean().to_dict()
            for band, part in bands
        ],
    }
