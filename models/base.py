"""The one interface that every model shares."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Self

import pandas as pd

from models.evaluation.metrics import roc_auc

# Column of `history`: 1.0 if the firm fell into distress within twelve months of the row's `as_of`,
# 0.0 if not, and NaN while those months have not ended or if it was in distress already.
OUTCOME = "fell_into_distress"

# Columns of what `Model.score` returns.
SCORE_COLUMNS = ("risk", "value", "class", "flagged")


class TooLittleData(Exception):
    """A model cannot be trained on what is known. The message says what is lacking."""


class Model(ABC):
    """Learns from past snapshots of the market, and scores the firms of one snapshot.

    A snapshot has a row for each listed firm, with what was public at its `as_of` date.
    `history` is the snapshots of successive quarter ends, stacked, with the `OUTCOME` column.
    """

    name: ClassVar[str]
    features: ClassVar[tuple[str, ...]]  # the snapshot columns that it reads
    learns: ClassVar[bool] = True  # False for a fixed formula
    example_date: ClassVar[str] = "period_end"  # with the ticker, this column tells its examples apart
    loss_name: ClassVar[str] = "1 - ROC AUC"

    @classmethod
    @abstractmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        """Train on `history`, or raise `TooLittleData`."""

    @abstractmethod
    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        """`SCORE_COLUMNS` for the rows that it can score, under their index in `firms`.

        A higher `risk` is worse, `value` and `class` are the model's own number and class, and
        `flagged` is whether that class is a warning. A row's score does not depend on other rows.
        """

    @classmethod
    @abstractmethod
    def target(cls, history: pd.DataFrame) -> pd.Series:
        """What it learns to predict: 1.0 for the bad class, 0.0, or NaN for a row it does not learn from."""

    @classmethod
    def training_rows(cls, history: pd.DataFrame) -> pd.DataFrame:
        """The rows that `fit` learns from."""
        return history[cls.target(history).notna()]

    def loss(self, rows: pd.DataFrame) -> float:
        """How badly it predicts the `target` of rows of both classes. This decides between two versions."""
        risk = self.score(rows)["risk"]
        return 1 - roc_auc(self.target(rows)[risk.index], risk)

    @abstractmethod
    def state(self) -> dict[str, Any]:
        """All that scoring needs, as JSON values, so that loading a model runs no code."""

    @classmethod
    @abstractmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        """The model that gave this `state`."""
