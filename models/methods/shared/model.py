"""What the five methods share in production: which rows they learn from, and scaling by rank."""

from abc import abstractmethod
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import QuantileTransformer
from sklearn.utils.validation import has_fit_parameter

from models.base import SCORE_COLUMNS, Model, TooLittleData

# Over a year of the whole market's quarterly reports. Older ones repeat the same firms, and would only
# add to the time of a run and to the size of the two models that store their rows.
MOST_STATEMENTS = 4000
FEWEST_STATEMENTS = 20
FEWEST_FIRMS_PER_CLASS = 3
RANK_STEPS = 101


class Outputs(NamedTuple):
    risk: np.ndarray
    value: np.ndarray
    flagged: np.ndarray

    @classmethod
    def of(cls, log_odds: np.ndarray) -> "Outputs":
        return cls(log_odds, expit(log_odds), log_odds > 0)


class MethodModel(Model):
    """Predicts a label of the same period, for firms outside finance. It is nothing but its state."""

    label: ClassVar[str]  # the snapshot column that it learns from
    allows_gaps: ClassVar[bool] = False  # whether a firm can be scored with a feature missing
    also_learns_from: ClassVar[tuple[str, ...]] = ()
    classes: ClassVar[tuple[str, str]]  # its classes: the good one, then the bad one

    def __init__(self, state: dict[str, Any]):
        self._state = state

    @classmethod
    @abstractmethod
    def pipeline(cls, seed: int) -> Pipeline:
        """The production form of the method, unfitted."""

    @classmethod
    @abstractmethod
    def _learn(cls, rows: pd.DataFrame, seed: int) -> dict[str, Any]:
        """The state learned from `rows`."""

    @abstractmethod
    def _outputs(self, rows: pd.DataFrame) -> Outputs: ...

    @classmethod
    def _is_bad(cls, label: pd.Series) -> pd.Series:
        return label.astype(float)

    @classmethod
    def inputs(cls, rows: pd.DataFrame) -> np.ndarray:
        values = rows[list(cls.features)].astype(float).to_numpy()
        return np.where(np.isfinite(values), values, np.nan)

    @classmethod
    def _has_inputs(cls, rows: pd.DataFrame) -> np.ndarray:
        return ~np.isnan(cls.inputs(rows)).any(axis=1)

    @classmethod
    def _can_score(cls, rows: pd.DataFrame) -> np.ndarray:
        return cls._has_inputs(rows) & (rows["is_financial"].astype(float) != 1).to_numpy()

    @classmethod
    def target(cls, history: pd.DataFrame) -> pd.Series:
        label = history[cls.label]
        return cls._is_bad(label).where(label.notna() & cls._can_score(history))

    @classmethod
    def training_rows(cls, history: pd.DataFrame) -> pd.DataFrame:
        """The latest labelled statements, each once however many snapshots show it."""
        if history.empty:
            return history
        columns = [
            "ticker",
            "period_end",
            "as_of",
            "is_financial",
            cls.label,
            *cls.also_learns_from,
            *cls.features,
        ]
        return (
            history.loc[cls.target(history).notna().to_numpy(), columns]
            .sort_values(["period_end", "ticker", "as_of"])
            .drop_duplicates(["ticker", "period_end"], keep="last")
            .tail(MOST_STATEMENTS)
        )

    @classmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        rows = cls.training_rows(history)
        if len(rows) < FEWEST_STATEMENTS:
            raise TooLittleData(
                f"{cls.name} needs {FEWEST_STATEMENTS} statements of firms outside finance with "
                f"{cls.label} and its inputs, and has {len(rows)}{cls._scarcest_column(history)}"
            )
        cls._require_both_classes(rows)
        return cls(cls._learn(rows, seed))

    @classmethod
    def _scarcest_column(cls, history: pd.DataFrame) -> str:
        if len(history) < FEWEST_STATEMENTS:
            return ""
        missing = history[[*(() if cls.allows_gaps else cls.features), cls.label]].isna().mean()
        return f"; {missing.idxmax()} is missing from {missing.max():.0%} of rows" if missing.any() else ""

    @classmethod
    def _require_both_classes(cls, rows: pd.DataFrame) -> None:
        target = cls.target(rows)
        for code, name in enumerate(cls.classes):
            firms = rows["ticker"][target == code].nunique()
            if firms < FEWEST_FIRMS_PER_CLASS:
                raise TooLittleData(
                    f"{cls.name} needs {FEWEST_FIRMS_PER_CLASS} firms in each class, "
                    f"and has {firms} in '{name}'"
                )

    @classmethod
    def fitted_pipeline(cls, rows: pd.DataFrame, seed: int) -> Pipeline:
        """Tuned on whole firms left out, since a firm's other quarters would give its label away."""
        pipeline = cls.pipeline(seed)
        tunes = has_fit_parameter(pipeline["model"], "groups")
        by_firm = {"model__groups": rows["ticker"].to_numpy(dtype=str)} if tunes else {}
        return pipeline.fit(cls.inputs(rows), cls.target(rows).to_numpy(dtype=int), **by_firm)

    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        rows = firms[self._can_score(firms)]
        none = np.empty(0)
        risk, value, flagged = self._outputs(rows) if len(rows) else Outputs(none, none, none > 0)
        named = np.array(self.classes)[flagged.astype(int)]
        return pd.DataFrame(dict(zip(SCORE_COLUMNS, (risk, value, named, flagged), strict=True)), rows.index)

    def state(self) -> dict[str, Any]:
        return self._state

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        return cls(state)

    def _ranks(self, rows: pd.DataFrame) -> np.ndarray:
        """The inputs as ranks among the training rows, from the stored quantiles."""
        quantiles = np.array(self._state["quantiles"])
        scaler = QuantileTransformer()
        scaler.quantiles_, scaler.references_ = quantiles, np.linspace(0, 1, len(quantiles))
        return scaler.transform(self.inputs(rows))


class RankScaler(QuantileTransformer):
    """Replaces each ratio by its rank, so that an outlier is merely the last in line."""

    def __init__(self) -> None:
        super().__init__(subsample=None)

    def fit(self, X: np.ndarray, y: np.ndarray | None = None) -> Self:
        self.n_quantiles = min(RANK_STEPS, len(X))
        return super().fit(X, y)


def ranked(model: Any) -> Pipeline:
    return Pipeline([("scale", RankScaler()), ("model", model)])


def as_lists(arrays: Any) -> dict[str, Any]:
    """A named tuple of arrays as JSON values."""
    return {name: values.tolist() for name, values in arrays._asdict().items()}


def as_arrays(lists: dict[str, Any]) -> dict[str, np.ndarray]:
    return {name: np.array(values) for name, values in lists.items()}
