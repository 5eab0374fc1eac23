"""The backtest of every model on a home's warehouse."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from flows.clock import today
from flows.errors import Refusal
from flows.progress import Voice
from flows.steps.score.history import history
from models.base import Model
from models.catalogue import MODELS
from models.evaluation.backtest import Backtest, backtest, last_day_needed
from models.watchlist.levels import FULL
from warehouse import runs
from warehouse.database import Connection
from wording import Message


def run_backtest(
    db: Connection,
    start: date,
    end: date,
    voice: Voice,
    models: Sequence[type[Model]] = MODELS,
    evidence: str = FULL,
) -> Backtest:
    """Scores each quarter end from `start` to `end` with what was public on it."""
    quarter_ends = list(pd.date_range(start, min(end, today()), freq="QE").date)
    if not quarter_ends:
        raise Refusal(Message("backtest.no_quarter_end", start=start, end=end))
    last_day = last_day_needed(quarter_ends[-1], runs.last_day_known(db, today()))
    past = history(db, min(last_day, today()), voice)
    with_statements = set(past["as_of"][past["period_end"].notna()].dt.date)
    days = [day for day in quarter_ends if day in with_statements]
    if not days:
        raise Refusal(Message("backtest.no_statements", start=start, end=end))
    return backtest(models, past, voice.track(days, Message("backtest.progress"), len(days)), evidence)
