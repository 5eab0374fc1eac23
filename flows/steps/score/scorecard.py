"""Holds the lists that this home issued against what has happened since."""

import json
from datetime import date, timedelta

import pandas as pd

from models.evaluation.outcomes import Events, Future
from models.evaluation.scorecard import finished_record, running_record
from models.evaluation.spells import HORIZON
from warehouse import frames, track_record
from warehouse.database import Connection


def judge_issued_lists(db: Connection, past: pd.DataFrame, as_of: date) -> None:
    """Each quarter's last list once its twelve months are over, and until then each past month's last."""
    year_ago, last_month_end = (pd.Timestamp(as_of) - HORIZON).date(), as_of - timedelta(as_of.day)
    finished = track_record.issued_lists(db, "quarter", date.min, year_ago)
    running = track_record.issued_lists(db, "month", year_ago, last_month_end)
    record = {}
    if len(finished) or len(running):
        future = Future(past, Events(*frames.events(db, as_of)))
        finished["reason_details"] = finished["reason_details"].fillna("[]").map(json.loads)
        record = finished_record(finished, future) | running_record(running, future)
    track_record.store_issued_record(db, as_of, record or None)
