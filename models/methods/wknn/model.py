"""Weighted nearest neighbours in production."""

from typing import Any

import numpy as np
import pandas as pd

from models.methods.pnn.votes import bad_log_odds
from models.methods.shared.model import Outputs
from models.methods.shared.neighbours import NeighbourModel
from models.methods.wknn.votes import bad_share

TIE_BREAK = 0.001
TIE_BREAK_SPREAD = 0.2


class Wknn(NeighbourModel):
    """`value` is the unhealthy neighbours' share of the vote."""

    name = "wknn"
    tuned = "n_neighbors"

    @classmethod
    def _estimator(cls, seed: int) -> Any:
        from models.estimators import WeightedKNN

        return WeightedKNN()

    def outputs(self, rows: pd.DataFrame) -> Outputs:
        share, beyond = np.hstack([self._votes(batch) for batch in self._distances(rows)])
        # Most votes are unanimous. Firms with equal shares are ordered by the rows beyond the k nearest.
        return Outputs(share + TIE_BREAK * beyond / (1 + np.abs(beyond)), share, share > 0.5)

    def _votes(self, squared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        k, kernel = (self._state["parameters"][name] for name in ("n_neighbors", "kernel"))
        share = bad_share(squared, self._labels, k, kernel)
        return share, bad_log_odds(squared, self._labels, TIE_BREAK_SPREAD)
