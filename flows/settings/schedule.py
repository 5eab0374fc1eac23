"""When `serve` runs."""

import re
from datetime import datetime, time

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator

from flows.settings.section import Section

NAMED_FREQUENCIES = ("never", "weekly", "daily")


class ScheduleSettings(Section):
    """When `idxwatch serve` runs, in Jakarta time. Filings fall due at month ends, March to December."""

    days_after_deadline: int = Field(default=5, ge=1, le=28, description="Days from a deadline to its run.")
    at: time = Field(
        default=time(20), description="The time of day. IDX posts the day's prices in the evening."
    )
    extra_runs: str = Field(
        default="never",
        description='More runs, to catch late filers: "never", "weekly" (Fridays), "daily" (Monday to '
        'Friday), or a cron expression such as "0 6 * * 1,4".',
    )

    @field_validator("at", mode="before")
    @classmethod
    def _is_on_the_clock(cls, value: object) -> time:
        """Left to itself, pydantic would read 20 as twenty seconds past midnight."""
        clock = re.fullmatch(r"([01]?\d|2[0-3])[:.]([0-5]\d)(:00)?", str(value).strip())
        if clock is None or isinstance(value, float):
            raise ValueError('should be a time of day such as "20:00"')
        return time(int(clock[1]), int(clock[2]))

    @field_validator("extra_runs")
    @classmethod
    def _is_a_frequency(cls, text: str) -> str:
        text = " ".join(text.lower().split())
        if text in NAMED_FREQUENCIES:
            return text
        try:
            if len(text.split()) == 5 and next(CronSim(text, datetime.now()), None):
                return text
        except CronSimError:
            pass
        raise ValueError(f"should be {', '.join(NAMED_FREQUENCIES)}, or a cron expression of five fields")
