"""The scoring step: retrain or score each model, and draw up the watchlist."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from flows.home import Home
from flows.home.model_store import champion_at, save_version
from flows.steps.score.history import history
from flows.steps.score.issuing import issue_list, thin_lists
from flows.steps.score.judging import Judged, draw_up
from flows.steps.score.track_record import judge_issued_lists, refresh_past
from models.base import Model
from models.catalogue import MODELS
from models.lifecycle import gaps
from models.lifecycle.policy import Decision, decide_and_score
from models.watchlist import judging
from warehouse import scores
from warehouse.database import Connection
from wording import Message


def score(db: Connection, home: Home, as_of: date, models: Sequence[type[Model]] = MODELS) -> None:
    """Replaces the rows of `as_of` in model_runs, scores and watchlist, and updates the track record."""
    columns = {*judging.COLUMNS, *gaps.COLUMNS}.union(*(model.columns() for model in models))
    past = history(db, as_of, home.voice, columns)
    firms = past[past["as_of"] == pd.Timestamp(as_of)]
    decided = []
    for model in home.voice.track(models, Message("training.progress"), len(models)):
        champion = champion_at(db, home, model.name, as_of - timedelta(days=1))  # a repeat starts afresh
        drift = (
            scores.drifted(db, as_of, model.name, champion.features, champion.trained_on) if champion else []
        )
        last_contest = scores.last_contest(db, model.name, as_of)
        decision, scored = decide_and_score(
            model, past, as_of, champion, drift, allow_hindsight=True, last_contest=last_contest
        )
        for version in filter(None, (decision.version, decision.rejected)):
            save_version(home, version)
        decided.append((decision, scored))
    _tell(home, as_of, [decision for decision, _ in decided])

    drawn_up = draw_up(firms, decided)
    _tell_of_silence(home, drawn_up)
    runs = [{"as_of": as_of} | _with_gaps(each, drawn_up).as_row() for each, _ in decided]
    scores.replace(db, as_of, runs, drawn_up.scores)
    refresh_past(db, past, models, home.voice)
    issue_list(db, home, firms, drawn_up.verdicts)
    judge_issued_lists(db, past, as_of)
    thin_lists(db, as_of)


def _with_gaps(decision: Decision, drawn_up: Judged) -> Decision:
    lacked = drawn_up.gaps.get(decision.model.name)
    return replace(decision, metrics=decision.metrics | {"gaps": lacked}) if lacked else decision


def _tell(home: Home, as_of: date, decisions: Sequence[Decision]) -> None:
    """All but a champion's routine scoring, with one line for models that fared alike."""
    alike: dict[tuple[str, str], list[str]] = {}
    shipped = []
    for each in decisions:
        if each.version and each.version.is_shipped and not each.failure:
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
