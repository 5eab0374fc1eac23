"""Issues a list: each firm's verdict, set against the last list and the last period."""

from datetime import date
from typing import Any

import pandas as pd

from flows.home import Home
from flows.home.model_store import load_version
from models.lifecycle.versions import UnreadableVersion
from models.watchlist import changes, grounds, placement
from models.watchlist.changes import Basis, Row
from warehouse import frames, lists, snapshots
from warehouse.database import Connection


def issue_list(db: Connection, home: Home, firms: pd.DataFrame, listed: pd.DataFrame) -> None:
    """`listed` are the fresh verdicts on the snapshot `firms`."""
    if len(firms):
        lists.replace(db, firms["as_of"].iloc[0].date(), compared(db, home, firms, listed))


def compared(db: Connection, home: Home, firms: pd.DataFrame, listed: pd.DataFrame) -> list[dict[str, Any]]:
    """The verdicts as a list gives them: held where data is missing, and with each change and its cause."""
    as_of, rows = firms["as_of"].iloc[0].date(), frames.as_rows(listed)
    earlier = lists.dates_before(db, as_of)
    if period := changes.last_period(earlier, as_of):
        last_as_of, was_issued = max(earlier, key=lambda each: (each[1], each[0]))
        last = _verdicts_on(db, last_as_of, was_issued)
        by_last_model = _tiers_by_last_model(db, home, last_as_of, firms, rows)
        previous = lists.tiers_on(db, *period)
        for row in rows:
            ticker = row["ticker"]
            if (before := last.get(ticker)) is None:
                row["cause"] = changes.cause_of_arrival(row, last_as_of)
            elif was_issued:
                row |= changes.settle(row, before, by_last_model.get(ticker))
            elif before["tier"] != row["tier"]:  # a list that was never issued is not held
                row["cause"] = changes.cause(before, row)
            row |= {"previous_tier": previous.get(ticker), "previous_as_of": period[0]}
            row["change"] = changes.change(row["previous_tier"], row, before)

    # Subscribers may have been told of an earlier run of this very date.
    replaced = _verdicts_on(db, as_of, was_issued=True)
    for row in rows:
        if before := replaced.get(row["ticker"]):
            row["cause"] = changes.cause_on_repeat(before, row)
    return rows


def thin_lists(db: Connection, as_of: date) -> None:
    """Drops the lists and scores of old evenings, so that a home does not grow with every run."""
    lists.drop(db, changes.spare_lists(lists.list_dates(db), as_of))


def _verdicts_on(db: Connection, as_of: date, was_issued: bool) -> dict[str, Row]:
    """By ticker. A list that recorded no basis is taken to rest on what is now known of its date."""
    rows, bases = lists.verdicts_on(db, as_of, was_issued), {}
    if any(row["basis"] is None for row in rows):
        snapshot = placement.plain_rows(snapshots.stacked(db, [as_of]))
        bases = {firm["ticker"]: grounds.basis(firm, None) for firm in snapshot}
    return {
        row["ticker"]: row | {"basis": basis}
        for row in rows
        if (basis := Basis(**row["basis"]) if row["basis"] else bases.get(row["ticker"]))
    }


def _tiers_by_last_model(
    db: Connection, home: Home, last_as_of: date, firms: pd.DataFrame, rows: list[dict[str, Any]]
) -> dict[str, str]:
    """Where the last list's forecast would put each firm today, if another has taken its place."""
    last_model = lists.forecast_version(db, last_as_of)
    if last_model in (None, rows[0]["basis"].model):
        return {}
    try:
        listed = placement.watchlist(firms, load_version(home, last_model))
    except UnreadableVersion:
        return {}
    return dict(zip(firms["ticker"], listed["tier"], strict=True))
