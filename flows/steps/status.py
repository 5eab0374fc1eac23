"""The state of a home folder, as text for its operator."""

from flows.home import Home
from flows.steps.alert.outbox import undelivered
from reports.terminal.table import plain_table
from warehouse.database import Connection

MOST_LISTED = 20

COVERAGE = """
SELECT 'statements' AS data, count(*) AS rows, count(DISTINCT ticker) AS firms,
    min(period_end) AS first, max(period_end) AS last
FROM statements
UNION ALL SELECT 'prices', count(*), count(DISTINCT ticker), min(date), max(date) FROM prices
UNION ALL SELECT 'notations', count(*), count(DISTINCT ticker), min(first_seen), max(first_seen) FROM notations
UNION ALL SELECT 'dollar rates', count(*), NULL, min(date), max(date) FROM derived.usd_idr
"""


def _last_run(db: Connection) -> str:
    run = db.execute("SELECT as_of, started_at, stale_reason FROM runs ORDER BY started_at DESC").fetchone()
    if run is None:
        return "No run has finished yet. `idxwatch run` publishes the watchlist."
    as_of, started_at, stale_reason = run
    tiers = db.execute(
        "SELECT tier, count(*) FROM watchlist WHERE as_of = ? GROUP BY ALL ORDER BY ALL", [as_of]
    )
    lines = [
        f"Last run: {started_at:%Y-%m-%d %H:%M} UTC, as of {as_of}",
        "Watchlist: " + ", ".join(f"{count:,} {tier}" for tier, count in tiers.fetchall()),
    ]
    if stale_reason:
        lines.append(f"Its data is stale: {stale_reason}")
    skipped = db.execute(
        "SELECT model, reason FROM model_runs WHERE as_of = ? AND decision = 'skipped'", [as_of]
    )
    return "\n".join(lines + [f"Model {model} was skipped: {reason}" for model, reason in skipped.fetchall()])


def _filings(db: Connection, status: str) -> str:
    found = db.execute(
        """
        SELECT coalesce(ticker || ' ' || period_end || ' (' || file_name || ')', file_name), reason
        FROM filings WHERE status = ? ORDER BY period_end DESC, ticker, file_name
        """,
        [status],
    ).fetchall()
    lines = [f"{status.capitalize()}: {len(found):,}"]
    lines += [f"  {filing}: {reason}" for filing, reason in found[:MOST_LISTED]]
    if len(found) > MOST_LISTED:
        lines.append(f"""  For all: idxwatch sql "FROM filings WHERE status = '{status}'\"""")
    return "\n".join(lines)


def status_report(db: Connection, home: Home) -> str:
    coverage = db.execute(COVERAGE)
    header = [column[0] for column in coverage.description]
    table = plain_table(
        header, [["" if cell is None else cell for cell in row] for row in coverage.fetchall()]
    )
    waiting = undelivered(db, home)
    return "\n\n".join(
        [
            f"Home: {home.root}\n{_last_run(db)}",
            table,
            *(_filings(db, status) for status in ("quarantined", "unreadable", "repaired")),
            "\n".join([f"Undelivered alerts: {len(waiting):,}", *(f"  {alert}" for alert in waiting)]),
        ]
    )
