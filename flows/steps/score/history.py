"""The market's past as the models see it: a snapshot at each quarter end, with what followed."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from typing import NamedTuple
from weakref import WeakKeyDictionary

import pandas as pd

from flows.progress import track
from models.evaluation.outcomes import with_outcomes
from warehouse import frames
from warehouse.database import Connection

# A statement is scored for 21 months, and its outcome takes twelve more.
LIFE_OF_A_FILING = pd.Timedelta(days=3 * 365)
# DuckDB plans a query on one thread, and planning is half of a snapshot's cost.
SNAPSHOTS_AT_ONCE = 2


class Taken(NamedTuple):
    files: list[tuple[object, ...]]
    snapshots: dict[date, pd.DataFrame]


# The steps of a run share a connection, and with it the snapshots, for as long as no file arrives.
_taken: WeakKeyDictionary[Connection, Taken] = WeakKeyDictionary()


def history(db: Connection, as_of: date) -> pd.DataFrame:
    """The snapshots of the quarter ends up to `as_of` and of that day, stacked, with their outcomes."""
    snapshots = _snapshots(db, _snapshot_days(db, as_of))
    stacked = pd.concat([firms for firms in snapshots if len(firms)] or snapshots[-1:], ignore_index=True)
    return with_outcomes(stacked, frames.spells(db, as_of))


def _snapshot_days(db: Connection, as_of: date) -> list[date]:
    published = frames.publication_days(db)
    quarter_ends = pd.date_range(published.min() if len(published) else as_of, as_of, freq="QE")
    in_use = (end.date() for end in quarter_ends if published.between(end - LIFE_OF_A_FILING, end).any())
    return sorted({*in_use, as_of})


def _snapshots(db: Connection, days: list[date]) -> list[pd.DataFrame]:
    files = frames.files_read(db)
    if db not in _taken or _taken[db].files != files:
        _taken[db] = Taken(files, {})
    taken = _taken[db].snapshots
    missing = [day for day in days if day not in taken]
    with ThreadPoolExecutor(SNAPSHOTS_AT_ONCE) as pool:
        fresh = track(
            pool.map(frames.firms, [db] * len(missing), missing), "Reading past quarters", len(missing)
        )
        taken.update(zip(missing, fresh, strict=True))
    return [taken[day] for day in days]
