"""Fits the weights of warning signs: a small logistic regression for each route and each mix of inputs."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base import Outcome, TooLittleData
from models.forecast.signals import SIGNALS_BY_NAME, Signal, excess_of, figure_of, has_input, strength
from models.logistic import fit_logistic, shift_to_mean
from wording import Message

FEWEST_FAILED_FIRMS = 10
WEIGHT_SPREAD = 0.5  # how far a weight may be expected to lie from its starting value
ROWS_PER_EVENT = 4  # each event is the outcome of four snapshots, and is evidence only once
# Of an outcome's weight, so that one bad year does not set the level for ever.
HALF_LIFE = pd.Timedelta(days=730)
MOST_QUIET_ROWS = 20_000  # rows with no event; of more, an even sample stands for all
DECIMALS = 4

Weights = dict[str, float]  # "intercept", and each sign's
Excess = dict[str, np.ndarray]  # each sign's strength over the typical firm's
Mix = tuple[str, ...]  # kinds of input


class Route(NamedTuple):
    expected: Mapping[str, float]  # where each weight starts; it moves as far as the outcomes warrant
    happened: pd.Series  # 1.0, 0.0, or NaN for a row that says nothing of this route
    cover: pd.Series | None = None  # the share of the twelve months in which it could have been seen


def require_events(model: str, outcome: Outcome, rows: pd.DataFrame) -> None:
    if (firms := rows["ticker"][rows[outcome.column] == 1].nunique()) < FEWEST_FAILED_FIRMS:
        needs = f"training.needs.events.{outcome.name}"
        raise TooLittleData(Message(needs, model=model, fewest=FEWEST_FAILED_FIRMS, found=firms))


def fit_state(
    rows: pd.DataFrame,
    signs: Collection[str],
    routes: Mapping[str, Route],
    mixes: Sequence[Mix],
    records: Sequence[Mix],
    ceiling: float,
) -> dict[str, Any]:
    """Weights for each of `mixes`, alone and with each of IDX's `records`, so that each is calibrated.

    `ceiling` is the most that one route's chance can be.
    """
    is_settled = rows["as_of"].dt.is_quarter_end.to_numpy()  # one evening's prices must not move the model
    signals = {name: _centred(SIGNALS_BY_NAME[name], rows, is_settled) for name in signs}
    excess = excess_of(rows, signals)
    weights: dict[str, dict[str, Weights]] = {}
    for name, route in routes.items():
        sample = _Sample.of(route, excess, rows["as_of"], ceiling)
        for mix in mixes:
            weights.setdefault("+".join(mix), {})[name] = plain = sample.fit(mix)
            for kinds in records:
                is_recorded = np.all([is_settled, *(has_input(rows, kind) for kind in kinds)], axis=0)
                recorded = {sign: values[is_recorded] for sign, values in excess.items()}
                fuller = _levelled(sample.fit((*mix, *kinds)), plain, recorded)
                weights.setdefault("+".join((*mix, *kinds)), {})[name] = fuller
    return {"ceiling": ceiling, "signals": signals, "weights": weights}


def log_odds(weights: Weights, excess: Excess) -> np.ndarray:
    terms = (weight * excess[name] for name, weight in weights.items() if name != "intercept")
    return np.asarray(weights["intercept"] + sum(terms))


def _centred(signal: Signal, rows: pd.DataFrame, is_settled: np.ndarray) -> dict[str, Any]:
    """What is typical needs no outcomes, so a sign is centred even in the first year that it is recorded."""
    scale = {field: getattr(signal, field) for field in ("harmless", "alarming", "in_logs")}
    strengths = strength(figure_of(rows, signal.figure), **scale)
    known = strengths[is_settled & ~np.isnan(strengths)]
    typical = round(float(known.mean()), DECIMALS) if len(known) else 0.0
    return {"figure": signal.figure, "scale": scale, "typical": typical}


class _Sample(NamedTuple):
    """The rows that one route learns from."""

    expected: Mapping[str, float]
    excess: Excess
    happened: np.ndarray
    ceiling: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, route: Route, excess: Excess, days: pd.Series, ceiling: float) -> "_Sample":
        happened = route.happened.to_numpy()
        events, quiet = np.flatnonzero(happened == 1), np.flatnonzero(happened == 0)
        step = -(-len(quiet) // MOST_QUIET_ROWS) or 1
        kept = np.sort(np.r_[events, quiet[::step]])
        cover = np.ones(len(happened)) if route.cover is None else route.cover.to_numpy()
        chosen = {name: excess[name][kept] for name in route.expected}
        recency = 0.5 ** ((days.iloc[kept].max() - days.iloc[kept]) / HALF_LIFE).to_numpy()
        counts = np.where(happened[kept], 1, step) * recency / recency.mean()
        return cls(route.expected, chosen, happened[kept], ceiling * cover[kept], counts)

    def fit(self, mix: Mix) -> Weights:
        names = [name for name in self.expected if SIGNALS_BY_NAME[name].needs in mix]
        intercept, weights = fit_logistic(
            np.array([self.excess[name] for name in names]).T,
            self.happened,
            expected=np.array([self.expected[name] for name in names]),
            penalty=ROWS_PER_EVENT / WEIGHT_SPREAD**2,
            ceiling=self.ceiling,
            counts=self.counts,
        )
        rounded = np.r_[intercept, weights].round(DECIMALS).tolist()
        return dict(zip(["intercept", *names], rounded, strict=True))


def _levelled(fuller: Weights, plain: Weights, excess: Excess) -> Weights:
    """IDX's records say which firms are at risk, not that more are, so they must leave the mean as it was.

    Their weights would otherwise add to those learned in the years before they were recorded.
    """
    if not len(before := log_odds(fuller, excess)):
        return fuller
    shift = shift_to_mean(before, log_odds(plain, excess))
    return fuller | {"intercept": round(fuller["intercept"] + shift, DECIMALS)}
