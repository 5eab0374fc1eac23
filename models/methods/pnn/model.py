"""The probabilistic network in production."""

from typing import Any

import numpy as np
import pandas as pd

from models.methods.pnn.votes import bad_log_odds
from models.methods.shared.model import Outputs
from models.methods.shared.neighbours import NeighbourModel


class Pnn(NeighbourModel):
    """`value` is the unhealthy class's share of the sum, and `risk` its log-odds."""

    name = "pnn"
    tuned = "spread"

    @classmethod
    def _estimator(cls, seed: int) -> Any:
        from models.estimators import ProbabilisticNetwork

        return ProbabilisticNetwork()

    def outputs(self, rows: pd.DataFrame) -> Outputs:
        spread, batches = self._state["parameters"]["spread"], self._distances(rows)
        return Outputs.of(np.hstack([bad_log_odds(batch, self._labels, spread) for batch in batches]))
