"""Retrain or score: the one decision that a run and a backtest make for each model at each date."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from models.base import SCORE_COLUMNS, Model, TooLittleData, TooThin
from models.evaluation.outcomes import OUTCOME_TYPES, known_at
from models.lifecycle.draws import digest, is_held_out
from models.lifecycle.versions import Version, has_shipped, shipped
from wording import Message, joined, message_of

OLDEST_CHAMPION_DAYS = 365
SHARE_OF_FIRMS_WITH_NEWS = 0.5
FEWEST_FIRMS = 15  # with statements; fewer are a portfolio, and no market to learn from


@dataclass(frozen=True)
class Decision:
    model: type[Model]
    decision: str  # trained, promoted, rejected, scored, pinned or skipped
    reason: str  # a `Message`, as is `failure`
    version: Version | None = None  # the one that scores; a fixed formula has none
    metrics: dict[str, Any] = field(default_factory=dict)
    rejected: Version | None = None
    failure: str | None = None  # an error, of which the operator should hear; `reason` holds it too
    is_unsaved: bool = False  # a shipped version scores, of which the home could keep no copy

    @property
    def champion(self) -> Version | None:
        """The version to beat next time. The shipped model only stands in until there is one."""
        return None if self.version is None or self.version.is_shipped else self.version

    @property
    def is_routine(self) -> bool:
        """A fixed formula or the champion scored, and nothing went wrong."""
        has_champion_scored = self.champion is not None and self.decision == "scored"
        return not self.failure and (has_champion_scored or not self.model.learns)

    @property
    def saved_version(self) -> str | None:
        """What the warehouse may name."""
        return self.version.id if self.version and not self.is_unsaved else None

    def despite(self, failure: str) -> "Decision":
        if self.failure and failure in self.failure:
            return self
        failures = joined([self.failure, failure]) if self.failure else failure
        return replace(self, reason=joined([self.reason, failure]), failure=failures)

    def as_row(self) -> dict[str, Any]:
        """As the `model_runs` view has it."""
        row: dict[str, Any] = {"model": self.model.name, "decision": self.decision, "reason": self.reason}
        if self.version:
            copied = ("trained_on", "data_from", "data_to", "training_rows", "seed")
            row |= {name: getattr(self.version, name) for name in copied}
            row["model_version"] = self.saved_version
        return row | {"features": list(self.model.features), "metrics": json.dumps(self.metrics)}

    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        if self.decision == "skipped":
            return pd.DataFrame(columns=list(SCORE_COLUMNS), index=firms.index[:0])
        return self.scorer.score(self.inputs(firms)[0])

    def inputs(self, firms: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The firms as the model reads them, and the stand-ins that are among that."""
        stand_ins = self.scorer.stand_ins(firms)
        if stand_ins.empty:
            return firms, stand_ins
        given, names = stand_ins.reindex(firms.index), stand_ins.columns
        values = np.where(given.notna(), given.to_numpy(object), firms[names].to_numpy(object))
        filled = pd.DataFrame(values, firms.index, names).infer_objects()
        return pd.concat([firms.drop(columns=names), filled], axis=1), stand_ins

    @property
    def scorer(self) -> Model:
        return self.model.from_state(self.version.state if self.version else {})


class EssentialModelFailed(Exception):
    """No list can be drawn up without it."""

    def __init__(self, model: type[Model], why: str):
        super().__init__(Message("training.essential_model_failed", model=model.name, failure=why))


def narrowed(history: pd.DataFrame, models: Iterable[type[Model]], also: Iterable[str] = ()) -> pd.DataFrame:
    """Only the columns that `models` read, since every choice of rows copies them all."""
    return history[sorted({"as_of", *OUTCOME_TYPES, *also}.union(*(model.columns() for model in models)))]


def decide_and_score(
    model: type[Model],
    past: pd.DataFrame,
    as_of: date,
    champion: Version | None,
    drift: Sequence[str] = (),
    allow_hindsight: bool = False,
    last_contest: str | None = None,
    may_train: bool = True,
    save: Callable[[Version], None] = lambda version: None,
) -> tuple[Decision, pd.DataFrame]:
    """The decision at `as_of`, and the scores of that day's firms.

    A version that cannot be trained, cannot score or cannot be saved gives way to the champion, and that to
    the shipped one. With none left the model is skipped, unless it is essential.

    `past` is the history as known at `as_of`, and `drift` names what has drifted since the champion was
    trained. `allow_hindsight` lets a shipped version stand in at a date whose outcomes it has learned.
    `last_contest` is the `examples` of the last contest's metrics: the same ones get no second contest.
    """
    past = narrowed(past, [model])
    firms = past[past["as_of"] == pd.Timestamp(as_of)]
    try:
        why = model.why_shipped_is_better(past)
        if why and (allow_hindsight or as_of >= shipped(model).trained_on):
            raise TooThin(why)
        decision = _decide(model, past, as_of, champion, drift, last_contest, may_train)
    except TooLittleData as error:
        is_thin = isinstance(error, TooThin)
        decision = _without_training(model, message_of(error), as_of, champion, allow_hindsight, is_thin)
    except Exception as error:
        decision = _after(failure("training", error), model, as_of, champion, allow_hindsight)
    return _score_or_give_way(decision, firms, as_of, champion, allow_hindsight, save)


