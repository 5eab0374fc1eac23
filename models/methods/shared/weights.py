"""Trained networks as plain arrays, so that they are stored as numbers and scored without torch."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from models.logistic import logistic

FILTER_SIDE = 3
POOL_SIDE = 2
IMAGES_AT_ONCE = 100  # whose maps then stay in the cache


class DenseWeights(NamedTuple):
    hidden: np.ndarray  # a row for each hidden unit: its bias, then a weight for each input
    output: np.ndarray  # the bias, then a weight for each hidden unit

    def log_odds(self, rows: np.ndarray) -> np.ndarray:
        units = logistic(self.hidden[:, 0] + rows @ self.hidden[:, 1:].T)
        return self.output[0] + units @ self.output[1:]


class ConvolutionWeights(NamedTuple):
    scale: np.ndarray  # mean and deviation of the training pixels; the padding round an image is that mean
    filters: np.ndarray  # filter, row, column
    biases: np.ndarray  # one for each filter
    output: np.ndarray  # the bias, then a weight for each filter and pooled cell

    def log_odds(self, images: np.ndarray) -> np.ndarray:
        batches = np.split(images, range(IMAGES_AT_ONCE, len(images), IMAGES_AT_ONCE))
        return np.concatenate([self.output[0] + self._pooled(batch) @ self.output[1:] for batch in batches])

    def _pooled(self, images: np.ndarray) -> np.ndarray:
        _, height, width = images.shape
        margin = FILTER_SIDE // 2
        mean, deviation = self.scale
        padded = np.pad((images - mean) / deviation, ((0, 0), (margin, margin), (margin, margin)))
        patches = sliding_window_view(padded, (FILTER_SIDE, FILTER_SIDE), axis=(1, 2))
        maps = np.einsum("nrcij,fij->nfrc", patches, self.filters, optimize=True)
        active = np.maximum(maps + self.biases[:, None, None], 0)
        # An odd last row or column is pooled on its own rather than dropped.
        whole = np.pad(active, ((0, 0), (0, 0), (0, -height % POOL_SIDE), (0, -width % POOL_SIDE)))
        corners = (whole[:, :, r::POOL_SIDE, c::POOL_SIDE] for r, c in np.ndindex(POOL_SIDE, POOL_SIDE))
        return reduce(np.maximum, corners).reshape(len(images), -1)
