"""The exchange's calendar day, whatever the machine's time zone."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from flows.errors import Refusal

JAKARTA = ZoneInfo("Asia/Jakarta")
SUMMARY_IS_OUT = timedelta(hours=17)


def today() -> date:
    return datetime.now(JAKARTA).date()


def last_close() -> date:
    """Today once its stock summary can be out, and yesterday before that."""
    return (datetime.now(JAKARTA) - SUMMARY_IS_OUT).date()


def refuse_future(as_of: date | None) -> None:
    if as_of and as_of > today():
        raise Refusal(f"The as-of date {as_of} has not come yet.")
