"""The drift step: store this period's findings, and write its report. Neither can fail or hang a run."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, nullcontext
from datetime import date
from threading import Thread
from typing import TypeVar

from flows.home import Home
from flows.home.drift_files import drift_files
from flows.home.files import write_whole
from flows.home.model_store import load_version
from flows.steps.score.history import history, read_once, snapshot_days
from flows.workers import Worker, cores
from models.base import Model
from models.catalogue import MODELS
from models.drift.distributions import Comparison, comparisons
from models.drift.finding import Finding
from models.drift.performance import performance
from models.drift.quality import COLUMNS as QUALITY_COLUMNS
from models.drift.quality import fault_share, quality
from models.evaluation import outcomes
from models.lifecycle.versions import Version, shipped
from reports.drift.annex import DriftResults, drift_annex, load_in_idle_time
from reports.drift.page import drift_report
from reports.drift.summary import DriftSummary
from warehouse import drift, editions
from warehouse.database import Connection, all_or_nothing
from warehouse.query import Lost
from wording import Message

T = TypeVar("T")

FIRMS_FOR_A_WORKER = 300
MOST_FIRMS_FOR_A_HEAD_START = 3000  # with more, training needs the memory that the worker would hold
MOST_SECONDS = 180  # for one part, which takes a few on the whole market


@contextmanager
def monitoring(db: Connection, home: Home, as_of: date) -> Iterator[Callable[[], None]]:
    """Gives the step, to be called once `as_of` is scored. It does nothing if the last check still stands.

    Evidently takes seconds to import, so another process does that meanwhile, if there is a past to compare with.
    """
    is_due, report_writer = True, Worker(drift_annex, prepare=load_in_idle_time)
    draw: Callable[[DriftResults], str] = drift_annex
    columns: set[str] = set()
    failures: list[Finding] = []
    with _failure_added_to(failures, "start", home):
        is_due, columns = drift.is_due(db, as_of), _columns()
        firms = drift.firms_with_filings(db, as_of) if is_due else 0
        if firms >= FIRMS_FOR_A_WORKER and cores() > 1 and len(snapshot_days(db, as_of)) > 1:
            if firms <= MOST_FIRMS_FOR_A_HEAD_START:
                report_writer.start()
            draw = report_writer.call

    def step() -> None:
        with _failure_added_to(failures, "start", home):
            checked_on = drift.last_checked_on(db, as_of) or as_of
            is_same = drift.versions_in_use(db, checked_on) == drift.versions_in_use(db, as_of)
            if is_same and not is_due and not failures:
                home.voice.detail(Message("drift.still_stands", day=checked_on))
                return
        monitor(db, home, as_of, draw, failures)

    try:
        with read_once(db, as_of, columns) if is_due else nullcontext():
            yield step
    finally:
        report_writer.stop()


def monitor(
    db: Connection,
    home: Home,
    as_of: date,
    draw: Callable[[DriftResults], str] = drift_annex,
    failures: Sequence[Finding] = (),
) -> None:
    """Replaces the rows of `as_of` in the `drift` view, and its report. `failures` came before the checks."""
    findings, results, (report, annex) = [*failures], None, drift_files(home, as_of)
    with _failure_added_to(findings, "history", home):
        results = examine(db, home, as_of)
        findings += results.findings
    with _failure_added_to(findings, "report", home):
        annex.unlink(missing_ok=True)  # an earlier run's pages would belie the new rows
        if results and results.compared:
            write_whole(annex, _in_time(draw, results).encode())
    with _failure_added_to(findings, "report", home):
        report.unlink(missing_ok=True)
        rows, runs = [each._asdict() for each in findings], editions.model_runs(db, as_of)
        summary = DriftSummary.of(rows, as_of, runs, as_of, home.is_demo)
        write_whole(
            report, drift_report(summary, annex.name if annex.exists() else None, home.voice.language)
        )
    if unstored := _store(db, home, as_of, findings):
        _store(db, home, as_of, unstored)
        return
    made, alarms = sum(each.value is not None for each in findings), sum(each.drifted for each in findings)
    home.voice.detail(Message("drift.summary", made=made, alarms=alarms, unmade=len(findings) - made))


def _store(db: Connection, home: Home, as_of: date, findings: list[Finding]) -> list[Finding]:
    """Gives its own failure, if it fails."""
    failures: list[Finding] = []
    with _failure_added_to(failures, "storing", home), all_or_nothing(db):
        drift.store(db, as_of, [each._asdict() for each in findings])
    return failures


def examine(db: Connection, home: Home, as_of: date) -> DriftResults:
    """What the checks find, given that `as_of` has been scored. Nothing is written."""
    findings: list[Finding] = []
    compared: list[Comparison] = []
    past = history(db, as_of, home.voice, _columns())
    with _failure_added_to(findings, "quality", home):
        findings += _in_time(
            quality, past[[*{*QUALITY_COLUMNS, *outcomes.COLUMNS}]], drift.filings(db, as_of)
        )
        findings.append(fault_share("files", "unreadable", drift.unreadable_files(db, as_of)))
    with _failure_added_to(findings, "distributions", home):
        attempted = _in_time(comparisons, past, _models_in_use(db, home, as_of))
        findings += [finding for comparison in attempted for finding in comparison.findings()]
        compared = [comparison for comparison in attempted if comparison.is_possible]
    if not home.is_demo:  # accuracy on a fictional market means nothing
        with _failure_added_to(findings, "performance", home):
            findings += _in_time(performance, past, drift.standing_scores(db, as_of))
    return DriftResults(as_of, findings, compared, home.is_demo)


def _in_time(work: Callable[..., T], *arguments: object) -> T:
    """Work that hangs is left behind on a thread that ends with the process, so it may write nothing."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(*arguments))
        except BaseException as error:  # a library may call sys.exit
            outcome.set_exception(error if isinstance(error, Exception) else RuntimeError(repr(error)))

    Thread(target=run, daemon=True).start()
    if not wait([outcome], MOST_SECONDS).done:
        raise TimeoutError(Message("drift.overdue", seconds=MOST_SECONDS))
    return outcome.result()


def _columns() -> set[str]:
    return {*QUALITY_COLUMNS}.union(*(model.columns() for model in MODELS))


def _models_in_use(db: Connection, home: Home, as_of: date) -> list[tuple[type[Model], Version | None]]:
    versions = drift.versions_in_use(db, as_of)

    def version_of(model: type[Model]) -> Version | None:
        if named := versions[model.name]:
            return load_version(home, named)
        return shipped(model) if model.learns else None  # the home could save no copy of it

    return [(model, version_of(model)) for model in MODELS if model.name in versions]


@contextmanager
def _failure_added_to(findings: list[Finding], part: str, home: Home) -> Iterator[None]:
    """The watchlist must still go out."""
    try:
        yield
    except Lost:
        raise
    except Exception as error:
        findings.append(Finding.of_failure(part, error))
        home.voice.say(Message("drift.part_failed", detail=findings[-1].detail, part=part))
