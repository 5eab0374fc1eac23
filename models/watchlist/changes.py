"""Tells news of a firm from absence: a tier moves only for a cause, and is otherwise held."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from models.watchlist import moves, tiers
from models.watchlist.moves import (
    ADDED_DATA,
    DEFAULT,
    MISSING_DATA,
    MODEL,
    NEWS,
    NOTATIONS,
    PRICES,
    REPORT,
    Move,
)
from models.watchlist.tiers import CLEAR, DISTRESS, FLAGGED, TIERS, UNSCORED
from models.watchlist.verdict import Evidence, Reason, Shown, Verdict

LONGEST_HOLD = timedelta(days=365)  # a forecast says nothing of the time after its twelve months
DEFAULT_IS_NEWS_FOR = timedelta(days=31)  # before the last list; an older one was only found late
EVERY_LIST_KEPT_FOR = timedelta(days=31)


@dataclass(frozen=True)
class Earlier:
    """What a new list is set against. Each mapping is by ticker."""

    last_as_of: date
    last_was_issued: bool  # and not reconstructed
    last: Mapping[str, Verdict]
    period_as_of: date  # of the list that the quarter's changes are counted from
    period_tiers: Mapping[str, str]
    by_last_model: Mapping[str, str] = field(default_factory=dict)  # today's tiers, had the model stayed
    with_last_marks: Mapping[str, str] = field(default_factory=dict)  # had no sign of the past lapsed
    at_worst: Mapping[str, str] = field(default_factory=dict)  # were each lost input as bad as it can be
    told: Mapping[str, Move] = field(default_factory=dict)


def last_period(lists: Iterable[tuple[date, bool]], as_of: date) -> tuple[date, bool] | None:
    """Which earlier list, by date and whether it was issued, all of a quarter's lists are compared with."""
    quarter_start = date(as_of.year, (as_of.month - 1) // 3 * 3 + 1, 1)
    return max(lists, key=lambda each: (each[0] < quarter_start, each[1], each[0]), default=None)


def explained_from(lists: Iterable[tuple[date, bool]], period: tuple[date, bool]) -> date | None:
    """The list that a chance's move is counted from. Nobody was shown a reconstructed one, so it never serves."""
    return period[0] if period[1] else min((day for day, was_issued in lists if was_issued), default=None)


def spare_lists(days: Collection[date], as_of: date) -> list[date]:
    """Lists over a month old, but for each month's last, and so each quarter's."""
    month_ends = {(day.year, day.month): day for day in sorted(days)}.values()
    return [day for day in days if day < as_of - EVERY_LIST_KEPT_FOR and day not in month_ends]


def compared(fresh: Verdict, earlier: Earlier) -> Verdict:
    """The verdict as a list gives it: held where data is missing, and with its change and the cause."""
    ticker, verdict = fresh.ticker, fresh
    previous, told = earlier.period_tiers.get(ticker), earlier.told.get(ticker)
    if (last := earlier.last.get(ticker)) is None:  # new to the exchange, or only to the warehouse
        is_new = _evidence(fresh).published_on > earlier.last_as_of.isoformat()
        verdict = replace(fresh, cause=REPORT if is_new else ADDED_DATA)
    elif earlier.last_was_issued and _is_held(last, fresh, earlier):
        verdict = _held(last, fresh)
    elif last.tier != fresh.tier:
        cause = _cause(last, fresh, earlier.by_last_model.get(ticker))
        verdict = replace(
            fresh, cause=_no_improvement(last, fresh, earlier) or cause if cause in NEWS else cause
        )
    elif earlier.last_was_issued:
        verdict = replace(fresh, cause=last.cause)

    if last and not verdict.held_since and (lost := lost_inputs(last, fresh)):
        verdict = replace(verdict, evidence=_evidence(fresh)._replace(lost=sorted(lost)))
    if last and last.tier == verdict.tier:  # for a subscriber who has heard nothing since
        verdict = _having_shown(verdict, last.shown)
    if verdict.cause in NEWS and _is_milder(verdict, previous, told and told.tier):
        if last and last.cause in moves.NO_NEWS and TIERS.index(verdict.tier) < TIERS.index(last.tier):
            verdict = replace(verdict, cause=last.cause)  # what it has kept of that move is still no news
        elif _evidence(fresh).is_untraded:
            verdict = replace(verdict, cause=moves.UNTRADED)

    change = tiers.change(previous, verdict.tier)
    was_told = last is not None and (last.previous_tier, last.change) == (previous, change)
    is_news = moves.is_the_firms_doing(verdict) and not _is_left_of_no_news(last, verdict, earlier)
    stands = change == "unchanged" or was_told or is_news
    is_good_news = change in ("better", "recovered")
    if not stands or (
        is_good_news and (verdict.cause in moves.NO_IMPROVEMENT or moves.is_withheld(told, verdict))
    ):
        change = None
    return replace(verdict, change=change, previous_tier=previous, previous_as_of=earlier.period_as_of)


def repeated(
    replaced: Verdict, fresh: Verdict, last: Verdict | None = None, tier_by_replaced_model: str | None = None
) -> Verdict:
    """For a date that is run again, as after a block or a pin. What came late weighs as if it had come with the rest.

    `last` is the firm's verdict on the issued list before that date.
    """
    own = Shown(str(fresh.as_of), replaced.tier, replaced.cause, replaced.change)
    if replaced.tier == fresh.tier:
        return _having_shown(_in_same_tier(own, fresh), replaced.shown)
    cause = _cause(replaced, fresh, tier_by_replaced_model)
    if cause == MODEL or (cause == MISSING_DATA and _has_other_model(replaced, fresh)):
        shown = [each for each in replaced.shown if each.listed_on == own.listed_on]
        return _by_another_version([*shown, own], fresh, last)
    return fresh if _is_no_relief(fresh) else replace(fresh, cause=cause)


def _by_another_version(shown: Sequence[Shown], fresh: Verdict, last: Verdict | None) -> Verdict:
    """The list keeps its cause. Only the step from what was `shown` is the model's, which digests are told."""
    before = last.tier if last else fresh.previous_tier or UNSCORED
    way = _direction(before, fresh.tier)
    if again := next((each for each in shown if each.tier == fresh.tier), None):
        fresh = _in_same_tier(again, fresh)
    elif last is None:  # no issued list has a version to ask, so the date's first does instead
        if way and way != _direction(before, shown[0].tier):
            fresh = replace(fresh, cause=MODEL, change=None)
    elif fresh.cause in NEWS and way == _direction(shown[-1].tier, fresh.tier) != 0:
        was_told = any(each.cause in NEWS and _direction(before, each.tier) == way for each in shown)
        shown = shown if was_told else ()  # news that the other versions hid is still to be told
    return _having_shown(fresh, shown)


def _in_same_tier(shown: Shown, fresh: Verdict) -> Verdict:
    if _is_no_relief(fresh):
        return fresh
    causes = {shown.cause, fresh.cause}  # a first list has none
    weightiest = next((cause for cause in NEWS if cause in causes), None)
    cause = weightiest if causes <= {*NEWS} else shown.cause
    stands = cause != MODEL or fresh.change in ("unchanged", shown.change)
    return replace(fresh, cause=cause, change=fresh.change if stands else None)


def _is_no_relief(fresh: Verdict) -> bool:
    return fresh.cause in (MISSING_DATA, *moves.NO_IMPROVEMENT) and _is_milder(fresh, fresh.previous_tier)


def _having_shown(verdict: Verdict, shown: Sequence[Shown]) -> Verdict:
    return replace(verdict, evidence=_evidence(verdict)._replace(shown=shown)) if shown else verdict


def _is_left_of_no_news(last: Verdict | None, verdict: Verdict, earlier: Earlier) -> bool:
    """It is worse than in the last period only by what remains of a move that was not its own doing."""
    if last is None or last.change is not None or last.previous_as_of != earlier.period_as_of:
        return False
    is_worse = tiers.change(last.previous_tier, verdict.tier) in ("new", "worse")
    return is_worse and _direction(last.tier, verdict.tier) >= 0 and verdict.tier != DISTRESS


def _direction(before: str, now: str) -> int:
    """1 for milder and -1 for worse. Neither of the tiers that are not flagged is worse than the other."""
    was, is_now = (min(TIERS.index(tier), len(FLAGGED)) for tier in (before, now))
    return (is_now > was) - (is_now < was)


def _held(last: Verdict, fresh: Verdict) -> Verdict:
    if fresh.halted_since is None and "halts" not in fresh.unchecked:  # it has been seen to trade since
        last = replace(last, reasons=tuple(each for each in last.reasons if each.code != "halted"))
    held = replace(
        fresh,
        tier=last.tier,
        probability=last.probability,
        reasons=last.reasons,
        outlooks={name: last.outlooks.get(name, each) for name, each in fresh.outlooks.items()},
        ways_out=last.ways_out,
        evidence=last.evidence,
        evidence_level=last.evidence_level,
        cause=last.cause,
        held_since=date.fromisoformat(_evidence(last).judged_on),
    )
    if _evidence(fresh).priced_on <= _evidence(last).priced_on:
        return held
    outlooks = {
        name: each._replace(reasons=_repriced(each.reasons, fresh.outlooks[name].reasons))
        for name, each in held.outlooks.items()
    }
    return replace(held, reasons=_repriced(held.reasons, fresh.reasons), outlooks=outlooks)


def _repriced(old: Sequence[Reason], new: Sequence[Reason]) -> tuple[Reason, ...]:
    """What is said of the share's price gives way to newer prices."""
    renewed = {reason.code: reason for reason in new}
    return tuple(filter(None, (renewed.get(each.code) if each.is_of_prices else each for each in old)))


def _cause(last: Verdict, fresh: Verdict, tier_by_last_model: str | None = None) -> str:
    """Why a firm's tier differs from the last list's."""
    before, now = _evidence(last), _evidence(fresh)
    learnt = _learnt(last, fresh)
    if fresh.tier == DISTRESS:
        return learnt if learnt in (DEFAULT, REPORT, NOTATIONS) else ADDED_DATA
    if before.default_since and not now.default_since:
        return DEFAULT if learnt == DEFAULT else moves.DEFAULT_WITHDRAWN
    if _is_withdrawn(before, now) or _is_absence(last, fresh):
        return MISSING_DATA
    if fresh.tier == UNSCORED and learnt != REPORT:
        return MISSING_DATA
    if learnt != ADDED_DATA and _is_the_models_doing(last, fresh, tier_by_last_model, learnt):
        return MODEL
    return learnt or (MODEL if before.model != now.model else MISSING_DATA)


def _is_the_models_doing(
    last: Verdict, fresh: Verdict, by_last_model: str | None, learnt: str | None
) -> bool:
    """The last version would not have moved the firm, or would have moved it the other way."""
    if by_last_model is None:  # it cannot be asked, and every evening brings prices, so they prove nothing
        has_chances = last.probability is not None and fresh.probability is not None
        return learnt == PRICES and has_chances and _has_other_model(last, fresh)
    is_same_way = _direction(last.tier, by_last_model) == _direction(last.tier, fresh.tier)
    return by_last_model == last.tier or not is_same_way


def _has_other_model(last: Verdict, fresh: Verdict) -> bool:
    return _evidence(last).model not in (None, _evidence(fresh).model)


def _is_milder(verdict: Verdict, *others: str | None) -> bool:
    return verdict.tier != UNSCORED and any(moves.has_eased(other, verdict) for other in others)


def _no_improvement(last: Verdict, fresh: Verdict, earlier: Earlier) -> str | None:
    """Why a tier that is milder after news of the firm does not show that it has improved."""
    if not _is_milder(fresh, last.tier):
        return None
    if _is_unconfirmed(last, fresh, earlier):
        return moves.UNCONFIRMED
    if last.tier != DISTRESS and earlier.with_last_marks.get(fresh.ticker) == last.tier:
        return moves.LAPSED
    return None


def _is_unconfirmed(last: Verdict, fresh: Verdict, earlier: Earlier) -> bool:
    """Whether its tier could be owed to the lack of something that the last verdict had."""
    matters = lost_inputs(last, fresh) and earlier.at_worst.get(fresh.ticker) != fresh.tier
    return bool(matters) or _has_lost_input(_evidence(last), _evidence(fresh))


def lost_inputs(last: Verdict, fresh: Verdict) -> set[str]:
    """A loss is remembered until the next report, since the tier may not ease until the price moves."""
    before, now = _evidence(last), _evidence(fresh)
    still_lost = before.lost if before.filing_id == now.filing_id else None
    return {*(before.given or ()), *(still_lost or ())} - {*(now.given or ())}


def _evidence(verdict: Verdict) -> Evidence:
    if verdict.evidence is None:
        raise ValueError(f"{verdict.ticker}'s verdict of {verdict.as_of} has no evidence to compare")
    return verdict.evidence


def _is_held(last: Verdict, fresh: Verdict, earlier: Earlier) -> bool:
    before, now = _evidence(last), _evidence(fresh)
    if date.fromisoformat(now.judged_on) - date.fromisoformat(before.judged_on) > LONGEST_HOLD:
        return False
    if _is_withdrawn(before, now) or _is_fall_in_doubt(last, fresh):
        return False
    if before.default_since != now.default_since:
        return False
    if last.tier != fresh.tier == DISTRESS:
        return False
    if last.tier in (CLEAR, UNSCORED) and fresh.tier == UNSCORED:
        return False  # nothing keeps a firm green once its statements are too old to judge
    may_be_held = last.tier != DISTRESS and _is_milder(fresh, last.tier)
    return _is_absence(last, fresh) or (may_be_held and _is_unconfirmed(last, fresh, earlier))


def _is_absence(last: Verdict, fresh: Verdict) -> bool:
    """Whether the fresh verdict owes its difference to what is missing, or to time alone."""
    before, now = _evidence(last), _evidence(fresh)
    learnt, has_moved = _learnt(last, fresh), fresh.tier != last.tier
    codes = {reason.code for reason in fresh.reasons}
    if has_moved and "may_have_stopped" in codes and learnt not in (REPORT, ADDED_DATA):
        return True
    if not _has_lost_input(before, now):
        return has_moved and learnt is None and before.model == now.model
    if learnt is None:
        return True
    if last.tier == DISTRESS and not _has_lost_notations(before, now):
        return False  # distress is a fact of the statement and the notations, and both are on hand
    return last.tier in FLAGGED and TIERS.index(fresh.tier) > TIERS.index(last.tier)


def _learnt(last: Verdict, fresh: Verdict) -> str | None:
    before, now = _evidence(last), _evidence(fresh)
    if now.default_since and not before.default_since:
        is_news = now.default_since >= str(date.fromisoformat(before.judged_on) - DEFAULT_IS_NEWS_FOR)
        return DEFAULT if is_news else ADDED_DATA
    if not now.default_since and "" < before.default_since <= now.cured_on:
        return DEFAULT
    is_new_filing = now.filing_id != before.filing_id and now.published_on >= before.published_on
    is_later, is_fresh = "" < before.period_end < now.period_end, now.published_on > before.judged_on
    # The report behind a row of main figures is no news, nor is any other that was public all along.
    is_filled_in = before.is_thin_row and not now.is_thin_row and not (is_later and is_fresh)
    if is_new_filing and (is_fresh or is_later) and not is_filled_in:
        return REPORT
    has_later_notations = now.notations_on > before.notations_on
    if has_later_notations and before.notations_on and now.letters != before.letters:
        return NOTATIONS
    if (
        is_filled_in
        or set(before.unknown) - set(now.unknown)
        or (now.notations_on and not before.notations_on)
    ):
        return ADDED_DATA
    has_lost_input = _has_lost_input(before, now)
    is_repriced = now.priced_on == before.priced_on and now.close != before.close
    is_restated = (now.accounts, now.letters) != (before.accounts, before.letters)
    if not has_lost_input and (is_repriced or is_restated):
        return ADDED_DATA
    if now.close is not None and now.priced_on > before.priced_on:
        return PRICES
    has_stopped = any(reason.code == "stopped_filing" for reason in fresh.reasons)
    return NOTATIONS if has_later_notations and (has_stopped or not has_lost_input) else None


def _has_lost_input(before: Evidence, now: Evidence) -> bool:
    has_lost_figures = bool(set(now.unknown) - set(before.unknown))
    has_lost_figures |= now.is_thin_row and not before.is_thin_row and bool(before.period_end)
    return has_lost_figures or now.priced_on < before.priced_on or _has_lost_notations(before, now)


def _has_lost_notations(before: Evidence, now: Evidence) -> bool:
    if now.notations_on != before.notations_on:
        return now.notations_on < before.notations_on
    return before.notations_are != "absent" and now.notations_are != "current"


def _is_fall_in_doubt(last: Verdict, fresh: Verdict) -> bool:
    """New shares have since shown that the fall which it was flagged for may have been a rights issue."""
    had_fallen = any("return_12m" in reason.figures for reason in last.reasons)
    return had_fallen and "price_return" in fresh.missing_inputs


def _is_withdrawn(before: Evidence, now: Evidence) -> bool:
    """Only a withdrawal or a ruling takes a statement back, and a verdict on a wrong one must not be held."""
    if before.is_thin_row and now.period_end == before.period_end:
        return False  # a fuller source may date the same period better
    return (now.period_end, now.published_on) < (before.period_end, before.published_on)
