"""The probabilistic neural network."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from scipy.special import log_softmax
from sklearn.utils import gen_batches

from models.methods.pnn.votes import log_sums
from models.methods.shared.memory import MemoryClassifier, candidates

CELLS_AT_ONCE = 250_000


class ProbabilisticNetwork(MemoryClassifier):
    """Each training row at distance D adds 0.5 ** (D / spread)² to its class, and the largest sum wins.

    Sums are kept as logarithms, so a narrow spread does not underflow.

    Parameters
    ----------
    spread : float or sequence of float
        The distance at which a row counts half. Of several, `fit` takes the one with the best
        leave-one-out accuracy.

    Attributes
    ----------
    spread_ : float
    search_ : dict
        Leave-one-out accuracy by spread. Empty if there was nothing to choose.
    """

    def __init__(self, spread: float | Sequence[float] = (0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0)):
        self.spread = spread

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """With `groups`, such as tickers, choosing the spread leaves out a row's whole group."""
        choices = candidates("spread", self.spread)
        self._remember(X, y, groups)
        self.spread_ = self._choose(choices)
        return self

    def log_votes(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        """The logarithm of the sum for each row and class."""
        return self._votes_by_choice(*self._queries(X, groups), [self.spread_])[0]

    def predict_proba(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        return np.exp(log_softmax(self.log_votes(X, groups), axis=1))

    def _votes_by_choice(self, rows: np.ndarray, groups: np.ndarray, choices: list[float]) -> np.ndarray:
        """As logarithms. Distances are taken a batch at a time, which bounds the memory."""
        result = np.empty((len(choices), len(rows), len(self.classes_)))
        for label in range(len(self.classes_)):
            members, member_groups = self._rows[self._labels == label], self._groups[self._labels == label]
            for batch in gen_batches(len(rows), max(1, CELLS_AT_ONCE // len(members))):
                squared = cdist(rows[batch], members, "sqeuclidean")
                squared[groups[batch, None] == member_groups] = np.inf
                result[:, batch, label] = log_sums(squared, choices)
        return result
