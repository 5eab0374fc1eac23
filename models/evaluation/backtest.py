"""Walks models forward through past quarter ends, and measures their warnings against what followed."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.base import OUTCOME, Model
from models.evaluation.metrics import in_riskiest_tenth, roc_auc, roc_auc_interval
from models.evaluation.outcomes import EVENT, EVENT_ON, HORIZON, NOTATION_COVER, PETITION, PETITION_ON
from models.forecast import Forecast
from models.forecast.logistic import fit_logistic, logistic
from models.lifecycle.policy import Decision, walk_forward
from models.watchlist.tiers import CLEAR, HIGH, HIGH_FROM, WATCH, WATCH_FROM, tier_of

RESULT_FORMAT = 1
CALIBRATION_BANDS = (0, 0.01, 0.03, WATCH_FROM, HIGH_FROM, 0.3, 1)
QUARTERS_TO_CALIBRATE_ON = 4
CALIBRATION_PENALTY = 0.1
DAYS_PER_MONTH = 365.25 / 12


class Question(NamedTuple):
    name: str
    outcome: str
    event_on: str


QUESTIONS = (Question("distress", OUTCOME, EVENT_ON), Question("petitions", PETITION, PETITION_ON))


class Backtest(NamedTuple):
    predictions: pd.DataFrame  # as_of, ticker, model, risk
    result: dict[str, Any] | None  # None while no prediction's twelve months have ended
    skipped: list[dict[str, Any]]  # each model that could not score at some dates, and why


def backtest(models: Sequence[type[Model]], history: pd.DataFrame, days: Iterable[date]) -> Backtest:
    """`history` runs on past `days` to give their outcomes. Each day sees only its own past of it."""
    scored, decisions = [], []
    for past, decided in walk_forward(models, history, days):
        for decision, scores in decided:
            decisions.append((past["as_of"].max().date(), decision))
            if len(scores):
                scored.append(_predictions(decision, scores["risk"], past))
    skipped = _skipped(decisions)
    if not scored:
        return Backtest(pd.DataFrame(columns=["as_of", "ticker", "model", "risk"]), None, skipped)
    columns = ["as_of", "ticker", "name", OUTCOME, PETITION, EVENT, EVENT_ON, PETITION_ON, NOTATION_COVER]
    predictions = pd.concat(scored).join(history[columns]).reset_index(drop=True)
    judged = predictions[predictions[OUTCOME].notna()]
    result = _result(models, judged, decisions, skipped) if len(judged) else None
    order = ["as_of", "ticker", "model"]
    return Backtest(predictions[[*order, "risk"]].sort_values(order), result, skipped)


def _predictions(decision: Decision, risk: pd.Series, past: pd.DataFrame) -> pd.DataFrame:
    """With a probability for each question: the forecast's own, or one learned from past outcomes."""
    if decision.model is Forecast and decision.version:
        forecast = Forecast.from_state(decision.version.state)
        in_court = forecast.chance_of_petition(past.loc[risk.index]) if forecast.knows_petitions else np.nan
        chances = {"distress": risk, "petitions": in_court}
    else:
        is_known = past[OUTCOME].notna()
        latest = past["as_of"][is_known].drop_duplicates().nlargest(QUARTERS_TO_CALIBRATE_ON)
        recent = past[is_known & past["as_of"].isin(latest)]
        known = decision.score(recent)["risk"]
        chances = {
            each.name: _calibrated(risk, known, recent[each.outcome][known.index]) for each in QUESTIONS
        }
    return pd.DataFrame({"model": decision.model.name, "risk": risk, **chances})


def _calibrated(risk: pd.Series, known_risk: pd.Series, fell: pd.Series) -> pd.Series:
    """A logistic curve through how far into the risky tail a score lies."""
    known_risk, fell = known_risk[fell.notna()], fell.dropna()
    if fell.nunique() < 2:
        return pd.Series(np.nan, risk.index)
    ordered = np.sort(known_risk)

    def depth(risks: pd.Series) -> np.ndarray:
        return -np.log(1 - np.searchsorted(ordered, risks) / (len(ordered) + 1))

    intercept, [slope] = fit_logistic(
        depth(known_risk)[:, None], fell.to_numpy(), np.zeros(1), CALIBRATION_PENALTY
    )
    return pd.Series(logistic(intercept + slope * depth(risk)), risk.index)


