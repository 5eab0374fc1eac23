"""The rank scaling of the production forms, as a step of a scikit-learn pipeline."""

from typing import Self

import numpy as np
from sklearn.preprocessing import QuantileTransformer

from models.methods.shared.ranks import RANK_STEPS


class RankScaler(QuantileTransformer):
    """Replaces each ratio by its rank, so that an outlier is merely the last in line."""

    def __init__(self) -> None:
        super().__init__(subsample=None)

    def fit(self, X: np.ndarray, y: np.ndarray | None = None) -> Self:
        self.n_quantiles = min(RANK_STEPS, len(X))
        return super().fit(X, y)
