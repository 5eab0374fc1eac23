"""How the firms that were placed as a verdict's firm was have fared."""

from models.watchlist.levels import Record, placed_by, record_of_group
from models.watchlist.verdict import Verdict
from reports.words import Words


def track_record(verdict: Verdict, t: Words, own: Record | None = None) -> str:
    """`own` is the home's backtest. No backtest holds a verdict over, so one that is held has no record."""
    group = placed_by(verdict.tier, verdict.probability, (reason.code for reason in verdict.reasons))
    if group is None or verdict.held_since:
        return ""
    found = record_of_group(
        group, verdict.tier, verdict.evidence_level, own, verdict.may_quote_shipped_record
    )
    if found is None:
        return ""
    firms, rate = t(f"evidence.groups.{group}"), t.percent(found["observed"], 1)
    return t("evidence.record", firms=firms, rate=rate, fell=found["positives"], cases=found["rows"])
