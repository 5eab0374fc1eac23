"""The backtest of every model on a home's warehouse."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from flows.clock import today
from flows.errors import Refusal
from flows.progress import track
from flows.steps.score.history import history
from models.base import Model
from models.catalogue import MODELS
from models.evaluation.backtest import Backtest, backtest
from models.evaluation.spells import HORIZON
from warehouse import runs
from warehouse.database import Connection

# A spell that begins on the last of the twelve months' days is told from a brief one two quarter ends later.
TIME_TO_TELL = pd.offsets.QuarterEnd(2)


def run_backtest(db: Connection, start: date, end: date, models: Sequence[type[Model]] = MODELS) -> Backtest:
    """Scores each quarter end from `start` to `end` with what was public on it."""
    quarter_ends = list(pd.date_range(start, min(end, today()), freq="QE").date)
    if not quarter_ends:
        raise Refusal(f"No past quarter end lies between --start {start} and --end {end}.")
    year_over = quarter_ends[-1] + HORIZON
    told_by = min((year_over + TIME_TO_TELL).date(), runs.last_day_known(db, today()))
    past = history(db, min(max(year_over.date(), told_by), today()))
    with_statements = set(past["as_of"][past["period_end"].notna()].dt.date)
    days = [day for day in quarter_ends if day in with_statements]
    if not days:
        raise Refusal(f"No listed firm has a recent statement at any quarter end from {start} to {end}.")
    return backtest(models, past, track(days, "Walking forward", len(days)))
