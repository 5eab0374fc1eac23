"""Distances between ranked rows, a batch at a time, which bounds the memory."""

from collections.abc import Iterator

import numpy as np

CELLS_AT_ONCE = 250_000
DECIMALS = 12  # a matrix product's last digits depend on the rows beside it, and must not break ties


def squared_distances(
    rows: np.ndarray, memory: np.ndarray, groups: tuple[np.ndarray, np.ndarray] | None = None
) -> Iterator[np.ndarray]:
    """To each remembered row. With the `groups` of both, it is infinite within a group."""
    size, lengths = max(1, CELLS_AT_ONCE // len(memory)), (memory**2).sum(axis=1)
    for start in range(0, len(rows), size):
        batch = rows[start : start + size]
        squared = (batch**2).sum(axis=1)[:, None] + lengths
        squared -= 2 * batch @ memory.T
        np.abs(squared, out=squared).round(DECIMALS, out=squared)
        if groups:
            squared[groups[0][start : start + size, None] == groups[1]] = np.inf
        yield squared
