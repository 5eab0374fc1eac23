"""The models that compete to forecast a loss. Each learns plain numbers, and scores with NumPy alone."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from models.forecast.loss.inputs import CLUSTER, GENERAL, IMAGE, YEAR, Figures
from models.methods.pnn.votes import bad_log_odds
from models.methods.shared.distances import squared_distances
from models.methods.shared.inputs import ALTMAN, OHLSON, SIX
from models.methods.shared.model import as_arrays, as_lists
from models.methods.shared.weights import ConvolutionWeights, DenseWeights
from models.methods.wknn.votes import bad_share

State = dict[str, Any]

TREES, TREE_DEPTH, SHRINKAGE = 60, 3, 0.1
NEIGHBOURS, KERNEL = 60, "triangular"
SPREAD = 0.25
IMAGE_WIDTH = 9
STORED_DECIMALS = 3


class Entrant(NamedTuple):
    reads: tuple[str, ...]  # beside the year so far and the cluster, which all are given
    learn: Callable[[np.ndarray, np.ndarray, int], State]  # from rows, labels and a seed
    log_odds: Callable[[State, np.ndarray], np.ndarray]

    def rows(self, inputs: Figures) -> np.ndarray:
        return np.column_stack([inputs[name] for name in (*self.reads, *YEAR, CLUSTER)])


def _learn_logistic(rows: np.ndarray, labels: np.ndarray, seed: int) -> State:
    from sklearn.linear_model import LogisticRegression

    fitted = LogisticRegression(solver="newton-cholesky").fit(rows, labels)
    return {"intercept": fitted.intercept_.item(), "weights": fitted.coef_[0].tolist()}


def _logistic(state: State, rows: np.ndarray) -> np.ndarray:
    return state["intercept"] + rows @ np.array(state["weights"])


def _learn_boosting(rows: np.ndarray, labels: np.ndarray, seed: int) -> State:
    from sklearn.ensemble import GradientBoostingClassifier

    fitted = GradientBoostingClassifier(
        n_estimators=TREES, max_depth=TREE_DEPTH, learning_rate=SHRINKAGE, min_samples_leaf=20,
        max_features="sqrt", init="zero", random_state=seed,
    ).fit(rows, labels)  # fmt: skip
    parts = ("feature", "threshold", "children_left", "children_right", "value")
    trees = (each.tree_ for each in fitted.estimators_[:, 0])
    return {"trees": [[getattr(tree, part).ravel().tolist() for part in parts] for tree in trees]}


def _boosting(state: State, rows: np.ndarray) -> np.ndarray:
    columns = rows.astype(np.float32).T.astype(float, order="C")  # as scikit-learn compares them

    def leaves(tree: list[list[Any]], node: int) -> Any:
        feature, threshold, left, right, value = (part[node] for part in tree)
        if left < 0:
            return SHRINKAGE * value
        return np.where(columns[feature] <= threshold, leaves(tree, left), leaves(tree, right))

    return sum((leaves(tree, 0) for tree in state["trees"]), np.zeros(len(rows)))


def _remember(rows: np.ndarray, labels: np.ndarray, seed: int) -> State:
    return {"rows": rows.round(STORED_DECIMALS).tolist(), "labels": labels.tolist()}


def _wknn(state: State, rows: np.ndarray) -> np.ndarray:
    labels, batches = np.array(state["labels"]), squared_distances(rows, np.array(state["rows"]))
    share = np.hstack([bad_share(batch, labels, NEIGHBOURS, KERNEL) for batch in batches])
    return np.log((share + 1 / NEIGHBOURS) / (1 - share + 1 / NEIGHBOURS))  # unanimous is not certain


def _pnn(state: State, rows: np.ndarray) -> np.ndarray:
    labels, batches = np.array(state["labels"]), squared_distances(rows, np.array(state["rows"]))
    return np.arcsinh(np.hstack([bad_log_odds(batch, labels, SPREAD) for batch in batches]))


def _learn_dense(rows: np.ndarray, labels: np.ndarray, seed: int) -> State:
    from models.estimators import FeedForwardNetwork

    network = FeedForwardNetwork(
        3, n_starts=2, validation_fraction=0, epochs=80, alpha=0.3, random_state=seed
    )
    return as_lists(network.fit(rows, labels).weights_)


def _dense(state: State, rows: np.ndarray) -> np.ndarray:
    return DenseWeights(**as_arrays(state)).log_odds(rows)


def _learn_convolution(rows: np.ndarray, labels: np.ndarray, seed: int) -> State:
    from models.estimators import ConvolutionalNetwork

    network = ConvolutionalNetwork(IMAGE_WIDTH, n_filters=8, max_steps=150, random_state=seed)
    return as_lists(network.fit(rows, labels).weights_)


def _convolution(state: State, rows: np.ndarray) -> np.ndarray:
    return ConvolutionWeights(**as_arrays(state)).log_odds(rows.reshape(len(rows), -1, IMAGE_WIDTH))


ENTRANTS = {
    "logistic": Entrant(GENERAL, _learn_logistic, _logistic),
    "boosting": Entrant(GENERAL, _learn_boosting, _boosting),
    "wknn": Entrant(SIX, _remember, _wknn),
    "pnn": Entrant(SIX, _remember, _pnn),
    "ffnn_altman": Entrant(ALTMAN, _learn_dense, _dense),
    "ffnn_ohlson": Entrant(OHLSON, _learn_dense, _dense),
    "cnn": Entrant(IMAGE, _learn_convolution, _convolution),
}
