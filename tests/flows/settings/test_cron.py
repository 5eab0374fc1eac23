from datetime import datetime
from itertools import islice

import pytest
from cronsim import CronSim
from pydantic import ValidationError

from flows.clock import JAKARTA
from flows.settings.cron import for_prefect
from flows.settings.schedule import ScheduleSettings


@pytest.mark.parametrize(
    "days",
    [
        *("* * 5L", "* * 7L", "* * 5#2", "* * 1#1,5L", "* * 7", "* * */2", "* * sun-tue", "* */5 6/2"),
        *("*/10 * 1-5", "15 * */2", "15 * 1", "1-31 * 1", "15 * 0-6", "L * *", "1,L * 3", "31 2 5"),
    ],
)
def test_prefect_fires_at_the_times_that_are_announced(days):
    from prefect.server.schemas.schedules import CronSchedule

    expression, start = f"5/30 6 {days}", datetime(2025, 3, 2, tzinfo=JAKARTA)
    prefect = CronSchedule(**for_prefect(expression)._asdict(), timezone=JAKARTA.key)
    fired = [moment.timestamp() for moment in prefect._get_dates_generator(n=30, start=start)]
    assert fired == [moment.timestamp() for moment in islice(CronSim(expression, start), 30)]


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("0 6 LW * *", "Prefect has no LW"),
        ("0 6 15 * 5L", "only with no other days"),
        ("0 6 * * 1,5#2", "only with no other days"),
        ("0 6 31 2 *", "five fields"),
        ("0 0 6 * * *", "five fields"),
    ],
)
def test_what_prefect_cannot_say_is_refused_with_the_settings(expression, message):
    with pytest.raises(ValidationError, match=message):
        ScheduleSettings(extra_runs=expression)
