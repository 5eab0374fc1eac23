"""The watchlist for a terminal."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from models.watchlist.tiers import FLAGGED, TIERS, UNSCORED
from reports.language import format_probability
from reports.plain_text import shortened
from reports.terminal.table import plain_table
from reports.wording import Words, verdict

NAME_WIDTH = 32


def watchlist_text(
    firms: Sequence[Mapping[str, Any]], everyone: bool, backtest: Mapping[str, Any] | None, is_demo: bool
) -> str:
    """`firms` are one date's rows of the `watchlist` view, in the order to show them."""
    counts = Counter(firm["tier"] for firm in firms)
    heading = (
        f"Watchlist as of {firms[0]['as_of']}: " + ", ".join(f"{counts[tier]} {tier}" for tier in TIERS) + "."
    )
    if firms[0]["previous_as_of"]:
        heading += f" Changes are since {firms[0]['previous_as_of']}."
    t = Words("en")
    scored = [firm for firm in firms if firm["tier"] != UNSCORED]
    shown = [firm for firm in firms if everyone or firm["tier"] in FLAGGED or _change(firm, t)]
    shared = verdict.common_gaps(scored, t)
    rows = [
        [
            firm["ticker"],
            firm["tier"],
            "" if firm["probability"] is None else format_probability(firm["probability"], "en").rjust(6),
            _change(firm, t),
            shortened(firm["name"] or "", NAME_WIDTH),
            "; ".join(filter(None, _remarks(firm, t))),
        ]
        for firm in shown
    ]
    heading = "\n".join(filter(None, (heading, shared, verdict.mend_all(scored, t) if shared else "")))
    table = plain_table(["ticker", "tier", "chance", "change", "name", "reasons"], rows) if rows else ""
    rest = (
        f"Clear or unscored: {len(firms) - len(shown)}, which --all shows." if len(shown) < len(firms) else ""
    )
    if len(scored) < len(firms) / 2:
        rest += " Most firms are unscored, which does not mean that they are safe."
    # A track record on a market that was made up would say nothing.
    closing = t("demo") if is_demo else _track_record(backtest) if backtest else ""
    return "\n\n".join(filter(None, (heading, table, rest, closing)))


def _change(firm: Mapping[str, Any], t: Words) -> str:
    return verdict.cause_in_brief(firm, t) if firm["change"] in (None, "unchanged") else firm["change"]


def _remarks(firm: Mapping[str, Any], t: Words) -> list[str]:
    """What the tier does not cover comes first, since a long line may be cut."""
    caveat = verdict.qualifier(firm, t).lstrip(",; ")
    return [f"[{caveat}]" if caveat else "", firm["reasons"], *verdict.in_brief(firm, t)]


def _track_record(backtest: Mapping[str, Any]) -> str:
    rates = ", ".join(f"{each['observed']:.1%} of {each['tier']}" for each in backtest["tiers"])
    span = f"{backtest['first_as_of']} to {backtest['last_as_of']}"
    return f"Fell into distress within a year, in the backtest of {span}: {rates}." if rates else ""
