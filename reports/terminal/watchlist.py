"""The watchlist for a terminal of 80 columns: in full, where nothing is cut, or in brief, on one screen."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from models.watchlist.event import Event
from models.watchlist.tiers import DISTRESS, TIERS, UNSCORED
from models.watchlist.verdict import WARNED, Verdict
from reports.plain_text import shortened, wrapped
from reports.sentences import verdict
from reports.sentences.events import firms_by_news
from reports.sentences.reasons import describe_all
from reports.terminal.table import plain_table
from reports.words import Words

WIDTH = 80
FIRMS_OF_A_TIER = 4  # in brief
UNCHECKED, HALTED = "*", "!"
COLUMNS = ("ticker", "tier", "chance")


def watchlist_text(
    firms: Sequence[Verdict],
    events: Iterable[Event],
    everyone: bool,
    backtest: Mapping[str, Any] | None,
    is_demo: bool,
    t: Words,
) -> str:
    """`firms` are one date's verdicts, in the order to show them."""
    shown = [firm for firm in firms if everyone or firm.is_flagged or verdict.change(firm, t)]
    rest = t("list.rest", count=len(firms) - len(shown)) if len(shown) < len(firms) else ""
    # A track record on a market that was made up would say nothing.
    closing = t("demo") if is_demo else _track_record(backtest, t) if backtest else ""
    return _paragraphs(
        _heading(firms, t),
        _in_full(shown, t),
        _news(events, firms[0].previous_as_of, t),
        _wrapped(rest, _mostly_unscored(firms, t), t("list.see_brief") if shown else ""),
        _wrapped(closing),
    )


def brief_watchlist_text(firms: Sequence[Verdict], everyone: bool, is_demo: bool, t: Words) -> str:
    """A few firms of each tier, a line each. It says what it leaves out."""
    by_tier = [
        [firm for firm in firms if firm.tier == tier and (everyone or firm.is_flagged)] for tier in TIERS
    ]
    # Firms in distress have no chance to be ranked by, so those that have just fallen come first.
    by_tier[TIERS.index(DISTRESS)].sort(key=lambda firm: firm.previous_tier == DISTRESS)
    marks = "".join(_marks(firm, t) for group in by_tier for firm in group[:FIRMS_OF_A_TIER])
    legend = [
        t(key) for mark, key in ((UNCHECKED, "list.unchecked"), (HALTED, "list.halted")) if mark in marks
    ]
    return _paragraphs(
        _heading(firms, t),
        _in_brief([group for group in by_tier if group], t),
        _wrapped(*legend, _mostly_unscored(firms, t), t("list.see_full"), t("demo") if is_demo else ""),
    )


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))


def _wrapped(*sentences: str, indent: str = "", hanging: str = "") -> str:
    return wrapped(" ".join(filter(None, sentences)), indent, hanging, WIDTH)


def _heading(firms: Sequence[Verdict], t: Words) -> str:
    counts, since = Counter(firm.tier for firm in firms), firms[0].previous_as_of
    tiers = ", ".join(f"{counts[tier]} {t(f'list.tiers.{tier}')}" for tier in TIERS)
    changes = t("list.changes_since", day=since) if since else ""
    warned = sum(firm.grade == WARNED for firm in firms)
    return _wrapped(
        t("list.heading", day=firms[0].as_of, tiers=tiers),
        t("list.warned", count=warned) if warned else "",
        changes,
        verdict.common_gaps(firms, t),
    )


def _mostly_unscored(firms: Sequence[Verdict], t: Words) -> str:
    return t("list.mostly_unscored") if 2 * sum(firm.tier == UNSCORED for firm in firms) > len(firms) else ""


