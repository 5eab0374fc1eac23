"""What has happened to a firm since it was last looked at. Only a later look can show that something ended."""

from collections.abc import Mapping
from typing import Any, NamedTuple

Row = Mapping[str, Any]  # of the watchlist, with its statement's `figures`
Seen = dict[str, Any]  # kept as JSON, so days are ISO text, which is empty for never

LETTERS = "BMDEL"  # the gravest first


class Event(NamedTuple):
    code: str  # marked, lifted, halted, resumed or report; on a first look, found_marked or found_halted
    letter: str = ""
    earlier: Seen | None = None  # of a report: how the firm stood before it

    @property
    def is_first_look(self) -> bool:
        return self.code.startswith("found_")


def look(firm: Row, seen: Seen | None) -> tuple[list[Event], Seen]:
    """The events, and what has then been seen. `seen` is None for a firm that was not followed before."""
    events, now = [], dict(seen or {})
    for part in (_notations, _halt, _report):
        found, learnt = part(firm, seen or {})
        events += found
        now |= learnt
    # A newly followed firm's letters are among its reasons.
    return [each for each in events if seen is not None or each.code != "found_marked"], now


def _notations(firm: Row, seen: Seen) -> tuple[list[Event], Seen]:
    day, last_day = _iso(firm["notations_checked_on"]), seen.get("letters_on", "")
    if not day or day < last_day:
        return [], {}
    before = seen.get("letters", "")
    standing = (firm["notations"] or "") + (before if day == last_day else "")
    letters = "".join(letter for letter in LETTERS if letter in standing)
    events = [Event("marked" if last_day else "found_marked", each) for each in letters if each not in before]
    events += [Event("lifted", each) for each in before if each not in letters]
    return events, {"letters": letters, "letters_on": day}


def _halt(firm: Row, seen: Seen) -> tuple[list[Event], Seen]:
    day, last_day = _iso(firm["halts_checked_on"]), seen.get("halts_on", "")
    since, was_halted = _iso(firm["halted_since"]), seen.get("is_halted", False)
    if not day or day < last_day or (day == last_day and was_halted):
        return [], {}
    events = []
    if since and (not was_halted or since > last_day):  # it may have ended and begun again in between
        events = [Event("halted" if last_day else "found_halted")]
    elif was_halted and not since:
        events = [Event("resumed")]
    return events, {"is_halted": bool(since), "halts_on": day}


def _report(firm: Row, seen: Seen) -> tuple[list[Event], Seen]:
    """A firm's first report on hand is added data, and no news of it."""
    end, last_end = _iso(firm["period_end"]), seen.get("period_end", "")
    if end < last_end:
        return [], {}
    codes = [detail["code"] for detail in firm["reason_details"]]
    now = {"period_end": end, "figures": firm["figures"], "probability": firm["probability"], "codes": codes}
    return [Event("report", earlier=seen)] if "" < last_end < end else [], now


def _iso(day: object) -> str:
    return str(day or "")
