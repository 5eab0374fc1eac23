"""What the forecasts would have said at past quarter ends, and how that turned out."""

import json
from collections.abc import Sequence
from datetime import date

import pandas as pd

from flows.progress import Voice
from models.base import OUTCOME, Model
from models.evaluation.backtest import Walk
from models.evaluation.outcomes import known_at
from models.forecast import Forecast, Forecaster
from models.lifecycle.draws import digest
from models.lifecycle.policy import narrowed, walk_forward
from models.watchlist import placement
from warehouse import track_record
from warehouse.database import Connection
from warehouse.products import Product, WarehouseLedger
from wording import Message

QUARTERS_OF_HISTORY = 26  # as far back as a firm's page goes
QUARTERS_OF_TRACK_RECORD = 8


def refresh_past(db: Connection, past: pd.DataFrame, models: Sequence[type[Model]], voice: Voice) -> None:
    """Reconstructs the past quarters' lists and backtests them, unless nothing more is known of them.

    All are made again together, since each quarter's champion is the last one's or its successor.
    """
    models = [model for model in models if issubclass(model, Forecaster) or not model.learns]
    days = sorted(set(past["as_of"][past["as_of"].dt.is_quarter_end].dt.date))[-QUARTERS_OF_HISTORY:]
    if not days or Forecast not in models:
        return
    # Without names, which change with each source and are no reason to work it all out again.
    past = known_at(narrowed(past, models, placement.COLUMNS), days[-1]).assign(name="")
    read = past.assign(carried_ratios=past["carried_ratios"].str.len())  # a list cannot be hashed
    product = Product("track record", (digest(read), days, [model.name for model in models]))
    ledger = WarehouseLedger(db)
    if not ledger.is_stale(product):
        return

    judged = sorted(set(past["as_of"][past[OUTCOME].notna()].dt.date) & {*days})[-QUARTERS_OF_TRACK_RECORD:]
    walk = Walk()
    _reconstruct(db, past, days, walk, judged, voice)
    if judged and track_record.models_backtested(db, judged[0], judged[-1]) <= len(models):
        others = [model for model in models if model is not Forecast]
        tracked = voice.track(judged, Message("past_quarters.backtesting"), len(judged))
        for known, decided in walk_forward(others, narrowed(past, others), tracked):
            walk.add(known, decided)
        if result := walk.measured(models, past).result:
            track_record.store_backtest(db, result)
    ledger.record(product)


def _reconstruct(
    db: Connection, past: pd.DataFrame, days: list[date], walk: Walk, judged: list[date], voice: Voice
) -> None:
    """Stores the list of each of `days`, and adds those of the `judged` days to the walk."""
    lists = []
    steps = walk_forward([Forecast], past, voice.track(days, Message("past_quarters.forecasting"), len(days)))
    for day, (known, decided) in zip(days, steps, strict=True):
        if day in judged:
            walk.add(known, decided)
        if forecast := decided[0][0].version:
            firms = known[known["as_of"] == pd.Timestamp(day)]
            verdicts = placement.watchlist(firms, forecast).join(firms[["as_of", "ticker"]])
            kept = verdicts.drop(columns=["lacking", "evidence"])
            lists.append(kept.assign(reason_details=verdicts["reason_details"].map(json.dumps)))
            if day in judged:
                walk.add_list(verdicts)
    track_record.replace_reconstructed(db, days, pd.concat(lists) if lists else pd.DataFrame())
