"""Cron expressions mean what they do in Debian's cron, as cronsim reads them. Prefect reads them otherwise."""

from calendar import monthrange
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from cronsim import CronSim, CronSimError

from wording import Message

EVERY_DAY, EVERY_WEEKDAY = set(range(1, 32)), set(range(7))
LEAP_YEAR = 2024


class PrefectCron(NamedTuple):
    cron: str
    day_or: bool


def for_prefect(expression: str) -> PrefectCron:
    """The same times, spelt out so that Prefect cannot mistake them. ValueError if it has no way to say them."""
    try:
        parsed = CronSim(expression, datetime.now())
    except CronSimError:
        parsed = None
    if parsed is None or len(expression.split()) != 5 or next(parsed, None) is None:
        raise ValueError(Message("settings.not_a_frequency"))
    longest = max(monthrange(LEAP_YEAR, month)[1] for month in parsed.months)
    days = parsed.days
    weekdays = {day % 7 for day in parsed.weekdays if isinstance(day, int)}
    counted = {(day[0] % 7, day[1]) for day in parsed.weekdays if isinstance(day, tuple)}  # 5#2 and 5L
    if not parsed.day_and and (days >= EVERY_DAY or weekdays == EVERY_WEEKDAY):
        days, weekdays, counted = EVERY_DAY, EVERY_WEEKDAY, set()
    elif min(days) > longest:  # the 31st of February, or any Friday in it
        days = EVERY_DAY
    if CronSim.LAST_WEEKDAY in days or (counted and (weekdays or days != EVERY_DAY)):
        raise ValueError(Message("settings.beyond_prefect"))

    fields = [
        _listed(parsed.minutes, 0, 59),
        _listed(parsed.hours, 0, 23),
        _listed(days, 1, 31).replace(str(CronSim.LAST), "l"),
        _listed(parsed.months, 1, 12),
        ",".join(f"l{day}" if nth == CronSim.LAST else f"{day}#{nth}" for day, nth in sorted(counted))
        or _listed(weekdays, 0, 6),
    ]
    return PrefectCron(" ".join(fields), day_or=not parsed.day_and or "*" in (fields[2], fields[4]))


def _listed(values: Iterable[int], first: int, last: int) -> str:
    """Runs of three or more as ranges: 1,4-12."""
    runs: list[list[int]] = []
    for value in sorted(values):
        if runs and runs[-1][-1] == value - 1:
            runs[-1].append(value)
        else:
            runs.append([value])
    if list(range(first, last + 1)) in runs:
        return "*"
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(map(str, run)) for run in runs)
