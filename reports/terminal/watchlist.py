"""The watchlist for a terminal."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from models.watchlist.tiers import FLAGGED, TIERS, UNSCORED
from reports.plain_text import shortened
from reports.sentences import verdict
from reports.sentences.reasons import describe_all
from reports.terminal.table import plain_table
from reports.words import Words

NAME_WIDTH = 32
COLUMNS = ("ticker", "tier", "chance", "change", "name", "reasons")


def watchlist_text(
    firms: Sequence[Mapping[str, Any]],
    everyone: bool,
    backtest: Mapping[str, Any] | None,
    is_demo: bool,
    t: Words,
) -> str:
    """`firms` are one date's rows of the `watchlist` view, in the order to show them."""
    counts = Counter(firm["tier"] for firm in firms)
    tiers = ", ".join(f"{counts[tier]} {t(f'list.tiers.{tier}')}" for tier in TIERS)
    heading = t("list.heading", day=firms[0]["as_of"], tiers=tiers)
    if firms[0]["previous_as_of"]:
        heading += " " + t("list.changes_since", day=firms[0]["previous_as_of"])
    scored = [firm for firm in firms if firm["tier"] != UNSCORED]
    shown = [firm for firm in firms if everyone or firm["tier"] in FLAGGED or _change(firm, t)]
    shared = verdict.common_gaps(scored, t)
    rows = [
        [
            firm["ticker"],
            t(f"list.tiers.{firm['tier']}"),
            "" if firm["probability"] is None else t.probability(firm["probability"]).rjust(6),
            _change(firm, t),
            shortened(firm["name"] or "", NAME_WIDTH),
            "; ".join(filter(None, _remarks(firm, t))),
        ]
        for firm in shown
    ]
    heading = "\n".join(filter(None, (heading, shared, verdict.mend_all(scored, t) if shared else "")))
    table = plain_table([t(f"list.columns.{column}") for column in COLUMNS], rows) if rows else ""
    rest = t("list.rest", count=len(firms) - len(shown)) if len(shown) < len(firms) else ""
    if len(scored) < len(firms) / 2:
        rest += " " + t("list.mostly_unscored")
    # A track record on a market that was made up would say nothing.
    closing = t("demo") if is_demo else _track_record(backtest, t) if backtest else ""
    return "\n\n".join(filter(None, (heading, table, rest, closing)))


def _change(firm: Mapping[str, Any], t: Words) -> str:
    is_unchanged = firm["change"] in (None, "unchanged")
    return verdict.cause_in_brief(firm, t) if is_unchanged else t.change(firm["change"]).lower()


def _remarks(firm: Mapping[str, Any], t: Words) -> list[str]:
    """What the tier does not cover comes first, since a long line may be cut."""
    caveat = verdict.qualifier(firm, t).lstrip(",; ")
    reasons = firm["reasons"] if t.language == "en" else describe_all(firm["reason_details"], t.language)
    return [f"[{caveat}]" if caveat else "", reasons, *verdict.in_brief(firm, t)]


def _track_record(backtest: Mapping[str, Any], t: Words) -> str:
    rates = ", ".join(
        t("list.rate", rate=t.percent(each["observed"], 1), tier=t(f"list.tiers.{each['tier']}"))
        for each in backtest["tiers"]
    )
    return (
        t("list.record", first=backtest["first_as_of"], last=backtest["last_as_of"], rates=rates)
        if rates
        else ""
    )
