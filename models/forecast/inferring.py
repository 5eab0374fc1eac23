"""What a firm's known signs say of its unknown ones.

A troubled firm's unknown figures are not typical: thin equity and losses mostly come with little cash. So the
weight of an unknown sign passes to the known signs that go with it, and what they cannot tell remains as doubt.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models.logistic import logistic

LEAST_VARIANCE = 1e-4
ROWS_AT_ONCE = 20_000
# Pairs of signs are measured on different rows, so together they can claim to tell more than any rows show.
LEAST_EIGENVALUE = 0.1
_STEPS, _SHARES = np.polynomial.hermite_e.hermegauss(7)
_STEPS_AND_SHARES = np.c_[_STEPS, _SHARES / _SHARES.sum()].tolist()


class Weighing(NamedTuple):
    """One route's weights for firms of which the same signs are known."""

    intercept: float
    weights: np.ndarray  # zero for an unknown sign
    doubt: float  # the standard deviation that the unknown signs add to the log odds

    def chance(self, excess: np.ndarray) -> np.ndarray:
        return mean_chance(self.intercept + excess @ self.weights, self.doubt)

    def chance_of_one(self, excess: np.ndarray) -> float:
        """The same for one firm, for which NumPy takes ten times as long."""
        log_odds = self.intercept + float(excess @ self.weights)
        return sum(
            [share / (1 + math.exp(-log_odds - self.doubt * step)) for step, share in _STEPS_AND_SHARES]
        )

    def slope(self, excess: np.ndarray) -> float:
        """Of one firm's chance, against its log odds."""
        chances = logistic(self.intercept + excess @ self.weights + self.doubt * _STEPS)
        return float((chances * (1 - chances)) @ _SHARES / _SHARES.sum())


def mean_chance(log_odds: np.ndarray, doubt: np.ndarray | float) -> np.ndarray:
    """Doubt raises a small chance, since bad news would add more than good news would take away."""
    return logistic(log_odds[:, None] + np.multiply.outer(doubt, _STEPS)) @ (_SHARES / _SHARES.sum())


def known_only(excess: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(excess), 0, excess)


def covariance_of(excess: np.ndarray) -> np.ndarray:
    """Of each pair of signs, over the rows that have both. `excess` is NaN where a sign is unknown."""
    products, counts = np.zeros((2, excess.shape[1], excess.shape[1]))
    for part in np.array_split(excess, 1 + len(excess) // ROWS_AT_ONCE):
        filled, is_known = known_only(part), np.isfinite(part).astype(float)
        products += filled.T @ filled
        counts += is_known.T @ is_known
    pairs = products / np.maximum(counts, 1)
    spread = np.sqrt(np.maximum(np.diag(pairs), LEAST_VARIANCE))
    correlation = pairs / np.outer(spread, spread)
    np.fill_diagonal(correlation, 1)
    sizes, directions = np.linalg.eigh(correlation)
    return (directions * np.maximum(sizes, LEAST_EIGENVALUE)) @ directions.T * np.outer(spread, spread)


def alike_in_gaps(excess: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each set of known signs that occurs, with the rows that have just those."""
    is_known = np.isfinite(excess)
    codes = is_known @ (1 << np.arange(is_known.shape[1], dtype=np.int64))
    order = np.argsort(codes, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if len(order) else ():
        yield is_known[rows[0]], rows


def completed(excess: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """With each unknown sign at what the known ones lead one to expect."""
    whole = excess.copy()
    for is_known, rows in alike_in_gaps(excess):
        known, unknown = np.flatnonzero(is_known), np.flatnonzero(~is_known)
        of_known = covariance[known]
        telling = np.linalg.solve(of_known.take(known, 1), of_known.take(unknown, 1))
        whole[rows[:, None], unknown] = excess[rows].take(known, 1) @ telling
    return whole


def on_known_signs(
    intercept: float, weights: np.ndarray, covariance: np.ndarray, is_known: np.ndarray
) -> Weighing:
    """The weights on the known signs that come nearest to the log odds on all. None is negative."""
    passed, used = np.zeros(len(weights)), np.flatnonzero(is_known)
    while len(used):
        of_used = covariance.take(used, 0)
        found = np.linalg.solve(of_used.take(used, 1), of_used @ weights)
        if not found.min() < -1e-9:
            passed[used] = np.maximum(found, 0).round(9)
            break
        used = used[found >= -1e-9]
    missed = weights - passed
    return Weighing(intercept, passed, float(np.sqrt(max(missed @ covariance @ missed, 0))))
