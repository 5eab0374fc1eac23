"""Fits the weights of warning signs: a small logistic regression for each route, and how the signs go together."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base import Outcome, TooLittleData
from models.forecast.inferring import (
    alike_in_gaps,
    completed,
    covariance_of,
    known_only,
    mean_chance,
    on_known_signs,
)
from models.forecast.signals import excess_of, measured_strengths
from models.logistic import SUREST_LOG_ODDS, fit_logistic, logistic
from wording import Message

FEWEST_FAILED_FIRMS = 10
WEIGHT_SPREAD = 0.5  # how far a weight may be expected to lie from its starting value
ROWS_PER_EVENT = 4  # each event is the outcome of four snapshots, and is evidence only once
# Of an outcome's weight, so that one bad year does not set the level for ever.
HALF_LIFE = pd.Timedelta(days=547)
MOST_QUIET_ROWS = 20_000  # rows with no event; of more, an even sample stands for all
LEAST_SHARE_MEASURED = 1 / 3  # of a day's firms. Fewer are a chosen few, and do not show what is typical
DECIMALS = 4


class Route(NamedTuple):
    expected: Mapping[str, float]  # where each weight starts; it moves as far as the outcomes warrant
    happened: pd.Series  # 1.0, 0.0, or NaN for a row that says nothing of this route
    cover: pd.Series | None = None  # the share of the twelve months in which it could have been seen

    def of_rows(self, places: np.ndarray) -> "Route":
        cover = None if self.cover is None else self.cover.take(places)
        return Route(self.expected, self.happened.take(places), cover)


def require_events(model: str, outcome: Outcome, rows: pd.DataFrame) -> None:
    if (firms := rows["ticker"][rows[outcome.column] == 1].nunique()) < FEWEST_FAILED_FIRMS:
        needs = f"training.needs.events.{outcome.name}"
        raise TooLittleData(Message(needs, model=model, fewest=FEWEST_FAILED_FIRMS, found=firms))


def fit_state(
    history: pd.DataFrame,
    is_used: pd.Series,
    signs: Collection[str],
    routes: Mapping[str, Route],
    ceiling: float,
) -> dict[str, Any]:
    """The routes are of the rows that are used. `ceiling` is the most that one route's chance can be."""
    signals, covariance = _usual(history, is_used, signs)
    samples = {name: _sample(route) for name, route in routes.items()}
    read = np.unique(np.concatenate([kept for kept, _ in samples.values()]))
    rows = history.take(np.flatnonzero(is_used)[read])  # and no more, since a large market's are many
    excess, fitted = excess_of(rows, signals), {}
    for name, (kept, step) in samples.items():
        places = np.searchsorted(read, kept)
        route = routes[name].of_rows(kept)
        fitted[name] = _fit(
            route, step, [*signals], excess[places], covariance, rows["as_of"].take(places), ceiling
        )
    return {"ceiling": ceiling, "signals": signals, "routes": fitted, "covariance": covariance.tolist()}


def _usual(
    history: pd.DataFrame, is_used: pd.Series, signs: Collection[str]
) -> tuple[dict[str, Any], np.ndarray]:
    """What is typical of each sign, and their covariance. Neither needs outcomes, so a new record counts at once."""
    # One evening's prices must not move the model.
    is_settled = (is_used & history["as_of"].dt.is_quarter_end).to_numpy()
    days = pd.factorize(history["as_of"][is_settled])[0]
    firms, signals, excess = np.bincount(days), dict[str, Any](), np.empty((len(signs), len(days)))
    for signal, strengths in measured_strengths(history, signs):
        strengths = strengths[is_settled]
        share_measured = np.bincount(days, ~np.isnan(strengths)) / firms
        strengths[share_measured[days] < LEAST_SHARE_MEASURED] = np.nan
        is_measured = not np.isnan(strengths).all()
        # Few firms show a sign that is either there or not. Of any other, only the market can say what is typical.
        if is_measured or signal.is_flag:
            typical = float(np.nanmean(strengths).round(DECIMALS)) if is_measured else 0.0
            excess[len(signals)] = strengths - typical
            signals[signal.name] = signal.as_stored(typical)
    return signals, covariance_of(excess[: len(signals)].T).round(2 * DECIMALS)


def _sample(route: Route) -> tuple[np.ndarray, int]:
    """The rows to learn from, and how many each of the quiet ones stands for."""
    events, quiet = (np.flatnonzero(route.happened == each) for each in (1, 0))
    step = -(-len(quiet) // MOST_QUIET_ROWS) or 1
    return np.sort(np.r_[events, quiet[::step]]), step


def _fit(
    route: Route,
    step: int,
    signs: list[str],
    excess: np.ndarray,
    covariance: np.ndarray,
    days: pd.Series,
    ceiling: float,
) -> dict[str, float]:
    happened = route.happened.to_numpy()
    ceilings = ceiling * (np.ones(len(happened)) if route.cover is None else route.cover.to_numpy())
    recency = 0.5 ** ((days.max() - days) / HALF_LIFE).to_numpy()
    counts = np.where(happened, 1, step) * recency / recency.mean()

    names = [name for name in signs if name in route.expected]
    whole = completed(excess, covariance)
    is_weighed, weights = np.isin(signs, names), np.zeros(len(signs))
    intercept, weights[is_weighed] = fit_logistic(
        whole[:, is_weighed],
        happened,
        expected=np.array([route.expected[name] for name in names]),
        penalty=ROWS_PER_EVENT / WEIGHT_SPREAD**2,
        ceiling=ceilings,
        counts=counts,
    )
    fitted_mean = np.average(logistic(intercept + whole @ weights), weights=counts * ceilings)
    intercept = _levelled(fitted_mean, weights, excess, covariance, counts * ceilings)
    rounded = np.r_[intercept, weights[is_weighed]].round(DECIMALS).tolist()
    return dict(zip(["intercept", *names], rounded, strict=True))


def _levelled(
    mean: float, weights: np.ndarray, excess: np.ndarray, covariance: np.ndarray, counts: np.ndarray
) -> float:
    """The intercept that keeps the rows' `mean` chance once scoring adds the doubt of their unknown signs."""
    from scipy.optimize import brentq

    log_odds, doubt, known = np.zeros(len(excess)), np.zeros(len(excess)), known_only(excess)
    for is_known, rows in alike_in_gaps(excess):
        _, passed, doubt[rows] = on_known_signs(0, weights, covariance, is_known)
        log_odds[rows] = known[rows] @ passed

    def surplus(intercept: float) -> float:
        return np.average(mean_chance(intercept + log_odds, doubt), weights=counts) - mean

    return brentq(surplus, -2 * SUREST_LOG_ODDS, 2 * SUREST_LOG_ODDS, xtol=1e-6)
