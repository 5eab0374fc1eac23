"""What became of each firm after each snapshot: distress, a long halt, a year of loss."""

from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from models.base import DISTRESS, HALT, LASTING, LOSS, OUTCOME, OUTCOMES, PETITIONS, Outcome
from models.evaluation.spells import (
    DAY,
    HORIZON,
    QUIET_SPELL,
    long_spell_ahead,
    next_within_a_year,
    with_lengths,
)

PETITION_LETTERS = "BM"
DISTRESS_LETTERS = "BMED"
# Kinds of event, beside the letters.
NEGATIVE_EQUITY, DISCLAIMER, FORCED_EXIT = "negative_equity", "disclaimer", "forced_exit"
LETTERS_WITHDRAWN_ON = pd.Timestamp("2026-11-30")  # E and D, as in warehouse/sql/notations.sql
OLDEST_STATEMENT_DAYS = 640  # 21 months: an annual report's successor is by then five months overdue
LASTING_DAYS = 90
LONG_HALT_TRADING_DAYS = 60
LONG_HALT_DAYS = 100  # hold 60 trading days whatever the holidays, which tells of a halt that still runs

# Further columns of the history.
PETITION, PETITION_ON, EVENT_ON = PETITIONS.column, PETITIONS.event_on, DISTRESS.event_on
NOTATION_COVER = "notation_cover"  # the share of the twelve months in which notations were recorded
EVENT = "event"  # the first of the twelve months: a letter, or another kind of event
# For every listed firm: whether it fell into distress or, being there already, had not come out a year later.
FATE, FATE_KNOWN_ON = "fate", "fate_known_on"
OUTCOME_TYPES = {
    **{each.column: float for each in OUTCOMES},
    **{column: DAY for each in OUTCOMES for column in (each.event_on, each.known_on)},
    NOTATION_COVER: float,
    EVENT: object,
    FATE: float,
    FATE_KNOWN_ON: DAY,
}
# The snapshot columns that outcomes are read from.
COLUMNS = [
    "as_of", "ticker", "period_end", "published_on", "statement_age_days", "is_financial", "in_distress",
    "negative_equity", "equity_to_assets", "nita", "notations_from", "notations_to", "discontinued_notations",
    "halted_since", "halts_checked_on", "next_year_end", "annual_period_end", "annual_nita",
    "annual_equity_to_assets", "implied_notations", "disclaimer_published_on",
]  # fmt: skip

ENDED_RECORD = pd.Timedelta(days=120)
# Twelve months of statements move a market's latest period on by a year, give or take a quarter.
LEAST_ADVANCE = pd.Timedelta(days=265)


class Events(NamedTuple):
    """What the exchange recorded."""

    notations: pd.DataFrame  # ticker, notation, first_seen, last_seen
    halts: pd.DataFrame  # ticker, first_seen, last_seen, trading_days, start_is_bound
    delistings: pd.DataFrame  # ticker, date, reason


def has_recent_statement(firms: pd.DataFrame) -> pd.Series:
    is_recent = firms["statement_age_days"].to_numpy(dtype=float, na_value=np.nan) <= OLDEST_STATEMENT_DAYS
    return pd.Series(is_recent & ~firms["equity_to_assets"].array.isna(), firms.index)


def can_be_forecast(firms: pd.DataFrame) -> pd.Series:
    """Outside finance, not yet in distress, and with a recent enough statement that gives its equity."""
    is_left_out = firms["is_financial"].astype(bool) | firms["in_distress"].astype(bool)
    return has_recent_statement(firms) & ~is_left_out


def with_outcomes(snapshots: pd.DataFrame, events: Events) -> pd.DataFrame:
    """The snapshots with their outcomes, each worked out only from what was public on its `known_on`."""
    future = Future(snapshots, events)
    rows = future.snapshots
    sound = rows[can_be_forecast(rows)]
    distress = future.distress(sound)
    lasting = future.lasting(sound, distress)
    parts = [distress, lasting, future.halt(rows), future.loss(rows), future.fate(rows)]
    known = pd.concat([part.reindex(rows.index) for part in parts], axis=1)
    return pd.concat([snapshots, known.astype(OUTCOME_TYPES)], axis=1)


