"""How the scores of a year ago have turned out."""

from collections.abc import Iterator

import pandas as pd

from models.base import OUTCOME
from models.drift.finding import Finding
from models.evaluation.metrics import roc_auc, roc_auc_interval
from models.forecast import Forecast
from wording import Message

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
        why = Message("drift.performance.no_outcomes")
        return [Finding.unmeasured("performance", Forecast.name, "outcomes", "roc_auc", why)]
    return [finding for model, rows in judged.groupby("model") for finding in _judge(str(model), rows)]


def _judge(model: str, rows: pd.DataFrame) -> Iterator[Finding]:
    named = ("performance", model, "outcomes")
    fell = rows[OUTCOME]
    failed = rows["ticker"][fell == 1].nunique()
    first, last = rows["as_of"].min().date(), rows["as_of"].max().date()
    sizes = Message("drift.performance.sizes", scores=len(rows), first=first, last=last, failed=failed)
    if failed < FEWEST_FAILED_FIRMS or (fell == 1).all():
        yield Finding.unmeasured(*named, "roc_auc", sizes)
    else:
        auc, (low, high) = roc_auc(fell, rows["risk"]), roc_auc_interval(fell, rows["risk"], rows["ticker"])
        # The alarm waits until the whole interval is below the mark.
        least = (LEAST_FORECAST_AUC if model == Forecast.name else LEAST_OTHER_AUC) - (high - auc)
        detail = Message("drift.performance.roc_auc", auc=auc, low=low, high=high, sizes=sizes)
        yield Finding(*named, "roc_auc", auc, least, auc < least, detail)
    if model == Forecast.name:
        yield _calibration(rows, sizes)


def _calibration(rows: pd.DataFrame, sizes: Message) -> Finding:
    """Counted by the quarter, since one failure is the outcome of up to four quarters' scores."""
    from scipy.special import pdtr, pdtrc

    quarters = rows["as_of"].nunique()
    seen, expected = float(rows[OUTCOME].sum() / quarters), float(rows["risk"].sum() / quarters)
    named = ("performance", Forecast.name, "outcomes", "calibration")
    detail = Message("drift.performance.calibration", seen=seen, expected=expected, sizes=sizes)
    if max(seen, expected) < FEWEST_FAILED_FIRMS:
        return Finding.unmeasured(*named, detail)
    ratio = seen / expected
    if ratio > 1:
        mark, chance = MOST_MISCALIBRATION, pdtrc(round(seen) - 1, expected)
    else:
        mark, chance = 1 / MOST_MISCALIBRATION, pdtr(round(seen), expected)
    is_far = not 1 / MOST_MISCALIBRATION <= ratio <= MOST_MISCALIBRATION
    return Finding(*named, ratio, mark, bool(is_far and chance < RARE), detail)
