"""Whether a run has anything new to do, and the record that it leaves."""

from datetime import date, datetime
from importlib.metadata import version

from flows.clock import today
from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import followed
from flows.progress import say
from warehouse import database, frames, runs
from warehouse.database import Connection


def _conditions(home: Home, pull_problem: str | None) -> tuple[object, ...]:
    settings = home.settings.read_bytes() if home.settings.exists() else b""
    return settings, followed(home), pull_problem, version("idxwatch")


def _unasked_day(db: Connection) -> date:
    """Today, unless the data ended so long ago that today's list would be one of unscored firms."""
    return runs.last_day_known(db, today()) if runs.old_data(db, today()) else today()


def day_to_score(db: Connection, asked: date | None) -> date:
    as_of = asked or _unasked_day(db)
    if not frames.has_firms(db, as_of):
        raise Refusal(
            f"No listed firm is known as of {as_of}. Give filings with --from, save them into the inbox, "
            "or turn pulling on; `idxwatch start` says how."
        )
    return as_of


def standing_run(home: Home, asked: date | None, pull_problem: str | None) -> date | None:
    if not database.exists(home.warehouse):
        return None
    with database.read(home.warehouse) as db:
        as_of = asked or _unasked_day(db)
        standing = runs.standing(db, as_of, asked is not None, _conditions(home, pull_problem))
    if standing and not asked and as_of < today():
        say(_too_old_for_today(as_of))
    return standing


def record_run(
    db: Connection,
    home: Home,
    as_of: date,
    asked: date | None,
    started_at: datetime,
    pull_problem: str | None,
) -> str | None:
    """Gives why the run's data is stale, if it is."""
    is_set_back = not asked and runs.old_data(db, today()) and as_of < today()
    old_data = _too_old_for_today(as_of) if is_set_back else runs.old_data(db, as_of)
    stale_reason = " ".join(filter(None, [pull_problem, old_data])) or None
    runs.record(db, as_of, started_at, stale_reason, _conditions(home, pull_problem))
    return stale_reason


def _too_old_for_today(as_of: date) -> str:
    return (
        f"The data ends on {as_of}, so this list is as of that day and says nothing of today. "
        "Add newer files; `idxwatch needs` says which."
    )