def _cells(firm: Verdict, t: Words, marks: str = "") -> list[str]:
    chance = "" if firm.probability is None else t.probability(firm.probability).rjust(6)
    return [firm.ticker, t(f"list.tiers.{WARNED if firm.grade == WARNED else firm.tier}") + marks, chance]


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]], last: Sequence[str], t: Words) -> list[str]:
    """Its lines. The column `last` is cut to the room that the others leave."""
    header = [t(f"list.columns.{column}") for column in columns]
    room = WIDTH - sum(max(map(len, cells)) + 2 for cells in zip(header[:-1], *rows, strict=True))
    return plain_table(
        header, [[*row, _cut(text, room)] for row, text in zip(rows, last, strict=True)]
    ).split("\n")


def _cut(text: str, room: int) -> str:
    """Between words, and never between a number and its unit."""
    if (line := shortened(text, room + 1)) == shortened(text, room):
        return line
    words = line[:room].rpartition(" ")[0] or line[: room - 1]
    return re.sub(r"( (Rp|US\$)?[\d.,]*)*[,;:]?$", "", words) + "…"


def _in_full(firms: Sequence[Verdict], t: Words) -> str:
    if not firms:
        return ""
    rows = [[*_cells(firm, t), verdict.change(firm, t).lower()] for firm in firms]
    header, rule, *lines = _table([*COLUMNS, "change", "name"], rows, [firm.name or "" for firm in firms], t)
    indent = " " * (rule.index(" ") + 2)
    remarks = (_wrapped("; ".join(filter(None, _remarks(firm, t))), indent=indent) for firm in firms)
    return "\n".join(
        [header, rule, *filter(None, (x for pair in zip(lines, remarks, strict=True) for x in pair))]
    )


def _remarks(firm: Verdict, t: Words) -> list[str]:
    """What the tier does not cover comes first."""
    caveat = verdict.qualifier(firm, t).lstrip(",; ")
    return [caveat and f"[{caveat}]", _why(firm, t), *verdict.warnings_in_brief(firm, t)]


def _why(firm: Verdict, t: Words) -> str:
    clauses = verdict.petition_alone(firm, t, "_in_brief"), describe_all(firm.reasons, t)
    return "; ".join(filter(None, clauses))


def _in_brief(groups: Sequence[Sequence[Verdict]], t: Words) -> str:
    firms = [firm for group in groups for firm in group[:FIRMS_OF_A_TIER]]
    if not firms:
        return ""
    rows = [_cells(firm, t, _marks(firm, t)) for firm in firms]
    reasons = [verdict.chief_warning(firm, t) or _why(firm, t) for firm in firms]
    header, rule, *lines = _table([*COLUMNS, "reasons"], rows, reasons, t)

    def with_the_rest(shown: Iterator[str]) -> Iterator[str]:
        for group in groups:
            yield from (next(shown) for _ in group[:FIRMS_OF_A_TIER])
            if more := [firm.ticker for firm in group[FIRMS_OF_A_TIER:]]:
                yield "  " + _cut(t("list.more", count=len(more), tickers=more), WIDTH - 2)

    return "\n".join([header, rule, *with_the_rest(iter(lines))])


def _marks(firm: Verdict, t: Words) -> str:
    return UNCHECKED * bool(verdict.qualifier(firm, t)) + HALTED * bool(firm.halted_since)


def _news(events: Iterable[Event], since: date | None, t: Words) -> str:
    lines = [
        _wrapped(f"{what}: {', '.join(tickers)}", indent="  ", hanging="  ")
        for what, tickers in firms_by_news(events, since, t).items()
    ]
    return "\n".join([f"{t('market.news', day=since)}:", *lines]) if lines else ""


def _track_record(backtest: Mapping[str, Any], t: Words) -> str:
    rates = ", ".join(
        t("list.rate", rate=t.percent(each["observed"], 1), tier=t(f"list.tiers.{each['tier']}"))
        for each in backtest["tiers"]
    )
    first, last = backtest["first_as_of"], backtest["last_as_of"]
    return t("list.record", first=first, last=last, rates=rates) if rates else ""
