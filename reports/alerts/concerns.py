"""What the operator hears after a run that finished."""

from datetime import date
from typing import NamedTuple

from reports.alerts.text import AlertText
from reports.plain_text import shortened

MOST_CONCERNS = 12
LONGEST_CONCERN = 260


class Concern(NamedTuple):
    topic: str
    key: str  # the same for as long as the trouble is
    text: str


def concerns_message(concerns: list[Concern], as_of: date, where: str) -> AlertText:
    lines = [f"• {shortened(concern.text, LONGEST_CONCERN)}" for concern in concerns[:MOST_CONCERNS]]
    if len(concerns) > MOST_CONCERNS:
        lines.append(f"• {len(concerns) - MOST_CONCERNS} more are in the `drift` and `filings` views.")
    title = f"idxwatch, {as_of}: {', '.join(dict.fromkeys(concern.topic for concern in concerns))}"
    return AlertText(title, "\n".join(["The run finished, with these concerns.", "", *lines, "", where]))
