"""Scores a snapshot and makes its verdicts: for a run, and for a firm that is checked between runs."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import pandas as pd

from flows.home import Home
from flows.home.model_store import champion_at
from models.base import SCORE_COLUMNS
from models.forecast import FORECASTS
from models.lifecycle.policy import Decision
from models.lifecycle.versions import Version, shipped
from models.watchlist.judging import judge
from models.watchlist.verdict import Verdict
from warehouse import database


class Judged(NamedTuple):
    verdicts: list[Verdict]  # without their changes
    scores: pd.DataFrame  # like the `scores` view
    models: list[str]  # those that were asked


def champions(home: Home | None, as_of: date) -> dict[str, Version | None]:
    """The home's versions in use at a date, and the shipped one of each forecast that has none."""
    from models.catalogue import MODELS

    own: dict[str, Version | None] = {}
    if home and database.exists(home.warehouse):
        with database.read(home.warehouse) as db:
            own = {model.name: champion_at(db, home, model.name, as_of) for model in MODELS}
    return own | {model.name: own.get(model.name) or shipped(model) for model in FORECASTS}


def judge_between_runs(
    firms: pd.DataFrame, home: Home | None = None, models_as_of: date | None = None
) -> Judged:
    """Judges a snapshot with the home's champions, else the shipped forecasts. Trains nothing.

    The champions are those of the snapshot's own date, unless `models_as_of` names another.
    """
    from models.catalogue import MODELS

    versions = champions(home, models_as_of or firms["as_of"].iloc[0].date())
    decisions = [
        Decision(model, "scored", "between runs", version)
        for model in MODELS
        if (version := versions.get(model.name)) or not model.learns
    ]
    return draw_up(firms, [(decision, decision.score(firms)) for decision in decisions])


def draw_up(firms: pd.DataFrame, decided: Sequence[tuple[Decision, pd.DataFrame]]) -> Judged:
    score_rows = [_score_rows(firms, decision, scores) for decision, scores in decided if len(scores)]
    none = pd.DataFrame(columns=["ticker", "model", *SCORE_COLUMNS])
    scores = pd.concat(score_rows or [none])
    verdicts = judge(firms, {decision.model.name: decision.version for decision, _ in decided}, scores)
    return Judged(verdicts, scores.reset_index(drop=True), [each.model.name for each, _ in decided])


def _score_rows(firms: pd.DataFrame, decision: Decision, scores: pd.DataFrame) -> pd.DataFrame:
    rows = firms.loc[scores.index]
    inputs = rows[list(decision.model.features)].to_json(
        orient="records", lines=True, date_format="iso", double_precision=15
    )
    return scores.join(rows[["as_of", "ticker", "filing_id"]]).assign(
        model=decision.model.name,
        model_version=decision.version.id if decision.version else None,
        inputs=inputs.splitlines(),
    )
