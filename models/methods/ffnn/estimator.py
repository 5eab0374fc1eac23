"""The feed-forward network, with its search over sizes and random starts."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.model_selection import GroupShuffleSplit
from sklearn.utils import check_random_state, check_scalar

from models.methods.shared.memory import counts
from models.methods.shared.network import BinaryNetwork
from models.methods.shared.weights import DenseWeights

SMOTE_NEIGHBOURS = 5
SPLITS_TRIED = 10


@dataclass(eq=False, repr=False)
class FeedForwardNetwork(BinaryNetwork):
    """One sigmoid hidden layer and a sigmoid output: the best of many networks that are trained at once.

    Parameters
    ----------
    hidden_units : int or sequence of int
        The sizes to try.
    n_starts : int
        Random starts for each size.
    minority_share : float or None
        SMOTE adds rows until the smaller class has this share: 0.4 for 60:40, 0.5 for 50:50.
    validation_fraction : float
        The share of rows, or of groups, that is held out before SMOTE to choose among the networks. The
        winner of each size then trains on with all rows. At 0, or if no split leaves both classes on both
        sides, the loss on the training rows chooses.
    epochs : int
    alpha : float
        L2 penalty on the weights, against the loss summed over rows.
    random_state : int, RandomState or None

    Attributes
    ----------
    hidden_units_ : int
    weights_ : named tuple of `hidden` and `output`, each with the bias first
    weights_by_size_ : dict
        The best network of each size.
    search_ : dict
        The log-loss by which each of those was chosen.
    class_counts_ : array
        Rows of each class that the chosen network trained on, synthetic ones included.
    """

    hidden_units: int | Sequence[int] = (1, 2, 3, 4, 5)
    n_starts: int = 20
    minority_share: float | None = None
    validation_fraction: float = 0.25
    epochs: int = 150
    alpha: float = 0.01
    random_state: int | np.random.RandomState | None = None

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """With `groups`, such as tickers, whole groups are held out for the choice."""
        sizes = counts("hidden_units", self.hidden_units)
        self._check_parameters()
        rows, labels = self._training_rows(X, y)
        random = check_random_state(self.random_state)
        from models.methods.shared.training import train_dense

        split = self._split(labels, groups, random)
        taught, judged = split or (slice(None), slice(None))
        inputs, truth = self._oversampled(rows[taught], labels[taught], random)
        starts = [random_start(rows.shape[1], size, random) for size in sizes for _ in range(self.n_starts)]
        trained = train_dense(starts, inputs, truth, self.epochs, self.alpha)
        losses = np.array([log_loss(net, rows[judged], labels[judged]) for net in trained])
        losses = losses.reshape(len(sizes), self.n_starts)
        winners = [trained[row * self.n_starts + start] for row, start in enumerate(losses.argmin(axis=1))]
        if split:
            inputs, truth = self._oversampled(rows, labels, random)
            winners = train_dense(winners, inputs, truth, max(1, self.epochs // 3), self.alpha)

        self.search_ = dict(zip(sizes, losses.min(axis=1).tolist(), strict=True))
        self.weights_by_size_ = dict(zip(sizes, winners, strict=True))
        self.hidden_units_ = min(sizes, key=self.search_.__getitem__)
        self.weights_ = self.weights_by_size_[self.hidden_units_]
        self.class_counts_ = np.bincount(truth)
        return self

    def _check_parameters(self) -> None:
        check_scalar(self.n_starts, "n_starts", Integral, min_val=1)
        check_scalar(self.epochs, "epochs", Integral, min_val=1)
        check_scalar(self.alpha, "alpha", Real, min_val=0)
        check_scalar(self.validation_fraction, "validation_fraction", Real, min_val=0, max_val=0.5)
        if self.minority_share is not None:
            check_scalar(self.minority_share, "minority_share", Real, min_val=0, max_val=0.5)

    def _split(
        self, labels: np.ndarray, groups: ArrayLike | None, random: np.random.RandomState
    ) -> tuple[np.ndarray, np.ndarray] | None:
        groups = np.arange(len(labels)) if groups is None else np.asarray(groups)
        if not self.validation_fraction or len(np.unique(groups)) < 2:
            return None
        splitter = GroupShuffleSplit(SPLITS_TRIED, test_size=self.validation_fraction, random_state=random)
        for taught, judged in splitter.split(labels, labels, groups):
            if np.ptp(labels[taught]) and np.ptp(labels[judged]):
                return taught, judged
        return None

    def _oversampled(
        self, rows: np.ndarray, labels: np.ndarray, random: np.random.RandomState
    ) -> tuple[np.ndarray, np.ndarray]:
        sizes = np.bincount(labels)
        share = self.minority_share or 0
        wanted = round(sizes.max() * share / (1 - share))
        if wanted <= sizes.min() or sizes.min() < 2:  # SMOTE draws between two rows
            return rows, labels
        from imblearn.over_sampling import SMOTE

        neighbours = min(SMOTE_NEIGHBOURS, int(sizes.min()) - 1)
        smote = SMOTE(sampling_strategy={sizes.argmin(): wanted}, k_neighbors=neighbours, random_state=random)
        return smote.fit_resample(rows, labels)


def random_start(inputs: int, units: int, random: np.random.RandomState) -> DenseWeights:
    return DenseWeights(random.normal(size=(units, 1 + inputs)), random.normal(size=1 + units))


def log_loss(network: DenseWeights, rows: np.ndarray, labels: np.ndarray) -> float:
    return float(np.logaddexp(0, (1 - 2 * labels) * network.log_odds(rows)).mean())
