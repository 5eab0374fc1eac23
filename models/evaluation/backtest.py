"""Walks models forward through past quarter ends, and measures their warnings against what followed."""

import json
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import tee
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base import DISTRESS, OUTCOME, Model
from models.evaluation.measures import measures, on_the_same_rows
from models.evaluation.outcomes import EVENT, EVENT_ON, FATE, NOTATION_COVER, OUTCOME_TYPES
from models.evaluation.spells import HORIZON
from models.evaluation.tier_record import tier_record
from models.forecast import Forecast, Forecaster, thinning
from models.lifecycle.policy import Decision, narrowed, walk_forward
from models.logistic import fit_logistic, logistic
from models.watchlist import placement
from models.watchlist.levels import FULL
from models.watchlist.tiers import WATCH_FROM

RESULT_FORMAT = 1
QUARTERS_TO_CALIBRATE_ON = 4
CALIBRATION_PENALTY = 0.1
# A spell that begins on the last of the twelve months' days is told from a brief one two quarter ends later.
TIME_TO_TELL = pd.offsets.QuarterEnd(2)
SCORED_AGAIN = pd.DateOffset(years=3)  # reaches the quarters to calibrate on
ORDER = ["as_of", "ticker", "model"]


class Backtest(NamedTuple):
    predictions: pd.DataFrame  # as_of, ticker, model, risk
    result: dict[str, Any] | None  # None while no prediction's outcome is known
    skipped: list[dict[str, Any]]  # each model that could not score at some dates, and why


class Walk:
    """Collects what models said at past dates, to be measured against the whole history."""

    def __init__(self) -> None:
        self._scored: list[pd.DataFrame] = []
        self._lists: list[pd.DataFrame] = []
        self._decisions: list[tuple[date, Decision]] = []

    def add(self, past: pd.DataFrame, decided: Iterable[tuple[Decision, pd.DataFrame]]) -> None:
        """`past` is the history as known on the day of the decisions."""
        is_known = past[OUTCOME].notna()
        latest = past["as_of"][is_known].drop_duplicates().nlargest(QUARTERS_TO_CALIBRATE_ON)
        day = past["as_of"].max()
        firms, recent = past[past["as_of"] == day], past[is_known & past["as_of"].isin(latest)]
        for decision, scores in decided:
            self._decisions.append((day.date(), decision))
            if len(scores):
                self._scored.append(_predictions(decision, scores["risk"], firms, recent))

    def extend(self, other: "Walk") -> None:
        self._scored += other._scored
        self._lists += other._lists
        self._decisions += other._decisions

    def add_list(self, verdicts: pd.DataFrame) -> None:
        """One day's tiers, under their index in the history."""
        self._lists.append(verdicts[["tier", "probability", "reason_details", "evidence"]])

    def measured(self, models: Sequence[type[Model]], history: pd.DataFrame) -> Backtest:
        skipped = _skipped(self._decisions)
        if not self._scored:
            return Backtest(pd.DataFrame(columns=[*ORDER, "risk"]), None, skipped)
        facts = history[["as_of", "ticker", "name", "is_financial", *OUTCOME_TYPES]]
        predictions = pd.concat(self._scored).join(facts).reset_index(drop=True)
        judged = {
            model: predictions[
                (predictions["model"] == model.name) & predictions[model.outcome.column].notna()
            ]
            for model in models
        }
        result = None
        if any(len(rows) for rows in judged.values()):
            result = _span(judged) | self._of_tiers(facts) | {"skipped": skipped}
            result |= self._of_models(judged, predictions[predictions["model"] == Forecast.name])
        return Backtest(predictions[[*ORDER, "risk"]].sort_values(ORDER), result, skipped)

    def _of_models(self, judged: dict[type[Model], pd.DataFrame], forecasts: pd.DataFrame) -> dict[str, Any]:
        entries = []
        for model, rows in judged.items():
            used = (each.version for _, each in self._decisions if each.model is model and each.version)
            versions = {version.id: version for version in used}
            entry: dict[str, Any] = {"model": model.name, "versions": len(versions)}
            entry |= dict.fromkeys(outcome.name for outcome in DISTRESS.with_parts)
            entry |= {outcome.name: measures(rows, outcome) for outcome in model.outcome.with_parts}
            if model.outcome is not DISTRESS:
                entry["beside_forecast"] = on_the_same_rows(rows, forecasts, model.outcome)
            if versions and "contest" in (last := [*versions.values()][-1]).state:
                entry["contest"] = last.state["contest"] | {"held_on": last.trained_on.isoformat()}
            entries.append(entry)
        return {"models": entries, "missed": _missed(judged[Forecast]) if Forecast in judged else []}

    def _of_tiers(self, facts: pd.DataFrame) -> dict[str, Any]:
        if not self._lists:
            return {"tiers": [], "forecast_tiers": [], "rules": [], "still_in_distress": None}
        verdicts = pd.concat(self._lists).join(facts[["as_of", FATE]])
        usual = {"evidence": verdicts["evidence"].mode()[0]}
        return usual | tier_record(
            verdicts[verdicts[FATE].notna().groupby(verdicts["as_of"]).transform("any")]
        )


