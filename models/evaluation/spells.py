"""Notations and halts as spells: which came next, and when one could first be told to be long or brief."""

import numpy as np
import pandas as pd

DAY = "datetime64[us]"
NEVER = pd.Timestamp("2200-01-01")
HORIZON = pd.DateOffset(years=1)
# Spells show only the days on which something changed, so a quiet month is not the end of the record.
QUIET_SPELL = pd.Timedelta(days=45)


def next_within_a_year(rows: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """Each row's first event in the twelve months after its `as_of`, under its index; blank if none.

    `events` has `ticker` and `first_seen`. Of two on one day, the earlier in it is taken.
    """
    asked = rows[["as_of", "ticker"]].astype({"as_of": DAY, "ticker": str}).reset_index(drop=True)
    asked = asked.sort_values("as_of", kind="stable")
    dated = events.astype({"first_seen": DAY, "ticker": str}).sort_values("first_seen", kind="stable")
    found = pd.merge_asof(
        asked, dated, left_on="as_of", right_on="first_seen", by="ticker", direction="forward",
        allow_exact_matches=False,
    ).set_axis(asked.index)  # fmt: skip
    within = found[found["first_seen"] <= found["as_of"] + HORIZON]
    return within.drop(columns=["as_of", "ticker"]).reindex(range(len(rows))).set_axis(rows.index)


def with_lengths(spells: pd.DataFrame, long_days: int, checked_to: pd.Series) -> pd.DataFrame:
    """Adds `is_long`, and `known_on`: the first snapshot that could tell, or NaT if none can yet.

    `checked_to` gives each snapshot's date the last day on which the spells had then been checked.
    """
    long_on = spells["first_seen"].astype(DAY) + pd.Timedelta(days=long_days)
    ended_on = spells["last_seen"].astype(DAY) + pd.Timedelta(days=1)
    decided_on = long_on.where(~(ended_on < long_on), ended_on)
    checked = checked_to.astype(DAY).dropna().cummax()
    days = np.r_[checked.index.to_numpy(DAY), np.array(["NaT"], DAY)]
    known_on = days[np.searchsorted(checked.to_numpy(), decided_on.to_numpy())]
    return spells.assign(is_long=decided_on == long_on, known_on=known_on)


def long_spell_ahead(rows: pd.DataFrame, spells: pd.DataFrame) -> pd.DataFrame:
    """`began_on` for the first long spell of each row's twelve months, and `known_on` for its answer.

    `rows` has the `known_on` of the months themselves. A spell's length may be told only later.
    """
    asked = rows[["ticker", "as_of"]].astype({"ticker": str}).assign(end=rows["as_of"] + HORIZON)
    pairs = asked.assign(row=rows.index).merge(spells.astype({"ticker": str}), on="ticker").set_index("row")
    begun = pairs[pairs["first_seen"].between(pairs["as_of"], pairs["end"], inclusive="right")]
    begun = begun.assign(known_on=begun["known_on"].astype(DAY).fillna(NEVER))
    long = begun[begun["is_long"].astype(bool)]
    first = long.groupby("row")[["first_seen", "known_on"]].min().reindex(rows.index)
    # A spell that began near the end of the months leaves the answer open until it is over.
    told_on = first["known_on"].fillna(begun.groupby("row")["known_on"].max())
    known_on = told_on.where(told_on > rows["known_on"], rows["known_on"])
    return pd.DataFrame({"began_on": first["first_seen"], "known_on": known_on.where(known_on < NEVER)})
