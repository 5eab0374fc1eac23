"""What became of each firm in the twelve months after each snapshot."""

from datetime import date

import numpy as np
import pandas as pd

from models.base import OUTCOME

PETITION_LETTERS = "BM"
DISTRESS_LETTERS = "BMED"
NEGATIVE_EQUITY = "negative_equity"  # the kind of event that a statement shows, beside the letters
HORIZON = pd.DateOffset(years=1)
OLDEST_STATEMENT_DAYS = 640  # 21 months: an annual report's successor is by then five months overdue

# Further columns of the history.
PETITION = (
    "petitioned"  # like OUTCOME, for court petitions alone; NaN where notations do not cover the months
)
NOTATION_COVER = "notation_cover"  # the share of the twelve months in which notations were recorded
EVENT = "event"  # the first of the twelve months: a letter, or NEGATIVE_EQUITY
EVENT_ON = "event_on"
PETITION_ON = "petitioned_on"
DAY = "datetime64[us]"
OUTCOME_TYPES = {
    OUTCOME: float,
    PETITION: float,
    NOTATION_COVER: float,
    EVENT: object,
    EVENT_ON: DAY,
    PETITION_ON: DAY,
}

# Spells show only the days on which something changed, so a quiet month is not the end of the record.
QUIET_SPELL = pd.Timedelta(days=45)
ENDED_RECORD = pd.Timedelta(days=120)
# Twelve months of statements move a market's latest period on by a year, give or take a quarter.
LEAST_ADVANCE = pd.Timedelta(days=265)


def can_be_forecast(firms: pd.DataFrame) -> pd.Series:
    """Outside finance, not yet in distress, and with a recent enough statement that gives its equity."""
    is_recent = firms["statement_age_days"].astype(float) <= OLDEST_STATEMENT_DAYS
    has_equity = firms["equity_to_assets"].notna()
    return is_recent & has_equity & ~firms["is_financial"].astype(bool) & ~firms["in_distress"].astype(bool)


def with_outcomes(snapshots: pd.DataFrame, spells: pd.DataFrame) -> pd.DataFrame:
    """The snapshots with their outcomes, each worked out only from what was public when its months ended.

    `spells` has the `ticker`, `notation` and `first_seen` of IDX's notations.
    """
    by_date = dict(list(snapshots.groupby("as_of")))
    events = _events(snapshots, spells)
    outcomes = [
        _outcomes(firms[can_be_forecast(firms)], by_date[day + HORIZON], events)
        for day, firms in by_date.items()
        if day + HORIZON in by_date
    ]
    known = pd.concat(outcomes) if outcomes else pd.DataFrame(columns=list(OUTCOME_TYPES))
    return pd.concat([snapshots, known.astype(OUTCOME_TYPES).reindex(snapshots.index)], axis=1)


def known_at(history: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """The history as it stood at a date: no later snapshot, and no outcome whose months had not ended."""
    day = pd.Timestamp(as_of)
    past = history[history["as_of"] <= day]
    has_ended = past["as_of"] + HORIZON <= day
    return past.assign(**{column: past[column].where(has_ended) for column in OUTCOME_TYPES})


def _events(snapshots: pd.DataFrame, spells: pd.DataFrame) -> pd.DataFrame:
    """Each distress notation and each statement of negative equity, with when it came and was known."""
    letters = spells[spells["notation"].isin(list(DISTRESS_LETTERS))]
    negative = snapshots[snapshots["negative_equity"].astype(float) == 1]
    columns = ["ticker", EVENT, EVENT_ON, "known_on"]
    parts = [
        letters[["ticker", "notation", "first_seen", "first_seen"]],
        negative[["ticker", "ticker", "published_on", "as_of"]],
    ]
    from_letters, from_statements = (part.set_axis(columns, axis=1) for part in parts)
    events = pd.concat([from_letters, from_statements.assign(**{EVENT: NEGATIVE_EQUITY})])
    return events.astype({EVENT_ON: DAY, "known_on": DAY}).sort_values([EVENT_ON, EVENT])


def _outcomes(firms: pd.DataFrame, year_later: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    end = year_later["as_of"].iloc[0]
    start = end - HORIZON
    recorded_from, recorded_to = year_later[["notations_from", "notations_to"]].iloc[0]
    is_recorded = recorded_to >= end - QUIET_SPELL
    cover = min((end - recorded_from) / (end - start), 1.0) if is_recorded else 0.0

    inside = events[(events["known_on"] > start) & (events["known_on"] <= end)]
    # A spell seen on the first day of the record began earlier, and nobody knows when.
    is_undated = (inside[EVENT] != NEGATIVE_EQUITY) & (inside[EVENT_ON] == recorded_from)
    dated = inside[~is_undated]
    first = _first_of_each(firms, dated)
    fell = first[EVENT].notna()

    advance = firms["ticker"].map(year_later.set_index("ticker")["period_end"]) - firms["period_end"]
    has_statements = advance.median() >= LEAST_ADVANCE
    was_watched = (advance > pd.Timedelta(0)) | (cover == 1)
    is_known = fell | (was_watched & ~firms["ticker"].isin(inside["ticker"][is_undated]))
    is_known &= has_statements or cover == 1
    # Where the notations break off midway, the rest of the months would pass for a time with no petitions.
    is_known &= not start < recorded_to < end - ENDED_RECORD

    petitioned_on = _first_of_each(firms, dated[dated[EVENT].isin(list(PETITION_LETTERS))])[EVENT_ON]
    outcomes = {
        OUTCOME: fell,
        PETITION: petitioned_on.notna() if cover else np.nan,
        PETITION_ON: petitioned_on,
        NOTATION_COVER: cover,
        EVENT_ON: first[EVENT_ON].clip(lower=start),
        EVENT: first[EVENT],
    }
    return pd.DataFrame(outcomes, firms.index)[is_known]


def _first_of_each(firms: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    return events.drop_duplicates("ticker").set_index("ticker").reindex(firms["ticker"]).set_axis(firms.index)