def backtest(
    models: Sequence[type[Model]], history: pd.DataFrame, days: Iterable[date], evidence: str = FULL
) -> Backtest:
    """`history` runs on past `days` to give their outcomes. Each day sees only its own past of it.

    With thinner `evidence` the models still learn from all of that past, as the shipped ones did, but score
    each firm on only so much.
    """
    also = ["name", *placement.COLUMNS, *thinning.TO_ANNUALISE]
    walk, history = Walk(), narrowed(history, models, also)
    for past, decided in walk_forward(models, history, days):
        if gaps := thinning.HIDDEN_AT[evidence]:
            past = thinning.hidden(past[past["as_of"] >= past["as_of"].max() - SCORED_AGAIN], gaps)
            today = past[past["as_of"] == past["as_of"].max()]
            decided = [(decision, decision.score(today)) for decision, _ in decided]
        walk.add(past, decided)
        for decision, _ in decided:
            if decision.model is Forecast and decision.version:
                firms = past[past["as_of"] == past["as_of"].max()]
                walk.add_list(placement.watchlist(firms, decision.version))
    return walk.measured(models, history)


def reconstructed(
    history: pd.DataFrame, days: Iterable[date], judged: Collection[date]
) -> tuple[pd.DataFrame, Walk]:
    """The list that each of `days` would have had, and the forecast's walk through the `judged` ones."""
    lists, walk = [], Walk()
    days, walked = tee(days)
    steps = walk_forward([Forecast], narrowed(history, [Forecast]), walked)
    for day, (past, decided) in zip(days, steps, strict=True):
        if day in judged:
            walk.add(past, decided)
        if forecast := decided[0][0].version:
            firms = history[history["as_of"] == pd.Timestamp(day)].copy()  # which joins the columns again
            verdicts = placement.watchlist(firms, forecast).join(firms[["as_of", "ticker"]])
            kept = verdicts.drop(columns=["lacking", "evidence"])
            lists.append(kept.assign(reason_details=verdicts["reason_details"].map(json.dumps)))
            if day in judged:
                walk.add_list(verdicts)
    return pd.concat(lists) if lists else pd.DataFrame(), walk


def last_day_needed(last_scored: date, last_day_known: date) -> date:
    """How far the history must reach to tell what followed `last_scored`."""
    year_over = last_scored + HORIZON
    return max(year_over.date(), min((year_over + TIME_TO_TELL).date(), last_day_known))


def _predictions(
    decision: Decision, risk: pd.Series, firms: pd.DataFrame, recent: pd.DataFrame
) -> pd.DataFrame:
    """With a probability for each outcome: a forecast's own, or one learned from the `recent` outcomes."""
    model, chances = decision.model, dict[str, Any]()
    if issubclass(model, Forecaster) and decision.version:
        chances = {model.outcome.name: risk} | model.from_state(decision.version.state).chances(
            firms.loc[risk.index]
        )
    if uncalibrated := [outcome for outcome in model.outcome.with_parts if outcome.name not in chances]:
        known = decision.score(recent)["risk"]
        for outcome in uncalibrated:
            chances[outcome.name] = _calibrated(risk, known, recent[outcome.column][known.index])
    return pd.DataFrame({"model": model.name, "risk": risk, **chances})


def _calibrated(risk: pd.Series, known_risk: pd.Series, fell: pd.Series) -> pd.Series:
    """A logistic curve through how far into the risky tail a score lies."""
    known_risk, fell = known_risk[fell.notna()], fell.dropna()
    if fell.nunique() < 2:
        return pd.Series(np.nan, risk.index)
    ordered = np.sort(known_risk)

    def depth(risks: pd.Series) -> np.ndarray:
        return -np.log(1 - np.searchsorted(ordered, risks) / (len(ordered) + 1))

    depths = depth(known_risk)[:, None]
    intercept, [slope] = fit_logistic(depths, fell.to_numpy(), np.zeros(1), CALIBRATION_PENALTY)
    return pd.Series(logistic(intercept + slope * depth(risk)), risk.index)


def _span(judged: dict[type[Model], pd.DataFrame]) -> dict[str, Any]:
    """The dates are those judged on distress, if any are: a loss can be known sooner."""
    on_distress = [rows for model, rows in judged.items() if model.outcome is DISTRESS and len(rows)]
    rows = pd.concat(on_distress or judged.values())
    known_on = [rows[model.outcome.known_on].max() for model, rows in judged.items() if len(rows)]
    return {
        "format": RESULT_FORMAT,
        "first_as_of": _iso(rows["as_of"].min()),
        "last_as_of": _iso(rows["as_of"].max()),
        "outcomes_to": _iso(max(*known_on, rows["as_of"].max() + HORIZON) if on_distress else max(known_on)),
        "quarters": rows["as_of"].nunique(),
        "quarters_without_notations": rows["as_of"][rows[NOTATION_COVER] < 1].nunique(),
    }


def _missed(forecasts: pd.DataFrame) -> list[dict[str, Any]]:
    """The events whose firm was `clear` at every quarter end of the year before."""
    return [
        {
            "ticker": ticker,
            "name": rows["name"].fillna("").iloc[-1],
            "event": rows[EVENT].iloc[-1],
            "event_on": _iso(event_on),
            "highest_probability": float(rows["risk"].max()),
            "quarters_scored": len(rows),
        }
        for (event_on, ticker), rows in forecasts[forecasts[OUTCOME] == 1].groupby([EVENT_ON, "ticker"])
        if rows["risk"].max() < WATCH_FROM
    ]


def _skipped(decisions: list[tuple[date, Decision]]) -> list[dict[str, Any]]:
    by_model: dict[str, dict[str, Any]] = {}
    for day, decision in decisions:
        if decision.decision == "skipped":
            entry = by_model.setdefault(decision.model.name, {"model": decision.model.name, "dates": []})
            entry["dates"].append(day.isoformat())
            entry["reason"] = decision.reason
    return list(by_model.values())


def _iso(day: pd.Timestamp) -> str:
    return day.date().isoformat()
