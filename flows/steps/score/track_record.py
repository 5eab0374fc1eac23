"""What the forecast would have said at past quarter ends, and how well that turned out."""

import json
from datetime import date

import pandas as pd

from flows.progress import track
from models.base import OUTCOME
from models.classical import CLASSICAL_SCORES
from models.evaluation.backtest import backtest
from models.evaluation.outcomes import OUTCOME_TYPES
from models.forecast import Forecast
from models.lifecycle.policy import walk_forward
from models.watchlist.placement import COLUMNS as WATCHLIST_COLUMNS
from models.watchlist.placement import watchlist
from warehouse import scores
from warehouse.database import Connection

QUARTERS_OF_HISTORY = 26  # as far back as a firm's page goes
QUARTERS_OF_TRACK_RECORD = 8


def fill_forecast_history(db: Connection, past: pd.DataFrame, as_of: date) -> None:
    """Works out the quarter ends that are missing, or of which more is known than when they were worked out."""
    past = past[sorted({"ticker", *WATCHLIST_COLUMNS, *OUTCOME_TYPES})]  # it is copied for each quarter
    stored = scores.reconstructed_from(db)
    inputs = past.drop(columns=list(OUTCOME_TYPES)).assign(
        carried_ratios=past["carried_ratios"].str.join(" ")
    )
    hashes = pd.util.hash_pandas_object(inputs, index=False)
    digests = hashes.groupby(past["as_of"].dt.date).sum().astype(str).drop(as_of, errors="ignore")
    days = [day for day, digest in digests.tail(QUARTERS_OF_HISTORY).items() if stored.get(day) != digest]
    walk = walk_forward([Forecast], past, track(days, "Forecasting past quarters", len(days)))
    for day, (known, [(decision, _)]) in zip(days, walk, strict=True):
        listed = pd.DataFrame()
        if decision.version:
            snapshot = known[known["as_of"] == pd.Timestamp(day)]
            listed = watchlist(snapshot, decision.version).drop(columns="lacking")
            listed["reason_details"] = listed["reason_details"].map(json.dumps)
            listed = listed.join(snapshot[["as_of", "ticker"]]).assign(snapshot_digest=digests[day])
        scores.replace_reconstructed(db, day, listed)


def refresh_track_record(db: Connection, past: pd.DataFrame) -> None:
    """Backtests the quick models on the latest matured quarters, unless all models have been already."""
    models = (Forecast, *CLASSICAL_SCORES)
    days = sorted(set(past["as_of"][past[OUTCOME].notna()].dt.date))[-QUARTERS_OF_TRACK_RECORD:]
    if not days or scores.models_backtested(db, days[0], days[-1]) > len(models):
        return
    if result := backtest(models, past, days).result:
        scores.store_backtest(db, result)
