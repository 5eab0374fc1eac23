"""Fits two small logistic regressions, one for each route into distress.

A creditor may go to *court*, or else the *accounts* may give way: negative equity or a disclaimer.
The routes are fitted apart because different signs precede them, and because petitions can be learned
only from the years in which notations were recorded.
"""

from typing import Any

import numpy as np
import pandas as pd

from models.base import OUTCOME, TooLittleData
from models.evaluation.outcomes import NOTATION_COVER, PETITION, can_be_forecast
from models.forecast.logistic import fit_logistic, logistic
from models.forecast.signals import NOTATIONS, PRICES, SIGNALS, STATEMENTS, figures, strength

ACCOUNTS, COURT = "accounts", "court"

FEWEST_FAILED_FIRMS = 10
FEWEST_FIRMS_PER_ROUTE = 3
WEIGHT_SPREAD = 0.5  # how far a weight may be expected to lie from its starting value
ROWS_PER_EVENT = 4  # each event is the outcome of four snapshots, and is evidence only once
CEILING = 0.5  # however bad its signs, a firm escapes a route as often as not: owners and lenders step in
DECIMALS = 4

Weights = dict[str, float]  # "intercept", and each sign's


def fit_state(history: pd.DataFrame) -> dict[str, Any]:
    """Weights for each mix of inputs, so that the probability stays calibrated without some of them."""
    rows = history.loc[can_be_forecast(history)]
    failed_firms = rows["ticker"][rows[OUTCOME] == 1].nunique()
    if failed_firms < FEWEST_FAILED_FIRMS:
        raise TooLittleData(
            f"forecast needs {FEWEST_FAILED_FIRMS} firms that fell into distress within twelve months "
            f"of a quarter end, and has {failed_firms}"
        )
    # The accounts are judged on firms that stayed out of court, so the two chances add up exactly.
    labels = {
        ACCOUNTS: rows[OUTCOME].where(rows[PETITION] != 1),
        COURT: rows[PETITION].where(rows[OUTCOME].notna()),
    }
    ceilings = {ACCOUNTS: pd.Series(CEILING, rows.index), COURT: CEILING * rows[NOTATION_COVER]}
    failed = {route: rows["ticker"][fell == 1].nunique() for route, fell in labels.items()}
    signals, excess = _centred_signs(rows)
    has_notations = rows["notations_known"].astype(bool)

    weights: dict[str, dict[str, Weights]] = {}
    for route in (route for route in labels if failed[route] >= FEWEST_FIRMS_PER_ROUTE):
        for inputs in ((STATEMENTS, PRICES), (STATEMENTS,)):
            plain = _fit_route(route, inputs, excess, labels[route], ceilings[route])
            noted = _fit_route(route, (*inputs, NOTATIONS), excess, labels[route], ceilings[route])
            weights.setdefault("+".join((*inputs, NOTATIONS)), {})[route] = _levelled(
                noted, plain, excess[has_notations]
            )
            weights.setdefault("+".join(inputs), {})[route] = plain
    return {"failed_firms": failed, "ceiling": CEILING, "signals": signals, "weights": weights}


def log_odds(weights: Weights, excess: Any) -> np.ndarray:
    """`excess` gives each sign's strength over the typical firm's, by name."""
    return np.asarray(
        weights["intercept"] + sum(w * excess[name] for name, w in weights.items() if name != "intercept")
    )


def _centred_signs(rows: pd.DataFrame) -> tuple[dict[str, Any], pd.DataFrame]:
    """What is typical needs no outcomes, so a sign is centred even in the first year that it is recorded."""
    known, signals, excess = figures(rows), {}, {}
    for signal in SIGNALS:
        scale = {field: getattr(signal, field) for field in ("harmless", "alarming", "in_logs")}
        strengths = strength(known[signal.figure], **scale)
        typical = 0.0 if np.isnan(strengths).all() else round(float(np.nanmean(strengths)), DECIMALS)
        signals[signal.name] = {"figure": signal.figure, "scale": scale, "typical": typical}
        excess[signal.name] = np.nan_to_num(strengths - typical)
    return signals, pd.DataFrame(excess, rows.index)


def _fit_route(
    route: str, inputs: tuple[str, ...], excess: pd.DataFrame, fell: pd.Series, ceiling: pd.Series
) -> Weights:
    expected = {
        s.name: getattr(s, route) for s in SIGNALS if s.needs in inputs and getattr(s, route) is not None
    }
    is_known = fell.notna().to_numpy()
    intercept, weights = fit_logistic(
        excess[list(expected)].to_numpy()[is_known],
        fell.to_numpy()[is_known],
        expected=np.array(list(expected.values())),
        penalty=ROWS_PER_EVENT / WEIGHT_SPREAD**2,
        ceiling=ceiling.to_numpy()[is_known],
    )
    return dict(
        zip(["intercept", *expected], np.r_[intercept, weights].round(DECIMALS).tolist(), strict=True)
    )


def _levelled(noted: Weights, plain: Weights, excess: pd.DataFrame) -> Weights:
    """Notations say which firms are at risk, not that more are, so they must leave the mean as it was.

    Their weights would otherwise add to those learned in the years before they were recorded.
    """
    from scipy.optimize import brentq

    if excess.empty:
        return noted
    mean, before = logistic(log_odds(plain, excess)).mean(), log_odds(noted, excess)
    shift = brentq(lambda shift: logistic(before + shift).mean() - mean, -30, 30)
    return noted | {"intercept": round(noted["intercept"] + shift, DECIMALS)}
