"""The vote of the nearest rows, which needs only NumPy."""

from collections.abc import Callable

import numpy as np

EPSILON = 1e-6

KERNELS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "inverse": lambda d: 1 / np.maximum(d, EPSILON),
    "gaussian": lambda d: np.exp(-(d**2) / 2) / np.sqrt(2 * np.pi),
    "epanechnikov": lambda d: 0.75 * (1 - d**2),
    "triangular": lambda d: 1 - d,
}


def votes(distances: np.ndarray, labels: np.ndarray, k: int, kernel: str, classes: int) -> np.ndarray:
    """By row and class, from the distances and labels of each row's neighbours, nearest first."""
    weights = KERNELS[kernel](distances[:, :k] / (distances[:, k, None] + EPSILON))
    # Far from all rows the distances round to equal, and two of the kernels to zero.
    weights = np.maximum(weights, np.finfo(float).tiny)
    return np.einsum("rk,rkc->rc", weights, labels[:, :k, None] == np.arange(classes))


def bad_share(squared: np.ndarray, labels: np.ndarray, k: int, kernel: str) -> np.ndarray:
    """The share of the vote for label 1, from each row's squared distance to every remembered row."""
    near = np.sort(np.argpartition(squared, k, axis=1)[:, : k + 1])
    near = np.take_along_axis(near, np.take_along_axis(squared, near, 1).argsort(kind="stable"), 1)
    both = votes(np.sqrt(np.take_along_axis(squared, near, 1)), labels[near], k, kernel, 2)
    return both[:, 1] / both.sum(axis=1)
