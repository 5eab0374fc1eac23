"""Scores a snapshot and makes its verdicts: for a run, and for a firm that is checked between runs."""

import json
from collections.abc import Hashable, Sequence
from datetime import date
from typing import NamedTuple

import pandas as pd

from flows.home import Home
from flows.home.model_store import champion_at
from models.base import SCORE_COLUMNS
from models.lifecycle import gaps
from models.lifecycle.gaps import Gaps
from models.lifecycle.policy import Decision
from models.lifecycle.versions import Version, has_shipped, shipped
from models.watchlist.judging import judge
from models.watchlist.placement import plain_rows
from models.watchlist.verdict import Verdict
from warehouse import database


class Judged(NamedTuple):
    verdicts: list[Verdict]  # without their changes
    scores: pd.DataFrame  # like the `scores` view
    models: list[str]  # those that were asked
    gaps: dict[str, Gaps]  # by model, but for the forecasts


def champions(home: Home | None, as_of: date) -> dict[str, Version | None]:
    """The home's versions in use at a date, and the shipped one of each model that has none that fits it."""
    from models.catalogue import MODELS

    own: dict[str, Version | None] = {}
    if home and database.exists(home.warehouse):
        with database.read(home.warehouse) as db:
            own = {model.name: champion_at(db, home, model.name, as_of) for model in MODELS}
    return own | {
        model.name: shipped(model)
        for model in MODELS
        if has_shipped(model) and not ((version := own.get(model.name)) and version.fits(model))
    }


def judge_between_runs(
    firms: pd.DataFrame, home: Home | None = None, models_as_of: date | None = None
) -> Judged:
    """Judges a snapshot with the home's champions, else the shipped models. Trains nothing.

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
    score_rows, lacked = [], {}
    rows = dict(zip(firms.index, plain_rows(firms, [*gaps.COLUMNS, "ticker", "is_financial"]), strict=True))
    for decision, scored in decided:
        if decision.decision == "skipped":
            continue
        inputs, estimated = _inputs(firms, decision, scored)
        if len(scored):
            score_rows.append(_score_rows(inputs, decision, scored, estimated))
        if ratios := decision.model.ratios:
            lack_nothing = {*scored.index, *decision.scorer.out_of_range(firms)} - set(estimated)
            lines = {
                firm["ticker"]: () if row in lack_nothing else gaps.lines_lacking(ratios, firm)
                for row, firm in rows.items()
                if not firm["is_financial"]
            }
            lacked[decision.model.name] = gaps.packed(lines)
    none = pd.DataFrame(columns=["ticker", "model", *SCORE_COLUMNS])
    scores = pd.concat(score_rows or [none])
    verdicts = judge(firms, {decision.model.name: decision.version for decision, _ in decided}, scores)
    return Judged(verdicts, scores.reset_index(drop=True), [each.model.name for each, _ in decided], lacked)


def _inputs(
    firms: pd.DataFrame, decision: Decision, scores: pd.DataFrame
) -> tuple[pd.DataFrame, dict[Hashable, list[str]]]:
    """The scored firms as the model read them, and by row the features that had a stand-in."""
    rows, stand_ins = decision.inputs(firms[[*{*decision.model.columns(), "filing_id"}]].loc[scores.index])
    names, is_given = stand_ins.columns.to_numpy(), stand_ins.notna().to_numpy(bool)
    return rows, {row: names[given].tolist() for row, given in zip(stand_ins.index, is_given, strict=True)}


def _score_rows(
    rows: pd.DataFrame, decision: Decision, scores: pd.DataFrame, estimated: dict[Hashable, list[str]]
) -> pd.DataFrame:
    read = rows[list(decision.model.features)]
    inputs = read.to_json(orient="records", lines=True, date_format="iso", double_precision=15)
    marked = [
        f'{each[:-1]},"estimated":{json.dumps(estimated[row], separators=(",", ":"))}}}'
        if row in estimated
        else each
        for row, each in zip(rows.index, inputs.splitlines(), strict=True)
    ]
    return scores.assign(
        **{name: rows[name] for name in ("as_of", "ticker", "filing_id")},
        model=decision.model.name,
        model_version=decision.saved_version,
        inputs=marked,
    )
