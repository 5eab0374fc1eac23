"""The scoring step: retrain or score each model, and draw up the watchlist."""

import json
from collections.abc import Sequence
from datetime import date

import pandas as pd

from flows.home import Home
from flows.home.model_store import champion_at, save_version
from flows.progress import say, track
from flows.steps.score.history import history
from flows.steps.score.track_record import fill_forecast_history, refresh_track_record
from flows.steps.score.verdict import Verdicts, draw_up
from models.base import Model
from models.catalogue import MODELS
from models.lifecycle.policy import Decision, decide_and_score
from models.lifecycle.versions import Version
from models.watchlist import tiers
from warehouse.database import Connection
from warehouse.frames import insert

# What the last look before this run found, unless the champion was trained after it.
DRIFT = """
SELECT DISTINCT subject FROM store.drift
WHERE as_of = (SELECT max(as_of) FROM store.drift WHERE as_of < $as_of) AND as_of >= $trained_on AND drifted
    AND kind IN ('input', 'score', 'performance')
    AND coalesce(model = $model, kind != 'input' OR list_contains($features, subject))
ORDER BY subject
"""

# However often it runs, a quarter's lists are compared with the last one before that quarter.
LAST_PERIOD = """
WITH lists AS (
    SELECT as_of, ticker, tier, true AS was_issued FROM store.watchlist
    UNION ALL SELECT as_of, ticker, tier, false FROM store.forecast_history
)
SELECT as_of, ticker, tier FROM lists WHERE as_of < $as_of
QUALIFY 1 = rank() OVER (
    ORDER BY as_of < date_trunc('quarter', $as_of::DATE) DESC, was_issued DESC, as_of DESC
)
"""


def score(db: Connection, home: Home, as_of: date, models: Sequence[type[Model]] = MODELS) -> None:
    """Replaces the rows of `as_of` in model_runs, scores and watchlist, and updates the track record."""
    past = history(db, as_of)
    firms = past[past["as_of"] == pd.Timestamp(as_of)]
    for table in ("model_runs", "scores", "watchlist"):
        db.execute(f"DELETE FROM store.{table} WHERE as_of = ?", [as_of])

    decided = []
    for model in track(models, "Training and scoring", len(models)):
        champion = champion_at(db, home, model.name, as_of)
        drift = _drift(db, champion, as_of) if champion else []
        decision, scores = decide_and_score(model, past, as_of, champion, drift, allow_hindsight=True)
        _record(db, home, as_of, decision)
        decided.append((decision, scores))

    verdicts = draw_up(firms, decided)
    insert(db, "store.scores", verdicts.scores)
    fill_forecast_history(db, past, as_of)
    _store_watchlist(db, as_of, verdicts)
    refresh_track_record(db, past)


def _drift(db: Connection, champion: Version, as_of: date) -> list[str]:
    asked = {"model": champion.model, "features": champion.features, "trained_on": champion.trained_on}
    return [subject for (subject,) in db.execute(DRIFT, {"as_of": as_of, **asked}).fetchall()]


def _record(db: Connection, home: Home, as_of: date, decision: Decision) -> None:
    version = decision.version
    for each in filter(None, (version, decision.rejected)):
        save_version(home, each)
    row = {
        "as_of": as_of,
        "model": decision.model.name,
        "decision": decision.decision,
        "reason": decision.reason,
        "features": list(decision.model.features),
        "metrics": json.dumps(decision.metrics),
    }
    if version:
        copied = ("trained_on", "data_from", "data_to", "training_rows", "seed")
        row |= {"model_version": version.id, **{name: getattr(version, name) for name in copied}}
    places = ", ".join("?" * len(row))
    db.execute(f"INSERT INTO store.model_runs ({', '.join(row)}) VALUES ({places})", list(row.values()))
    if decision.model.learns and (decision.champion is None or decision.decision != "scored"):
        # A contest's reason gives its metrics, which mean nothing on a fictional market.
        why = "" if home.is_demo and decision.metrics else f": {decision.reason}"
        say(f"{decision.model.name} {decision.decision}{why}")


def _store_watchlist(db: Connection, as_of: date, verdicts: Verdicts) -> None:
    listed = verdicts.watchlist
    last = db.execute(LAST_PERIOD, {"as_of": as_of}).df()
    if len(last):
        earlier = dict(zip(last["ticker"], last["tier"], strict=True))
        previous = [earlier.get(ticker) for ticker in listed["ticker"]]
        listed = listed.assign(
            change=list(map(tiers.change, previous, listed["tier"])),
            previous_tier=previous,
            previous_as_of=last["as_of"].iloc[0],
        )
    insert(db, "store.watchlist", listed.assign(reason_details=listed["reason_details"].map(json.dumps)))
