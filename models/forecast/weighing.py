"""A forecast that weighs warning signs, with the weights that `fitting` finds."""

from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from models.forecast.base import Forecaster, Groups
from models.forecast.inferring import Weighing, alike_in_gaps, known_only, on_known_signs
from models.forecast.signals import SIGNALS_BY_NAME, excess_of

Weights = Mapping[str, float]  # "intercept", and each sign's


class WeighedSigns(Forecaster):
    """Each route to the outcome has its own logistic regression, and the forecast is the chance of any."""

    @property
    def signs(self) -> tuple[str, ...]:
        return tuple(self._state["signals"])

    @property
    def routes(self) -> Mapping[str, Weights]:
        return self._state.get("routes") or next(iter(self._state["weights"].values()))

    @property
    def ceiling(self) -> float:
        return self._state["ceiling"]

    def probability(self, firms: pd.DataFrame, by: Collection[str] | None = None) -> np.ndarray:
        """`by` names the routes to count, if not all."""
        return self._chances(firms, [()], by or self.routes)[:, 0]

    def effects(self, firms: pd.DataFrame, groups: Groups) -> pd.DataFrame:
        chances = self._chances(firms, [(), *groups], self.routes)
        return pd.DataFrame(chances[:, :1] - chances[:, 1:], firms.index)

    def chance_of_row(self, excess: np.ndarray) -> float:
        """For one row of `excess_of`."""
        is_known = np.isfinite(excess)
        known, spared = np.where(is_known, excess, 0), 1.0
        for route in self.routes:
            spared *= 1 - self.ceiling * self.weighing(route, is_known).chance_of_one(known)
        return 1 - spared

    def weighing(self, route: str, is_known: np.ndarray) -> Weighing:
        if (key := (route, is_known.tobytes())) not in self._weighings:
            self._weighings[key] = self._weighing(route, is_known)
        return self._weighings[key]

    def _chances(self, firms: pd.DataFrame, groups: Groups, routes: Collection[str]) -> np.ndarray:
        """A column for each group of signs, with those signs no worse than typical."""
        excess = excess_of(firms, self._state["signals"])
        caps = np.array([[0 if name in group else np.inf for name in self.signs] for group in groups])
        known, spared = known_only(excess), np.ones((len(excess), len(groups)))
        for is_known, rows in alike_in_gaps(excess):
            calmed = np.minimum(known[rows], caps[:, None]).reshape(-1, caps.shape[1])
            for route in routes:
                chance = self.ceiling * self.weighing(route, is_known).chance(calmed)
                spared[rows] *= 1 - chance.reshape(len(groups), len(rows)).T
        return 1 - spared

    def _weighing(self, route: str, is_known: np.ndarray) -> Weighing:
        if "routes" in self._state:
            return on_known_signs(*self._in_order(self.routes[route]), self._covariance, is_known)
        # Earlier releases stored weights for each mix of inputs, such as "statements+prices".
        on_hand = {SIGNALS_BY_NAME[name].needs for name in np.compress(is_known, self.signs)}
        mix = min(self._state["weights"], key=lambda mix: len(on_hand ^ {*mix.split("+")}))
        return Weighing(*self._in_order(self._state["weights"][mix][route]), doubt=0)

    def _in_order(self, weights: Weights) -> tuple[float, np.ndarray]:
        return weights["intercept"], np.array([weights.get(name, 0) for name in self.signs])

    @cached_property
    def _weighings(self) -> dict[tuple[str, bytes], Weighing]:
        return {}

    @cached_property
    def _covariance(self) -> np.ndarray:
        return np.array(self._state["covariance"])
