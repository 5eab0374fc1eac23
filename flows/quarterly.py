"""The Prefect flow. Each step of `flows.job` is one task, and each run gets its logs and its artifacts."""
# ruff: noqa: E402 (Prefect reads its settings when it is imported)

from flows.orchestration.environment import configure_prefect

configure_prefect()

import logging
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from datetime import date, datetime
from pathlib import Path
from typing import Any, TypeVar

from prefect import flow, get_client, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun, State
from prefect.runtime import flow_run as this_run

from flows.clock import JAKARTA
from flows.errors import Refusal
from flows.home import Home
from flows.home.folder import DEFAULT_HOME
from flows.job import RunResult, run_job
from flows.orchestration.lifeline import end_with_serve
from flows.orchestration.logs import RunLog
from flows.steps.alert.cut_short import note_told, tell_of_end
from flows.steps.alert.tally import Sent, tallied
from flows.steps.journal.discretion import Discretion, places_in_code
from flows.steps.journal.doings import Doings
from flows.steps.journal.sheets import Sheets
from reports.markdown import escaped
from reports.plain_text import printable
from wording import Message

T = TypeVar("T")

_unrecorded_sources: ContextVar[Sequence[Path]] = ContextVar("sources", default=())


class RunFailed(Refusal):
    """What Prefect is given in place of an error, whose words it would keep. That is its `__context__`."""


class _Run:
    def __init__(self, home: Home) -> None:
        self.home, self.doings, self.discreet = home, Doings(), Discretion(home)
        self.log = RunLog(home.voice, self.discreet)

    def as_task(self, name: str, work: Callable[[], T]) -> T:
        """The task takes no arguments, so no connection or setting reaches Prefect's records."""
        errors: list[Exception] = []

        @task(
            name=name,
            task_run_name=name,
            cache_policy=NO_CACHE,
            persist_result=False,
            log_prints=False,
        )
        def step() -> T:
            with self.log.here():
                try:
                    return work()
                except Exception as error:
                    errors.append(error)
                    raise self.failure(error) from None

        self.home.voice.detail(Message(f"job.steps.{name}"))
        with suppress(RunFailed):
            return step()
        raise errors[-1]  # the operator is told all of it

    def failure(self, error: Exception) -> RunFailed:
        return RunFailed(self.home.voice.text(self.discreet.error(error)))

    def add_artifacts(self, sent: Sequence[Sent]) -> None:
        """After the alerts and the pages, so that it holds back neither. Never raises."""
        t = self.home.voice
        for name, write in Sheets(self.home, self.doings, sent, self.discreet).writers().items():
            title = Message(f"journal.titles.{name}")
            try:
                sheet = write()
            except Exception as error:
                sheet = escaped(t.text(self._warn_of(title, error)))
            on_its_card = sheet.partition("\n")[0]
            try:  # keyed by its home, like the deployment, so that Prefect lists each home's apart
                create_markdown_artifact(sheet, f"{name}-{self.home.short_id}", on_its_card)
            except Exception as error:
                self._warn_of(title, error)

    def _warn_of(self, title: Message, error: Exception) -> str:
        self.home.voice.say(
            unmade := Message("journal.unmade", title=title, kind=type(error).__name__, error=error)
        )
        return self.discreet(unmade)


def _asked(parameters: dict[str, Any]) -> tuple[Home, date | None]:
    """Of any parameters, since a run may have failed for their sake."""
    root, as_of = Path(str(parameters.get("home") or os.environ.get("IDXWATCH_HOME") or DEFAULT_HOME)), None
    with suppress(RuntimeError):  # no such user
        root = root.expanduser()
    with suppress(ValueError):
        as_of = date.fromisoformat(str(parameters.get("as_of")))
    return Home(root), as_of


def _name() -> str:
    """Its dates are in digits, so that two runs that crash alike make one notice."""
    home, as_of = _asked(this_run.parameters)
    time = f"{datetime.now(JAKARTA):%Y-%m-%d %H:%M}"
    return home.voice("journal.name_as_of" if as_of else "journal.name", time=time, day=as_of)


def tell_operator_once(_: object, run: FlowRun, state: State) -> None:
    """Prefect calls it in the run's process, or in that of `serve` or the worker if the run's was killed."""
    with suppress(Exception), get_client(sync_client=True) as client:
        run = client.read_flow_run(run.id)  # those two know it as it was before it began, under another name
    home, as_of = _asked(run.parameters)
    is_cancelled = state.is_cancelling() or state.is_cancelled()
    key = "serve.cancelled" if is_cancelled else "serve.crashed" if state.is_crashed() else "serve.failed"
    message = Message(key, name=run.name, cause=state.message or "")
    tell_of_end(home, f"{run.id}-{run.run_count}", message, as_of, is_fault=not is_cancelled)


@flow(
    name="idxwatch-quarterly",
    flow_run_name=_name,
    persist_result=False,
    log_prints=False,  # a digest that has no address is printed
    on_failure=[tell_operator_once],
    on_crashed=[tell_operator_once],
    on_cancellation=[tell_operator_once],
)
def quarterly(home: str, as_of: date | None = None, sources: list[str] | None = None) -> RunResult:
    """Pull, ingest, derive, score, watch for drift, publish and alert, as of a date or else today."""
    run = _Run(Home(Path(home).expanduser()))
    end_with_serve(run.home)
    paths = [*map(Path, sources or []), *_unrecorded_sources.get()]
    with run.log.listening(), tallied() as sent:
        if run.discreet.follows_firms:
            run.log.write(logging.INFO, Message("journal.follows_firms"))
        try:
            result = run_job(run.home, as_of, paths, run.as_task, run.doings)
        except Exception as error:
            note_told(run.home, f"{this_run.id}-{this_run.run_count}")  # by `run_job`
            print(printable(traceback.format_exc()), file=sys.stderr)
            run.doings.failure = run.discreet.error(error)
            run.log.write(logging.ERROR, Message("job.failed", cause=run.doings.failure))
            if not isinstance(error, Refusal):
                run.log.write(logging.ERROR, places_in_code(error))
            run.add_artifacts([*sent.values()])
            raise run.failure(error) from None
        run.add_artifacts([*sent.values()])
        return result


def run_for_a_command(home: Home, as_of: date | None, sources: Sequence[Path]) -> RunResult:
    """The sources are no parameter, since one may be a broker's file. An error is raised as it was."""
    token = _unrecorded_sources.set(sources)
    try:
        return quarterly(str(home.root), as_of)
    except RunFailed as failure:
        error = failure.__context__ or failure
    finally:
        _unrecorded_sources.reset(token)
    raise error
