"""What the forecasts share: each gives the probability of its outcome, and says which signs raised it."""

from abc import abstractmethod
from collections.abc import Collection
from typing import ClassVar

import numpy as np
import pandas as pd

from models.base import Model, score_frame
from models.evaluation.metrics import log_loss
from models.forecast.thinning import has_lines
from models.watchlist.levels import MONTHLY_TABLE
from wording import Message

ROWS_AT_ONCE = 25_000  # a whole history is scored too, and scoring holds its rows several times over

Groups = Collection[Collection[str]]


def out_of_range(firms: pd.DataFrame) -> pd.Series:
    """A profit above total assets is a one-off or an error, and would pass for the best of signs.

    At the bad end nothing is out of range: a sign only reaches its full strength.
    """
    return firms["nita"].astype(float) > 1


class Forecaster(Model):
    """`value` is the probability of its `outcome`. A fitted version of each is shipped."""

    example_date = "as_of"
    loss_name = "log loss"
    notable_from: ClassVar[float]

    @classmethod
    @abstractmethod
    def applies_to(cls, firms: pd.DataFrame) -> pd.Series:
        """Whether its question can be asked of each firm."""

    @property
    @abstractmethod
    def signs(self) -> tuple[str, ...]:
        """The names under which `effects` can account for a probability."""

    @abstractmethod
    def probability(self, firms: pd.DataFrame) -> np.ndarray: ...

    @abstractmethod
    def effects(self, firms: pd.DataFrame, groups: Groups) -> pd.DataFrame:
        """For each group of signs, how much lower each probability would be were those signs typical."""

    def chances(self, firms: pd.DataFrame) -> dict[str, np.ndarray]:
        """The probabilities that it has of the narrower `parts` of its outcome, by their names."""
        return {}

    @classmethod
    def columns(cls) -> list[str]:
        return sorted({*super().columns(), "format"})

    @classmethod
    def why_shipped_is_better(cls, history: pd.DataFrame) -> Message | None:
        """It knows all that the monthly table can teach, and can read a full statement and a petition too."""
        is_a_row = (history["format"] == MONTHLY_TABLE).to_numpy() & ~has_lines(history)
        is_thin = 2 * is_a_row.sum() > history["format"].count()
        return Message("evidence.too_thin_to_train", model=cls.name) if is_thin else None

    @classmethod
    def class_of(cls, probability: float) -> str:
        return "notable" if probability >= cls.notable_from else "ordinary"

    @classmethod
    def target(cls, history: pd.DataFrame) -> pd.Series:
        return history[cls.outcome.column].where(cls.applies_to(history) & ~out_of_range(history))

    @classmethod
    def examples(cls, history: pd.DataFrame) -> pd.DataFrame:
        """They are most of the history, whose other columns must not be copied for this."""
        return history[["as_of", "ticker"]].assign(target=cls.target(history)).dropna(subset="target")

    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        places = np.flatnonzero(self.applies_to(firms) & ~out_of_range(firms))
        read = firms[list(self.features)]
        parts = np.array_split(places, 1 + len(places) // ROWS_AT_ONCE)
        probability = np.concatenate([self.probability(read.take(part)) for part in parts])
        if not np.isfinite(probability).all():
            raise FloatingPointError(f"{self.name} gave a probability that is not a number")
        classes = [self.class_of(chance) for chance in probability.tolist()]
        return score_frame(
            firms.index[places], probability, probability, classes, probability >= self.notable_from
        )

    def loss(self, rows: pd.DataFrame) -> float:
        return log_loss(self.target(rows), self.score(rows)["value"])
