"""The drift step: store this period's findings, and write its report. Neither can stop a run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

import pandas as pd

from flows.home import Home
from flows.home.files import write_whole
from flows.home.model_store import load_version
from flows.progress import say
from flows.steps.score.history import history
from flows.workers import Worker, cores
from models.base import Model
from models.catalogue import MODELS
from models.drift.distributions import Comparison, comparisons
from models.drift.finding import Finding
from models.drift.performance import performance
from models.drift.quality import COLUMNS as QUALITY_COLUMNS
from models.drift.quality import fault_share, quality
from models.lifecycle.versions import Version
from reports.drift.page import Look, drift_report, load_evidently
from warehouse import drift
from warehouse.database import Connection
from warehouse.query import Lost

FIRMS_FOR_A_WORKER = 300


class Examination(NamedTuple):
    findings: list[Finding]
    compared: list[Comparison]


@contextmanager
def monitoring(db: Connection, home: Home, as_of: date) -> Iterator[Callable[[], None]]:
    """Gives the step, to be called once `as_of` is scored. It does nothing if the last look still stands.

    Evidently takes seconds to import, so another process does that meanwhile.
    """
    is_due, artist = drift.is_due(db, as_of), Worker(drift_report, prepare=load_evidently)
    if is_due and drift.firms_with_filings(db, as_of) >= FIRMS_FOR_A_WORKER and cores() > 1:
        artist.start()

    def step() -> None:
        looked_on = drift.last_look(db, as_of) or as_of
        if is_due or drift.versions_in_use(db, looked_on) != drift.versions_in_use(db, as_of):
            monitor(db, home, as_of, artist.call if artist.is_started else drift_report)
        else:
            say(f"Drift was checked as of {looked_on}, and few filings and no model have changed since.")

    try:
        yield step
    finally:
        artist.stop()


def monitor(db: Connection, home: Home, as_of: date, draw: Callable[[Look], str] = drift_report) -> None:
    """Replaces the rows of `as_of` in the `drift` view, and its report."""
    findings, compared = examine(db, home, as_of)
    report = home.drift / f"{as_of}.html"
    with _failure_added_to(findings, "report"):
        report.unlink(missing_ok=True)  # an earlier run's report would belie the new rows
        write_whole(report, draw(Look(as_of, findings, compared, home.is_demo)).encode())
    drift.store(db, as_of, pd.DataFrame(findings))
    made, alarms = sum(each.value is not None for each in findings), sum(each.drifted for each in findings)
    say(f"Drift checks made: {made}; alarms: {alarms}; too little data for: {len(findings) - made}")


def examine(db: Connection, home: Home, as_of: date) -> Examination:
    """What the checks find, given that `as_of` has been scored. Nothing is written."""
    findings: list[Finding] = []
    compared: list[Comparison] = []
    past = history(db, as_of, {*QUALITY_COLUMNS}.union(*(model.columns() for model in MODELS)))
    with _failure_added_to(findings, "quality"):
        findings += quality(past, drift.filings(db, as_of))
        what = "files of the last three months were unreadable"
        findings.append(fault_share("files", "unreadable", drift.unreadable_files(db, as_of), what))
    with _failure_added_to(findings, "distributions"):
        attempted = comparisons(past, _models_in_use(db, home, as_of))
        findings += [finding for comparison in attempted for finding in comparison.findings()]
        compared = [comparison for comparison in attempted if comparison.is_possible]
    if not home.is_demo:  # accuracy on a fictional market means nothing
        with _failure_added_to(findings, "performance"):
            findings += performance(past, drift.standing_scores(db, as_of))
    return Examination(findings, compared)


def _models_in_use(db: Connection, home: Home, as_of: date) -> list[tuple[type[Model], Version | None]]:
    versions = drift.versions_in_use(db, as_of)
    return [
        (model, load_version(home, version) if (version := versions[model.name]) else None)
        for model in MODELS
        if model.name in versions
    ]


@contextmanager
def _failure_added_to(findings: list[Finding], part: str) -> Iterator[None]:
    """A part that fails becomes an alarm, so the operator hears of it and the watchlist still goes out."""
    try:
        yield
    except Lost:
        raise
    except Exception as error:
        detail = f"monitoring failed: {type(error).__name__}: {error}"
        say(f"Drift {detail} ({part})")
        findings.append(Finding("quality", None, part, "failed", 1, 0, True, detail))
