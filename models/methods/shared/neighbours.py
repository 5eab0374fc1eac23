"""What WKNN and PNN share in production: both compare a firm with other firms' past statements."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from models.estimators import ProbabilisticNetwork
from models.methods.shared.inputs import SIX
from models.methods.shared.model import MethodModel

STORED_DECIMALS = 5


class NeighbourModel(MethodModel):
    """A firm's own statements never vote on it, or its score would be little more than its label."""

    features = SIX
    label = "ministry_healthy"
    classes = ("healthy", "unhealthy")
    tuned: ClassVar[str]  # the estimator's parameter that fitting chooses

    @classmethod
    def _is_bad(cls, label: pd.Series) -> pd.Series:
        return 1 - label.astype(float)

    @classmethod
    def _learn(cls, rows: pd.DataFrame, seed: int) -> dict[str, Any]:
        scaler, model = cls.fitted_pipeline(rows, seed).named_steps.values()
        return {
            "parameters": model.get_params() | {cls.tuned: getattr(model, f"{cls.tuned}_")},
            "search": {str(choice): accuracy for choice, accuracy in model.search_.items()},
            "quantiles": scaler.quantiles_.tolist(),
            "ranks": scaler.transform(cls.inputs(rows)).round(STORED_DECIMALS).tolist(),
            "labels": cls.target(rows).astype(int).tolist(),
            "tickers": rows["ticker"].tolist(),
        }

    @cached_property
    def _memory(self) -> tuple[np.ndarray, ...]:
        return tuple(np.array(self._state[part]) for part in ("ranks", "labels", "tickers"))

    def _log_odds(self, network: ProbabilisticNetwork, rows: pd.DataFrame) -> np.ndarray:
        healthy, unhealthy = network.fit(*self._memory).log_votes(self._ranks(rows), rows["ticker"]).T
        return unhealthy - healthy
