"""Retrain or score: the one decision that a run and a backtest make for each model at each date."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import pandas as pd

from models.base import SCORE_COLUMNS, Model, TooLittleData
from models.evaluation.outcomes import known_at
from models.forecast import Forecast
from models.lifecycle.versions import Version, shipped_forecast

OLDEST_CHAMPION_DAYS = 365
SHARE_OF_FIRMS_WITH_NEWS = 0.5
ONE_FIRM_HELD_OUT_IN = 3


@dataclass(frozen=True)
class Decision:
    model: type[Model]
    decision: str  # trained, promoted, rejected, scored or skipped
    reason: str
    version: Version | None = None  # the one that scores; a fixed formula has none
    metrics: dict[str, Any] = field(default_factory=dict)
    rejected: Version | None = None

    @property
    def champion(self) -> Version | None:
        """The version to beat next time. The shipped model only stands in until there is one."""
        return None if self.version is None or self.version.is_shipped else self.version

    def as_row(self) -> dict[str, Any]:
        """As the `model_runs` view has it."""
        row = {"model": self.model.name, "decision": self.decision, "reason": self.reason}
        if self.version:
            copied = ("trained_on", "data_from", "data_to", "training_rows", "seed")
            row |= {"model_version": self.version.id} | {name: getattr(self.version, name) for name in copied}
        return row | {"features": list(self.model.features), "metrics": json.dumps(self.metrics)}

    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        if self.decision == "skipped":
            return pd.DataFrame(columns=list(SCORE_COLUMNS), index=firms.index[:0])
        return self.model.from_state(self.version.state if self.version else {}).score(firms)


def decide_and_score(
    model: type[Model],
    past: pd.DataFrame,
    as_of: date,
    champion: Version | None,
    drift: Sequence[str] = (),
    allow_hindsight: bool = False,
) -> tuple[Decision, pd.DataFrame]:
    """The decision at `as_of`, and the scores of that day's firms. One model's failure is only a decision.

    `past` is the history as known at `as_of`, and `drift` names what has drifted since the champion was
    trained. `allow_hindsight` lets the shipped forecast stand in at a date whose outcomes it has learned.
    """
    firms = past[past["as_of"] == pd.Timestamp(as_of)]
    try:
        decision = _decide(model, past, as_of, champion, drift)
    except Exception as error:
        why = str(error) if isinstance(error, TooLittleData) else f"training failed: {error!r}"
        decision = _without_training(model, why, as_of, champion, allow_hindsight)
    try:
        return decision, decision.score(firms)
    except Exception as error:
        failed = Decision(model, "skipped", f"scoring failed: {error!r}")
        return failed, failed.score(firms)


def walk_forward(
    models: Sequence[type[Model]], history: pd.DataFrame, days: Iterable[date]
) -> Iterator[tuple[pd.DataFrame, list[tuple[Decision, pd.DataFrame]]]]:
    """What runs on `days` would have done, starting with no model: each day's `past` and its decisions."""
    champions: dict[str, Version | None] = {}
    for day in days:
        past = known_at(history, day)
        decided = [decide_and_score(model, past, day, champions.get(model.name)) for model in models]
        champions = {decision.model.name: decision.champion for decision, _ in decided}
        yield past, decided


def _decide(
    model: type[Model], past: pd.DataFrame, as_of: date, champion: Version | None, drift: Sequence[str]
) -> Decision:
    if not model.learns:
        return Decision(model, "scored", "a fixed formula")
    if champion is None or champion.features != list(model.features):
        why = "its inputs have changed" if champion else "there was no earlier version"
        version = Version.train(model, past, as_of)
        return Decision(model, "trained", why, version, _fit_on_training_rows(model, version, past))

    examples = model.training_rows(past)
    unseen = examples[~champion.has_seen(model, examples)]
    grounds = _grounds_to_retrain(model, examples, unseen, (as_of - champion.trained_on).days, drift)
    if not grounds:
        return Decision(model, "scored", "few new outcomes, under a year old, and no drift", champion)
    held_out = _held_out(model, unseen)
    if len(held_out) == len(unseen) or model.target(past.loc[held_out.index]).nunique() < 2:
        why = f"{grounds}, but too few unseen examples to both train and judge a challenger"
        return Decision(model, "scored", why, champion)
    return _contest(model, past, as_of, champion, held_out, grounds)


