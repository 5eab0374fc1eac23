"""Drift alarms on the real market: at each past quarter end, and with unit errors planted.

`python -m benchmarks.drift HOME` writes the shipped reference from a home of the real market.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from duckdb import DuckDBPyConnection

from benchmarks.command import idxwatch
from benchmarks.measure import Measurement
from extractors.filing import STANDARD_LINES
from flows.home import Home
from flows.steps.monitor import examine
from flows.steps.score.history import history
from flows.steps.score.step import score
from models.base import Model
from models.catalogue import MODELS
from models.drift import reference
from models.drift.distributions import compared_inputs
from models.drift.finding import Finding
from models.evaluation.outcomes import known_at
from models.forecast import Loss
from models.forecast.loss import inputs
from models.lifecycle.versions import Version, shipped
from warehouse import snapshots
from warehouse.database import read, rewrite
from warehouse.derive import derive

LAST_DAY = date(2024, 4, 30)
DAYS = [*pd.date_range("2018-06-30", LAST_DAY, freq="QE").date, LAST_DAY]
# Prices fell in March 2020, and twelve-month figures held the pandemic's first year until late in 2021.
PANDEMIC = (date(2020, 3, 31), date(2021, 9, 30))
WHOLE_STATEMENT = [line for line in STANDARD_LINES if line != "eps"]
FAULTS = [
    (lines, factor)
    for lines in (WHOLE_STATEMENT, ["revenue"], ["net_income"], ["cash"], ["total_liabilities"])
    for factor in (1000, 0.001)
]
FIRST_REFERENCE_YEAR = 2019
# By the months that a statement covers, a day on which it is most firms' latest.
REFERENCE_DAYS = {12: (4, 30), 3: (6, 30), 6: (9, 30), 9: (12, 31)}

SCALED = """map_from_entries([
    (each.key, each.value * CASE WHEN list_contains($lines, each.key) THEN $factor ELSE 1 END)
    FOR each IN map_entries({})
])"""
PLANT = f"""
UPDATE store.filings SET figures = {SCALED.format("figures")}, comparatives = {SCALED.format("comparatives")}
WHERE period_end = DATE '2023-12-31' AND md5_number(ticker) % 10 = 0
"""


def alarms(
    db: DuckDBPyConnection, home: Home, as_of: date, models: Sequence[type[Model]] = MODELS
) -> list[Finding]:
    score(db, home, as_of, models)
    found = [finding for finding in examine(db, home, as_of).findings if finding.drifted]
    print(f"{as_of}: " + ", ".join(f"{each.model or each.subject} {each.measure}" for each in found))
    return found


@contextmanager
def planted(db: DuckDBPyConnection, lines: Sequence[str], factor: float) -> Iterator[None]:
    """Mis-scales lines in a tenth of the annual reports for 2023, as if the readers had not noticed.

    A connection keeps the snapshots that it has taken, so each fault needs an as-of date of its own.
    """
    db.execute(PLANT, {"lines": lines, "factor": float(factor)})
    derive(db)
    try:
        yield
    finally:
        db.execute(PLANT, {"lines": lines, "factor": 1 / factor})


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    if corpus is None or filings is None:
        return []
    with TemporaryDirectory() as scratch:
        home = Home(Path(scratch))
        idxwatch("ingest", "--home", scratch, corpus / "market", filings / "inline")
        with rewrite(home.warehouse) as db:
            return measure(db, home)


def measure(db: DuckDBPyConnection, home: Home) -> list[Measurement]:
    kinds = {day: {finding.kind for finding in alarms(db, home, day)} for day in DAYS}
    alarmed = {day for day in DAYS if kinds[day] - {"performance"}}
    pandemic = {day for day in DAYS if PANDEMIC[0] <= day <= PANDEMIC[1]}
    false, true = len(alarmed - pandemic), len(alarmed & pandemic)
    inaccurate = sum("performance" in found for found in kinds.values())
    reported = 0
    for days_later, (lines, factor) in enumerate(FAULTS, 1):
        with planted(db, lines, factor):
            reported += bool(alarms(db, home, LAST_DAY + timedelta(days_later)))
    ordinary = len(DAYS) - len(pandemic)
    return [
        Measurement(
            "ordinary dates with a drift or quality alarm", false, None, f"of {ordinary}", "none", not false
        ),
        Measurement(
            "pandemic dates with a drift or quality alarm",
            true,
            None,
            f"of {len(pandemic)}",
            "some",
            true > 0,
        ),
        Measurement(
            "dates with a performance alarm", inaccurate, None, f"of {len(DAYS)}", "for the record", True
        ),
        Measurement(
            "planted faults reported", reported, None, f"of {len(FAULTS)}", "all", reported == len(FAULTS)
        ),
    ]


def _reference_periods(db: DuckDBPyConnection, home: Home) -> Iterator[reference.Period]:
    """A year's chances come from a version that was trained before it, so that none has hindsight."""
    last_day = shipped(Loss).trained_on
    past = history(db, last_day, home.voice)
    for year in range(FIRST_REFERENCE_YEAR, last_day.year + 1):
        eve = date(year - 1, 12, 31)
        scorer = Loss.from_state(Version.train(Loss, known_at(past, eve), eve).state)
        for months, month_and_day in REFERENCE_DAYS.items():
            if (day := date(year, *month_and_day)) <= last_day:
                firms = snapshots.stacked(db, [day])
                firms = firms[~firms["is_financial"].astype(bool) & (firms["period_months"] == months)]
                firms = firms.join(scorer.score(firms)[reference.RISK], how="inner")
                if len(firms) >= reference.FEWEST_VALUES:
                    # The others tell how much a home knows of a firm, or are amounts that grow with prices.
                    columns = [each for each in compared_inputs(Loss, firms) if each in inputs.COLUMNS]
                    yield reference.summary(firms, [reference.RISK, *columns])


def write_reference(home: Home) -> None:
    with read(home.warehouse) as db:
        lines = [json.dumps(period, separators=(",", ":")) for period in _reference_periods(db, home)]
    Path(str(reference.REFERENCE)).write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    write_reference(Home(Path(sys.argv[1])))
