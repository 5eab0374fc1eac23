"""What the operator hears after a run that finished."""

from datetime import date
from typing import NamedTuple

from reports.alerts.text import AlertText
from reports.plain_text import shortened
from reports.words import Words
from wording import Message

MOST_CONCERNS = 12
LONGEST_CONCERN = 260


class Concern(NamedTuple):
    topic: str
    key: str  # the same for as long as the trouble is
    text: Message


def concerns_message(concerns: list[Concern], as_of: date, where: Message, t: Words) -> AlertText:
    lines = [f"• {shortened(t.message(each.text), LONGEST_CONCERN)}" for each in concerns[:MOST_CONCERNS]]
    if len(concerns) > MOST_CONCERNS:
        lines.append(f"• {t('concerns.more', count=len(concerns) - MOST_CONCERNS)}")
    topics = list(dict.fromkeys(t(f"concerns.topics.{each.topic}") for each in concerns))
    body = [t("concerns.opening"), "", *lines, "", t.message(where)]
    return AlertText(t("concerns.title", day=as_of, topics=topics), "\n".join(body))
