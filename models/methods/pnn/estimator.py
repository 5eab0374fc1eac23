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
        self.search_ = self._leave_out_accuracy(choices) if len(choices) > 1 else {}
        self.spread_ = max(choices, key=lambda spread: (self.search_.get(spread, 0), spread))
        return self

    def log_votes(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        """The logarithm of the sum for each row and class."""
        rows, codes = self._queries(X, groups)
        return self._log_votes(rows, codes, [self.spread_])[0]

    def predict_proba(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        return np.exp(log_softmax(self.log_votes(X, groups), axis=1))

    def _leave_out_accuracy(self, spreads: list[float]) -> dict[float, float]:
        held = self._tuning_rows()
        winners = self._log_votes(self._rows[held], self._groups[held], spreads).argmax(axis=2)
        return dict(zip(spreads, (winners == self._labels[held]).mean(axis=1).tolist(), strict=True))

    def _log_votes(self, rows: np.ndarray, groups: np.ndarray, spreads: list[float]) -> np.ndarray:
        """By spread, row and class. Distances are taken a batch at a time, which bounds the memory."""
        result = np.empty((len(spreads), len(rows), len(self.classes_)))
        for label in range(len(self.classes_)):
            members, member_groups = self._rows[self._labels == label], self._groups[self._labels == label]
            for batch in gen_batches(len(rows), max(1, CELLS_AT_ONCE // len(members))):
                squared = cdist(rows[batch], members, "sqeuclidean")
                squared[groups[batch, None] == member_groups] = np.inf
                result[:, batch, label] = log_sums(squared, spreads)
        return result
