"""What a digest says of one firm, and of a gap in the data."""

from collections import Counter
from collections.abc import Iterator, Sequence

from models.watchlist.tiers import CLEAR
from reports.alerts.events import Event, Row, Seen
from reports.alerts.news import Item
from reports.plain_text import shortened
from reports.sentences import verdict
from reports.sentences.reasons import describe
from reports.words import Words

LONGEST_NAME = 60
FIGURES = ("revenue_ttm", "net_income_ttm", "total_equity", "cash")


def ticker(item: Item) -> str:
    return shortened(item.firm["ticker"], LONGEST_NAME)


def headline(item: Item, t: Words) -> str:
    """The gravest event in a word or two, if there is one."""
    if not item.events:
        return ""
    event = item.events[0]
    return t(f"digest.brief.{event.code.removeprefix('found_')}", what=_meaning(event, t, "brief_letters"))


def tier_name(firm: Row, t: Words) -> str:
    """For a line of several firms, which has no room to say what each one lacks."""
    if firm["tier"] is None:
        return t("digest.unlisted")
    return (
        t("digest.partly_clear")
        if firm["tier"] == CLEAR and not verdict.is_green(firm)
        else t.tier(firm["tier"])
    )


def details(item: Item, t: Words) -> Iterator[str]:
    firm = item.firm
    yield shortened(f"{firm['ticker']} {firm['name'] or ''}", LONGEST_NAME)
    earlier = next((event.earlier for event in item.events if event.earlier), None)
    for event in item.events:
        yield from _event(event, firm, t)
    yield _verdict(item, earlier, t)
    if firm["tier"] is None:
        return
    if item.before and (cause := verdict.cause(firm, t)):
        yield cause
    for reason in firm["reason_details"]:
        is_new = earlier is not None and reason["code"] not in earlier["codes"]
        yield f"• {describe(reason, t.language)}" + (f" ({t('digest.new_reason')})" if is_new else "")
    if ended := verdict.petitions(firm, t):
        yield ended
    if not any(event.code.endswith("halted") for event in item.events) and (
        trading := verdict.trading(firm, t)
    ):
        yield trading


def gap(step: str, firms: Sequence[Row], t: Words) -> str:
    """It names no firm, since nothing has been learnt of any."""
    lacks = Counter("; ".join(verdict.gaps(firm, t)) for firm in firms).most_common(1)[0][0]
    return f"{t(f'digest.gaps.{step}', count=t.number(len(firms)), lacks=lacks)} {t(f'mend.{step}')}"


def _event(event: Event, firm: Row, t: Words) -> Iterator[str]:
    if event.code.endswith("halted"):
        yield verdict.trading(firm, t)
        return
    day = firm[
        "period_end" if event.earlier else "notations_checked_on" if event.letter else "halts_checked_on"
    ]
    yield t(
        f"digest.events.{event.code}",
        letter=event.letter,
        what=_meaning(event, t, "letters"),
        day=t.date(day),
    )
    if event.earlier and (
        changed := list(_figures(firm["figures"] or {}, event.earlier["figures"] or {}, t))
    ):
        yield " ".join(changed)


def _meaning(event: Event, t: Words, table: str) -> str:
    return t(f"digest.{table}.{event.letter}") if event.letter else ""


def _figures(now: Row, before: Row, t: Words) -> Iterator[str]:
    for name in FIGURES:
        if now.get(name) is not None:
            amount = t.money(now[name], now["currency"])
            if before.get(name) is not None:
                amount = t("digest.was", now=amount, before=t.money(before[name], before["currency"]))
            yield f"{t(f'digest.figures.{name}')}: {amount}."


def _verdict(item: Item, earlier: Seen | None, t: Words) -> str:
    firm = item.firm
    line = verdict.tier_line(firm, t) if firm["tier"] else t("digest.unlisted")
    if item.before:
        line = t("digest.was", now=line, before=t.tier(item.before))
    elif earlier:
        line = t("digest.as_before", now=line)
    if firm["tier"] is None or firm["probability"] is None:
        return f"{line}."
    chance = t.probability(firm["probability"])
    if earlier and earlier["probability"] is not None:
        chance = t("digest.was", now=chance, before=t.probability(earlier["probability"]))
    return f"{line}. {t('digest.chance', probability=chance)}"
