"""The convolutional network in production. `value` is the chance of the bad class, `risk` its log-odds."""

from typing import Any

import numpy as np
import pandas as pd

from models.methods.cnn.image import YEARS, firm_images, yearly_columns
from models.methods.shared.inputs import NINETEEN
from models.methods.shared.model import MethodModel, Outputs, as_arrays, as_lists
from models.methods.shared.ranks import is_far_outside, quantiles_of
from models.methods.shared.weights import ConvolutionWeights

STEPS = 400
# The other ratios have divisors that may be next to nothing in an ordinary firm, and are drawn black or white.
OVER_ASSETS = ["sta", "tlta", "nita"]
USUAL_RANGES = [[0, 0, -0.5], [4, 2.5, 0.3]]  # for a stored version that does not give its own


class Cnn(MethodModel):
    name = "cnn"
    features = yearly_columns(NINETEEN)
    ratios = NINETEEN
    label = "altman_z_below_safe"
    classes = ("safe", "below_safe")
    allows_gaps = True
    needs_torch = True
    reads_prices = True

    @classmethod
    def _estimator(cls, seed: int) -> Any:
        from models.estimators import ConvolutionalNetwork

        return ConvolutionalNetwork(max_steps=STEPS, random_state=seed)

    @classmethod
    def fitted_scaler(cls, rows: pd.DataFrame) -> Any:
        from models.estimators import RatioImager

        return RatioImager(robust=True).fit(cls.inputs(rows))

    @classmethod
    def _has_inputs(cls, rows: pd.DataFrame) -> np.ndarray:
        """Gaps are drawn grey, but most of the latest year must be known.

        A ratio over working capital or equity below zero is no gap, or the weakest firms would be the ones left out.
        """
        values = rows[list(NINETEEN)].to_numpy(dtype=float, na_value=np.nan)
        latest = pd.DataFrame(np.where(np.isfinite(values), values, np.nan), columns=NINETEEN, copy=False)
        is_known, lacks_capital, lacks_equity = (
            latest.notna(),
            latest["current_ratio"] <= 1,
            latest["tlta"] >= 1,
        )
        is_known["revenue_to_working_capital"] |= lacks_capital & is_known["sta"]
        is_known["inventories_to_working_capital"] |= lacks_capital & is_known["quick_ratio"]
        is_known["liabilities_to_equity"] |= lacks_equity
        is_known["noncurrent_liabilities_to_equity"] |= lacks_equity & is_known["current_ratio"]
        is_known["return_on_equity"] |= lacks_equity & is_known["nita"]
        return is_known.to_numpy().mean(axis=1) > 0.5

    @classmethod
    def _state_of(cls, scaler: Any, estimator: Any, rows: pd.DataFrame) -> dict[str, Any]:
        return {
            "ratios": list(NINETEEN),
            "ranges": quantiles_of(_over_assets(rows)).tolist(),
            "layout": as_lists(scaler.layout_),
            "weights": as_lists(estimator.weights_),
        }

    def _is_out_of_range(self, rows: pd.DataFrame) -> np.ndarray:
        return is_far_outside(_over_assets(rows), np.array(self._state.get("ranges", USUAL_RANGES)))

    def outputs(self, rows: pd.DataFrame) -> Outputs:
        images, _ = firm_images(self._state, rows)
        return Outputs.of(ConvolutionWeights(**as_arrays(self._state["weights"])).log_odds(images))


def _over_assets(rows: pd.DataFrame) -> np.ndarray:
    return rows[OVER_ASSETS].to_numpy(dtype=float, na_value=np.nan)


def with_earlier_years(annual: pd.DataFrame) -> pd.DataFrame:
    """Annual statements, with the ratios of the two years before as in a snapshot."""
    joined = annual
    for back in range(1, YEARS):
        earlier = annual.set_index(["ticker", annual["year"] + back])[list(NINETEEN)].add_suffix(f"_{back}y")
        joined = joined.join(earlier, on=["ticker", "year"])
    return joined
