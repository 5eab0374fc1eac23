"""The scoring step: retrain or score each model, and draw up the watchlist."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

import pandas as pd

from flows.home import Home
from flows.home.model_store import load_champion, load_for_use, save_version
from flows.steps.score.history import history
from flows.steps.score.issuing import issue_list, thin_lists
from flows.steps.score.judging import Judged, draw_up
from flows.steps.score.other_versions import with_warnings_by_version
from flows.steps.score.scorecard import judge_issued_lists
from flows.steps.score.track_record import head_start, refresh_past
from models.base import Model
from models.catalogue import MODELS
from models.lifecycle import gaps
from models.lifecycle.policy import Decision, decide_and_score, failure, score_as_pinned
from models.lifecycle.versions import UnreadableVersion
from models.watchlist import judging
from warehouse import pins, scores
from warehouse.database import Connection, all_or_nothing
from warehouse.query import Lost
from wording import Message, joined


def score(
    db: Connection, home: Home, as_of: date, models: Sequence[type[Model]] = MODELS, may_train: bool = True
) -> None:
    """Replaces the rows of `as_of` in model_runs, scores and watchlist, and updates the track record.

    Only a failure of the list itself is raised. Any other goes into a reason in model_runs, for the operator.
    Without `may_train` nothing is fitted, and the track record is left for the next run.
    """
    columns = {*judging.COLUMNS, *gaps.COLUMNS}.union(*(model.columns() for model in models))
    past = history(db, as_of, home.voice, columns)
    firms = past[past["as_of"] == pd.Timestamp(as_of)]
    tracked = home.voice.track(models, Message("training.progress"), len(models))
    pinned = _pinned_versions(db, home, as_of)
    failures: list[Message] = []

    def attempt(stage: str, work: Callable[[], None]) -> None:
        try:
            with all_or_nothing(db):
                work()
        except Lost:
            raise
        except Exception as error:
            failures.append(failure(stage, error))

    with head_start(db, past, models) if may_train else nullcontext() as started:
        decided = [
            _hold(home, model, past, as_of, pinned[model.name])
            if model.name in pinned
            else _decide(db, home, model, past, as_of, may_train)
            for model in tracked
        ]
        if may_train:
            _tell(home, as_of, [decision for decision, _ in decided])
            attempt("past", lambda: refresh_past(db, past, models, home.voice, started))
        else:
            home.voice.say(Message("training.put_off"))

    drawn_up = draw_up(firms, decided)
    _tell_of_silence(home, drawn_up)
    decisions = [_with_gaps(each, drawn_up) for each, _ in decided]
    if not may_train:  # what concerns no one model is noted beside the first, the distress forecast
        decisions[0] = _put_off(decisions[0])
    verdicts = with_warnings_by_version(drawn_up.verdicts, firms, decisions, db, home)
    scores.replace(db, as_of, [{"as_of": as_of} | each.as_row() for each in decisions], drawn_up.scores)
    issue_list(db, home, firms, verdicts)
    if may_train:
        attempt("issued", lambda: judge_issued_lists(db, past, as_of))
    attempt("thinning", lambda: thin_lists(db, as_of))
    if failures:
        scores.restate_reason(db, as_of, models[0].name, joined([decisions[0].reason, *failures]))
    _tell_of_failures(home, decisions, failures)


def _pinned_versions(db: Connection, home: Home, as_of: date) -> dict[str, str]:
    """By model. It says so where the date is too early for a pin."""
    held = {model: pin.model_version for model, pin in pins.holding(db, as_of).items()}
    for model, pin in pins.standing(db).items():
        if held.get(model) != pin.model_version:
            day = pin.holds_from
            home.voice.say(
                Message("training.before_the_pin", model=model, version=pin.model_version, day=day)
            )
    return held


def _hold(
    home: Home, model: type[Model], past: pd.DataFrame, as_of: date, pinned: str
) -> tuple[Decision, pd.DataFrame]:
    load = partial(load_for_use, home, model, pinned)
    return score_as_pinned(model, past, as_of, pinned, load, partial(save_version, home))


def _decide(
    db: Connection, home: Home, model: type[Model], past: pd.DataFrame, as_of: date, may_train: bool
) -> tuple[Decision, pd.DataFrame]:
    champion, drift, last_contest, unloaded = None, [], None, None
    try:
        # A repeat starts afresh, unless it may not train again what the day's first run did.
        champion = load_champion(db, home, model.name, as_of - timedelta(days=1 if may_train else 0))
        if champion:
            drift = scores.drifted(db, as_of, model.name, champion.features, champion.trained_on)
        last_contest = scores.last_contest(db, model.name, as_of)
    except Lost:
        raise
    except UnreadableVersion as error:
        home.voice.detail(error.args[0])  # it has the file's path, which a published reason must not
        unloaded = Message("training.failed.loading", error=Message("stored_model.lost"))
    except Exception as error:
        unloaded = failure("loading", error)
    decision, scored = decide_and_score(
        model,
        past,
        as_of,
        champion,
        drift,
        allow_hindsight=True,
        last_contest=last_contest,
        may_train=may_train,
        save=partial(save_version, home),
    )
    return decision.despite(unloaded) if unloaded else decision, scored


def _put_off(decision: Decision) -> Decision:
    reason = joined([decision.reason, Message("training.reason.all_put_off")])
    return replace(decision, reason=reason, metrics=decision.metrics | {"put_off": True})


def _tell_of_failures(home: Home, decisions: Sequence[Decision], others: Sequence[Message]) -> None:
    alike: dict[str, list[str]] = {}
    for each in decisions:
        if each.failure:
            alike.setdefault(each.failure, []).append(each.model.name)
    of_models = [Message("training.failure_of", models=names, failure=why) for why, names in alike.items()]
    if of_models or others:
        home.voice.say(Message("training.went_on", failures=joined([*of_models, *others])))


def _with_gaps(decision: Decision, drawn_up: Judged) -> Decision:
    lacked = drawn_up.gaps.get(decision.model.name)
    return replace(decision, metrics=decision.metrics | {"gaps": lacked}) if lacked else decision


def _tell(home: Home, as_of: date, decisions: Sequence[Decision]) -> None:
    """All but failures and a champion's routine scoring, with one line for models that fared alike."""
    alike: dict[tuple[str, str], list[str]] = {}
    shipped = []
    for each in (each for each in decisions if not each.failure):
        if each.version and each.version.is_shipped and each.decision != "pinned":
            shipped.append(each.version)
        elif not each.is_routine:
            # A contest's reason gives its metrics, which mean nothing on a fictional market.
            reason = "" if home.is_demo and each.metrics else each.reason
            alike.setdefault((each.decision, reason), []).append(each.model.name)
    for (decision, reason), names in alike.items():
        decided = Message(f"training.decided.{decision}", models=names)
        home.voice.detail(Message("about", subject=decided, message=reason) if reason else decided)
    if shipped:
        told = Message("training.decided.shipped", models=[version.model for version in shipped])
        day = max(version.trained_on for version in shipped)
        home.voice.detail(
            Message("training.decided.hindsight", shipped=told, day=day) if day > as_of else told
        )


def _tell_of_silence(home: Home, drawn_up: Judged) -> None:
    """The models that scored nobody, and the lines that most firms lack for them."""
    heard = set(drawn_up.scores["model"])
    usual = {model: groups[-1]["lines"] for model, groups in drawn_up.gaps.items() if model not in heard}
    if silent := [model for model, lines in usual.items() if lines]:
        lines = gaps.named(line for model in silent for line in usual[model])
        home.voice.detail(Message("training.decided.nobody", models=silent, lines=lines))