def score_as_pinned(
    model: type[Model],
    past: pd.DataFrame,
    as_of: date,
    pinned: str,
    load: Callable[[], Version],
    save: Callable[[Version], None],
) -> tuple[Decision, pd.DataFrame]:
    """Scores with the version that the operator chose, and trains nothing.

    If that fails the shipped version stands in, and not the champion, which may be what was rolled back.
    Either way the metrics name the pin, by which later runs know that this was no choice of a run.
    """
    past = narrowed(past, [model])
    firms, marks = past[past["as_of"] == pd.Timestamp(as_of)], {"pinned": pinned}
    try:
        version = load()
        decision = Decision(model, "pinned", _why_pinned(model, version, past, as_of), version, marks)
        return decision, decision.score(firms)
    except Exception as error:
        why = Message("training.failed.pinned", version=pinned, error=_cause(error))
    standing_in = _after(why, model, as_of, None, allow_hindsight=True)
    decision, scores = _score_or_give_way(standing_in, firms, as_of, None, True, save)
    return replace(decision, metrics=marks), scores


def _why_pinned(model: type[Model], version: Version, past: pd.DataFrame, as_of: date) -> Message:
    """It says when the version has grown old, so that a pin is not forgotten."""
    if version.is_shipped:
        return _reason("pinned")
    examples = model.examples(past)
    unseen = examples[~version.has_seen(model, examples)]
    grounds = _grounds_to_retrain(model, examples, unseen, (as_of - version.trained_on).days, drift=())
    return _reason("pinned_though_due", grounds=grounds) if grounds else _reason("pinned")


def _after(
    why: Message, model: type[Model], as_of: date, champion: Version | None, allow_hindsight: bool
) -> Decision:
    return replace(_without_training(model, why, as_of, champion, allow_hindsight), failure=why)


def _score_or_give_way(
    decision: Decision,
    firms: pd.DataFrame,
    as_of: date,
    champion: Version | None,
    allow_hindsight: bool,
    save: Callable[[Version], None],
) -> tuple[Decision, pd.DataFrame]:
    model = decision.model
    while True:
        stage = "scoring"
        try:
            scores = decision.score(firms)
            stage = "saving"
            for version in filter(None, (decision.version, decision.rejected)):
                save(version)
            return decision, scores
        except Exception as error:
            why, is_own = failure(stage, error), decision.champion is not None
            if stage == "saving" and not is_own:
                return replace(decision.despite(why), is_unsaved=True), scores
            if decision.version is champion and (stage == "scoring" or not decision.rejected):
                champion = None
            why = joined([decision.failure, why]) if decision.failure else why
            skipped = Decision(model, "skipped", why, failure=why)
            decision = _after(why, model, as_of, champion, allow_hindsight) if is_own else skipped
            if model.is_essential and decision.decision == "skipped":
                raise EssentialModelFailed(model, why) from error


def walk_forward(
    models: Sequence[type[Model]], history: pd.DataFrame, days: Iterable[date]
) -> Iterator[tuple[pd.DataFrame, list[tuple[Decision, pd.DataFrame]]]]:
    """What runs on `days` would have done, starting with no model: each day's `past` and its decisions."""
    champions: dict[type[Model], Version | None] = dict.fromkeys(models)
    contests: dict[type[Model], str | None] = dict.fromkeys(models)
    for day in days:
        past = known_at(history, day)
        decided = [
            decide_and_score(model, past, day, champions[model], last_contest=contests[model])
            for model in models
        ]
        for decision, _ in decided:
            if decision.failure and decision.model.is_essential:  # the record would be of another forecast
                raise EssentialModelFailed(decision.model, decision.failure)
            champions[decision.model] = decision.champion
            contests[decision.model] = decision.metrics.get("examples", contests[decision.model])
        yield past, decided


def failure(stage: str, error: Exception) -> Message:
    """Worded as the operator's alerts look for it among the stored reasons."""
    return Message(f"training.failed.{stage}", error=_cause(error))


def _cause(error: Exception) -> str:
    cause = message_of(error)
    return cause if isinstance(cause, Message) else repr(error)