def known_at(history: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """The history as it stood at a date: no later snapshot, and no outcome that could not yet be told."""
    day = pd.Timestamp(as_of)
    is_past = history["as_of"] <= day
    past = history.iloc[: is_past.sum()] if is_past.is_monotonic_decreasing else history[is_past]  # no copy
    told_by = {NOTATION_COVER: DISTRESS.known_on, EVENT: DISTRESS.known_on}
    told_by |= dict.fromkeys((FATE, FATE_KNOWN_ON), FATE_KNOWN_ON)
    told_by |= {column: each.known_on for each in OUTCOMES for column in _columns(each)}
    is_told = {known_on: past[known_on] <= day for known_on in set(told_by.values())}
    return past.assign(**{column: past[column].where(is_told[by]) for column, by in told_by.items()})


class Future:
    """Tells what followed any rows that have an `as_of`, a `ticker` and its latest `period_end`."""

    def __init__(self, snapshots: pd.DataFrame, events: Events):
        self.snapshots, self._events = snapshots[COLUMNS], events
        self._market = self.snapshots.groupby("as_of").agg(
            notations_from=("notations_from", "min"),
            notations_to=("notations_to", "max"),
            discontinued=("discontinued_notations", "first"),
            halts_to=("halts_checked_on", "max"),
        )

    def distress(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The columns of distress and of petitions, for the rows of which it is known."""
        start, end, later = rows["as_of"], rows["as_of"] + HORIZON, self.a_year_later(rows)
        market = self._market.reindex(later["as_of"]).set_axis(rows.index)
        is_recorded = market["notations_to"] >= end - QUIET_SPELL
        is_recorded &= ~market["discontinued"].astype(str).str.contains(f"[{PETITION_LETTERS}]", na=False)
        cover = ((end - market["notations_from"]) / (end - start)).clip(0, 1).where(is_recorded, 0.0)

        events = self._distress_events
        dated = events[~events["is_undated"]]
        first = self.first_distress(rows)
        fell = first[EVENT].notna()
        is_unclear = next_within_a_year(rows, events[events["is_undated"]])[EVENT].notna()
        is_unclear |= self._leaves(rows, "unknown")

        advance = later["period_end"] - rows["period_end"]
        # Since IDX withdrew its letters for the accounts, only a later statement shows that they held.
        is_told_by_letters = (cover == 1) & (end < LETTERS_WITHDRAWN_ON)
        was_watched = (advance > pd.Timedelta(0)) | is_told_by_letters
        is_known = later["as_of"].notna() & (fell | (was_watched & ~is_unclear))
        is_known &= (advance.groupby(start).transform("median") >= LEAST_ADVANCE) | is_told_by_letters
        # Where the notations break off midway, the rest of the months would pass for a time with no petitions.
        is_known &= ~((start < market["notations_to"]) & (market["notations_to"] < end - ENDED_RECORD))

        petitioned_on = next_within_a_year(rows, dated[dated[EVENT].isin([*PETITION_LETTERS])])["first_seen"]
        outcomes = {
            OUTCOME: fell.astype(float),
            PETITION: petitioned_on.notna().astype(float).where(cover > 0),
            PETITION_ON: petitioned_on,
            NOTATION_COVER: cover,
            EVENT_ON: first["first_seen"],
            EVENT: first[EVENT],
            DISTRESS.known_on: later["as_of"],
        }
        return pd.DataFrame(outcomes)[is_known]

    def first_distress(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Each row's first `EVENT` of its twelve months, of those seen so far, and when it was `first_seen`."""
        return next_within_a_year(rows, self._distress_events[~self._distress_events["is_undated"]])

    def fate(self, rows: pd.DataFrame) -> pd.DataFrame:
        """`FATE` for rows that also have `in_distress`. One that was forced out has not come out."""
        later, is_there = self.a_year_later(rows), rows["in_distress"].astype(bool)
        fell = self.distress(rows)[OUTCOME].reindex(rows.index)
        stayed = later["in_distress"].astype(float).mask(self._leaves(rows, "forced"), 1)
        # Where nothing tells what became of the others, distress has not lasted; it has only not been updated.
        is_watched = (fell == 0).groupby(rows["as_of"]).transform("any")
        fates = pd.DataFrame({FATE: stayed.where(is_there, fell), FATE_KNOWN_ON: later["as_of"]})
        return fates[is_watched].dropna()

    def lasting(self, rows: pd.DataFrame, distress: pd.DataFrame) -> pd.DataFrame:
        """Distress without the notations that were lifted within `LASTING_DAYS`."""
        asked = rows.loc[distress.index].assign(known_on=distress[DISTRESS.known_on])
        events = self._distress_events
        return _answers(LASTING, long_spell_ahead(asked, events[~events["is_undated"]]))

    def halt(self, rows: pd.DataFrame) -> pd.DataFrame:
        """For the rows whose shares were seen to trade, and were watched through their twelve months."""
        halts, later = self._events.halts, self.a_year_later(rows)
        spells = with_lengths(halts, LONG_HALT_DAYS, self._market["halts_to"])
        spells["is_long"] |= halts["trading_days"].astype(float) >= LONG_HALT_TRADING_DAYS
        spells = pd.concat([spells[["ticker", "first_seen", "is_long", "known_on"]], self._forced_exits])
        ahead = long_spell_ahead(rows.assign(known_on=later["as_of"]), spells)
        could_trade = rows["halted_since"].isna() & (rows["halts_checked_on"] >= rows["as_of"] - QUIET_SPELL)
        end = rows["as_of"] + HORIZON
        is_recorded = self._market["halts_to"].reindex(later["as_of"]).to_numpy() >= end - QUIET_SPELL
        was_watched = (later["halts_checked_on"] >= end - QUIET_SPELL) | ahead["began_on"].notna()
        return _answers(HALT, ahead[could_trade & is_recorded & was_watched])

    def loss(self, rows: pd.DataFrame) -> pd.DataFrame:
        """How the financial year that ends on `next_year_end` was first reported."""
        annual = self.snapshots[self.snapshots["annual_nita"].notna()].sort_values("as_of", kind="stable")
        annual = annual.set_axis(_firm_months(annual, "annual_period_end"))
        asked = rows[has_recent_statement(rows) & rows["nita"].notna()]
        found = annual[~annual.index.duplicated()].reindex(_firm_months(asked, "next_year_end"))
        is_bad = found[["annual_nita", "annual_equity_to_assets"]].astype(float).lt(0).any(axis=1)
        outcomes = pd.DataFrame({LOSS.column: is_bad.astype(float), LOSS.known_on: found["as_of"]})
        outcomes = outcomes.set_axis(asked.index)
        return outcomes[outcomes[LOSS.known_on] > asked["as_of"]]

    def a_year_later(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Each firm in the first snapshot after its twelve months. One that has left has only `as_of`."""
        end, days = rows["as_of"] + HORIZON, self._market.index.to_numpy(DAY)
        found = pd.Series(np.r_[days, np.array(["NaT"], DAY)][np.searchsorted(days, end)], rows.index)
        keys = pd.DataFrame({"as_of": found.where(found < end + ENDED_RECORD), "ticker": rows["ticker"]})
        known = self.snapshots[["as_of", "ticker", "period_end", "halts_checked_on", "in_distress"]]
        return keys.merge(known, "left", ["as_of", "ticker"]).set_axis(rows.index)

    def _leaves(self, rows: pd.DataFrame, reason: str) -> pd.Series:
        return next_within_a_year(rows, self._exits(reason))["first_seen"].notna()

    def _exits(self, reason: str) -> pd.DataFrame:
        left = self._events.delistings
        return left.loc[left["reason"] == reason, ["ticker", "date"]].rename(columns={"date": "first_seen"})

    @cached_property
    def _forced_exits(self) -> pd.DataFrame:
        exits = self._exits("forced").astype({"first_seen": DAY})
        return exits.assign(is_long=True, known_on=exits["first_seen"])

    @cached_property
    def _distress_events(self) -> pd.DataFrame:
        """Distress notations, statements of negative equity or with a disclaimer, and forced exits, as spells."""
        notations = self._events.notations
        letters = notations[notations["notation"].isin([*DISTRESS_LETTERS])].sort_values("notation")
        letters = with_lengths(letters, LASTING_DAYS, self._market["notations_to"])
        # A spell seen on the first day of the record began earlier, and nobody knows when.
        is_undated = letters["first_seen"] == self._market["notations_from"].min()

        negative = self.snapshots[self.snapshots["negative_equity"].astype(float) == 1]
        statements = self._shown_by(negative, negative["published_on"])
        disclaimed = self.snapshots[self.snapshots["implied_notations"].str.contains("D")]
        opinions = self._shown_by(
            disclaimed, disclaimed["disclaimer_published_on"].clip(LETTERS_WITHDRAWN_ON)
        )
        parts = [
            letters[[*statements]].assign(**{EVENT: letters["notation"]}, is_undated=is_undated),
            statements.assign(**{EVENT: NEGATIVE_EQUITY}, is_undated=False),
            opinions.assign(**{EVENT: DISCLAIMER}, is_undated=False),
            self._forced_exits.assign(**{EVENT: FORCED_EXIT}, is_undated=False),
        ]
        return pd.concat(parts, ignore_index=True).astype({"first_seen": DAY, "known_on": DAY})

    def _shown_by(self, rows: pd.DataFrame, published_on: pd.Series) -> pd.DataFrame:
        """A statement counts from when it could be used, which a repair may have put off."""
        days = self._market.index.to_series()
        earliest = (days.shift() + pd.Timedelta(days=1)).reindex(rows["as_of"]).set_axis(rows.index)
        shown_on = published_on.where(~(published_on < earliest), earliest)
        return rows[["ticker"]].assign(first_seen=shown_on, is_long=True, known_on=rows["as_of"])


def _columns(outcome: Outcome) -> tuple[str, ...]:
    return outcome.column, outcome.event_on, outcome.known_on


def _answers(outcome: Outcome, ahead: pd.DataFrame) -> pd.DataFrame:
    told = ahead[ahead["known_on"].notna()]
    answers = told["began_on"].notna().astype(float), told["began_on"], told["known_on"]
    return pd.DataFrame(dict(zip(_columns(outcome), answers, strict=True)))


def _firm_months(rows: pd.DataFrame, column: str) -> pd.MultiIndex:
    """By month, since a year of whole weeks ends on another day each time."""
    day = rows[column].astype(DAY) - pd.Timedelta(days=7)
    return pd.MultiIndex.from_arrays([rows["ticker"], (day.dt.year * 12 + day.dt.month).astype(float)])
