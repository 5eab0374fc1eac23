"""Averages of like statements, which a shipped model holds in place of its training rows."""

from collections.abc import Iterator

import numpy as np

FIRMS_IN_EACH = 5


def prototypes(rows: np.ndarray, firms: np.ndarray) -> Iterator[np.ndarray]:
    """Each is the mean of one row from each of `FIRMS_IN_EACH` firms, so all weigh the same in a vote.

    The outermost row is grouped first, while its neighbours are free. The last few rows are left out.
    """
    while len(set(firms)) >= FIRMS_IN_EACH:
        outermost = rows[((rows - rows.mean(axis=0)) ** 2).sum(axis=1).argmax()]
        nearest = ((rows - outermost) ** 2).sum(axis=1).argsort(kind="stable")
        first_of_each_firm = np.sort(np.unique(firms[nearest], return_index=True)[1])
        group = nearest[first_of_each_firm[:FIRMS_IN_EACH]]
        yield rows[group].mean(axis=0)
        rows, firms = np.delete(rows, group, axis=0), np.delete(firms, group)
