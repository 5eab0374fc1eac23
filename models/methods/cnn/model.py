"""The convolutional network in production. `value` is the chance of the bad class, `risk` its log-odds."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline

from models.estimators import ConvolutionalNetwork, RatioImager
from models.methods.cnn.image import YEARS, firm_images, yearly_columns
from models.methods.shared.inputs import NINETEEN
from models.methods.shared.model import MethodModel, Outputs, as_arrays, as_lists
from models.methods.shared.weights import ConvolutionWeights


class Cnn(MethodModel):
    name = "cnn"
    features = yearly_columns(NINETEEN)
    label = "altman_z_below_safe"
    classes = ("safe", "below_safe")
    allows_gaps = True

    @classmethod
    def pipeline(cls, seed: int) -> Pipeline:
        return Pipeline(
            [("scale", RatioImager(robust=True)), ("model", ConvolutionalNetwork(random_state=seed))]
        )

    @classmethod
    def _has_inputs(cls, rows: pd.DataFrame) -> np.ndarray:
        """Gaps are drawn grey, but most of the latest year must be known."""
        latest = cls.inputs(rows)[:, YEARS - 1 :: YEARS]
        return np.isnan(latest).mean(axis=1) < 0.5

    @classmethod
    def _learn(cls, rows: pd.DataFrame, seed: int) -> dict[str, Any]:
        imager, network = cls.fitted_pipeline(rows, seed).named_steps.values()
        return {
            "ratios": list(NINETEEN),
            "layout": as_lists(imager.layout_),
            "weights": as_lists(network.weights_),
        }

    def _outputs(self, rows: pd.DataFrame) -> Outputs:
        images, _ = firm_images(self._state, rows)
        return Outputs.of(ConvolutionWeights(**as_arrays(self._state["weights"])).log_odds(images))
