"""A forecast that weighs warning signs, with the weights that `fitting` finds."""

from collections.abc import Collection
from typing import ClassVar

import numpy as np
import pandas as pd

from models.forecast.base import Forecaster, Groups
from models.forecast.fitting import Excess, log_odds
from models.forecast.signals import excess_of, has_input
from models.logistic import logistic


class WeighedSigns(Forecaster):
    """Each route to the outcome has its own logistic regression, and the forecast is the chance of any."""

    inputs: ClassVar[tuple[str, ...]]  # each mix of these that a firm may have gets its own weights

    @property
    def signs(self) -> tuple[str, ...]:
        return tuple(self._state["signals"])

    def probability(self, firms: pd.DataFrame, by: Collection[str] | None = None) -> np.ndarray:
        """`by` names the routes to count, if not all."""
        return self._probability(excess_of(firms, self._state["signals"]), self._mixes(firms), by)

    def effects(self, firms: pd.DataFrame, groups: Groups) -> pd.DataFrame:
        excess, mixes = excess_of(firms, self._state["signals"]), self._mixes(firms)

        def with_typical(signs: Collection[str]) -> np.ndarray:
            changed = {name: np.minimum(excess[name], 0) for name in signs if name in excess}
            return self._probability(excess | changed, mixes)

        calmed = np.column_stack([with_typical(group) for group in groups])
        return pd.DataFrame(with_typical(())[:, None] - calmed, firms.index)

    def _mixes(self, firms: pd.DataFrame) -> dict[str, np.ndarray]:
        """Which firms have each mix of inputs, for the mixes that some firm has."""
        has = {kind: has_input(firms, kind) for kind in self.inputs}
        mixes = {
            mix: np.all([has[kind] == (kind in mix.split("+")) for kind in self.inputs], axis=0)
            for mix in self._state["weights"]
        }
        return {mix: is_of_mix for mix, is_of_mix in mixes.items() if is_of_mix.any()} or mixes

    def _probability(
        self, excess: Excess, mixes: dict[str, np.ndarray], by: Collection[str] | None = None
    ) -> np.ndarray:
        spared: np.ndarray | float = 1.0
        for mix, is_of_mix in mixes.items():
            for route, weights in self._state["weights"][mix].items():
                if by is None or route in by:
                    chance = self._state["ceiling"] * logistic(log_odds(weights, excess))
                    spared = spared * np.where(is_of_mix, 1 - chance, 1)
        return np.asarray(1 - spared)
