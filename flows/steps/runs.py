"""Whether a run has anything new to do, what it lacked, and the record that it leaves."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from hashlib import sha256
from pathlib import Path

from extractors.idx.calendar import last_trading_day
from flows.clock import last_close_by, today
from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import followed
from flows.settings import Settings
from flows.steps.pull.trouble import Trouble, told
from reports.age import Cause, Subject
from reports.portfolio.needs import ADDRESSES
from warehouse import database, frames, on_hand, pins, runs
from warehouse.database import Connection
from wording import Message, joined

OLDEST_RATE = timedelta(days=14)
TOLD_APART = {"rates", "announcements"}


def _summary_due(run_on: date) -> date:
    return last_trading_day(last_close_by(run_on))


def _has_last_summary(db: Connection, run_on: date) -> bool:
    return (on_hand.last_summary_day(db, run_on) or date.min) >= _summary_due(run_on)


def _what_was_lacking(db: Connection, run_on: date, troubles: Sequence[Trouble]) -> Message | None:
    """By the data held: a summary that was saved by hand makes up for the pull's. Some lacks are told apart."""
    made_good = {*TOLD_APART, "prices"} if _has_last_summary(db, run_on) else TOLD_APART
    doubted = on_hand.doubted_summary(db, run_on)
    reasons = [
        told(each for each in troubles if each.subject not in made_good),
        doubted and Message("age.doubted", day=doubted[0], reason=doubted[1]),
    ]
    return joined(filter(None, reasons), "words") or None


def causes_of_lack(
    db: Connection, settings: Settings, run_on: date, troubles: Sequence[Trouble]
) -> dict[Subject, Cause]:
    kinds: dict[str, Cause] = {each.subject: each.kind for each in reversed(troubles)}
    causes: dict[Subject, Cause] = {each: kinds[each] for each in ("reports", "history") if each in kinds}
    if not _has_last_summary(db, run_on):
        unexplained: Cause = "empty" if settings.pull.enabled else "no_pull"
        doubted = on_hand.doubted_summary(db, run_on)
        is_doubted = doubted and doubted[0] >= _summary_due(run_on)
        causes["summary"] = "doubted" if is_doubted else kinds.get("prices", unexplained)
    return causes


def lasting_rate_trouble(db: Connection, run_on: date, troubles: Sequence[Trouble]) -> Message | None:
    is_old = run_on - (on_hand.last_dollar_rate_on(db, run_on) or date.min) > OLDEST_RATE
    return told(each for each in troubles if each.subject == "rates") if is_old else None


def _conditions(db: Connection, home: Home, lacking: str | None) -> tuple[object, ...]:
    """A pinned version's file is among them, so that a run follows its loss and its return."""
    settings = home.settings.read_bytes() if home.settings.exists() else b""
    pinned = [_digest(home.models / f"{pin.model_version}.json") for pin in pins.standing(db).values()]
    return settings, followed(home), lacking, pinned


def _digest(path: Path) -> str | None:
    try:
        return sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


def _unasked_day(db: Connection) -> date:
    """Today, unless the data ended so long ago that today's list would be one of unscored firms."""
    return runs.last_day_known(db, today()) if runs.old_data(db, today()) else today()


def day_to_score(db: Connection, home: Home, asked: date | None) -> date:
    as_of = asked or _unasked_day(db)
    if not frames.has_firms(db, as_of):
        pages = {kind: ADDRESSES[kind] for kind in ("table", "summary")}
        raise Refusal(Message("run_date.no_firms", day=as_of, inbox=home.inbox, **pages))
    return as_of


def standing_run(home: Home, asked: date | None, troubles: Sequence[Trouble]) -> date | None:
    if not database.exists(home.warehouse):
        return None
    with database.read(home.warehouse) as db:
        as_of = asked or _unasked_day(db)
        conditions = _conditions(db, home, _what_was_lacking(db, asked or today(), troubles))
        standing = runs.standing(db, as_of, asked is not None, conditions)
    if standing and not asked and as_of < today():
        home.voice.say(Message("run_date.data_ends", day=as_of))
    return standing


def record_run(
    db: Connection,
    home: Home,
    as_of: date,
    asked: date | None,
    started_at: datetime,
    troubles: Sequence[Trouble],
) -> Message | None:
    """Gives why the run's data is stale, if it is."""
    is_set_back = not asked and runs.old_data(db, today()) and as_of < today()
    old_data = Message("run_date.data_ends", day=as_of) if is_set_back else runs.old_data(db, as_of)
    lacking = _what_was_lacking(db, asked or today(), troubles)
    stale_reason = joined(filter(None, [lacking, old_data]), "words") or None
    runs.record(db, as_of, started_at, stale_reason, _conditions(db, home, lacking))
    return stale_reason
