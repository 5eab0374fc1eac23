"""The probabilistic network's sums, which need only NumPy."""

import numpy as np

# A row this far below the nearest adds nothing to a sum, and exp is slow on what underflows.
NEGLIGIBLE_LOG = -50.0


def log_sums(squared: np.ndarray, spreads: list[float]) -> np.ndarray:
    """By spread and row, from each row's squared distance to every member of one class."""
    nearest = squared.min(axis=1)
    beyond = squared - np.where(np.isfinite(nearest), nearest, 0)[:, None]
    rates = [np.log(0.5) / spread**2 for spread in spreads]
    terms, sums = np.empty_like(beyond), []
    for rate in rates:
        np.multiply(beyond, rate, out=terms).clip(NEGLIGIBLE_LOG, np.inf, out=terms)
        sums.append(np.exp(terms, out=terms).sum(axis=1))
    return np.outer(rates, nearest) + np.log(sums)


def bad_log_odds(squared: np.ndarray, labels: np.ndarray, spread: float) -> np.ndarray:
    good, bad = (log_sums(squared[:, labels == label], [spread])[0] for label in (0, 1))
    return bad - good
