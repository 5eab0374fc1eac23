"""Whether a run has anything new to do, and the record that it leaves."""

from datetime import date, datetime
from importlib.metadata import version

from flows.home import Home
from warehouse import database, runs


def _conditions(home: Home, pull_problem: str | None) -> tuple[object, ...]:
    return home.settings.read_bytes() if home.settings.exists() else b"", pull_problem, version("idxwatch")


def standing_run(home: Home, as_of: date, is_exact: bool, pull_problem: str | None) -> date | None:
    if not home.warehouse.exists():
        return None
    with database.read(home.warehouse) as db:
        return runs.standing(db, as_of, is_exact, _conditions(home, pull_problem))


def record_run(
    db: database.Connection, home: Home, as_of: date, started_at: datetime, pull_problem: str | None
) -> str | None:
    """Gives why the run's data is stale, if it is."""
    stale_reason = " ".join(filter(None, [pull_problem, runs.old_data(db, as_of)])) or None
    runs.record(db, as_of, started_at, stale_reason, _conditions(home, pull_problem))
    return stale_reason
