"""Which reports and trading days the verdict on one firm rests on. Pulling and `needs` both ask here."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple, Self

MONTHS_OF_PRICES = 12  # the span of a share's return and volatility
MONTHS_OF_NOTATIONS = 24  # how long a past petition counts against a firm
QUARTERS_SEARCHED = 8  # an older report is too old to judge by
ANNUAL = 4
OLDEST_LATEST_SUMMARY = timedelta(days=7)
FIRST_SUMMARY = date(2020, 1, 2)  # IDX serves none before it


class Period(NamedTuple):
    """One of the four reports of a financial year."""

    year: int
    quarter: int

    @classmethod
    def last_ended(cls, day: date) -> Self:
        return cls(day.year, (day.month + 2) // 3).moved(-1)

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
    kind: Literal["summary", "report", "rates"]
    day: date  # a summary's trading day, a report's period end, or the last day of the rates
    ticker: str | None = None
    period: Period | None = None


def summaries_needed(on_hand: Collection[date], as_of: date) -> Iterator[Need]:
    if as_of - max(on_hand, default=date.min) > OLDEST_LATEST_SUMMARY:
        yield Need(1, "summary", _weekday_by(as_of))
    months = {(day.year, day.month) for day in on_hand}
    for back, day in enumerate(month_ends_before(as_of, MONTHS_OF_NOTATIONS)):
        if (day.year, day.month) not in months and day >= FIRST_SUMMARY:
            yield Need(2 if back < MONTHS_OF_PRICES else 3, "summary", _weekday_by(day))


def reports_needed(ticker: str, on_hand: Sequence[tuple[date, date]], as_of: date) -> Iterator[Need]:
    """`on_hand` has each report's first and last day, the oldest first. They show when the year begins."""
    shift = on_hand[-1][0].month - 1 if on_hand else 0

    def shifted(day: date, months: int) -> date:
        return month_end(day.year, day.month + months)

    # Some firms close their books a day or two after the month's end.
    held = {Period.last_ended(shifted(end - timedelta(days=5), 1 - shift)) for _, end in on_hand}
    due = [period for period in recent_periods(as_of) if shifted(period.deadline, shift) <= as_of]
    latest = max([*due, *held])
    annual = max((period for period in [*due, *held] if period.is_annual), default=None)
    first_needs = dict.fromkeys(filter(None, (latest, annual)), 1)
    ranks = dict.fromkeys(earlier_reports(latest, annual), 2) | first_needs
    for period in sorted(ranks.keys() - held, reverse=True):
        yield Need(ranks[period], "report", shifted(period.usual_end, shift), ticker, period)


def _weekday_by(day: date) -> date:
    return day - timedelta(days=max(day.isoweekday() - 5, 0))
