"""Stand-ins for the ratios that a thin statement cannot give.

A troubled firm's unknown ratios are not typical. So each is put at the rank that it has, by a linear fit on
the training rows, among firms with the same debt, profit and turnover. Pre-tax profit stands in for EBIT, which
is never lower: an estimate in its place cleared more firms than it should.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from models.methods.shared.ranks import is_far_outside, quantiles_of, ranks

BASICS = ("tlta", "nita", "pretax_to_assets", "sta")  # which IDX's monthly table gives of every firm
# What follows from the same lines is missing only where it has no meaning, or no exchange rate.
NEVER_ESTIMATED = {
    *BASICS, "bvetl", "size", "oeneg", "period_loss", "liabilities_to_equity", "net_margin", "return_on_equity",
}  # fmt: skip
SUBSTITUTES = {"ebitta": "pretax_to_assets"}
LEVELS = np.linspace(0.05, 0.95, 19)  # an estimate is never an outlier
FEWEST_ROWS = 20


def fit_estimates(rows: pd.DataFrame, features: Sequence[str]) -> dict[str, Any]:
    """As JSON values. A ratio that too few rows give has none."""
    rows = rows[np.isfinite(_values(rows, BASICS)).all(axis=1)]
    if len(rows) < FEWEST_ROWS:
        return {}
    quantiles = quantiles_of(_values(rows, BASICS))
    terms, fits = _terms(rows, quantiles), {}
    names = [name for name in features if name not in NEVER_ESTIMATED and name not in SUBSTITUTES]
    for name, values in zip(names, _values(rows, names).T, strict=True):
        if (is_known := np.isfinite(values)).sum() >= FEWEST_ROWS:
            rank = pd.Series(values[is_known]).rank(pct=True).to_numpy()
            weights = np.linalg.lstsq(terms[is_known], rank)[0]
            fits[name] = {
                "weights": weights.tolist(),
                "steps": np.quantile(values[is_known], LEVELS).tolist(),
            }
    substitutes = {name: other for name, other in SUBSTITUTES.items() if name in features}
    return {"quantiles": quantiles.tolist(), "ratios": fits, "substitutes": substitutes}


def estimated(rows: pd.DataFrame, state: dict[str, Any]) -> pd.DataFrame:
    """Each ratio that has a stand-in, for the rows whose `BASICS` are known and like those it learned from."""
    quantiles, basics = np.array(state["quantiles"]), _values(rows, BASICS)
    rows = rows[np.isfinite(basics).all(axis=1) & ~is_far_outside(basics, quantiles)]
    terms, fits = _terms(rows, quantiles), state["ratios"].items()
    fitted = {name: np.interp(terms @ fit["weights"], LEVELS, fit["steps"]) for name, fit in fits}
    substituted = {name: rows[other].astype(float) for name, other in state["substitutes"].items()}
    return pd.DataFrame(fitted | substituted, rows.index)


def _terms(rows: pd.DataFrame, quantiles: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(rows)), ranks(_values(rows, BASICS), quantiles)])


def _values(rows: pd.DataFrame, names: Sequence[str]) -> np.ndarray:
    return rows[list(names)].astype(float).to_numpy()
