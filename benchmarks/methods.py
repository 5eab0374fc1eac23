"""The published methods: the batched network search, memory at ten times the market, and retraining."""

import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.measure import Measurement, best_seconds
from models.catalogue import METHOD_MODELS
from models.estimators import FeedForwardNetwork, ProbabilisticNetwork, WeightedKNN
from models.methods.ffnn.estimator import random_start
from models.methods.shared.training import train_dense

STUDY_ROWS = 547  # the study's training rows after SMOTE to 60:40
FIRMS, QUARTERS = 900, 28
STATEMENTS_PER_FIRM = 15
MOST_MEGABYTES = 100


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    return [_search(), *_memory(), _retraining()]


def _rows(count: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    random = np.random.default_rng(0)
    rows = random.random((count, columns))
    return rows, (rows[:, 0] + rows[:, 1] + random.normal(scale=0.2, size=count) > 1).astype(int)


def _search() -> Measurement:
    rows, labels = _rows(STUDY_ROWS, 9)
    search = FeedForwardNetwork(validation_fraction=0, random_state=0)
    random = np.random.RandomState(0)
    starts = [random_start(9, size, random) for size in range(1, 6) for _ in range(search.n_starts)]
    batched = best_seconds(lambda: search.fit(rows, labels))
    singly = best_seconds(
        lambda: [train_dense([start], rows, labels, search.epochs, search.alpha) for start in starts],
        repeats=2,
    )
    name = "Search of 100 networks, against training them one by one"
    return Measurement(name, batched, singly, "s", "10 times faster", singly >= 10 * batched)


def _peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _memory() -> list[Measurement]:
    """Tunes on every statement of ten markets and scores each firm. The peer has only one market."""
    rows, labels = _rows(10 * FIRMS * STATEMENTS_PER_FIRM, 6)
    firms = np.arange(len(rows)) // STATEMENTS_PER_FIRM
    latest = slice(None, None, STATEMENTS_PER_FIRM)
    market = rows[: len(rows) // 10]
    whole_matrix = _peak_megabytes(lambda: cdist(market[latest], market))

    def fit_and_score(model: WeightedKNN | ProbabilisticNetwork) -> None:
        model.fit(rows, labels, firms).predict(rows[latest], firms[latest])

    measurements = []
    for name, model in {"WKNN": WeightedKNN(), "PNN": ProbabilisticNetwork()}.items():
        peak = _peak_megabytes(partial(fit_and_score, model))
        title = f"{name} peak memory on ten markets, against one market's distance matrix"
        measurements.append(
            Measurement(title, peak, whole_matrix, "MB", f"under {MOST_MEGABYTES}", peak < MOST_MEGABYTES)
        )
    return measurements


def _retraining() -> Measurement:
    """Made-up snapshots of the real market's size, with no statement repeated and no ratio missing."""
    features = sorted({feature for model in METHOD_MODELS for feature in model.features})
    rows, labels = _rows(FIRMS * QUARTERS, len(features))
    quarter_ends = pd.date_range("2016-03-31", periods=QUARTERS, freq="QE").repeat(FIRMS)
    history = pd.DataFrame(rows, columns=features).assign(
        ticker=[f"F{number:03}" for number in range(FIRMS)] * QUARTERS,
        period_end=quarter_ends,
        as_of=quarter_ends,
        is_financial=False,
        ministry_healthy=labels == 0,
        loss_label=(labels == 1) & (rows[:, 2] < 0.4),
        altman_z_below_safe=labels == 1,
        altman_z_prime=rows[:, 0],
        altman_z_prime_zone="grey",
    )
    seconds = best_seconds(
        lambda: [model.fit(history, 0).score(history.tail(FIRMS)) for model in METHOD_MODELS], 1
    )
    return Measurement(
        "Retraining and scoring all six models on a whole market",
        seconds,
        None,
        "s",
        "under 120",
        seconds < 120,
    )
