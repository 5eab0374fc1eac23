"""Logistic regression whose weights start from an expectation and are never negative.

scikit-learn's has no prior mean, no bounds and no ceiling.
"""

import numpy as np

SUREST_LOG_ODDS = 30.0  # keeps a logarithm finite


def logistic(log_odds: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-log_odds))


def fit_logistic(
    inputs: np.ndarray,
    fell: np.ndarray,
    expected: np.ndarray,
    penalty: float,
    ceiling: np.ndarray | float = 1.0,
    counts: np.ndarray | float = 1.0,
) -> tuple[float, np.ndarray]:
    """The intercept and weights of `ceiling * logistic(intercept + inputs @ weights)`.

    A weight costs `penalty` times half its squared distance from `expected`. A row stands for `counts` rows.
    """
    from scipy.optimize import minimize

    is_event, counts = fell == 1, np.broadcast_to(counts, len(fell)).astype(float)

    def cost_and_slope(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        moved = parameters[1:] - expected
        odds = np.exp((parameters[0] + inputs @ parameters[1:]).clip(-SUREST_LOG_ODDS, SUREST_LOG_ODDS))
        # No event has the chance (1 + (1 - ceiling) * odds) / (1 + odds).
        part = np.where(is_event, odds, (1 - ceiling) * odds)
        whole = np.where(is_event, odds, 1 + part)
        errors = counts * (odds / (1 + odds) - part / whole)
        cost = counts @ np.log((1 + odds) / whole) + penalty * moved @ moved / 2
        return cost, np.r_[errors.sum(), errors @ inputs + penalty * moved]

    bounds = [(None, None), *[(0, None)] * len(expected)]
    start = np.r_[np.log((is_event.sum() + 1) / counts.sum()), expected]
    best = minimize(
        cost_and_slope, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-11}
    )
    return float(best.x[0]), best.x[1:]
