"""The drift step: store this period's findings, and write its report. Neither can stop a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

import duckdb
import pandas as pd

from flows.home import Home
from flows.home.files import write_whole
from flows.home.model_store import load_version
from flows.progress import say
from flows.steps.score.history import history
from models.base import Model
from models.catalogue import MODELS
from models.drift.distributions import Comparison, comparisons
from models.drift.finding import Finding
from models.drift.performance import performance
from models.drift.quality import fault_share, quality
from models.lifecycle.versions import Version
from reports.drift import drift_report
from warehouse.database import Connection
from warehouse.frames import insert

# The `filings` view knows later evidence too, so the rulings are taken as they stood.
FILINGS = """
SELECT ticker, published_on, status = 'quarantined' AS is_quarantined, status = 'repaired' AS is_repaired
FROM checked_as_of($as_of)
WHERE status != 'superseded'
"""
FILES = """
SELECT file_name, error IS NOT NULL AS is_unreadable FROM store.files
WHERE arrived_on BETWEEN $as_of - INTERVAL 3 MONTH AND $as_of
"""
# The scores that stood at each quarter end: its last published ones, else the walk-forward forecast.
STANDING_SCORES = """
WITH given AS (
    SELECT as_of, ticker, model, risk, true AS was_issued
    FROM store.scores JOIN store.model_runs USING (as_of, model)
    WHERE coalesce(trained_on <= as_of, true)
    UNION ALL
    SELECT as_of, ticker, 'forecast', probability, false
    FROM store.forecast_history WHERE probability IS NOT NULL
),
dated AS (
    SELECT *, last_day(date_trunc('quarter', as_of) + INTERVAL 2 MONTH) AS quarter_end FROM given
    WHERE as_of <= $as_of - INTERVAL 1 YEAR
)
SELECT quarter_end AS as_of, ticker, model, risk FROM dated
QUALIFY 1 = rank() OVER (PARTITION BY quarter_end, model ORDER BY was_issued DESC, dated.as_of DESC)
"""


class Examination(NamedTuple):
    findings: list[Finding]
    compared: list[Comparison]


def monitor(db: Connection, home: Home, as_of: date) -> None:
    """Replaces the rows of `as_of` in store.drift, and its report."""
    findings, compared = examine(db, home, as_of)
    report = home.drift / f"{as_of}.html"
    with _failure_added_to(findings, "report"):
        report.unlink(missing_ok=True)  # an earlier run's report would belie the new rows
        write_whole(report, drift_report(as_of, findings, compared, home.is_demo).encode())
    db.execute("DELETE FROM store.drift WHERE as_of = ?", [as_of])
    insert(db, "store.drift", pd.DataFrame(findings).assign(as_of=as_of))
    made, alarms = sum(each.value is not None for each in findings), sum(each.drifted for each in findings)
    say(f"Drift checks made: {made}; alarms: {alarms}; too little data for: {len(findings) - made}")


def examine(db: Connection, home: Home, as_of: date) -> Examination:
    """What the checks find, given that `as_of` has been scored. Nothing is written."""
    findings: list[Finding] = []
    compared: list[Comparison] = []
    past, asked = history(db, as_of), {"as_of": as_of}
    with _failure_added_to(findings, "quality"):
        findings += quality(past, db.execute(FILINGS, asked).df())
        files = db.execute(FILES, asked).df().set_index("file_name")["is_unreadable"]
        findings.append(
            fault_share("files", "unreadable", files, "files of the last three months were unreadable")
        )
    with _failure_added_to(findings, "distributions"):
        attempted = comparisons(past, _models_in_use(db, home, as_of))
        findings += [finding for comparison in attempted for finding in comparison.findings()]
        compared = [comparison for comparison in attempted if comparison.is_possible]
    if not home.is_demo:  # accuracy on a fictional market means nothing
        with _failure_added_to(findings, "performance"):
            findings += performance(past, db.execute(STANDING_SCORES, asked).df())
    return Examination(findings, compared)


def _models_in_use(db: Connection, home: Home, as_of: date) -> list[tuple[type[Model], Version | None]]:
    versions = dict(
        db.execute(
            "SELECT model, model_version FROM store.model_runs WHERE as_of = ? AND decision != 'skipped'",
            [as_of],
        ).fetchall()
    )
    return [
        (model, load_version(home, versions[model.name]) if versions[model.name] else None)
        for model in MODELS
        if model.name in versions
    ]


@contextmanager
def _failure_added_to(findings: list[Finding], part: str) -> Iterator[None]:
    """A part that fails becomes an alarm, so the operator hears of it and the watchlist still goes out."""
    try:
        yield
    except duckdb.FatalException:
        raise  # the warehouse itself is lost
    except Exception as error:
        detail = f"monitoring failed: {type(error).__name__}: {error}"
        say(f"Drift {detail} ({part})")
        findings.append(Finding("quality", None, part, "failed", 1, 0, True, detail))
