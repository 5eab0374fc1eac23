"""Shares the change in one firm's chance among the signs that changed. Nothing is left over to be shared."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from models.forecast.weighing import WeighedSigns

LEAST_STEP = 1e-9  # in log odds; over less, the slope of a chance is lost in rounding


def apportioned(
    model: WeighedSigns, before: np.ndarray, after: np.ndarray, owners: Sequence[str]
) -> dict[str, float]:
    """By owner, of which each of the model's signs has one. `before` and `after` are rows of `excess_of`.

    The signs that are no longer known go first, then those known on both days move together, and last come those
    that are newly known. So the way back passes the same points, and gives the same parts with the other sign.
    """
    owner_of, is_shared = np.array(owners), np.isfinite(before) & np.isfinite(after)
    parts: defaultdict[str, float] = defaultdict(float)
    for row, direction in ((before, 1), (after, -1)):
        for owner, change in _forgetting(model, row, is_shared, owner_of):
            parts[owner] += direction * change
    for owner, change in zip(owners, _moving(model, before, after, is_shared).tolist(), strict=True):
        parts[owner] += change
    return {owner: change for owner, change in parts.items() if change}


def _forgetting(
    model: WeighedSigns, row: np.ndarray, is_kept: np.ndarray, owner_of: np.ndarray
) -> Iterator[tuple[str, float]]:
    """What it does to the chance to do without each owner's other signs, in turn."""
    is_forgotten = np.isfinite(row) & ~is_kept
    for owner in sorted({*owner_of[is_forgotten].tolist()}):
        less = np.where(is_forgotten & (owner_of == owner), np.nan, row)
        yield owner, model.chance_of_row(less) - model.chance_of_row(row)
        row = less


def _moving(model: WeighedSigns, before: np.ndarray, after: np.ndarray, is_known: np.ndarray) -> np.ndarray:
    """For each sign. A route's log odds are a sum, so its signs share its change by what each added to them."""
    ends = np.where(is_known, [before, after], 0)
    chances, shares = [], []
    for route in model.routes:
        weighing = model.weighing(route, is_known)
        added = weighing.weights * (ends[1] - ends[0])
        start, end = (model.ceiling * weighing.chance_of_one(row) for row in ends)
        step = added.sum()
        slope = (
            (end - start) / step if abs(step) > LEAST_STEP else model.ceiling * weighing.slope(ends.mean(0))
        )
        chances.append((start, end))
        shares.append(slope * added)
    return _counting(np.array(chances)) @ np.array(shares)


def _counting(chances: np.ndarray) -> np.ndarray:
    """A route counts as far as the firm is spared the others, on average while all go from start to end."""
    mixes, weights = _on_the_way(len(chances))
    spared = 1 - chances @ mixes
    return (spared.prod(axis=0) / spared) @ weights


@cache
def _on_the_way(routes: int) -> tuple[np.ndarray, np.ndarray]:
    """Mixes of start and end, and their weights in a mean that is exact for a product of so few lines."""
    points, weights = np.polynomial.legendre.leggauss(routes)
    return np.array([1 - points, 1 + points]) / 2, weights / 2