def _result(
    models: Sequence[type[Model]],
    judged: pd.DataFrame,
    decisions: list[tuple[date, Decision]],
    skipped: list[dict[str, Any]],
) -> dict[str, Any]:
    by_model = {model.name: judged[judged["model"] == model.name] for model in models}
    forecasts = by_model[Forecast.name]
    return {
        "format": RESULT_FORMAT,
        "first_as_of": _iso(judged["as_of"].min()),
        "last_as_of": _iso(judged["as_of"].max()),
        "outcomes_to": _iso(judged["as_of"].max() + HORIZON),
        "quarters": judged["as_of"].nunique(),
        "quarters_without_notations": judged["as_of"][judged[NOTATION_COVER] < 1].nunique(),
        "models": [
            {
                "model": name,
                "versions": len({d.version.id for _, d in decisions if d.model.name == name and d.version}),
                **{question.name: _measures(rows, question) for question in QUESTIONS},
            }
            for name, rows in by_model.items()
        ],
        "tiers": _tier_rates(forecasts),
        "missed": _missed(forecasts),
        "skipped": skipped,
    }


def _measures(rows: pd.DataFrame, question: Question) -> dict[str, Any] | None:
    """None unless there are rows both with and without an event."""
    from sklearn.metrics import average_precision_score

    rows = rows[rows[question.outcome].notna()]
    fell, risk = rows[question.outcome], rows["risk"]
    if fell.nunique() < 2:
        return None
    is_warned = in_riskiest_tenth(risk, rows["as_of"])
    warnings = (
        rows[is_warned & (fell == 1)].groupby(["ticker", question.event_on], as_index=False)["as_of"].min()
    )
    days_of_warning = (warnings[question.event_on] - warnings["as_of"]).dt.days
    auc_low, auc_high = roc_auc_interval(fell, risk, rows["ticker"])
    return {
        "rows": len(rows),
        "positives": int(fell.sum()),
        "firms": rows["ticker"][fell == 1].nunique(),
        "auc": roc_auc(fell, risk),
        "auc_low": auc_low,
        "auc_high": auc_high,
        "average_precision": float(average_precision_score(fell, risk)),
        "top_tenth": float(is_warned[fell == 1].mean()),
        "events": len(rows[fell == 1].drop_duplicates(["ticker", question.event_on])),
        "events_warned": len(warnings),
        "months_of_warning": float(days_of_warning.median() / DAYS_PER_MONTH) if len(warnings) else None,
        **_calibration(fell, rows[question.name]),
    }


def _calibration(fell: pd.Series, probability: pd.Series) -> dict[str, Any]:
    rows = pd.DataFrame({"predicted": probability, "observed": fell}).dropna()
    if rows.empty:
        return {"brier": None, "predicted": None, "observed": float(fell.mean()), "calibration": []}
    bands = rows.groupby(np.searchsorted(CALIBRATION_BANDS[1:-1], rows["predicted"], side="right"))
    return {
        "brier": float(((rows["predicted"] - rows["observed"]) ** 2).mean()),
        **rows.mean().to_dict(),
        "calibration": [
            {"from": CALIBRATION_BANDS[band], "to": CALIBRATION_BANDS[band + 1], "rows": len(part)}
            | part.mean().to_dict()
            for band, part in bands
        ],
    }


def _tier_rates(forecasts: pd.DataFrame) -> list[dict[str, Any]]:
    tiers = forecasts["risk"].map(tier_of)
    return [
        {
            "tier": tier,
            "rows": len(rows),
            "firms_per_quarter": len(rows) / forecasts["as_of"].nunique(),
            "positives": int(rows[OUTCOME].sum()),
            "observed": float(rows[OUTCOME].mean()),
            "predicted": float(rows["risk"].mean()),
        }
        for tier in (HIGH, WATCH, CLEAR)
        if len(rows := forecasts[tiers == tier])
    ]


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