def _decide(
    model: type[Model],
    past: pd.DataFrame,
    as_of: date,
    champion: Version | None,
    drift: Sequence[str],
    last_contest: str | None,
    may_train: bool,
) -> Decision:
    def train(rows: pd.DataFrame) -> Version:
        if not may_train:
            raise TooLittleData(_reason("put_off"))
        return Version.train(model, rows, as_of)

    if not model.learns:
        return Decision(model, "scored", _reason("fixed_formula"))
    model.require_breadth(past, FEWEST_FIRMS)
    if champion is None or not champion.fits(model):
        if (firms := past["ticker"][past["period_end"].notna()].nunique()) < FEWEST_FIRMS:
            raise TooLittleData(Message("training.needs.firms", fewest=FEWEST_FIRMS, found=firms))
        why = _reason("inputs_changed" if champion else "first_version")
        version = train(past)
        return Decision(model, "trained", why, version, _fit_on_training_rows(model, version, past))

    examples = model.examples(past)
    unseen = examples[~champion.has_seen(model, examples)]
    grounds = _grounds_to_retrain(model, examples, unseen, (as_of - champion.trained_on).days, drift)
    if not grounds:
        return Decision(model, "scored", _reason("not_due"), champion)
    known = digest(examples[["ticker", model.example_date, "target"]])
    if known == last_contest:
        return Decision(model, "scored", _reason("no_new_example", grounds=grounds), champion)
    held_out = unseen[is_held_out(unseen, model.example_date)]
    if len(held_out) == len(unseen) or held_out["target"].nunique() < 2:
        return Decision(model, "scored", _reason("too_few_unseen", grounds=grounds), champion)
    key = ["ticker", model.example_date]
    is_judged = pd.MultiIndex.from_frame(past[key]).isin(pd.MultiIndex.from_frame(held_out[key]))
    challenger = train(past[~is_judged])
    decision = _contest(model, champion, challenger, past.loc[held_out.index], grounds)
    return replace(decision, metrics=decision.metrics | {"examples": known})


def _grounds_to_retrain(
    model: type[Model], examples: pd.DataFrame, unseen: pd.DataFrame, age_days: int, drift: Sequence[str]
) -> Message:
    grounds = []
    days = examples[model.example_date]
    current_firms = examples["ticker"][days > days.max() - pd.DateOffset(years=1)].nunique()
    firms_with_news = unseen["ticker"].nunique()
    if firms_with_news and firms_with_news >= SHARE_OF_FIRMS_WITH_NEWS * current_firms:
        grounds.append(_reason("new_outcomes", firms=firms_with_news))
    if age_days >= OLDEST_CHAMPION_DAYS:
        grounds.append(_reason("old_champion", days=age_days))
    if drift:
        grounds.append(_reason("drift", subjects=list(drift)))
    return joined(grounds)


def _contest(
    model: type[Model], champion: Version, challenger: Version, rows: pd.DataFrame, grounds: Message
) -> Decision:
    """Neither version has learned from `rows`."""
    old, new = (model.from_state(version.state).loss(rows) for version in (champion, challenger))
    metrics = {
        "measure": model.loss_name,
        "held_out_rows": len(rows),
        "held_out_events": int(model.target(rows).sum()),
        "champion": {"version": champion.id, "loss": old},
        "challenger": {"version": challenger.id, "loss": new},
    }
    why = _reason("contest", grounds=grounds, rows=len(rows), measure=model.loss_name, new=new, old=old)
    if new <= old:
        return Decision(model, "promoted", why, challenger, metrics)
    return Decision(model, "rejected", why, champion, metrics, rejected=challenger)


def _fit_on_training_rows(model: type[Model], version: Version, past: pd.DataFrame) -> dict[str, Any]:
    rows = model.training_rows(past)
    if model.target(rows).nunique() < 2:
        return {}
    return {
        "measure": model.loss_name,
        "training_events": int(model.target(rows).sum()),
        "training_loss": model.from_state(version.state).loss(rows),
    }


def _without_training(
    model: type[Model],
    why: str,
    as_of: date,
    champion: Version | None,
    allow_hindsight: bool,
    is_thin: bool = False,
) -> Decision:
    """A champion of other inputs, or of a home that it no longer stands for, gives way to the shipped version."""
    if champion and champion.fits(model) and not is_thin:
        return Decision(model, "scored", _reason("no_challenger", why=why), champion)
    standing_in = _shipped_instead(model, why, as_of, allow_hindsight)
    if champion and not standing_in.version:
        return Decision(model, "scored", _reason("no_challenger", why=why), champion)
    return standing_in


def _shipped_instead(model: type[Model], why: str, as_of: date, allow_hindsight: bool) -> Decision:
    if not has_shipped(model):
        return Decision(model, "skipped", why)
    version = shipped(model)
    if as_of >= version.trained_on:
        return Decision(model, "scored", _reason("shipped", why=why), version)
    if allow_hindsight:
        reason = _reason("shipped_with_hindsight", why=why, day=version.trained_on)
        return Decision(model, "scored", reason, version)
    return Decision(model, "skipped", _reason("shipped_too_new", why=why, day=version.trained_on))


def _reason(name: str, **arguments: object) -> Message:
    return Message(f"training.reason.{name}", **arguments)
