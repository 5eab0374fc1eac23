"""What the two trained networks have in common."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from models.base import require_torch


class BinaryNetwork(ClassifierMixin, BaseEstimator):
    weights_: Any

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def _training_rows(self, X: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        require_torch(type(self).__name__)
        rows, labels = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(labels)
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) > 2:
            raise ValueError(f"Only binary classification is supported. y has {len(self.classes_)} classes.")
        if len(self.classes_) < 2:
            raise ValueError("y has only one class, and a network needs two")
        return rows, codes

    def _shaped(self, rows: np.ndarray) -> np.ndarray:
        """As its weights take them."""
        return rows

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        """The log-odds of the second class."""
        check_is_fitted(self)
        return self.weights_.log_odds(self._shaped(validate_data(self, X, dtype=np.float64, reset=False)))

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        log_odds = self.decision_function(X)
        return expit(np.column_stack([-log_odds, log_odds]))

    def predict(self, X: ArrayLike) -> np.ndarray:
        second = self.decision_function(X) > 0
        return self.classes_[second.astype(int)]
