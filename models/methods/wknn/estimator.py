"""Weighted k-nearest neighbours."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.neighbors import KDTree
from sklearn.utils import gen_batches

from models.methods.shared.memory import MemoryClassifier, counts
from models.methods.wknn.votes import KERNELS, votes

CELLS_AT_ONCE = 500_000


class WeightedKNN(MemoryClassifier):
    """The k nearest rows vote, each weighted by a kernel of its distance over that of neighbour k + 1.

    Parameters
    ----------
    n_neighbors : int or sequence of int
        k. Of several, `fit` takes the one with the best leave-one-out accuracy.
    kernel : {"inverse", "gaussian", "epanechnikov", "triangular"}

    Attributes
    ----------
    n_neighbors_ : int
        The k in use, which is less than was asked for only if there are too few rows.
    search_ : dict
        Leave-one-out accuracy by k. Empty if there was nothing to choose.
    """

    def __init__(self, n_neighbors: int | Sequence[int] = tuple(range(1, 11)), kernel: str = "inverse"):
        self.n_neighbors = n_neighbors
        self.kernel = kernel

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """With `groups`, such as tickers, choosing k leaves out a row's whole group and not just the row."""
        if self.kernel not in KERNELS:
            raise ValueError(f"kernel must be one of {', '.join(KERNELS)}, not {self.kernel!r}")
        asked = counts("n_neighbors", self.n_neighbors)
        self._remember(X, y, groups)
        self._tree = KDTree(self._rows)
        self._largest_group = int(np.bincount(self._groups).max())
        most = len(self._rows) - self._largest_group - 1
        self.n_neighbors_ = self._choose(sorted({min(k, most) for k in asked}))
        return self

    def votes(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        """The sum of kernel weights for each row and class."""
        return self._votes_by_choice(*self._queries(X, groups), [self.n_neighbors_])[0]

    def predict_proba(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        sums = self.votes(X, groups)
        return sums / sums.sum(axis=1, keepdims=True)

    def _votes_by_choice(self, rows: np.ndarray, groups: np.ndarray, choices: list[int]) -> np.ndarray:
        distances, labels = self._neighbours(rows, groups, choices[-1] + 1)
        return np.array([votes(distances, labels, k, self.kernel, len(self.classes_)) for k in choices])

    def _neighbours(self, rows: np.ndarray, groups: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Distances and labels of each row's nearest training rows outside its group, nearest first."""
        searched = count + self._largest_group
        distances = np.empty((len(rows), count))
        labels = np.empty((len(rows), count), dtype=int)
        for batch in gen_batches(len(rows), max(1, CELLS_AT_ONCE // searched)):
            found, index = self._tree.query(rows[batch], k=searched)
            own = self._groups[index] == groups[batch, None]
            kept = np.argsort(own, axis=1, kind="stable")[:, :count]
            distances[batch] = np.take_along_axis(found, kept, axis=1)
            labels[batch] = self._labels[np.take_along_axis(index, kept, axis=1)]
        return distances, labels
