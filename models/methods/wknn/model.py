"""Weighted nearest neighbours in production."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from models.methods.pnn.votes import bad_log_odds
from models.methods.shared.model import Outputs
from models.methods.shared.neighbours import NeighbourModel
from models.methods.wknn.votes import bad_share

if TYPE_CHECKING:
    from sklearn.pipeline import Pipeline

TIE_BREAK = 0.001
TIE_BREAK_SPREAD = 0.2


class Wknn(NeighbourModel):
    """`value` is the unhealthy neighbours' share of the vote."""

    name = "wknn"
    tuned = "n_neighbors"

    @classmethod
    def pipeline(cls, seed: int) -> "Pipeline":
        from models.estimators import WeightedKNN
        from models.methods.shared.scaling import ranked

        return ranked(WeightedKNN())

    def outputs(self, rows: pd.DataFrame) -> Outputs:
        k, kernel = (self._state["parameters"][name] for name in ("n_neighbors", "kernel"))
        # Most votes are unanimous. Firms with equal shares are ordered by the rows beyond the k nearest.
        share, beyond = np.hstack(
            [
                (
                    bad_share(batch, self._labels, k, kernel),
                    bad_log_odds(batch, self._labels, TIE_BREAK_SPREAD),
                )
                for batch in self._distances(rows)
            ]
        )
        return Outputs(share + TIE_BREAK * beyond / (1 + np.abs(beyond)), share, share > 0.5)
