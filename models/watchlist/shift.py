"""Why a chance moved: the signs that changed, what became known or was lost, and a new model."""

import math
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.forecast import Forecast
from models.forecast.apportioning import apportioned
from models.forecast.model import SIGNS
from models.forecast.signals import (
    HALTS,
    NOTATIONS,
    PRICES,
    RECORD_STARTS,
    SIGNALS_BY_NAME,
    STATEMENTS,
    has_past,
    over_typical,
    strength_on_hand,
)
from models.watchlist.reasons import STORIES
from models.watchlist.verdict import KNOWN, LOST, MODEL, Chance, Evidence, Shift

# Each kind of input, and the snapshot's column for the last day that it speaks of.
ENDS = {
    STATEMENTS: "period_end", PRICES: "last_priced_on", NOTATIONS: "notations_checked_on",
    HALTS: "halts_checked_on",
}  # fmt: skip
SIGNALS = [SIGNALS_BY_NAME[name] for name in SIGNS]
PLACES = {name: place for place, name in enumerate(SIGNS)}
# A reading gives strengths by place, so it serves only while the signs and their scales stay the same.
LAYOUT = zlib.crc32(repr([tuple(signal) for signal in SIGNALS]).encode())
STORY_OF = {name: story[0] for story in STORIES for name in story}
ALSO_OF_STATEMENTS = ("low_market_value", "warning_notation", "past_notation")
OF_A_YEARS_PRICES = ("falling_price", "volatile_price", "untraded")
DECIMALS = 12
TOLERANCE = 1e-10  # what so many decimals can cost a chance
SHORTEST_MONTH = 28


class Reading(NamedTuple):
    """What the forecast read of a firm. It is kept as a JSON list, with days as ISO text that is empty for never."""

    layout: int
    model: str
    judged_on: str
    strengths: list[float | None]  # of `SIGNS`
    has_past: list[int]  # for each of `ENDS`, whether its record is long enough to rule a sign out
    ends: list[str]
    starts: list[str]  # of the records in `RECORD_STARTS`
    months_priced: int
    published_on: str
    is_thin_row: bool

    def end(self, kind: str) -> str:
        return self.ends[[*ENDS].index(kind)]

    def strength(self, sign: str) -> float | None:
        return self.strengths[PLACES[sign]]

    def excess(self, forecast: Forecast) -> np.ndarray:
        strengths = np.array([[self.strength(sign) for sign in forecast.signs]], float)
        with_past = {kind: np.array([has], bool) for kind, has in zip(ENDS, self.has_past, strict=True)}
        return over_typical(strengths, with_past, forecast.state()["signals"])[0]


def readings(firms: pd.DataFrame, evidence: Iterable[Evidence]) -> Iterator[Reading]:
    """For each row, which has the forecast's features, `ENDS` and `model_version`, and its verdict's evidence."""
    strengths = strength_on_hand(firms, {signal.name: signal.as_stored(0) for signal in SIGNALS})
    pasts = np.column_stack([has_past(firms, kind) for kind in ENDS]).astype(int)
    ends, starts = (_days(firms, columns.values()) for columns in (ENDS, RECORD_STARTS))
    months = firms["months_priced"].to_numpy(dtype=float, na_value=0).astype(int)
    rows = zip(
        evidence,
        firms["model_version"],
        strengths.tolist(),
        pasts.tolist(),
        ends,
        starts,
        months.tolist(),
        strict=True,
    )
    for each, model, row, past, ended, started, priced in rows:
        kept = [None if value != value else round(value, DECIMALS) or 0 for value in row]
        yield Reading(
            LAYOUT,
            model,
            each.judged_on,
            kept,
            past,
            ended,
            started,
            priced,
            each.published_on,
            each.is_thin_row,
        )


