"""Weighted nearest neighbours in production."""

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline

from models.estimators import ProbabilisticNetwork, WeightedKNN
from models.methods.shared.model import Outputs, ranked
from models.methods.shared.neighbours import NeighbourModel

TIE_BREAK = 0.001
TIE_BREAK_SPREAD = 0.2


class Wknn(NeighbourModel):
    """`value` is the unhealthy neighbours' share of the vote."""

    name = "wknn"
    tuned = "n_neighbors"

    @classmethod
    def pipeline(cls, seed: int) -> Pipeline:
        return ranked(WeightedKNN())

    def _outputs(self, rows: pd.DataFrame) -> Outputs:
        model = WeightedKNN(**self._state["parameters"]).fit(*self._memory)
        share = model.predict_proba(self._ranks(rows), rows["ticker"])[:, 1]
        # Most votes are unanimous. Firms with equal shares are ordered by the rows beyond the k nearest.
        beyond = self._log_odds(ProbabilisticNetwork(TIE_BREAK_SPREAD), rows)
        return Outputs(share + TIE_BREAK * beyond / (1 + np.abs(beyond)), share, share > 0.5)
