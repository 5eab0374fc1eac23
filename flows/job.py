"""One run from end to end, as plain functions. `flows.quarterly` makes each step a Prefect task."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from flows.clock import refuse_future, today, utc_now
from flows.home import Home
from flows.reading.choice import chosen_reader
from flows.reading.watched import Watched
from flows.reading.workers import Reader
from flows.settings import Settings, load_settings
from flows.steps import alert, maintain, runs, watch
from flows.steps.ingest import Arrivals, Ingested, ingest, survey, tell_conflicts
from flows.steps.journal.doings import Doings
from flows.steps.portfolio.page import write_portfolio_page
from flows.steps.pull.step import pull
from flows.steps.pull.trouble import Trouble
from flows.steps.pulse import amend_pulse, announcements_stopped, read_pulse
from warehouse import database
from warehouse.database import Connection
from warehouse.derive import derive
from warehouse.precedence import conflicts_of_call
from wording import Message

T = TypeVar("T")

MOST_DEATHS = 2  # one may be a laptop that was shut


class StepRunner(Protocol):
    def __call__(self, name: str, work: Callable[[], T]) -> T: ...


class RunResult(NamedTuple):
    as_of: date
    front_page: Path


class _NothingNew(Exception):
    """An earlier run stands. It abandons the warehouse's copy, if one was begun."""

    def __init__(self, standing: date) -> None:
        self.standing = standing


def run_directly(name: str, work: Callable[[], T]) -> T:
    return work()


def run_job(
    home: Home,
    as_of: date | None = None,
    sources: Sequence[Path] = (),
    step: StepRunner = run_directly,
    doings: Doings | None = None,
) -> RunResult:
    """Pulls, ingests, scores, alerts and publishes, in that order so that no page can hold back news.

    The operator has been told of any error that it raises.
    """
    settings = Settings(alerts=read_pulse(home).alerts)  # whom to tell, should the settings be unreadable
    with ExitStack() as locks:
        try:
            settings = load_settings(home)
            locks.enter_context(database.lock(home.warehouse))
            maintain.recover(home, settings)
            scored_on, troubles = _update_warehouse(home, settings, as_of, sources, step, doings or Doings())
            close = partial(alert.close_run, home, settings, scored_on, as_of, troubles)
            lasting = step("deliver alerts", close)
            lasting.append(Message("job.left_out") if read_pulse(home).deaths else None)
            if stopped := announcements_stopped(home):
                alert.tell_operator(home, settings, stopped)
                lasting.append(stopped)
        except Exception as error:
            alert.close_failed_run(home, settings, as_of, error)
            raise
        try:
            return RunResult(scored_on, _publish(home, settings, scored_on, step))
        except Exception as error:
            lasting.append(unpublished := Message("job.not_published", cause=error))
            alert.tell_operator(home, settings, unpublished)
            raise
        finally:
            _settle(home, settings, lasting)


def _settle(home: Home, settings: Settings, lasting: list[str | None]) -> None:
    try:
        alert.settle_failures(home, settings, lasting)
    except Exception as error:  # as for a damaged receipt
        alert.tell_operator(home, settings, Message("job.failed", cause=error))
        raise


def _new_files(home: Home, sources: Sequence[Path], watched: Watched | None) -> Arrivals:
    inbox, known = [home.inbox] if home.inbox.is_dir() else [], maintain.files_in(home)
    arrivals = survey([*sources, *inbox], known, home.own_paths)
    if watched:
        watch.add_downloads(home, watched, arrivals, known)
    return arrivals


def _update_warehouse(
    home: Home,
    settings: Settings,
    asked: date | None,
    sources: Sequence[Path],
    step: StepRunner,
    doings: Doings,
) -> tuple[date, list[Trouble]]:
    """Makes all of a run's changes on one copy of the warehouse. Gives the list's date, and what the pull left."""
    refuse_future(asked)
    started_at = utc_now()
    if watched := watch.watched_folders(home, settings):
        watch.update_accounts(home, watched)  # first, since the holdings say what to pull
    pulled, troubles = step("pull", lambda: pull(home, settings, asked or today()))
    arrivals = doings.arrivals = _new_files(home, [*sources, *pulled], watched)

    def stop_if_a_run_stands() -> None:
        if standing := runs.standing_run(home, asked, troubles):
            raise _NothingNew(standing)

    try:
        if not arrivals.new:
            stop_if_a_run_stands()
        with database.rewrite(home.warehouse) as db:
            doings.ingested = step("ingest", lambda: _ingest(db, home, arrivals, chosen_reader(settings)))
            # No record is kept of a file of holdings, so one that lies in the inbox is new to every run.
            if arrivals.new and arrivals.new.keys() <= set(doings.ingested.private):
                stop_if_a_run_stands()
            step("derive", lambda: derive(db) if arrivals.new else None)
            tell_conflicts(home.voice, conflicts_of_call(db, arrivals.new))
            as_of = runs.day_to_score(db, home, asked)
            doings.has_checked_drift = _score(db, home, settings, as_of, step)
            if stale_reason := runs.record_run(db, home, as_of, asked, started_at, troubles):
                home.voice.say(Message("job.stale", reason=stale_reason))
            step("queue alerts", lambda: alert.queue(db, home, settings, as_of, stale_reason))
    except _NothingNew as stop:
        home.voice.say(Message("job.nothing_new", day=stop.standing))
        doings.standing = stop.standing
        return stop.standing, troubles
    doings.stored_on = as_of
    return as_of, troubles


def _score(db: Connection, home: Home, settings: Settings, as_of: date, step: StepRunner) -> bool:
    """Gives whether training and drift were included.

    They can take the whole process down, as when memory runs out, so deaths here are counted.
    """
    from flows.steps.monitor import monitoring
    from flows.steps.score.step import score

    deaths = read_pulse(home).deaths
    if deaths >= MOST_DEATHS:
        step("score", lambda: score(db, home, as_of, may_train=False))
        home.voice.say(told := Message("job.left_out"))
        alert.tell_operator(home, settings, told)
        amend_pulse(home, deaths=MOST_DEATHS - 1)  # the next run tries them once more
        return False
    amend_pulse(home, deaths=deaths + 1)
    with monitoring(db, home, as_of) as monitor:
        step("score", lambda: score(db, home, as_of))
        step("monitor drift", monitor)
    amend_pulse(home, deaths=0)
    return True


def _ingest(db: Connection, home: Home, arrivals: Arrivals, reader: Reader) -> Ingested:
    outcome = ingest(db, home, arrivals, reader)
    outcome.hide_private_names()  # a run's words go into logs
    outcome.tell_problems(home.voice)
    tell = home.voice.say if outcome.files or outcome.refused else home.voice.detail
    tell(outcome.summary())
    return outcome


def _publish(home: Home, settings: Settings, as_of: date, step: StepRunner) -> Path:
    try:
        return step("publish", lambda: _write_site(home, settings, as_of))
    finally:
        step("write portfolio", lambda: write_portfolio_page(home, settings))


def _write_site(home: Home, settings: Settings, as_of: date) -> Path:
    from flows.steps.site.step import write_site

    with database.read(home.warehouse) as db:
        return write_site(db, home, as_of, settings)
