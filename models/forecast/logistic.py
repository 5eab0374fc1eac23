"""Logistic regression whose weights start from an expectation and are never negative.

scikit-learn's has no prior mean, no bounds and no ceiling.
"""

import numpy as np


def logistic(log_odds: np.ndarray) -> np.ndarray:
    return (1 + np.tanh(log_odds / 2)) / 2


def fit_logistic(
    inputs: np.ndarray,
    fell: np.ndarray,
    expected: np.ndarray,
    penalty: float,
    ceiling: np.ndarray | float = 1.0,
) -> tuple[float, np.ndarray]:
    """The intercept and weights of `ceiling * logistic(intercept + inputs @ weights)`.

    A weight costs `penalty` times half its squared distance from `expected`.
    """
    from scipy.optimize import minimize

    with np.errstate(divide="ignore"):
        log_escape = np.log1p(-ceiling)

    def cost_and_slope(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        log_odds, moved = parameters[0] + inputs @ parameters[1:], parameters[1:] - expected
        # No event has the chance (1 + (1 - ceiling) * odds) / (1 + odds).
        gained = np.where(fell, log_odds, np.logaddexp(0, log_odds + log_escape))
        errors = logistic(log_odds) - np.where(fell, 1, logistic(log_odds + log_escape))
        cost = (np.logaddexp(0, log_odds) - gained).sum() + penalty * moved @ moved / 2
        return cost, np.r_[errors.sum(), errors @ inputs + penalty * moved]

    bounds = [(None, None), *[(0, None)] * len(expected)]
    start = np.r_[np.log((fell.sum() + 1) / len(fell)), expected]
    best = minimize(
        cost_and_slope, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-12}
    )
    return float(best.x[0]), best.x[1:]
