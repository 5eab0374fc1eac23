"""The market's past as the models see it: a snapshot at each quarter end, with what followed."""

from datetime import date

import pandas as pd

from flows.progress import track
from models.evaluation.outcomes import Events, with_outcomes
from warehouse import frames, snapshots
from warehouse.database import Connection

# A statement is scored for 21 months, and its outcome takes twelve more.
LIFE_OF_A_FILING = pd.Timedelta(days=3 * 365)


def history(db: Connection, as_of: date) -> pd.DataFrame:
    """The snapshots of the quarter ends up to `as_of` and of that day, stacked, with their outcomes."""
    days = _snapshot_days(db, as_of)
    stacked = snapshots.stacked(db, days, lambda taken, total: track(taken, "Reading past quarters", total))
    return with_outcomes(stacked, Events(*frames.events(db, as_of)))


def _snapshot_days(db: Connection, as_of: date) -> list[date]:
    published = frames.publication_days(db)
    quarter_ends = pd.date_range(published.min() if len(published) else as_of, as_of, freq="QE")
    in_use = (end.date() for end in quarter_ends if published.between(end - LIFE_OF_A_FILING, end).any())
    return sorted({*in_use, as_of})
