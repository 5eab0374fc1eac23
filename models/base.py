"""The one interface that every model shares."""

from abc import ABC, abstractmethod
from importlib.util import find_spec
from typing import Any, ClassVar, NamedTuple, Self

import pandas as pd

from models.evaluation.metrics import roc_auc
from wording import Message

# Column of `history`: 1.0 if the firm fell into distress within twelve months of the row's `as_of`,
# 0.0 if not, and NaN while those months have not ended or if it was in distress already.
OUTCOME = "fell_into_distress"

# Columns of what `Model.score` returns.
SCORE_COLUMNS = ("risk", "value", "class", "flagged")


class TooLittleData(Exception):
    """A model cannot be trained on what is known. The message says what is lacking."""


class TooThin(TooLittleData):
    """The firms that a model could learn from are too few of those it scores to stand for them."""


class NoTorch(TooLittleData, ImportError):
    """A network cannot be trained, since PyTorch is not installed."""


def require_torch(name: str) -> None:
    if not find_spec("torch"):
        raise NoTorch(Message("training.needs.torch", model=name))


class Outcome(NamedTuple):
    """What a model is judged by, and the columns of `history` that record it."""

    name: str
    column: str  # 1.0 if it happened, 0.0 if not, and NaN while that is not known or cannot be asked
    event_on: str
    known_on: str  # the first day on which `column` could be told
    parts: tuple["Outcome", ...] = ()  # narrower outcomes, by which the same scores are judged too

    @property
    def with_parts(self) -> tuple["Outcome", ...]:
        return self, *self.parts


PETITIONS = Outcome("petitions", "petitioned", "petitioned_on", "distress_known_on")
LASTING = Outcome("lasting", "fell_for_long", "fell_for_long_on", "lasting_known_on")
DISTRESS = Outcome("distress", OUTCOME, "event_on", "distress_known_on", (PETITIONS, LASTING))
HALT = Outcome("halt", "was_halted", "halt_began_on", "halt_known_on")
LOSS = Outcome("loss", "ended_in_loss", "loss_known_on", "loss_known_on")
OUTCOMES = (*DISTRESS.with_parts, HALT, LOSS)


def score_frame(index: pd.Index, *columns: Any) -> pd.DataFrame:
    """What `Model.score` returns, from its columns in the order of `SCORE_COLUMNS`."""
    return pd.DataFrame(dict(zip(SCORE_COLUMNS, columns, strict=True)), index)


class Model(ABC):
    """Learns from past snapshots of the market, and scores the firms of one snapshot.

    A snapshot has a row for each listed firm, with what was public at its `as_of` date.
    `history` is the snapshots of successive quarter ends, stacked, with the columns of `OUTCOMES`.
    """

    name: ClassVar[str]
    features: ClassVar[tuple[str, ...]]  # the snapshot columns that it reads
    ratios: ClassVar[tuple[str, ...]] = ()  # those of `gaps.LINES_OF` whose lack it should explain
    outcome: ClassVar[Outcome] = DISTRESS  # what backtests and drift reports hold its scores against
    is_essential: ClassVar[bool] = False  # whether its failure must fail the run
    learns: ClassVar[bool] = True  # False for a fixed formula
    example_date: ClassVar[str] = "period_end"  # with the ticker, this column tells its examples apart
    loss_name: ClassVar[str] = "1 - ROC AUC"

    def __init__(self, state: dict[str, Any] | None = None):
        self._state = state or {}

    @classmethod
    def columns(cls) -> list[str]:
        """All that it reads of `history`, outcomes apart."""
        return sorted({"as_of", "ticker", "period_end", "is_financial", *cls.features})

    @classmethod  # noqa: B027
    def require_breadth(cls, history: pd.DataFrame, fewest_firms: int) -> None:
        """Raise `TooThin` if a version that learned from `history` should not score its firms."""

    @classmethod
    def why_shipped_is_better(cls, history: pd.DataFrame) -> Message | None:
        """If it could learn from `history`, but should do so only where the shipped version may not be used."""
        return None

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

    def stand_ins(self, firms: pd.DataFrame) -> pd.DataFrame:
        """Values for missing features, NaN elsewhere, for the rows that it could not score without them.

        `score` never asks for them, so nothing is trained or chosen on one.
        """
        return pd.DataFrame(index=firms.index[:0])

    def out_of_range(self, firms: pd.DataFrame) -> pd.Index:
        """Rows that it will not score whatever else becomes known, so that no missing line is blamed."""
        return firms.index[:0]

    @classmethod
    @abstractmethod
    def target(cls, history: pd.DataFrame) -> pd.Series:
        """What it learns to predict: 1.0 for the bad class, 0.0, or NaN for a row it does not learn from."""

    @classmethod
    def training_rows(cls, history: pd.DataFrame) -> pd.DataFrame:
        """The rows that `fit` learns from."""
        return history[cls.target(history).notna()]

    @classmethod
    def examples(cls, history: pd.DataFrame) -> pd.DataFrame:
        """The `training_rows` with only what tells them apart, and their `target`."""
        rows = cls.training_rows(history)
        return rows[sorted({"as_of", "ticker", cls.example_date})].assign(target=cls.target(rows))

    def loss(self, rows: pd.DataFrame) -> float:
        """How badly it predicts the `target` of rows of both classes. This decides between two versions."""
        risk = self.score(rows)["risk"]
        return 1 - roc_auc(self.target(rows)[risk.index], risk)

    def state(self) -> dict[str, Any]:
        """All that scoring needs, as JSON values, so that loading a model runs no code."""
        return self._state

    def state_to_ship(self) -> dict[str, Any]:
        """The state without anything of a single firm."""
        return self.state()

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        return cls(state)
