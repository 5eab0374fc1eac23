"""What WKNN and PNN share in production: both compare a firm with other firms' past statements."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from models.base import TooLittleData
from models.methods.shared.distances import squared_distances
from models.methods.shared.inputs import SIX
from models.methods.shared.model import MethodModel
from models.methods.shared.prototypes import prototypes
from wording import Message

STORED_DECIMALS = 5
SHIPPED_DECIMALS = 3


class NeighbourModel(MethodModel):
    """A firm's own statements never vote on it, or its score would be little more than its label."""

    features = ratios = SIX
    label = "ministry_healthy"
    classes = ("healthy", "unhealthy")
    tuned: ClassVar[str]  # the estimator's parameter that fitting chooses

    @classmethod
    def _is_bad(cls, label: pd.Series) -> pd.Series:
        return 1 - label.astype(float)

    @classmethod
    def _state_of(cls, scaler: Any, estimator: Any, rows: pd.DataFrame) -> dict[str, Any]:
        return {
            "parameters": estimator.get_params() | {cls.tuned: getattr(estimator, f"{cls.tuned}_")},
            "search": {str(choice): accuracy for choice, accuracy in estimator.search_.items()},
            "quantiles": scaler.quantiles_.tolist(),
            "ranks": scaler.transform(cls.inputs(rows)).round(STORED_DECIMALS).tolist(),
            "labels": cls.target(rows).astype(int).tolist(),
            "tickers": rows["ticker"].tolist(),
        }

    def state_to_ship(self) -> dict[str, Any]:
        """Prototypes of each class take the place of the rows."""
        state = super().state_to_ship()
        ranks, firms = np.array(state["ranks"]), pd.factorize(np.array(state.pop("tickers")))[0]
        kept = [
            (prototype.round(SHIPPED_DECIMALS).tolist(), label)
            for label in (0, 1)
            for prototype in prototypes(ranks[self._labels == label], firms[self._labels == label])
        ]
        labels = [label for _, label in kept]
        if len(set(labels)) < 2 or len(labels) <= state["parameters"].get("n_neighbors", 0):
            raise TooLittleData(Message("training.needs.prototypes", model=self.name))
        return state | {"ranks": [prototype for prototype, _ in kept], "labels": labels}

    @cached_property
    def _labels(self) -> np.ndarray:
        return np.array(self._state["labels"])

    def _distances(self, rows: pd.DataFrame) -> Iterator[np.ndarray]:
        if "tickers" not in self._state:  # prototypes, which are no one firm's
            return squared_distances(self._ranks(rows), np.array(self._state["ranks"]))
        owners, tickers = pd.factorize(np.array(self._state["tickers"], dtype=object))
        groups = pd.Index(tickers).get_indexer(pd.Index(rows["ticker"])), owners
        return squared_distances(self._ranks(rows), np.array(self._state["ranks"]), groups)
