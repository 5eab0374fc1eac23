"""The state of a home folder, as text for its operator."""

from collections import Counter

from flows.home import Home
from flows.steps.alert.outbox import undelivered
from models.watchlist.tiers import TIERS
from reports.set_aside import SetAside, set_aside_text
from reports.terminal.table import plain_table
from reports.wording import Words
from warehouse import editions, lists, market, notes, runs
from warehouse.coverage import coverage, filings_with
from warehouse.database import Connection

MOST_LISTED = 20


def _last_run(db: Connection) -> str:
    run = runs.last(db)
    if run is None:
        return "No run has finished yet. `idxwatch run` publishes the watchlist."
    as_of, started_at, stale_reason = run
    tiers = Counter(firm["tier"] for firm in lists.listings(db, as_of, TIERS))
    lines = [
        f"Last run: {started_at:%Y-%m-%d %H:%M} UTC, as of {as_of}",
        "Watchlist: " + ", ".join(f"{count:,} {tier}" for tier, count in sorted(tiers.items())),
    ]
    if stale_reason:
        lines.append(f"Its data is stale: {stale_reason}")
    skipped = (run for run in editions.model_runs(db, as_of) if run["decision"] == "skipped")
    return "\n".join(lines + [f"Model {run['model']} was skipped: {run['reason']}" for run in skipped])


def _filings(db: Connection, status: str) -> str:
    found = filings_with(db, status)
    lines = [f"{status.capitalize()}: {len(found):,}"]
    lines += [f"  {filing}: {reason}" for filing, reason in found[:MOST_LISTED]]
    if len(found) > MOST_LISTED:
        lines.append(f"""  For all: idxwatch sql "FROM filings WHERE status = '{status}'\"""")
    return "\n".join(lines)


def _rebuild_due(db: Connection) -> list[str]:
    count = notes.filings_to_reread(db)
    advice = (
        f"A rebuild is due. Filings that an earlier release read without their notes: {count:,}\n"
        "  They give no lenders or bad loans until `idxwatch rebuild` reads them again from the archive."
    )
    return [advice] if count else []


def status_report(db: Connection, home: Home) -> str:
    held = coverage(db)
    table = plain_table(
        list(held[0]), [["" if cell is None else cell for cell in row.values()] for row in held]
    )
    waiting = undelivered(db, home)
    return "\n\n".join(
        [
            f"Home: {home.root}\n{_last_run(db)}",
            *_rebuild_due(db),
            table,
            *(_filings(db, status) for status in ("quarantined", "unreadable", "repaired")),
            set_aside_text([SetAside(**row) for row in market.set_aside(db)], Words("en"), MOST_LISTED),
            "\n".join([f"Undelivered alerts: {len(waiting):,}", *(f"  {alert}" for alert in waiting)]),
        ]
    )
