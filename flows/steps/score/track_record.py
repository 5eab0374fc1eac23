"""What the forecasts would have said at past quarter ends, and how that turned out."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from datetime import date
from functools import cache, partial
from typing import NamedTuple

import pandas as pd

from flows.progress import Voice
from flows.workers import Worker, cores
from models.base import OUTCOME, Model
from models.evaluation.backtest import Walk, reconstructed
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
# Fewer are done before a process has started, and more would take too much memory in two.
ROWS_FOR_A_WORKER = range(10_000, 100_000)


class _Work(NamedTuple):
    product: Product
    models: list[type[Model]]
    past: pd.DataFrame
    days: list[date]
    judged: list[date]  # those of `days` that are backtested


class HeadStart(NamedTuple):
    due: Callable[[], _Work | None]
    lists: Future[tuple[pd.DataFrame, Walk]] | None = None


def refresh_past(
    db: Connection,
    past: pd.DataFrame,
    models: Sequence[type[Model]],
    voice: Voice,
    started: HeadStart | None = None,
) -> None:
    """Reconstructs the past quarters' lists and backtests them, unless nothing more is known of them."""
    with nullcontext(started) if started else head_start(db, past, models) as (due, begun):
        if work := due():
            _refresh(db, work, begun, voice)


@contextmanager
def head_start(db: Connection, past: pd.DataFrame, models: Sequence[type[Model]]) -> Iterator[HeadStart]:
    """Another process begins on the lists, if that pays. A failure is left for `refresh_past` to meet again."""
    due, begun = cache(partial(_work_due, db, past, models)), None
    with ExitStack() as stack:
        with suppress(Exception):
            if (work := due()) and len(work.past) in ROWS_FOR_A_WORKER and cores() > 1:
                thread = stack.enter_context(ThreadPoolExecutor(1))
                worker = Worker(partial(reconstructed, days=work.days, judged=work.judged))
                stack.callback(worker.stop)
                worker.start()
                begun = thread.submit(worker.call, work.past)
        yield HeadStart(due, begun)


def _work_due(db: Connection, past: pd.DataFrame, models: Sequence[type[Model]]) -> _Work | None:
    """All quarters are made again together, since each one's champion is the last one's or its successor."""
    models = [model for model in models if issubclass(model, Forecaster) or not model.learns]
    days = _days(past["as_of"][past["as_of"].dt.is_quarter_end])[-QUARTERS_OF_HISTORY:]
    if not days or Forecast not in models:
        return None
    # Held apart, columns can be chosen again and again without a copy.
    columns = {name: past[name] for name in narrowed(past.head(0), models, placement.COLUMNS).columns}
    # Without names, which change with each source and are no reason to work it all out again.
    past = known_at(pd.DataFrame(columns | {"name": ""}, copy=False), days[-1])
    read = past.assign(carried_ratios=past["carried_ratios"].str.len())  # a list cannot be hashed
    product = Product("track record", (digest(read), days, [model.name for model in models]))
    if not WarehouseLedger(db).is_stale(product):
        return None
    judged = [day for day in _days(past["as_of"][past[OUTCOME].notna()]) if day in days]
    return _Work(product, models, past, days, judged[-QUARTERS_OF_TRACK_RECORD:])


def _refresh(
    db: Connection, work: _Work, begun: Future[tuple[pd.DataFrame, Walk]] | None, voice: Voice
) -> None:
    product, models, past, days, judged = work
    is_backtested = judged and track_record.models_backtested(db, judged[0], judged[-1]) <= len(models)
    of_others = _walk_of_others(work, voice) if is_backtested else Walk()
    if begun and not begun.exception():
        lists, walk = begun.result()
    else:  # a worker that was lost then costs only time, and any other failure comes again
        tracked = voice.track(days, Message("past_quarters.forecasting"), len(days))
        lists, walk = reconstructed(past, tracked, judged)
    track_record.replace_reconstructed(db, days, lists)
    walk.extend(of_others)
    if is_backtested and (result := walk.measured(models, past).result):
        track_record.store_backtest(db, result)
    WarehouseLedger(db).record(product)


def _walk_of_others(work: _Work, voice: Voice) -> Walk:
    others, walk = [model for model in work.models if model is not Forecast], Walk()
    tracked = voice.track(work.judged, Message("past_quarters.backtesting"), len(work.judged))
    for known, decided in walk_forward(others, narrowed(work.past, others), tracked):
        walk.add(known, decided)
    return walk


def _days(moments: pd.Series) -> list[date]:
    return sorted(moments.drop_duplicates().dt.date)
