"""K-means on Altman's five ratios."""

from typing import Any

import numpy as np
import pandas as pd

from models.base import TooLittleData
from models.methods.shared.inputs import ALTMAN_BOOK
from models.methods.shared.model import MethodModel, Outputs
from wording import Message

TAIL = 0.05


class Kmeans(MethodModel):
    """`value` is the cluster, 0 for the one with the lower mean Z'. `risk` is the distance into that one.

    It learns without labels; `target`, the distress zone of Z', is only what it is judged against.
    """

    name = "kmeans"
    features = ratios = ALTMAN_BOOK
    label = "altman_z_prime_zone"
    classes = ("stronger", "weaker")
    also_learns_from = ("altman_z_prime",)

    @classmethod
    def _is_bad(cls, label: pd.Series) -> pd.Series:
        return label.isin(["distress"]).astype(float)

    @classmethod
    def _require_both_classes(cls, rows: pd.DataFrame) -> None:
        if len(np.unique(cls.inputs(rows), axis=0)) < 2:
            raise TooLittleData(Message("training.needs.variety", model=cls.name))

    @classmethod
    def _estimator(cls, seed: int) -> Any:
        from models.estimators import OrderedKMeans

        return OrderedKMeans(random_state=seed)

    @classmethod
    def _y(cls, rows: pd.DataFrame) -> np.ndarray:
        z = rows["altman_z_prime"].to_numpy(dtype=float)
        # One firm with next to no liabilities must not decide which cluster is the stronger.
        return z.clip(*np.quantile(z, [TAIL, 1 - TAIL]))

    @classmethod
    def _state_of(cls, scaler: Any, estimator: Any, rows: pd.DataFrame) -> dict[str, Any]:
        return {"quantiles": scaler.quantiles_.tolist(), "centres": estimator.cluster_centers_.tolist()}

    def outputs(self, rows: pd.DataFrame) -> Outputs:
        weaker, stronger = np.array(self._state["centres"])
        towards_weaker = (weaker - stronger) / np.linalg.norm(weaker - stronger)
        depth = (self._ranks(rows) - (weaker + stronger) / 2) @ towards_weaker
        return Outputs(depth, (depth <= 0).astype(float), depth > 0)
