"""Which tables, reports and trading days a verdict rests on. Pulling and `needs` both ask here."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple, Self

MONTHS_OF_PRICES = 12  # the span of a share's return and volatility
MONTHS_OF_NOTATIONS = 24  # how long a past petition counts against a firm
QUARTERS_SEARCHED = 8  # an older report is too old to judge by
ANNUAL = 4
OLDEST_LATEST_SUMMARY = timedelta(days=7)
FIRST_SUMMARY = date(2020, 1, 2)  # IDX serves none before it
FIRST_EDITION = date(2021, 1, 31)  # of the monthly table, each of which is known by its month's last day
RECENT_EDITIONS = 3  # one of the last so many months' is surely out


class Period(NamedTuple):
    """One of the four reports of a financial year."""

    year: int
    quarter: int

    @classmethod
    def last_ended(cls, day: date) -> Self:
        return cls(day.year, (day.month + 2) // 3).moved(-1)

    @classmethod
    def last_due(cls, day: date) -> Self:
        last = cls.last_ended(day)
        return last if last.deadline <= day else last.moved(-1)

    @property
    def is_annual(self) -> bool:
        return self.quarter == ANNUAL

    @property
    def usual_end(self) -> date:
        """For a financial year that ends in December."""
        return month_end(self.year, 3 * self.quarter)

    @property
    def deadline(self) -> date:
        return month_end(self.year, 3 * self.quarter + (3 if self.is_annual else 1))

    def moved(self, quarters: int) -> Self:
        year, place = divmod(4 * self.year + self.quarter - 1 + quarters, 4)
        return type(self)(year, place + 1)


def month_end(year: int, month: int) -> date:
    """The month may be below 1 or above 12."""
    return date(year + month // 12, month % 12 + 1, 1) - timedelta(days=1)


def month_ends_before(day: date, months: int) -> list[date]:
    """The newest first."""
    return [month_end(day.year, day.month - back) for back in range(1, months + 1)]


def editions_by(day: date) -> list[date]:
    """Those whose months have ended by that day, the newest first."""
    months = 12 * (day.year - FIRST_EDITION.year) + day.month - FIRST_EDITION.month + 1
    return month_ends_before(day + timedelta(days=1), months - (day < month_end(day.year, day.month)))


def key_editions(latest: date) -> list[date]:
    """Those that add most to it: the same period a year before, and the last two annual reports.

    An edition has each firm's latest report, which is the annual one only from March until the first quarter's.
    """
    year = latest.year - (latest.month < 3)
    wanted = [month_end(latest.year - 1, latest.month), month_end(year, 3), month_end(year - 1, 3)]
    return [edition for edition in dict.fromkeys(wanted) if FIRST_EDITION <= edition < latest]


def recent_periods(day: date) -> list[Period]:
    """Those that have ended, the newest first."""
    return [Period.last_ended(day).moved(-back) for back in range(QUARTERS_SEARCHED)]


def earlier_reports(latest: Period, annual: Period | None) -> list[Period]:
    """What growth, losses in a row and past negative equity are read from, beside these two reports."""
    wanted = [latest.moved(-4), annual and annual.moved(-4), latest.is_annual and latest.moved(-1)]
    return [period for period in dict.fromkeys(wanted) if period]


class Need(NamedTuple):
    """A file that would improve a verdict. Rank 1 gives one at all, and 2 and 3 sharpen it."""

    rank: int
    kind: Literal["table", "summary", "report", "rates"]
    day: date  # a summary's trading day, or the last of an edition's month, a report's period or the rates
    ticker: str | None = None
    period: Period | None = None


def editions_needed(on_hand: Collection[date], as_of: date) -> Iterator[Need]:
    """Editions between the same two deadlines hold nearly the same reports, so any of them serves."""
    if not (recent := editions_by(as_of)[:2]):
        return
    held = {Period.last_due(edition) for edition in on_hand}
    latest = max(on_hand, default=date.min)
    if not held & {Period.last_due(edition) for edition in recent}:  # the newest may not be out
        latest = recent[0]
        yield Need(1, "table", latest)
    for place, edition in enumerate(key_editions(latest)):
        if Period.last_due(edition) not in held:
            yield Need(2 if place < 2 else 3, "table", edition)


def summaries_needed(on_hand: Collection[date], as_of: date) -> Iterator[Need]:
    if as_of - max(on_hand, default=date.min) > OLDEST_LATEST_SUMMARY:
        yield Need(1, "summary", _weekday_by(as_of))
    months = {(day.year, day.month) for day in on_hand}
    for back, day in enumerate(month_ends_before(as_of, MONTHS_OF_NOTATIONS)):
        if (day.year, day.month) not in months and day >= FIRST_SUMMARY:
            yield Need(2 if back < MONTHS_OF_PRICES else 3, "summary", _weekday_by(day))


def reports_needed(
    ticker: str, on_hand: Sequence[tuple[date, date]], as_of: date, rows: Sequence[tuple[date, date]] = ()
) -> Iterator[Need]:
    """`on_hand` has each report's first and last day, the oldest first. They show when the year begins.

    `rows` are the same for the monthly table, which shows that a report exists but does not stand for it.
    """
    shift = known[-1][0].month - 1 if (known := on_hand or rows) else 0

    def shifted(day: date, months: int) -> date:
        return month_end(day.year, day.month + months)

    def periods(spans: Sequence[tuple[date, date]]) -> set[Period]:
        """Some firms close their books a day or two after the month's end."""
        return {Period.last_ended(shifted(end - timedelta(days=5), 1 - shift)) for _, end in spans}

    held = periods(on_hand)
    due = [period for period in recent_periods(as_of) if shifted(period.deadline, shift) <= as_of]
    filed = {*due, *held, *periods(rows)}
    latest = max(filed)
    annual = max((period for period in filed if period.is_annual), default=None)
    first_needs = dict.fromkeys(filter(None, (latest, annual)), 1)
    ranks = dict.fromkeys(earlier_reports(latest, annual), 2) | first_needs
    for period in sorted(ranks.keys() - held, reverse=True):
        yield Need(ranks[period], "report", shifted(period.usual_end, shift), ticker, period)


def _weekday_by(day: date) -> date:
    return day - timedelta(days=max(day.isoweekday() - 5, 0))
