"""How the lists that this home issued turned out."""

import json
from datetime import date

import pandas as pd

from models.evaluation.outcomes import FATE, Events, Future
from models.evaluation.spells import HORIZON
from models.evaluation.tier_record import tier_record
from warehouse import frames, track_record
from warehouse.database import Connection


def judge_issued_lists(db: Connection, past: pd.DataFrame, as_of: date) -> None:
    """Holds the last list that a run issued in each quarter against its twelve months, once they are over."""
    verdicts = track_record.issued_lists(db, (pd.Timestamp(as_of) - HORIZON).date())
    if verdicts.empty:
        return
    verdicts = verdicts.assign(
        in_distress=verdicts["tier"] == "distress",
        reason_details=verdicts["reason_details"].fillna("[]").map(json.loads),
    )
    verdicts[FATE] = Future(past, Events(*frames.events(db, as_of))).fate(verdicts)[FATE]
    verdicts = verdicts[verdicts[FATE].notna().groupby(verdicts["as_of"]).transform("any")]
    if len(verdicts):
        days = verdicts["as_of"].dt.date
        span = {"lists": days.nunique(), "first_as_of": str(days.min()), "last_as_of": str(days.max())}
        span["backdated"] = days[verdicts["is_backdated"]].nunique()
        track_record.store_issued_record(db, as_of, span | tier_record(verdicts))
