"""Whether a run has anything new to do, and the record that it leaves."""

from datetime import date, datetime

from flows.clock import today
from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import followed
from reports.portfolio.needs import ADDRESSES
from warehouse import database, frames, runs
from warehouse.database import Connection
from wording import Message, joined


def _conditions(home: Home, pull_problem: str | None) -> tuple[object, ...]:
    settings = home.settings.read_bytes() if home.settings.exists() else b""
    return settings, followed(home), pull_problem


def _unasked_day(db: Connection) -> date:
    """Today, unless the data ended so long ago that today's list would be one of unscored firms."""
    return runs.last_day_known(db, today()) if runs.old_data(db, today()) else today()


def day_to_score(db: Connection, home: Home, asked: date | None) -> date:
    as_of = asked or _unasked_day(db)
    if not frames.has_firms(db, as_of):
        pages = {kind: ADDRESSES[kind] for kind in ("table", "summary")}
        raise Refusal(Message("run_date.no_firms", day=as_of, inbox=home.inbox, **pages))
    return as_of


def standing_run(home: Home, asked: date | None, pull_problem: str | None) -> date | None:
    if not database.exists(home.warehouse):
        return None
    with database.read(home.warehouse) as db:
        as_of = asked or _unasked_day(db)
        standing = runs.standing(db, as_of, asked is not None, _conditions(home, pull_problem))
    if standing and not asked and as_of < today():
        home.voice.say(Message("run_date.data_ends", day=as_of))
    return standing


def record_run(
    db: Connection,
    home: Home,
    as_of: date,
    asked: date | None,
    started_at: datetime,
    pull_problem: str | None,
) -> Message | None:
    """Gives why the run's data is stale, if it is."""
    is_set_back = not asked and runs.old_data(db, today()) and as_of < today()
    old_data = Message("run_date.data_ends", day=as_of) if is_set_back else runs.old_data(db, as_of)
    stale_reason = joined(filter(None, [pull_problem, old_data]), "words") or None
    runs.record(db, as_of, started_at, stale_reason, _conditions(home, pull_problem))
    return stale_reason
