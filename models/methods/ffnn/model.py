"""The feed-forward networks in production. `value` is the chance of the bad class, and `risk` its log-odds."""

from typing import Any

import pandas as pd

from models.methods.shared.inputs import ALTMAN, OHLSON
from models.methods.shared.model import MethodModel, Outputs, as_arrays, as_lists
from models.methods.shared.weights import DenseWeights

MINORITY_SHARE = 0.4  # the study's best for both sets of ratios
STARTS = 4  # on ranks, the study's twenty find no better network


class LossNetwork(MethodModel):
    label = "loss_label"
    classes = ("sound", "losses")
    needs_torch = True

    @classmethod
    def _estimator(cls, seed: int) -> Any:
        from models.estimators import FeedForwardNetwork

        return FeedForwardNetwork(n_starts=STARTS, minority_share=MINORITY_SHARE, random_state=seed)

    @classmethod
    def _state_of(cls, scaler: Any, estimator: Any, rows: pd.DataFrame) -> dict[str, Any]:
        return {
            "search": {str(size): loss for size, loss in estimator.search_.items()},
            "quantiles": scaler.quantiles_.tolist(),
            "weights": as_lists(estimator.weights_),
        }

    def outputs(self, rows: pd.DataFrame) -> Outputs:
        return Outputs.of(DenseWeights(**as_arrays(self._state["weights"])).log_odds(self._ranks(rows)))


class FfnnAltman(LossNetwork):
    name = "ffnn_altman"
    features = ratios = ALTMAN
    reads_prices = True


class FfnnOhlson(LossNetwork):
    name = "ffnn_ohlson"
    features = ratios = OHLSON