def _grounds_to_retrain(
    model: type[Model], examples: pd.DataFrame, unseen: pd.DataFrame, age_days: int, drift: Sequence[str]
) -> str:
    grounds = []
    days = examples[model.example_date]
    current_firms = examples["ticker"][days > days.max() - pd.DateOffset(years=1)].nunique()
    firms_with_news = unseen["ticker"].nunique()
    if firms_with_news and firms_with_news >= SHARE_OF_FIRMS_WITH_NEWS * current_firms:
        grounds.append(f"new outcomes of {firms_with_news} firms have matured")
    if age_days >= OLDEST_CHAMPION_DAYS:
        grounds.append(f"the champion is {age_days} days old")
    if drift:
        grounds.append(f"drift in {', '.join(drift)}")
    return "; ".join(grounds)


def _held_out(model: type[Model], unseen: pd.DataFrame) -> pd.DataFrame:
    """Whole firms, so that the challenger still learns from the newest examples of the others.

    The draw changes only when a newer example comes, so that running again is no second chance.
    """
    newest = unseen[model.example_date].max()

    def is_drawn(ticker: str) -> bool:
        return hashlib.sha256(f"{ticker} {newest}".encode()).digest()[0] % ONE_FIRM_HELD_OUT_IN == 0

    return unseen.loc[[is_drawn(ticker) for ticker in unseen["ticker"]]]


def _contest(
    model: type[Model],
    past: pd.DataFrame,
    as_of: date,
    champion: Version,
    held_out: pd.DataFrame,
    grounds: str,
) -> Decision:
    key = ["ticker", model.example_date]
    is_held_out = pd.MultiIndex.from_frame(past[key]).isin(pd.MultiIndex.from_frame(held_out[key]))
    challenger = Version.train(model, past[~is_held_out], as_of)
    rows = past.loc[held_out.index]
    old, new = (model.from_state(version.state).loss(rows) for version in (champion, challenger))
    metrics = {
        "measure": model.loss_name,
        "held_out_rows": len(rows),
        "held_out_events": int(model.target(rows).sum()),
        "champion": {"version": champion.id, "loss": old},
        "challenger": {"version": challenger.id, "loss": new},
    }
    why = f"{grounds}; on {len(rows)} examples that neither saw, {model.loss_name} was {new:.4f} for the "
    why += f"challenger and {old:.4f} for the champion"
    if new <= old:
        return Decision(model, "promoted", why, challenger, metrics)
    return Decision(model, "rejected", why, champion, metrics, rejected=challenger)


def _fit_on_training_rows(model: type[Model], version: Version, past: pd.DataFrame) -> dict[str, Any]:
    rows = past.loc[model.training_rows(past).index]
    if model.target(rows).nunique() < 2:
        return {}
    return {
        "measure": model.loss_name,
        "training_events": int(model.target(rows).sum()),
        "training_loss": model.from_state(version.state).loss(rows),
    }


def _without_training(
    model: type[Model], why: str, as_of: date, champion: Version | None, allow_hindsight: bool
) -> Decision:
    if champion:
        return Decision(model, "scored", f"no challenger: {why}", champion)
    skipped = Decision(model, "skipped", why)
    if model is not Forecast:
        return skipped
    shipped = shipped_forecast()
    if as_of >= shipped.trained_on:
        return Decision(model, "scored", f"{why}; the shipped model stands in", shipped)
    learned = f"has learned outcomes up to {shipped.trained_on}"
    if allow_hindsight:
        return Decision(model, "scored", f"{why}; the shipped model stands in, though it {learned}", shipped)
    return replace(skipped, reason=f"{why}; the shipped model cannot stand in, since it {learned}")
