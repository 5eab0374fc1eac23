"""How the scores of a year ago have turned out."""

from collections.abc import Iterator

import pandas as pd
from scipy.special import pdtr, pdtrc

from models.base import OUTCOME
from models.drift.finding import Finding
from models.evaluation.metrics import roc_auc, roc_auc_interval
from models.forecast import Forecast

QUARTERS = 4
FEWEST_FAILED_FIRMS = 5
LEAST_FORECAST_AUC = 0.7
LEAST_OTHER_AUC = 0.5  # the other models describe the present, and need only beat a coin
MOST_MISCALIBRATION = 2.0
RARE = 0.01


def performance(past: pd.DataFrame, scores: pd.DataFrame) -> list[Finding]:
    """`scores` has the `risk` that stood for each `model` and `ticker` at each quarter end, `as_of`."""
    matured = past.loc[past[OUTCOME].notna(), ["as_of", "ticker", OUTCOME]]
    latest = matured[matured["as_of"].rank(method="dense", ascending=False) <= QUARTERS]
    judged = scores.merge(latest, on=["as_of", "ticker"])
    if judged.empty:
        why = "too little data: no score is yet twelve months old with its outcome known"
        return [Finding("performance", Forecast.name, "outcomes", "roc_auc", None, None, False, why)]
    return [finding for model, rows in judged.groupby("model") for finding in _judge(str(model), rows)]


def _judge(model: str, rows: pd.DataFrame) -> Iterator[Finding]:
    named = ("performance", model, "outcomes")
    fell = rows[OUTCOME]
    failed = rows["ticker"][fell == 1].nunique()
    span = f"{rows['as_of'].min():%Y-%m-%d} to {rows['as_of'].max():%Y-%m-%d}"
    sizes = f"{len(rows):,} scores of {span}, after which {failed} firms fell into distress"
    if failed < FEWEST_FAILED_FIRMS or (fell == 1).all():
        yield Finding(*named, "roc_auc", None, None, False, f"too little data: {sizes}")
    else:
        auc, (low, high) = roc_auc(fell, rows["risk"]), roc_auc_interval(fell, rows["risk"], rows["ticker"])
        # The alarm waits until the whole interval is below the mark.
        least = (LEAST_FORECAST_AUC if model == Forecast.name else LEAST_OTHER_AUC) - (high - auc)
        detail = f"ROC AUC {auc:.2f} ({low:.2f} to {high:.2f}) on {sizes}"
        yield Finding(*named, "roc_auc", auc, least, auc < least, detail)
    if model == Forecast.name:
        yield _calibration(rows, sizes)


def _calibration(rows: pd.DataFrame, sizes: str) -> Finding:
    """Counted by the quarter, since one failure is the outcome of up to four quarters' scores."""
    quarters = rows["as_of"].nunique()
    seen, expected = float(rows[OUTCOME].sum() / quarters), float(rows["risk"].sum() / quarters)
    named = ("performance", Forecast.name, "outcomes", "calibration")
    detail = f"{seen:.1f} failures a year, where {expected:.1f} were forecast; {sizes}"
    if max(seen, expected) < FEWEST_FAILED_FIRMS:
        return Finding(*named, None, None, False, f"too little data: {detail}")
    ratio = seen / expected
    if ratio > 1:
        mark, chance = MOST_MISCALIBRATION, pdtrc(round(seen) - 1, expected)
    else:
        mark, chance = 1 / MOST_MISCALIBRATION, pdtr(round(seen), expected)
    is_far = not 1 / MOST_MISCALIBRATION <= ratio <= MOST_MISCALIBRATION
    return Finding(*named, ratio, mark, bool(is_far and chance < RARE), detail)
