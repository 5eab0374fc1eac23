"""The watchlist for a terminal."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from models.watchlist.event import Event
from models.watchlist.tiers import TIERS, UNSCORED
from models.watchlist.verdict import Verdict
from reports.plain_text import shortened
from reports.sentences import verdict
from reports.sentences.events import firms_by_news
from reports.sentences.reasons import describe_all
from reports.terminal.table import plain_table
from reports.words import Words

NAME_WIDTH = 32
COLUMNS = ("ticker", "tier", "chance", "change", "name", "reasons")


def watchlist_text(
    firms: Sequence[Verdict],
    events: Iterable[Event],
    everyone: bool,
    backtest: Mapping[str, Any] | None,
    is_demo: bool,
    t: Words,
) -> str:
    """`firms` are one date's verdicts, in the order to show them."""
    counts = Counter(firm.tier for firm in firms)
    tiers = ", ".join(f"{counts[tier]} {t(f'list.tiers.{tier}')}" for tier in TIERS)
    heading = t("list.heading", day=firms[0].as_of, tiers=tiers)
    if firms[0].previous_as_of:
        heading += " " + t("list.changes_since", day=firms[0].previous_as_of)
    shown = [firm for firm in firms if everyone or firm.is_flagged or verdict.change(firm, t)]
    rows = [
        [
            firm.ticker,
            t(f"list.tiers.{firm.tier}"),
            "" if firm.probability is None else t.probability(firm.probability).rjust(6),
            verdict.change(firm, t).lower(),
            shortened(firm.name or "", NAME_WIDTH),
            "; ".join(filter(None, _remarks(firm, t))),
        ]
        for firm in shown
    ]
    heading = "\n".join(filter(None, (heading, verdict.common_gaps(firms, t))))
    table = plain_table([t(f"list.columns.{column}") for column in COLUMNS], rows) if rows else ""
    rest = t("list.rest", count=len(firms) - len(shown)) if len(shown) < len(firms) else ""
    if counts[UNSCORED] > len(firms) / 2:
        rest += " " + t("list.mostly_unscored")
    # A track record on a market that was made up would say nothing.
    closing = t("demo") if is_demo else _track_record(backtest, t) if backtest else ""
    news = _news(events, firms[0].previous_as_of, t)
    return "\n\n".join(filter(None, (heading, table, news, rest, closing)))


def _remarks(firm: Verdict, t: Words) -> list[str]:
    """What the tier does not cover comes first, since a long line may be cut."""
    caveat = verdict.qualifier(firm, t).lstrip(",; ")
    return [caveat and f"[{caveat}]", describe_all(firm.reasons, t), *verdict.warnings_in_brief(firm, t)]


def _news(events: Iterable[Event], since: date | None, t: Words) -> str:
    lines = [f"  {what}: {', '.join(tickers)}" for what, tickers in firms_by_news(events, since, t).items()]
    return "\n".join([f"{t('market.news', day=since)}:", *lines]) if lines else ""


def _track_record(backtest: Mapping[str, Any], t: Words) -> str:
    rates = ", ".join(
        t("list.rate", rate=t.percent(each["observed"], 1), tier=t(f"list.tiers.{each['tier']}"))
        for each in backtest["tiers"]
    )
    first, last = backtest["first_as_of"], backtest["last_as_of"]
    return t("list.record", first=first, last=last, rates=rates) if rates else ""
