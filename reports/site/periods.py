"""Which of a firm's periods its page draws on, and which figure each gives."""

from datetime import date
from typing import Any

from models.watchlist.figure import Figure, carried_days, figure
from models.watchlist.levels import MONTHLY_TABLE

Row = dict[str, Any]

YEARS_IN_TABLE = 6
WHOLE, PARENTS = "net_income", "net_income_parent"


def tabled(periods: list[Row]) -> list[Row]:
    """The last few years, and the latest interim report if one has followed them. The newest first."""
    years = [period for period in periods if period["is_annual"]][-YEARS_IN_TABLE:]
    interim = [period for period in periods[-1:] if not period["is_annual"]]
    return interim + years[::-1]


def charted(periods: list[Row]) -> list[Row]:
    """Those in the latest filing's currency. The monthly table is all in rupiah, whatever the firm reports in."""
    filed = [period for period in periods if period["format"] != MONTHLY_TABLE]
    latest = (filed if len(filed) > 1 else periods)[-1:]
    return [period for period in periods if period["currency"] == latest[0]["currency"]]


def twelve_months(period: Row, line: str) -> float | None:
    """The line's own, and never a stand-in's."""
    return None if line == WHOLE and WHOLE in period["stand_ins"] else period.get(f"{line}_ttm")


def whole_year(period: Row, line: str) -> float | None:
    return None if line in period["annualised_lines"] else twelve_months(period, line)


def charted_profit(periods: list[Row]) -> str:
    """The whole profit or the parent's share: whichever reaches the later date, and then the more periods."""

    def reach(line: str) -> tuple[date, int]:
        days = [period["period_end"] for period in periods if whole_year(period, line) is not None]
        return max(days, default=date.min), len(days)

    return max((WHOLE, PARENTS), key=reach)


def giving(snapshot: Row, periods: list[Row], ratio: str) -> Row | None:
    """The period whose ratio the verdict uses: the latest, or the one that it was carried from."""
    if snapshot[ratio] is None or not periods:
        return None
    day = carried_days(snapshot).get(ratio, periods[-1]["period_end"])
    return next((period for period in reversed(periods) if period["period_end"] == day), None)


def months_before(periods: list[Row], period: Row, months: int) -> Row | None:
    return next((each for each in periods if each["month"] == period["month"] - months), None)


def ratio_of(period: Row | None, ratio: str) -> Figure | None:
    return None if period is None or period[ratio] is None else figure(ratio, period[ratio], period)
