"""Scaling by rank from stored quantiles, which needs only NumPy."""

import numpy as np

RANK_STEPS = 101
TAIL = 0.01
SPANS_BEYOND = 10  # times the span of the middle 98%, which itself holds firms as bad and as good as any


def quantiles_of(values: np.ndarray) -> np.ndarray:
    """A column of steps for each column of `values`; all zero for one that is never known."""
    known = np.where(np.isnan(values).all(axis=0), 0, values)
    return np.nanquantile(known, np.linspace(0, 1, min(RANK_STEPS, len(values))), axis=0)


def ranks(values: np.ndarray, quantiles: np.ndarray) -> np.ndarray:
    """From 0 to 1, as scikit-learn's `QuantileTransformer` gives them. What is missing stays so."""
    levels, ranked = np.linspace(0, 1, len(quantiles)), np.empty(values.shape)
    for position, (column, steps) in enumerate(zip(values.T, quantiles.T, strict=True)):
        # From both ends, so that a value which many rows share gets the middle of their ranks.
        middle = (np.interp(column, steps, levels) + np.interp(-column, -steps[::-1], levels[::-1])) / 2
        middle[column == steps[-1]] = 1
        middle[column == steps[0]] = 0
        ranked[:, position] = middle
    return ranked


def is_far_outside(values: np.ndarray, quantiles: np.ndarray) -> np.ndarray:
    """Whether a row has a figure unlike any that was learned from. Its rank would hide that."""
    low, high = np.quantile(quantiles, [TAIL, 1 - TAIL], axis=0)
    margin = np.where(high > low, SPANS_BEYOND * (high - low), np.inf)
    return ((values < low - margin) | (values > high + margin)).any(axis=1)
