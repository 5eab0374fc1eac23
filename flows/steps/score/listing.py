"""Issues a list: each firm's verdict, with its change since the last period."""

from datetime import date

import pandas as pd

from models.watchlist import tiers
from warehouse import lists
from warehouse.database import Connection


def issue_list(db: Connection, as_of: date, listed: pd.DataFrame) -> None:
    if last := tiers.last_period(lists.dates_before(db, as_of), as_of):
        previous = list(map(lists.tiers_on(db, *last).get, listed["ticker"]))
        changes = list(map(tiers.change, previous, listed["tier"]))
        listed = listed.assign(change=changes, previous_tier=previous, previous_as_of=pd.Timestamp(last[0]))
    lists.replace(db, as_of, listed)
