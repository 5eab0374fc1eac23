"""When `serve` runs."""

import re
from datetime import time
from typing import Self

from pydantic import Field, field_validator

from flows.settings.cron import for_prefect
from flows.settings.section import Section
from wording import Message

NAMED_FREQUENCIES = ("auto", "never", "weekly", "daily")


class ScheduleSettings(Section):
    """When `idxwatch serve` runs, in Jakarta time. Filings fall due at month ends, March to December."""

    days_after_deadline: int = Field(default=5, ge=1, le=28, description="Days from a deadline to its run.")
    at: time = Field(
        default=time(20), description="The time of day. IDX posts the day's prices in the evening."
    )
    extra_runs: str = Field(
        default="auto",
        description='More runs, to catch news and late filers: "never", "weekly" (Fridays), "daily" (Monday to '
        'Friday), or a cron expression such as "0 6 * * 1,4". "auto" is daily with a portfolio, else never.',
    )

    @field_validator("at", mode="before")
    @classmethod
    def _is_on_the_clock(cls, value: object) -> time:
        """Left to itself, pydantic would read 20 as twenty seconds past midnight."""
        clock = re.fullmatch(r"([01]?\d|2[0-3])[:.]([0-5]\d)(:00)?", str(value).strip())
        if clock is None or isinstance(value, float):
            raise ValueError(Message("settings.not_a_time"))
        return time(int(clock[1]), int(clock[2]))

    @field_validator("extra_runs")
    @classmethod
    def _is_a_frequency(cls, text: str) -> str:
        text = " ".join(text.lower().split())
        if text not in NAMED_FREQUENCIES:
            for_prefect(text)
        return text

    def given_portfolio(self, has_portfolio: bool) -> Self:
        """With "auto" settled."""
        if self.extra_runs != "auto":
            return self
        return self.model_copy(update={"extra_runs": "daily" if has_portfolio else "never"})
