"""How the lists that a home issued have turned out: in full after twelve months, and so far before that."""

from typing import Any

import pandas as pd

from models.evaluation.outcomes import EVENT, FATE, Future
from models.evaluation.tier_record import tier_record
from models.watchlist.tiers import CLEAR, DISTRESS, HIGH, UNSCORED, WATCH

TIERS = (HIGH, WATCH, CLEAR, UNSCORED)


def finished_record(verdicts: pd.DataFrame, future: Future) -> dict[str, Any]:
    """Of lists whose twelve months are over, by the backtest's own measure. Empty while no fate is known."""
    if verdicts.empty:
        return {}
    verdicts = verdicts.assign(in_distress=verdicts["tier"] == DISTRESS)
    verdicts[FATE] = future.fate(verdicts)[FATE]
    verdicts = verdicts[verdicts[FATE].notna().groupby(verdicts["as_of"]).transform("any")]
    if verdicts.empty:
        return {}
    days = verdicts["as_of"].dt.date
    span = {"lists": days.nunique(), "first_as_of": str(days.min()), "last_as_of": str(days.max())}
    return span | {"backdated": days[verdicts["is_backdated"]].nunique()} | tier_record(verdicts)


def running_record(verdicts: pd.DataFrame, future: Future) -> dict[str, Any]:
    """Of younger lists. It gives counts, since a rate for part of a year would pass for a low one."""
    verdicts = verdicts[verdicts["tier"] != DISTRESS]
    if verdicts.empty:
        return {}
    verdicts = verdicts.join(future.first_distress(verdicts)[[EVENT, "first_seen"]])
    by_list = verdicts.groupby("as_of")
    running = [
        {"as_of": str(day.date()), "is_backdated": bool(rows["is_backdated"].any()), "tiers": _counts(rows)}
        for day, rows in reversed(list(by_list))
    ]
    # A firm may fall, recover and fall again. Its first fall is judged by the last list before it.
    fell = verdicts[verdicts[EVENT].notna()].sort_values(["first_seen", "as_of"], ascending=[True, False])
    fallen = [
        {"ticker": row.ticker, "event": row.event, "event_on": str(row.first_seen.date())}
        | {"as_of": str(row.as_of.date()), "tier": row.tier}
        for row in fell.drop_duplicates("ticker")[::-1].itertuples()
    ]
    return {"running": running, "fallen": fallen}


def _counts(rows: pd.DataFrame) -> dict[str, dict[str, int]]:
    events = {tier: rows[EVENT][rows["tier"] == tier] for tier in TIERS}
    return {tier: {"firms": len(each), "fell": int(each.notna().sum())} for tier, each in events.items()}
