"""What the two classifiers that keep their training rows have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_consistent_length, check_is_fitted, column_or_1d, validate_data

# Enough to know an accuracy within a point, and it keeps the search linear in the number of rows.
MOST_TUNING_ROWS = 2000
NO_GROUP = -1


def candidates(name: str, given: float | Sequence[float]) -> list[Any]:
    """A parameter that is one positive number, or several to choose from, as a list."""
    values = np.atleast_1d(np.asarray(given))
    if not values.size or values.dtype.kind not in "iuf" or not np.all(np.isfinite(values) & (values > 0)):
        raise ValueError(f"{name} must be a positive number or several of them, not {given!r}")
    return sorted(set(values.tolist()))


def counts(name: str, given: int | Sequence[int]) -> list[int]:
    values = candidates(name, given)
    if not all(isinstance(value, int) for value in values):
        raise ValueError(f"{name} must be a whole number or several of them, not {given!r}")
    return values


class MemoryClassifier(ClassifierMixin, BaseEstimator, ABC):
    """Lets training rows vote, apart from those in the same group as the row that is being classified."""

    def _remember(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None) -> None:
        rows, labels = validate_data(self, X, y, dtype=np.float64, ensure_min_samples=3)
        check_classification_targets(labels)
        self.classes_, self._labels = np.unique(labels, return_inverse=True)
        self._rows = rows
        if groups is None:
            self._group_codes, self._groups = None, np.arange(len(rows))
            return
        check_consistent_length(rows, groups)
        names, self._groups = np.unique(column_or_1d(groups), return_inverse=True)
        if len(rows) - np.bincount(self._groups).max() < 2:
            raise ValueError("at least two rows must lie outside the largest group")
        self._group_codes = {name: code for code, name in enumerate(names.tolist())}

    def _choose(self, choices: list[Any]) -> Any:
        """By leave-one-out accuracy. On a tie the largest wins, since it depends least on any one row."""
        total = len(self._rows)
        held = np.linspace(0, total - 1, min(total, MOST_TUNING_ROWS)).round().astype(int)
        self.search_: dict[Any, float] = {}
        if len(choices) > 1:
            winners = self._votes_by_choice(self._rows[held], self._groups[held], choices).argmax(axis=2)
            accuracies = (winners == self._labels[held]).mean(axis=1).tolist()
            self.search_ = dict(zip(choices, accuracies, strict=True))
        return max(choices, key=lambda choice: (self.search_.get(choice, 0), choice))

    @abstractmethod
    def _votes_by_choice(self, rows: np.ndarray, groups: np.ndarray, choices: list[Any]) -> np.ndarray:
        """By value of the tuned parameter, row and class."""

    def _queries(self, X: ArrayLike, groups: ArrayLike | None) -> tuple[np.ndarray, np.ndarray]:
        check_is_fitted(self)
        rows = validate_data(self, X, dtype=np.float64, reset=False)
        if groups is None:
            return rows, np.full(len(rows), NO_GROUP)
        if self._group_codes is None:
            raise ValueError("groups can be left out of the vote only if fit was given groups too")
        check_consistent_length(rows, groups)
        names = column_or_1d(groups).tolist()
        return rows, np.array([self._group_codes.get(name, NO_GROUP) for name in names])

    @abstractmethod
    def predict_proba(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        """Each class's share of the vote. A row gets no vote from training rows of its own group."""

    def predict(self, X: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        winners = self.predict_proba(X, groups).argmax(axis=1)
        return self.classes_[winners]
