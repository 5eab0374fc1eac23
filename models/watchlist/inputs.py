"""Which reports and trading days the verdict on one firm rests on. Pulling and `needs` both ask here."""

from datetime import date, timedelta
from typing import NamedTuple, Self

MONTHS_OF_PRICES = 12  # the span of a share's return and volatility
MONTHS_OF_NOTATIONS = 24  # how long a past petition counts against a firm
QUARTERS_SEARCHED = 8  # an older report is too old to judge by
ANNUAL = 4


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
