"""When the exchange trades, and when what it publishes is due."""

from datetime import date, timedelta

SUMMARY_IS_OUT = timedelta(hours=17)  # after midnight in Jakarta
LONGEST_CLOSURE_DAYS = 14  # Idul Fitri has closed the exchange for eleven
COUNTED_LATE = timedelta(45)  # new shares are listed weeks after the price has moved
TRADING_WEEKDAYS = range(1, 6)  # Monday is 1
# Annual statements are due on 31 March. Each quarter's are due one, two or three months after it, as they
# are unaudited, reviewed or audited. So a deadline ends each of these months.
DEADLINE_MONTHS = range(3, 13)
SURELY_FILED_AFTER = timedelta(days=100)
RECENT = timedelta(days=120)  # the lack of an older report is logged, but does not make a run stale


def possible_trading_days(until: date) -> list[date]:
    """The newest first, far enough back for one to be a trading day. Only asking IDX tells a holiday."""
    days = (until - timedelta(days=back) for back in range(LONGEST_CLOSURE_DAYS))
    return [day for day in days if day.isoweekday() in TRADING_WEEKDAYS]


def is_recently_overdue(period_end: date, today: date) -> bool:
    return timedelta(0) < today - period_end - SURELY_FILED_AFTER < RECENT
