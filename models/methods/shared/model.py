"""What the five methods share in production: which rows they learn from, and scaling by rank."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd

from models.base import Model, TooLittleData, TooThin, require_torch, score_frame
from models.logistic import logistic
from models.methods.shared.estimates import BASICS, estimated, fit_estimates
from models.methods.shared.ranks import RANK_STEPS, is_far_outside, ranks
from wording import Message, joined

# Over a year of the whole market's quarterly reports. Older ones repeat the same firms, and would only
# add to the time of a run and to the size of the two models that store their rows.
MOST_STATEMENTS = 4000
FEWEST_STATEMENTS = 20
FEWEST_FIRMS_PER_CLASS = 3
SHIPPED_DIGITS = 5


class Outputs(NamedTuple):
    risk: np.ndarray
    value: np.ndarray
    flagged: np.ndarray

    @classmethod
    def of(cls, log_odds: np.ndarray) -> "Outputs":
        return cls(log_odds, logistic(log_odds), log_odds > 0)


class MethodModel(Model):
    """Predicts a label of the same period, for firms outside finance. It is nothing but its state."""

    label: ClassVar[str]  # the snapshot column that it learns from
    allows_gaps: ClassVar[bool] = False  # whether a firm can be scored with a feature missing
    also_learns_from: ClassVar[tuple[str, ...]] = ()
    needs_torch: ClassVar[bool] = False  # to train; scoring never does
    reads_prices: ClassVar[bool] = False  # in its features or its label
    classes: ClassVar[tuple[str, str]]  # its classes: the good one, then the bad one

    @classmethod
    @abstractmethod
    def _estimator(cls, seed: int) -> Any:
        """Unfitted. Import it here, so that scoring does not load scikit-learn."""

    @classmethod
    def fitted_scaler(cls, rows: pd.DataFrame) -> Any:
        """Replaces each ratio by its rank, so that an outlier is merely the last in line."""
        from sklearn.preprocessing import QuantileTransformer

        scaler = QuantileTransformer(n_quantiles=min(RANK_STEPS, len(rows)), subsample=None)
        return scaler.fit(cls.inputs(rows))

    @classmethod
    @abstractmethod
    def _state_of(cls, scaler: Any, estimator: Any, rows: pd.DataFrame) -> dict[str, Any]:
        """What is stored of the two, once they are fitted to `rows`."""

    @abstractmethod
    def outputs(self, rows: pd.DataFrame) -> Outputs: ...

    @classmethod
    def columns(cls) -> list[str]:
        return sorted({*super().columns(), cls.label, *cls.also_learns_from, *BASICS})

    @classmethod
    def _is_bad(cls, label: pd.Series) -> pd.Series:
        return label.astype(float)

    @classmethod
    def inputs(cls, rows: pd.DataFrame) -> np.ndarray:
        values = rows[list(cls.features)].to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isfinite(values), values, np.nan)

    @classmethod
    def _has_inputs(cls, rows: pd.DataFrame) -> np.ndarray:
        return ~np.isnan(cls.inputs(rows)).any(axis=1)

    @classmethod
    def can_score(cls, rows: pd.DataFrame) -> np.ndarray:
        return cls._has_inputs(rows) & (rows["is_financial"].astype(float) != 1).to_numpy()

    @classmethod
    def target(cls, history: pd.DataFrame) -> pd.Series:
        label = history[cls.label]
        return cls._is_bad(label).where(label.notna() & cls.can_score(history))

    @classmethod
    def training_rows(cls, history: pd.DataFrame) -> pd.DataFrame:
        """The latest labelled statements, each once however many snapshots show it."""
        if history.empty:
            return history
        keys = history[["period_end", "ticker", "as_of"]].reset_index(drop=True)
        keys = keys[cls.target(history).notna().to_numpy()]
        # What is learned must not hang on the closing prices of the day on which it was learned.
        if cls.reads_prices and (is_settled := keys["as_of"].dt.is_quarter_end).mean() > 0.5:
            keys = keys[is_settled]
        keys = keys.sort_values([*keys.columns]).drop_duplicates(["ticker", "period_end"], keep="last")
        return history.take(keys.index[-MOST_STATEMENTS:])[cls.columns()]

    @classmethod
    def require_breadth(cls, history: pd.DataFrame, fewest_firms: int) -> None:
        """Full filings of a few firms, perhaps fetched for being the worst, are no yardstick for the rest."""
        has_statement = history["period_end"].notna() & (history["is_financial"].astype(float) != 1)
        fewest = max(fewest_firms, history["ticker"][has_statement].nunique() // 2)
        if (found := history["ticker"][cls.target(history).notna()].nunique()) < fewest:
            raise TooThin(Message("training.needs.breadth", model=cls.name, fewest=fewest, found=found))

    @classmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        rows = cls.training_rows(history)
        if len(rows) < FEWEST_STATEMENTS:
            counts = {"fewest": FEWEST_STATEMENTS, "found": len(rows)}
            needs = Message("training.needs.statements", model=cls.name, label=cls.label, **counts)
            raise TooLittleData(joined([needs, *cls._scarcest_column(history)]))
        cls._require_both_classes(rows)
        if cls.needs_torch:
            require_torch(cls.name)
        scaler = cls.fitted_scaler(rows)
        state = cls._state_of(scaler, cls._fitted_estimator(scaler, rows, seed), rows)
        return cls(state | {"estimates": fit_estimates(rows, cls.features)})

    @classmethod
    def _scarcest_column(cls, history: pd.DataFrame) -> Iterator[Message]:
        if len(history) >= FEWEST_STATEMENTS:
            missing = history[[*(() if cls.allows_gaps else cls.features), cls.label]].isna().mean()
            if missing.any():
                yield Message("training.needs.column", column=missing.idxmax(), share=missing.max())

    @classmethod
    def _require_both_classes(cls, rows: pd.DataFrame) -> None:
        target = cls.target(rows)
        for code, name in enumerate(cls.classes):
            firms = rows["ticker"][target == code].nunique()
            if firms < FEWEST_FIRMS_PER_CLASS:
                counts = {"fewest": FEWEST_FIRMS_PER_CLASS, "found": firms}
                raise TooLittleData(Message("training.needs.each_class", model=cls.name, name=name, **counts))

    @classmethod
    def _fitted_estimator(cls, scaler: Any, rows: pd.DataFrame, seed: int) -> Any:
        """Tuned on whole firms left out, since a firm's other quarters would give its label away."""
        from sklearn.utils.validation import has_fit_parameter

        estimator, firms = cls._estimator(seed), rows["ticker"].to_numpy(dtype=str)
        by_firm = {"groups": firms} if has_fit_parameter(estimator, "groups") else {}
        return estimator.fit(scaler.transform(cls.inputs(rows)), cls._y(rows), **by_firm)

    @classmethod
    def _y(cls, rows: pd.DataFrame) -> np.ndarray:
        return cls.target(rows).to_numpy(dtype=int)

    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        rows = firms[["ticker", *self.features]][self.can_score(firms) & ~self._is_out_of_range(firms)]
        none = np.empty(0)
        risk, value, flagged = self.outputs(rows) if len(rows) else Outputs(none, none, none > 0)
        return score_frame(rows.index, risk, value, np.array(self.classes)[flagged.astype(int)], flagged)

    def stand_ins(self, firms: pd.DataFrame) -> pd.DataFrame:
        if not self._state.get("estimates"):  # as in a version that an earlier release trained
            return super().stand_ins(firms)
        thin = firms[~self._has_inputs(firms)]
        estimates = estimated(thin, self._state["estimates"])
        is_missing = thin[estimates.columns].isna().loc[estimates.index].to_numpy(bool)
        return pd.DataFrame(np.where(is_missing, estimates, np.nan), estimates.index, estimates.columns)

    def out_of_range(self, firms: pd.DataFrame) -> pd.Index:
        return firms.index[self._is_out_of_range(firms)]

    def state_to_ship(self) -> dict[str, Any]:
        return _rounded(self._state)

    def _ranks(self, rows: pd.DataFrame) -> np.ndarray:
        """The inputs as ranks among the training rows, from the stored quantiles."""
        return ranks(self.inputs(rows), np.array(self._state["quantiles"]))

    def _is_out_of_range(self, rows: pd.DataFrame) -> np.ndarray:
        return is_far_outside(self.inputs(rows), np.array(self._state["quantiles"]))


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _rounded(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    return float(f"{value:.{SHIPPED_DIGITS}g}") if isinstance(value, float) else value


def as_lists(arrays: Any) -> dict[str, Any]:
    """A named tuple of arrays as JSON values."""
    return {name: values.tolist() for name, values in arrays._asdict().items()}


def as_arrays(lists: dict[str, Any]) -> dict[str, np.ndarray]:
    return {name: np.array(values) for name, values in lists.items()}
