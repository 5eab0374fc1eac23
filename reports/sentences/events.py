"""Events in words, for the list, the digest, the feed and the timeline alike."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from urllib.parse import quote

from models.watchlist.event import SEVERITIES, Event
from reports.plain_text import shortened
from reports.sentences import figures, verdict
from reports.sentences.verdict import notation_meaning
from reports.words import Words
from wording.catalogue import phrase

LONGEST_TITLE = 200
LETTER_OF = {"negative_equity": "E", "disclaimer": "D"}  # which means the same as what a statement showed


def event_name(event: str, t: Words) -> str:
    """Of a fall into distress, as a backtest records it."""
    return t.get(f"record.{event}") or notation_meaning(LETTER_OF.get(event, event), t)


def sentence(event: Event, t: Words) -> str:
    """For plain text: with its announcement's title, and where to read that."""
    quoted = f"“{text}”" if (text := title(event)) else ""
    return " ".join(filter(None, (told(event, t), quoted, link(event, t))))


def title(event: Event) -> str:
    return shortened(event.details.get("title") or "", LONGEST_TITLE)


def link(event: Event, t: Words) -> str:
    """To the notice, or else to the firm's page at IDX, which lists its announcements."""
    return event.details.get("link") or (page_at_exchange(event.ticker, t) if title(event) else "")


def page_at_exchange(ticker: str, t: Words) -> str:
    return t("digest.exchange", ticker=quote(ticker, safe=""))


def told(event: Event, t: Words) -> str:
    """With a report's main figures, or with the reasons for a move. A reader shows the move's tier beside it."""
    parts = [_worded(event, event.variant, t) or _worded(event, "text", t)]
    if event.kind == "halt":
        parts.append(verdict.halt_reason(event.details.get("reason"), t))
    parts += figures.compared(event.figures(), event.figures("statement_before"), t)
    if moved := event.verdict:
        parts += [verdict.cause(moved, t), verdict.chance(moved, t), *verdict.reasons(moved.reasons, t)]
    return " ".join(filter(None, parts))


def brief(event: Event, t: Words) -> str:
    """A word or two, or else its sentence."""
    if moved := event.verdict:
        was = event.details["previous_tier"]
        # A feed's reader may see nothing but this, and must not take it for news of the firm.
        why = t.get(f"causes_in_brief.{moved.cause}") if event.kind == "reassessed" else ""
        said = t.tier(moved.grade) + (f", {t('verdict.was', tier=t.tier(was))}" if was else "")
        return f"{said} ({why})" if why else said
    return _worded(event, "brief", t) or told(event, t).removesuffix(".")


def gravity(event: Event) -> int:
    return SEVERITIES.index(event.severity)


def firms_by_news(events: Iterable[Event], since: date | None, t: Words) -> dict[str, list[str]]:
    """For a list, which shows the moves between tiers itself: each other piece of news with its tickers."""
    tickers = defaultdict(set)
    for event in sorted(events, key=lambda each: (gravity(each), each.kind, each.subject or "")):
        if since and event.known_on > since and event.is_news and not event.verdict:
            tickers[brief(event, t)].add(event.ticker)
    return {news: sorted(firms) for news, firms in tickers.items()}


def _worded(event: Event, form: str | None, t: Words) -> str:
    if not phrase(key := f"events.{event.kind}.{form}"):
        return ""
    quoted = {"happened_on": event.happened_on, "known_on": event.known_on, **event.details}
    if letter := event.subject:
        meaning = notation_meaning(letter, t)
        if not phrase(f"notations.{letter}") and phrase(of_unknown := f"{key}_unknown"):
            key = of_unknown
        quoted |= {
            "subject": letter,
            "meaning": t.get(f"letter_meanings.{letter}", meaning),
            "short_meaning": t.get(f"short_letter_meanings.{letter}", meaning),
        }
    return t(key, **quoted)
