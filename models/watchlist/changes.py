"""Tells news of a firm from absence: a tier moves only for a cause, and is otherwise held."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

from models.watchlist import tiers
from models.watchlist.tiers import CLEAR, DISTRESS, FLAGGED, TIERS, UNSCORED

Row = Mapping[str, Any]  # of the watchlist

REPORT, NOTATIONS, PRICES = "report", "notations", "prices"
NEWS = (REPORT, NOTATIONS, PRICES)  # the weightiest first
MODEL, ADDED_DATA, MISSING_DATA = "model", "added_data", "missing_data"

LONGEST_HOLD = timedelta(days=365)  # a forecast says nothing of the time after its twelve months
EVERY_LIST_KEPT_FOR = timedelta(days=31)
HELD = ("tier", "probability", "reasons", "reason_details", "ways_out", "basis")
HELD_FORECASTS = (
    ("halt_probability", "halt_reason_details"),
    ("loss_probability", "loss_reason_details", "loss_year_end"),
)


class Basis(NamedTuple):
    """What a verdict rests on. Days are ISO text, which is empty for never, so that they compare."""

    judged_on: str
    model: str | None  # the forecast's version; None for a list that did not record its basis
    filing_id: str | None
    period_end: str
    published_on: str
    accounts: int  # a checksum of the figures that earlier statements and notes bear on
    letters: str  # the notations that can move a tier
    notations_on: str
    notations_are: str  # current, old or absent
    priced_on: str
    close: float | None
    unknown: list[str]  # the telling figures that it had to do without


def is_news(cause: str | None) -> bool:
    return cause not in (MODEL, ADDED_DATA, MISSING_DATA)


def last_period(lists: Iterable[tuple[date, bool]], as_of: date) -> tuple[date, bool] | None:
    """Which earlier list, by date and whether it was issued, all of a quarter's lists are compared with."""
    quarter_start = date(as_of.year, (as_of.month - 1) // 3 * 3 + 1, 1)
    return max(lists, key=lambda each: (each[0] < quarter_start, each[1], each[0]), default=None)


def spare_lists(days: Collection[date], as_of: date) -> list[date]:
    """Lists over a month old, but for each month's last, and so each quarter's."""
    month_ends = {(day.year, day.month): day for day in sorted(days)}.values()
    return [day for day in days if day < as_of - EVERY_LIST_KEPT_FOR and day not in month_ends]


def settle(fresh: Row, last: Row, tier_by_last_model: str | None = None) -> dict[str, Any]:
    """The verdict to issue, with its `cause`: the `fresh` one, or that of the `last` list, held."""
    if not _is_held(last, fresh):
        moved = fresh["tier"] != last["tier"]
        return {**fresh, "cause": cause(last, fresh, tier_by_last_model) if moved else last["cause"]}
    held = {column: last[column] for column in HELD}
    for columns in HELD_FORECASTS:
        if fresh[columns[0]] is not None and last[columns[0]] is not None:
            held |= {column: last[column] for column in columns}
    return {
        **fresh,
        **held,
        "cause": last["cause"],
        "held_since": date.fromisoformat(last["basis"].judged_on),
    }


def cause(last: Row, fresh: Row, tier_by_last_model: str | None = None) -> str:
    """Why a firm's tier differs from the last list's."""
    before, now = last["basis"], fresh["basis"]
    learnt = _learnt(last, fresh)
    if fresh["tier"] == DISTRESS:
        return learnt if learnt in (REPORT, NOTATIONS) else ADDED_DATA
    if _is_withdrawn(before, now) or _is_absence(last, fresh):
        return MISSING_DATA
    if fresh["tier"] == UNSCORED and learnt != REPORT:
        return MISSING_DATA
    if learnt != ADDED_DATA and tier_by_last_model == last["tier"]:
        return MODEL
    return learnt or (MODEL if before.model != now.model else MISSING_DATA)


def cause_on_repeat(earlier: Row, fresh: Row) -> str | None:
    """For a date that is run again, as after a block. What came late weighs as if it had come with the rest."""
    if earlier["tier"] != fresh["tier"]:
        return cause(earlier, fresh)
    causes = {earlier["cause"], fresh.get("cause")}  # a first list has none
    return min(causes, key=NEWS.index) if causes <= {*NEWS} else earlier["cause"]


def cause_of_arrival(fresh: Row, last_as_of: date) -> str:
    """For a firm that the last list did not have: it is new to the exchange, or only to the warehouse."""
    return REPORT if fresh["basis"].published_on > last_as_of.isoformat() else ADDED_DATA


def change(previous_tier: str | None, verdict: Row, last: Row | None) -> str | None:
    """The move since the last period, unless the firm did nothing to bring it about."""
    move = tiers.change(previous_tier, verdict["tier"])
    was_told = last is not None and last["previous_tier"] == previous_tier and last["change"] == move
    stands = move == "unchanged" or verdict["tier"] == DISTRESS or was_told or is_news(verdict["cause"])
    return move if stands else None


def _is_held(last: Row, fresh: Row) -> bool:
    before, now = last["basis"], fresh["basis"]
    if date.fromisoformat(now.judged_on) - date.fromisoformat(before.judged_on) > LONGEST_HOLD:
        return False
    if _is_withdrawn(before, now):
        return False
    if last["tier"] != fresh["tier"] == DISTRESS:
        return False
    if last["tier"] in (CLEAR, UNSCORED) and fresh["tier"] == UNSCORED:
        return False  # nothing keeps a firm green once its statements are too old to judge
    return _is_absence(last, fresh)


def _is_absence(last: Row, fresh: Row) -> bool:
    """Whether the fresh verdict owes its difference to what is missing, or to time alone."""
    before, now = last["basis"], fresh["basis"]
    learnt, has_moved = _learnt(last, fresh), fresh["tier"] != last["tier"]
    codes = {detail["code"] for detail in fresh["reason_details"]}
    if has_moved and "may_have_stopped" in codes and learnt not in (REPORT, ADDED_DATA):
        return True
    if not _has_lost_input(before, now):
        return has_moved and learnt is None and before.model == now.model
    if learnt is None:
        return True
    if last["tier"] == DISTRESS and not _has_lost_notations(before, now):
        return False  # distress is a fact of the statement and the notations, and both are on hand
    return last["tier"] in FLAGGED and TIERS.index(fresh["tier"]) > TIERS.index(last["tier"])


def _learnt(last: Row, fresh: Row) -> str | None:
    before, now = last["basis"], fresh["basis"]
    is_new_filing = now.filing_id != before.filing_id and now.published_on >= before.published_on
    if is_new_filing and (now.published_on > before.judged_on or "" < before.period_end < now.period_end):
        return REPORT
    has_later_notations = now.notations_on > before.notations_on
    if has_later_notations and before.notations_on and now.letters != before.letters:
        return NOTATIONS
    if set(before.unknown) - set(now.unknown) or (now.notations_on and not before.notations_on):
        return ADDED_DATA
    has_lost_input = _has_lost_input(before, now)
    is_repriced = now.priced_on == before.priced_on and now.close != before.close
    if not has_lost_input and (
        is_repriced or (now.accounts, now.letters) != (before.accounts, before.letters)
    ):
        return ADDED_DATA
    if now.close is not None and now.priced_on > before.priced_on:
        return PRICES
    has_stopped = any(detail["code"] == "stopped_filing" for detail in fresh["reason_details"])
    return NOTATIONS if has_later_notations and (has_stopped or not has_lost_input) else None


def _has_lost_input(before: Basis, now: Basis) -> bool:
    has_lost_figures = bool(set(now.unknown) - set(before.unknown))
    return has_lost_figures or now.priced_on < before.priced_on or _has_lost_notations(before, now)


def _has_lost_notations(before: Basis, now: Basis) -> bool:
    if now.notations_on != before.notations_on:
        return now.notations_on < before.notations_on
    return before.notations_are != "absent" and now.notations_are != "current"


def _is_withdrawn(before: Basis, now: Basis) -> bool:
    """Only a withdrawal or a ruling takes a statement back, and a verdict on a wrong one must not be held."""
    return (now.period_end, now.published_on) < (before.period_end, before.published_on)
