"""The Prefect flow. Each step of `flows.job` is one task."""
# ruff: noqa: E402 (Prefect reads its settings when it is imported)

from flows.orchestration.environment import configure_prefect

configure_prefect()

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from flows.home import Home
from flows.job import RunResult, run_job
from flows.orchestration.lifeline import end_with_serve
from wording import Message

T = TypeVar("T")


def _as_task(home: Home, name: str, work: Callable[[], T]) -> T:
    """The task takes no arguments, so no connection or setting reaches Prefect's records."""

    @task(name=name, cache_policy=NO_CACHE, persist_result=False)
    def step() -> T:
        return work()

    home.voice.detail(Message(f"job.steps.{name}"))
    return step()


@flow(name="idxwatch-quarterly", persist_result=False)
def quarterly(home: str, as_of: date | None = None, sources: list[str] | None = None) -> RunResult:
    """Pull, ingest, derive, score, watch for drift, publish and alert, as of a date or else today."""
    folder = Home(Path(home).expanduser())
    end_with_serve(folder)
    return run_job(folder, as_of, [Path(source) for source in sources or []], partial(_as_task, folder))
