"""The market's past as the models see it: a snapshot at each quarter end, with what followed."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from flows.progress import Voice
from models.evaluation import outcomes
from warehouse import frames, snapshots
from warehouse.database import Connection, empty_cache
from wording import Message

# A statement is scored for 21 months, and its outcome takes twelve more.
LIFE_OF_A_FILING = pd.Timedelta(days=3 * 365)


def history(db: Connection, as_of: date, voice: Voice, columns: Iterable[str] | None = None) -> pd.DataFrame:
    """The snapshots of the quarter ends up to `as_of` and of that day, stacked, with their outcomes.

    A run reads about half of their columns, and names those.
    """
    stacked = snapshots.stacked(
        db,
        _snapshot_days(db, as_of),
        lambda taken, total: voice.track(taken, Message("past_quarters.reading"), total),
        None if columns is None else {*columns, *outcomes.COLUMNS, "format"},
    )
    if first_edition := frames.first_edition_day(db):
        # Before it, the table shows only the firms that would go on to stop filing.
        is_before = stacked["as_of"] < pd.Timestamp(min(first_edition, as_of))
        stacked = stacked[~(is_before & (stacked["format"] == "monthly-table"))].reset_index(drop=True)
    empty_cache(db)
    return outcomes.with_outcomes(stacked, outcomes.Events(*frames.events(db, as_of)))


def _snapshot_days(db: Connection, as_of: date) -> list[date]:
    published = frames.publication_days(db)
    quarter_ends = pd.date_range(published.min() if len(published) else as_of, as_of, freq="QE")
    in_use = (end.date() for end in quarter_ends if published.between(end - LIFE_OF_A_FILING, end).any())
    return sorted({*in_use, as_of})
