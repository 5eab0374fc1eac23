"""The market's past as the models see it: a snapshot at each quarter end, with what followed."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date

import pandas as pd

from flows.progress import Voice
from models.evaluation import outcomes
from models.watchlist.levels import MONTHLY_TABLE
from warehouse import frames, snapshots
from warehouse.database import Connection, empty_cache
from wording import Message

# A statement is scored for 21 months, and its outcome takes twelve more.
LIFE_OF_A_FILING = pd.Timedelta(days=3 * 365)


@dataclass
class _Shared:
    db: Connection
    as_of: date
    columns: set[str]
    past: pd.DataFrame | None = None


_shared: ContextVar[_Shared | None] = ContextVar("shared history", default=None)


@contextmanager
def read_once(db: Connection, as_of: date, columns: Iterable[str]) -> Iterator[None]:
    """In the block, which must ingest nothing, the first `history` also reads `columns` for those that follow."""
    token = _shared.set(_Shared(db, as_of, {*columns}))
    try:
        yield
    finally:
        _shared.reset(token)


def history(db: Connection, as_of: date, voice: Voice, columns: Iterable[str] | None = None) -> pd.DataFrame:
    """The snapshots of the quarter ends up to `as_of` and of that day, stacked, with their outcomes.

    A run reads about half of their columns, and names those.
    """
    shared = _shared.get()
    if columns is None or shared is None or shared.db is not db or shared.as_of != as_of:
        return _read(db, as_of, voice, columns)
    if not (wanted := {*columns}) <= shared.columns or shared.past is None:
        shared.columns |= wanted
        try:
            shared.past = _read(db, as_of, voice, shared.columns)
        except Exception:
            if shared.columns == wanted:
                raise
            shared.columns, shared.past = wanted, None  # what others want must not fail this reader
    if shared.past is None:
        shared.past = _read(db, as_of, voice, wanted)
    return shared.past.copy(deep=False)


def _read(db: Connection, as_of: date, voice: Voice, columns: Iterable[str] | None) -> pd.DataFrame:
    stacked = snapshots.stacked(
        db,
        snapshot_days(db, as_of),
        lambda taken, total: voice.track(taken, Message("past_quarters.reading"), total),
        None if columns is None else {*columns, *outcomes.COLUMNS, "format"},
    )
    if first_edition := frames.first_edition_day(db):
        # Before it, the table shows only the firms that would go on to stop filing.
        is_before = stacked["as_of"] < pd.Timestamp(min(first_edition, as_of))
        if (is_left_out := is_before & (stacked["format"] == MONTHLY_TABLE)).any():
            stacked = stacked[~is_left_out].reset_index(drop=True)
    empty_cache(db)
    return outcomes.with_outcomes(stacked, outcomes.Events(*frames.events(db, as_of)))


def snapshot_days(db: Connection, as_of: date) -> list[date]:
    published = frames.publication_days(db)
    quarter_ends = pd.date_range(published.min() if len(published) else as_of, as_of, freq="QE")
    in_use = (end.date() for end in quarter_ends if published.between(end - LIFE_OF_A_FILING, end).any())
    return sorted({*in_use, as_of})
