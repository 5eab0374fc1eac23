"""The state of a home folder, as text for its operator."""

from collections import Counter

from flows.home import Home
from flows.steps.alert.outbox import undelivered
from flows.steps.versions.standing import overview
from reports.set_aside import SetAside, set_aside_text
from reports.terminal.models import models_in_brief
from reports.terminal.table import plain_table
from reports.words import Words
from warehouse import announcements, editions, lists, market, notes, runs, scores
from warehouse.coverage import coverage, filings_with
from warehouse.database import Connection

MOST_LISTED = 20


def _last_run(db: Connection, t: Words) -> str:
    run = runs.last(db)
    if run is None:
        return t("status.never_run")
    as_of, started_at, stale_reason = run
    counts = sorted(Counter(lists.tiers_on(db, as_of).values()).items())
    tiers = ", ".join(f"{t.number(count)} {t(f'list.tiers.{tier}')}" for tier, count in counts)
    lines = [
        t("status.last_run", time=f"{started_at:%Y-%m-%d %H:%M}", day=as_of),
        t("status.watchlist", tiers=tiers),
    ]
    if stale_reason:
        lines.append(t("status.stale", reason=t.message(stale_reason)))
    skipped = {run["model"] for run in editions.model_runs(db, as_of) if run["decision"] == "skipped"}
    lines += [
        t("status.skipped" if model in skipped else "concerns.model", model=model, reason=t.message(reason))
        for model, reason in scores.setbacks(db, as_of)
    ]
    return "\n".join(lines)


def _coverage(db: Connection, t: Words) -> str:
    held = [row | {"data": t(f"status.data.{row['data']}")} for row in coverage(db)]
    rows = [["" if cell is None else cell for cell in row.values()] for row in held]
    return plain_table([t(f"status.columns.{column}") for column in held[0]], rows)


def _filings(db: Connection, status: str, t: Words) -> str:
    found = filings_with(db, status)
    lines = [f"{t(f'status.{status}')}: {t.number(len(found))}"]
    lines += [f"  {filing}: {t.message(reason)}" for filing, reason in found[:MOST_LISTED]]
    if len(found) > MOST_LISTED:
        lines.append(f"""  {t("status.for_all")} idxwatch sql "FROM filings WHERE status = '{status}'\"""")
    return "\n".join(lines)


def status_report(db: Connection, home: Home, t: Words) -> str:
    waiting, to_reread = undelivered(db, home), notes.filings_to_reread(db)
    alerts = [t("status.undelivered", count=len(waiting)), *(f"  {t.message(each)}" for each in waiting)]
    paragraphs = [
        f"{t('status.home', path=home.root)}\n{_last_run(db, t)}",
        models_in_brief(overview(db, home), t),
        t("status.rebuild", count=to_reread) if to_reread else "",
        "\n".join(map(t.message, announcements.idle_rows(db))),
        _coverage(db, t),
        *(_filings(db, status, t) for status in ("quarantined", "unreadable", "repaired")),
        set_aside_text([SetAside(**row) for row in market.set_aside(db)], t, MOST_LISTED),
        "\n".join(alerts),
    ]
    return "\n\n".join(filter(None, paragraphs))
