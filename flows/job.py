"""One run from end to end, as plain functions. `flows.quarterly` makes each step a Prefect task."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from flows.clock import refuse_future, today
from flows.errors import Refusal
from flows.home import Home
from flows.progress import say
from flows.reading.choice import chosen_reader
from flows.reading.workers import Reader
from flows.settings import Settings, load_settings
from flows.steps import alert, maintain, runs
from flows.steps.ingest import Arrivals, ingest, survey
from flows.steps.pull import pull
from warehouse import database, frames
from warehouse.database import Connection
from warehouse.derive import derive

T = TypeVar("T")


class StepRunner(Protocol):
    def __call__(self, name: str, work: Callable[[], T]) -> T: ...


class RunResult(NamedTuple):
    as_of: date
    front_page: Path


def run_directly(name: str, work: Callable[[], T]) -> T:
    return work()


def run_job(
    home: Home,
    as_of: date | None = None,
    sources: Sequence[Path] = (),
    step: StepRunner = run_directly,
) -> RunResult:
    """Pulls, ingests, scores, publishes and alerts. The operator hears of a failure."""
    with _operator_hears_of_failure(home) as settings, database.lock(home.warehouse):
        scored_on = _update_warehouse(home, settings, as_of, sources, step)
        front_page = step("publish", lambda: _write_site(home, settings, scored_on))
        step("deliver alerts", lambda: alert.deliver(home, settings))
    return RunResult(scored_on, front_page)


def check_before_starting(home: Home, as_of: date | None) -> None:
    """Finds what would stop a run at once, so that it need not wait for Prefect to start."""
    refuse_future(as_of)
    with _operator_hears_of_failure(home):
        maintain.files_in(home)


@contextmanager
def _operator_hears_of_failure(home: Home) -> Iterator[Settings]:
    settings = Settings()  # the operator's default variable serves if the settings cannot be read
    try:
        settings = load_settings(home)
        yield settings
    except Exception as error:
        alert.tell_operator(home, settings, f"The run failed: {error}")
        raise


def _new_files(home: Home, sources: Sequence[Path]) -> Arrivals:
    inbox = [home.inbox] if home.inbox.is_dir() else []
    return survey([*sources, *inbox], maintain.files_in(home), home.own_paths)


def _update_warehouse(
    home: Home,
    settings: Settings,
    asked: date | None,
    sources: Sequence[Path],
    step: StepRunner,
) -> date:
    """Makes all of a run's changes on one copy of the warehouse, and gives the as-of date to publish."""
    refuse_future(asked)
    as_of, started_at = asked or today(), datetime.now(UTC).replace(tzinfo=None)
    pulled, pull_problem = step("pull", lambda: pull(home, settings, as_of))
    arrivals = _new_files(home, [*sources, *pulled])
    if not arrivals.new and (standing := runs.standing_run(home, as_of, asked is not None, pull_problem)):
        say(f"Nothing is new since the run as of {standing}.")
        return standing

    from flows.steps.monitor import monitor
    from flows.steps.score import score

    with database.rewrite(home.warehouse) as db:
        step("ingest", lambda: _ingest(db, home, arrivals, chosen_reader(settings)))
        step("derive", lambda: _derive(db, as_of, has_new_files=bool(arrivals.new)))
        step("score", lambda: score(db, home, as_of))
        step("monitor drift", lambda: monitor(db, home, as_of))
        if stale_reason := runs.record_run(db, home, as_of, started_at, pull_problem):
            say(f"The data is stale. {stale_reason}")
        step("queue alerts", lambda: alert.queue(db, home, settings, as_of, stale_reason))
    return as_of


def _ingest(db: Connection, home: Home, arrivals: Arrivals, reader: Reader) -> None:
    outcome = ingest(db, home, arrivals, reader)
    outcome.tell_problems()
    say(outcome.summary())


def _derive(db: Connection, as_of: date, has_new_files: bool) -> None:
    if has_new_files:
        derive(db)
    if not frames.has_firms(db, as_of):
        raise Refusal(
            f"No listed firm is known as of {as_of}. Give filings with --from, save them into the inbox, "
            "or turn pulling on; `idxwatch init` says how."
        )


def _write_site(home: Home, settings: Settings, as_of: date) -> Path:
    from flows.steps.site import write_site

    with database.read(home.warehouse) as db:
        return write_site(db, home, as_of, settings)
