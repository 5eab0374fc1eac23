"""Scores firms with the weights that `fitting` finds."""

from collections.abc import Collection
from typing import Any, Self

import numpy as np
import pandas as pd

from models.base import OUTCOME, Model
from models.evaluation.metrics import log_loss
from models.evaluation.outcomes import can_be_forecast
from models.forecast.fitting import ACCOUNTS, COURT, fit_state, log_odds
from models.forecast.logistic import logistic
from models.forecast.signals import COLUMNS, NOTATIONS, PRICES, STATEMENTS, figures, strength
from models.watchlist.tiers import WATCH_FROM, tier_of


class Forecast(Model):
    name = "forecast"
    features = (*COLUMNS, "statement_age_days", "is_financial", "in_distress")
    example_date = "as_of"
    loss_name = "log loss"

    def __init__(self, state: dict[str, Any]):
        self._state = state

    @classmethod
    def target(cls, history: pd.DataFrame) -> pd.Series:
        return history[OUTCOME]

    @classmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        return cls(fit_state(history))

    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        rows = firms[can_be_forecast(firms)]
        probability = self._probability(self._excess(rows), _input_mix(rows))
        return pd.DataFrame(
            {
                "risk": probability,
                "value": probability,
                "class": [tier_of(chance) for chance in probability],
                "flagged": probability >= WATCH_FROM,
            },
            rows.index,
        )

    def effects(self, firms: pd.DataFrame, groups: Collection[Collection[str]]) -> pd.DataFrame:
        """For each group of signs, how much lower each probability would be were those signs typical."""
        excess, mix = self._excess(firms), _input_mix(firms)
        actual = self._probability(excess, mix)
        calmed = (
            excess | {name: np.minimum(excess[name], 0) for name in group if name in excess}
            for group in groups
        )
        return pd.DataFrame(
            np.column_stack([actual - self._probability(each, mix) for each in calmed]), firms.index
        )

    def chance_of_petition(self, firms: pd.DataFrame) -> pd.Series:
        """The court's share of the probability, for firms that can be forecast."""
        return pd.Series(self._probability(self._excess(firms), _input_mix(firms), [COURT]), firms.index)

    @property
    def knows_petitions(self) -> bool:
        return COURT in self._state["weights"][STATEMENTS]

    def loss(self, rows: pd.DataFrame) -> float:
        return log_loss(self.target(rows), self.score(rows)["value"])

    def state(self) -> dict[str, Any]:
        return self._state

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        return cls(state)

    def _excess(self, rows: pd.DataFrame) -> dict[str, np.ndarray]:
        """Each sign's strength over the typical firm's. An unknown figure counts as typical."""
        known = figures(rows)
        return {
            name: np.nan_to_num(strength(known[signal["figure"]], **signal["scale"]) - signal["typical"])
            for name, signal in self._state["signals"].items()
        }

    def _probability(
        self, excess: dict[str, np.ndarray], mixes: np.ndarray, by: Collection[str] = (ACCOUNTS, COURT)
    ) -> np.ndarray:
        spared = np.ones(len(mixes))
        for mix, routes in self._state["weights"].items():
            for weights in (routes[route] for route in by if route in routes):
                chance = self._state["ceiling"] * logistic(log_odds(weights, excess))
                spared *= np.where(mixes == mix, 1 - chance, 1)
        return 1 - spared


def _input_mix(rows: pd.DataFrame) -> np.ndarray:
    prices = np.where(rows["close"].notna(), f"+{PRICES}", "")
    notations = np.where(rows["notations_known"].astype(bool), f"+{NOTATIONS}", "")
    return np.char.add(np.char.add(STATEMENTS, prices), notations)
