"""Works out what each subscriber, and the operator, has yet to be told."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from flows.home import Home
from flows.settings import Settings
from flows.settings.alerts import OPERATOR
from reports.alerts.concerns import Concern, concerns_message
from reports.alerts.digest import Digest, Message
from reports.alerts.news import Firm, Interest
from warehouse import alerts
from warehouse.database import Connection


class Draft(NamedTuple):
    recipient: str
    message: Message
    told: dict[str, Any]  # what the recipient will then know


def subscriber_drafts(
    db: Connection, home: Home, settings: Settings, as_of: date, is_stale: bool
) -> Iterator[Draft]:
    """A digest for each subscriber whose firms have changed tier since their last one."""
    firms = alerts.firms(db, as_of)
    site = (settings.site.url or home.site.resolve().as_uri()).removesuffix("index.html").rstrip("/") + "/"
    for each in settings.alerts.subscribers:
        interest = Interest(each.tickers, each.sectors, each.lowest_tier)
        since, told = (alerts.told(db, each.name) or [(None, {})])[-1]
        if moves := list(interest.moves(firms, told)):
            digest = Digest(moves, as_of, since, each.language, site, is_stale, home.is_demo)
            yield Draft(each.name, digest.message(each.most_characters), interest.knowledge(firms))


def unmatched_choices(settings: Settings, firms: list[Firm]) -> Iterator[str]:
    for each in settings.alerts.subscribers:
        if unknown := Interest(each.tickers, each.sectors, each.lowest_tier).unmatched(firms):
            yield f"{each.name} follows {', '.join(unknown)}, which no listed firm matches."


def operator_draft(
    db: Connection, home: Home, settings: Settings, as_of: date, stale_reason: str | None
) -> Draft | None:
    """One message of the concerns that have not been raised in this calendar quarter."""
    quarter = date(as_of.year, (as_of.month - 1) // 3 * 3 + 1, 1)
    known = {key for day, told in alerts.told(db, OPERATOR) if day >= quarter for key in told["concerns"]}
    new = [each for each in _concerns(db, settings, as_of, stale_reason) if each.key not in known]
    report = home.drift / f"{as_of}.html"
    where = f"Drift report: {report}" if report.exists() else f"Home: {home.root}"
    told = {"concerns": [concern.key for concern in new]}
    return Draft(OPERATOR, concerns_message(new, as_of, where), told) if new else None


def _concerns(db: Connection, settings: Settings, as_of: date, stale: str | None) -> Iterator[Concern]:
    if stale:
        yield Concern("stale data", f"stale since {alerts.last_fresh_run(db)}", f"The data is stale: {stale}")
    for text in unmatched_choices(settings, alerts.firms(db, as_of)):
        yield Concern("subscriptions", text, text)
    for kind, subject, detail in alerts.alarms(db, as_of):
        topic = "data quality" if kind == "quality" else "drift"
        yield Concern(topic, f"{kind} {subject}", f"{kind.capitalize()}, {subject}: {detail}")
    for sha256, file_name, error in alerts.refused_files(db, as_of):
        yield Concern("refused files", sha256, f"{file_name} could not be read: {error}")
