"""K-means whose cluster numbers have a meaning."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.cluster import KMeans
from sklearn.metrics import pairwise_distances_argmin
from sklearn.utils.validation import check_array, check_consistent_length, check_is_fitted, validate_data


class OrderedKMeans(ClusterMixin, BaseEstimator):
    """K-means with the clusters numbered from the lowest mean score, such as Altman's Z', to the highest.

    Parameters
    ----------
    n_clusters, n_init, random_state : as for `sklearn.cluster.KMeans`

    Attributes
    ----------
    cluster_centers_, labels_, inertia_ : as for `sklearn.cluster.KMeans`
    cluster_scores_ : array
        Each cluster's mean score, ascending; NaN for a cluster that stayed empty.
    """

    def __init__(
        self, n_clusters: int = 2, n_init: int = 10, random_state: int | np.random.RandomState | None = None
    ):
        self.n_clusters = n_clusters
        self.n_init = n_init
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """`y` is each row's score, which only numbers the clusters. Without it the row's sum does."""
        rows = validate_data(self, X, dtype=np.float64)
        scores = rows.sum(axis=1) if y is None else check_array(y, ensure_2d=False, dtype=np.float64).ravel()
        check_consistent_length(rows, scores)
        found = KMeans(self.n_clusters, n_init=self.n_init, random_state=self.random_state).fit(rows)
        sizes = np.bincount(found.labels_, minlength=self.n_clusters)
        means = np.bincount(found.labels_, scores, self.n_clusters) / np.where(sizes, sizes, np.nan)
        order = np.argsort(means, kind="stable")
        self.cluster_centers_ = found.cluster_centers_[order]
        self.cluster_scores_ = means[order]
        self.labels_ = np.argsort(order)[found.labels_]
        self.inertia_ = found.inertia_
        return self

    def fit_predict(self, X: ArrayLike, y: ArrayLike | None = None) -> np.ndarray:
        return self.fit(X, y).labels_

    def predict(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        rows = validate_data(self, X, dtype=np.float64, reset=False)
        return pairwise_distances_argmin(rows, self.cluster_centers_)
