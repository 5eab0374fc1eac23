"""The probabilistic network in production."""

import pandas as pd
from sklearn.pipeline import Pipeline

from models.estimators import ProbabilisticNetwork
from models.methods.shared.model import Outputs, ranked
from models.methods.shared.neighbours import NeighbourModel


class Pnn(NeighbourModel):
    """`value` is the unhealthy class's share of the sum, and `risk` its log-odds."""

    name = "pnn"
    tuned = "spread"

    @classmethod
    def pipeline(cls, seed: int) -> Pipeline:
        return ranked(ProbabilisticNetwork())

    def _outputs(self, rows: pd.DataFrame) -> Outputs:
        return Outputs.of(self._log_odds(ProbabilisticNetwork(**self._state["parameters"]), rows))