def shift(before: Chance, now: Chance, load: Callable[[str], Forecast | None]) -> Shift:
    """`load` gives a version of the forecast. Only the later chance's is needed, since the earlier chance is known."""
    unsplit = Shift.unsplit(before, now)
    then, today = _reading(before), _reading(now)
    if then == today and before.probability == now.probability:  # as when a verdict is held
        return unsplit._replace(parts={})
    if not then or not today or not (forecast := load(today.model)) or not {*forecast.signs} <= {*SIGNS}:
        return unsplit
    start, end = then.excess(forecast), today.excess(forecast)
    by_model = forecast.chance_of_row(start) - before.probability
    is_same_model = then.model == today.model
    misses = [forecast.chance_of_row(end) - now.probability, by_model if is_same_model else 0]
    if max(map(abs, misses)) > TOLERANCE:  # a chance was not worked out from its reading as it would be today
        return unsplit

    changes = zip(forecast.signs, start.tolist(), end.tolist(), strict=True)
    changed = {
        sign: _owner(sign, then, today, was, is_now) for sign, was, is_now in changes if _differ(was, is_now)
    }
    parts = apportioned(forecast, start, end, [changed.get(sign, sign) for sign in forecast.signs])
    parts |= {} if is_same_model else {MODEL: by_model}
    by_size = sorted(parts, key=lambda name: -abs(parts[name]))
    kept = {name: size for name in by_size if (size := round(parts[name], DECIMALS))}

    def kinds(part: str) -> tuple[str, ...]:
        found = {SIGNALS_BY_NAME[sign].needs for sign, owner in changed.items() if owner == part}
        return tuple(kind for kind in ENDS if kind in found and part in kept)

    return unsplit._replace(parts=kept, known=kinds(KNOWN), lost=kinds(LOST))


def is_readable(reading: Sequence[Any] | None) -> bool:
    return reading is not None and reading[0] == LAYOUT


def _reading(chance: Chance) -> Reading | None:
    return Reading(*chance.reading) if chance.reading and is_readable(chance.reading) else None


def _differ(was: float, is_now: float) -> bool:
    return was != is_now and not (math.isnan(was) and math.isnan(is_now))


def _owner(sign: str, then: Reading, today: Reading, was: float, is_now: float) -> str:
    """The part that a sign's change goes to. It is the sign's own only if something has happened to the firm."""
    kind, strengths = SIGNALS_BY_NAME[sign].needs, (then.strength(sign), today.strength(sign))
    # A short record shows a sign that looks back only while it is there, so that one can come or go as news.
    if None not in strengths and strengths[0] != strengths[1] and _has_happened(sign, then, today):
        return STORY_OF.get(sign, sign)
    if math.isnan(was) or math.isnan(is_now):
        return KNOWN if math.isnan(was) else LOST
    is_thinner = kind == STATEMENTS and today.is_thin_row and not then.is_thin_row
    return LOST if today.end(kind) < then.end(kind) or is_thinner else KNOWN


def _has_happened(sign: str, then: Reading, today: Reading) -> bool:
    signal = SIGNALS_BY_NAME[sign]
    kind, has_risen = signal.needs, (today.strength(sign) or 0) > (then.strength(sign) or 0)
    if today.end(kind) < then.end(kind) or _has_earlier_record(sign, then, today, has_risen):
        return False
    if _is_later(kind, then, today) or (sign in ALSO_OF_STATEMENTS and _is_later(STATEMENTS, then, today)):
        return True
    # With no later input, time alone makes a report overdue, and takes an old mark out of view.
    is_of_time = (
        has_risen if sign == "overdue_report" else kind == NOTATIONS and signal.looks_back and not has_risen
    )
    return is_of_time and today.judged_on > then.judged_on


def _is_later(kind: str, then: Reading, today: Reading) -> bool:
    """The report behind a row of main figures is no news, unless it has only just come out."""
    is_filled_in = then.is_thin_row and not today.is_thin_row and today.published_on <= then.judged_on
    return today.end(kind) > then.end(kind) and not (kind == STATEMENTS and is_filled_in)


def _has_earlier_record(sign: str, then: Reading, today: Reading, has_risen: bool) -> bool:
    """Whether history that was added can have changed the sign."""
    signal = SIGNALS_BY_NAME[sign]
    if sign in OF_A_YEARS_PRICES:
        passed = date.fromisoformat(today.judged_on) - date.fromisoformat(then.judged_on)
        return today.months_priced - then.months_priced > passed.days // SHORTEST_MONTH + 1
    if signal.needs in RECORD_STARTS:
        place = [*RECORD_STARTS].index(signal.needs)
        return signal.looks_back and has_risen and today.starts[place] < then.starts[place]
    return sign == "past_negative_equity" and has_risen  # had it come since, the firm would have no chance


def _days(firms: pd.DataFrame, columns: Iterable[str]) -> list[list[str]]:
    days = [pd.to_datetime(firms[name]).dt.strftime("%Y-%m-%d").fillna("") for name in columns]
    return np.column_stack(days).tolist()
