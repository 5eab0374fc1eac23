"""Works out what each subscriber, and the operator, has yet to be told."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from extractors.sectors import english_sector, sector_key
from flows.home import Home
from flows.settings import Settings
from flows.settings.alerts import OPERATOR, Subscriber
from models.watchlist.tiers import TIERS
from reports.digest import Digest, Message, Move
from reports.plain_text import shortened
from warehouse.database import Connection

MOST_CONCERNS = 12
LONGEST_CONCERN = 260

# A firm that has left the exchange keeps its last name and sector, and has no tier.
FIRMS = """
SELECT
    ticker, name, sector, CASE WHEN as_of = $as_of THEN tier END, probability, coalesce(reason_details, '[]')
FROM store.watchlist
WHERE as_of <= $as_of
QUALIFY as_of = max(as_of) OVER (PARTITION BY ticker)
ORDER BY ticker
"""
REFUSED = """
SELECT sha256, file_name, error FROM store.files
WHERE error IS NOT NULL AND arrived_on BETWEEN date_trunc('quarter', $1::DATE) AND $1
ORDER BY file_name
"""
ALARMS = """
SELECT kind, concat_ws(' ', model, subject, '(' || measure || ')'), detail FROM store.drift
WHERE as_of = ? AND drifted
ORDER BY kind != 'quality', kind, model, subject
"""


class Firm(NamedTuple):
    ticker: str
    name: str | None
    sector: str | None
    tier: str | None
    probability: float | None
    reason_details: str


class Draft(NamedTuple):
    recipient: str
    message: Message
    told: dict[str, Any]  # what the recipient will then know


def firms_at(db: Connection, as_of: date) -> list[Firm]:
    return [Firm(*row) for row in db.execute(FIRMS, {"as_of": as_of}).fetchall()]


def subscriber_drafts(
    db: Connection, home: Home, settings: Settings, as_of: date, is_stale: bool
) -> Iterator[Draft]:
    """A digest for each subscriber whose firms have changed tier since their last one."""
    firms = firms_at(db, as_of)
    site = (settings.site.url or home.site.resolve().as_uri()).removesuffix("index.html").rstrip("/") + "/"
    for subscriber in settings.alerts.subscribers:
        followed = _followed(subscriber, firms)
        last = db.execute(
            "SELECT as_of, told FROM store.alerts WHERE recipient = ? AND status != 'cancelled' "
            "ORDER BY position DESC",
            [subscriber.name],
        ).fetchone()
        since, told = (last[0], json.loads(last[1])) if last else (None, {"tiers": {}, "lowest_tier": None})
        if moves := list(_moves(subscriber, followed, told["tiers"], told["lowest_tier"])):
            digest = Digest(moves, as_of, since, subscriber.language, site, is_stale, home.is_demo)
            tiers = {firm.ticker: firm.tier for firm in followed if firm.tier}
            told = {"tiers": tiers, "lowest_tier": subscriber.lowest_tier}
            yield Draft(subscriber.name, digest.message(subscriber.most_characters), told)


def unmatched_choices(settings: Settings, firms: list[Firm]) -> Iterator[str]:
    """A misspelt ticker or sector would otherwise look like good news for ever."""
    tickers = {firm.ticker for firm in firms}
    sectors = {_key(firm.sector) for firm in firms if firm.sector}
    for subscriber in settings.alerts.subscribers:
        unknown = [ticker for ticker in subscriber.tickers if ticker not in tickers]
        unknown += [sector for sector in subscriber.sectors if _key(sector) not in sectors]
        if unknown:
            yield f"{subscriber.name} follows {', '.join(unknown)}, which no listed firm matches."


def operator_draft(
    db: Connection, home: Home, settings: Settings, as_of: date, stale_reason: str | None
) -> Draft | None:
    """One message of the concerns that have not been raised in this calendar quarter."""
    raised = db.execute(
        "SELECT told FROM store.alerts WHERE recipient = ? AND as_of >= date_trunc('quarter', ?::DATE)",
        [OPERATOR, as_of],
    ).fetchall()
    known = {key for (told,) in raised for key in json.loads(told)["concerns"]}
    new = [each for each in _concerns(db, settings, as_of, stale_reason) if each.key not in known]
    if not new:
        return None
    lines = [f"• {shortened(concern.text, LONGEST_CONCERN)}" for concern in new[:MOST_CONCERNS]]
    if len(new) > MOST_CONCERNS:
        lines.append(f"• {len(new) - MOST_CONCERNS} more are in the `drift` and `filings` views.")
    report = home.drift / f"{as_of}.html"
    where = f"Drift report: {report}" if report.exists() else f"Home: {home.root}"
    title = f"idxwatch, {as_of}: {', '.join(dict.fromkeys(concern.topic for concern in new))}"
    body = "\n".join(["The run finished, with these concerns.", "", *lines, "", where])
    return Draft(OPERATOR, Message(title, body), {"concerns": [concern.key for concern in new]})


class Concern(NamedTuple):
    topic: str
    key: str  # the same for as long as the trouble is
    text: str


def _concerns(db: Connection, settings: Settings, as_of: date, stale_reason: str | None) -> Iterator[Concern]:
    if stale_reason:
        [(fresh_at,)] = db.execute(
            "SELECT max(started_at) FROM store.runs WHERE stale_reason IS NULL"
        ).fetchall()
        yield Concern("stale data", f"stale since {fresh_at}", f"The data is stale: {stale_reason}")
    for text in unmatched_choices(settings, firms_at(db, as_of)):
        yield Concern("subscriptions", text, text)
    for kind, subject, detail in db.execute(ALARMS, [as_of]).fetchall():
        topic = "data quality" if kind == "quality" else "drift"
        yield Concern(topic, f"{kind} {subject}", f"{kind.capitalize()}, {subject}: {detail}")
    for sha256, file_name, error in db.execute(REFUSED, [as_of]).fetchall():
        yield Concern("refused files", sha256, f"{file_name} could not be read: {error}")


def _followed(subscriber: Subscriber, firms: list[Firm]) -> list[Firm]:
    if not subscriber.tickers and not subscriber.sectors:
        return firms
    sectors = set(map(_key, subscriber.sectors))
    return [firm for firm in firms if firm.ticker in subscriber.tickers or _key(firm.sector or "") in sectors]


def _key(sector: str) -> str:
    return sector_key(english_sector(sector))


def _moves(
    subscriber: Subscriber, firms: list[Firm], told: dict[str, str], told_down_to: str | None
) -> Iterator[Move]:
    for firm in firms:
        before = told.get(firm.ticker)
        has_moved = firm.tier != before
        if _reaches(before, told_down_to):
            is_news = has_moved and any(
                _reaches(tier, subscriber.lowest_tier) for tier in (before, firm.tier)
            )
        else:
            is_news = _reaches(firm.tier, subscriber.lowest_tier)
        if is_news:
            yield Move(
                firm.ticker,
                firm.name,
                firm.tier,
                before if has_moved else None,
                firm.probability,
                json.loads(firm.reason_details),
                firm.ticker in subscriber.tickers,
            )


def _reaches(tier: str | None, lowest: str | None) -> bool:
    return tier is not None and lowest is not None and TIERS.index(tier) <= TIERS.index(lowest)
