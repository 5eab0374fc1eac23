"""The three forecasts' accuracy on the real market to June 2025: on each level of evidence, and in two parts.

`python -m benchmarks.forecast HOME` writes the shipped track records from a home that holds that market.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from benchmarks.command import idxwatch
from benchmarks.measure import Measurement
from flows.home import Home
from flows.progress import Voice
from flows.steps.score.history import history
from models.base import DISTRESS, HALT, LASTING, LOSS, Outcome
from models.classical import Zmijewski
from models.evaluation.backtest import backtest
from models.evaluation.metrics import roc_auc
from models.forecast import FORECASTS, Forecast
from models.forecast.thinning import HIDDEN_AT
from models.watchlist.levels import FULL, RECORDS, RECORDS_KNOWN_FROM, TABLE
from models.watchlist.tiers import HIGH, WATCH
from warehouse.database import read

DAYS = pd.date_range("2021-06-30", "2024-06-30", freq="QE").date
CHOSEN_TO = pd.Timestamp("2023-03-31")  # signs and settings are chosen on the dates up to this one

SHIPPED = ("rule", "tier", "rows", "positives", "observed")
LEAST_AUC = {
    ("forecast", DISTRESS): 0.84,
    ("forecast", LASTING): 0.88,
    ("halt", HALT): 0.8,
    ("loss", LOSS): 0.9,
}
LEAST_AUC_ON_FULL = {("forecast", DISTRESS): 0.868, ("forecast", LASTING): 0.91, ("halt", HALT): 0.85}
MOST_MISS = 1.25  # the factor by which a mean probability may miss the observed rate
LEAST_CAUGHT, MOST_FLAGGED = 0.58, 1 / 6


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    if corpus is None or filings is None:
        return []
    events = (f"events/{kind}.csv" for kind in ("halts", "delistings", "owners"))
    tables = [corpus / path for path in ("market", "later", "idx-replies/stock-summaries.zip", *events)]
    with TemporaryDirectory() as scratch:
        idxwatch("ingest", "--home", scratch, *tables, filings / "inline", filings / "instance")
        return list(measure(_history(Path(scratch))))


def _history(home: Path) -> pd.DataFrame:
    with read(Home(home).warehouse) as db:
        return history(db, RECORDS_KNOWN_FROM, Voice("en"))


def measure(past: pd.DataFrame) -> Iterator[Measurement]:
    outcomes = past[["as_of", "ticker", *(each.column for each in (DISTRESS, LASTING, HALT, LOSS))]]
    for level in HIDDEN_AT:
        walked = backtest([*FORECASTS, Zmijewski], past, DAYS, level)
        risks = walked.predictions.pivot(index=["as_of", "ticker"], columns="model")["risk"]
        rows = risks.astype(float).reset_index().merge(outcomes)
        assert walked.result
        for each in (*_ranking(rows, level), *_calibration(rows), *_tiers(walked.result["tiers"], level)):
            yield each._replace(name=f"{level}: {each.name}")
        is_early = rows["as_of"] <= CHOSEN_TO
        for name, part in {"to March 2023": rows[is_early], "from June 2023": rows[~is_early]}.items():
            for each in (*_ranking(part, level), *_calibration(part)):
                yield each._replace(name=f"{level}, {name}: {each.name}", target="", met=True)


def _auc(rows: pd.DataFrame, model: str, outcome: Outcome) -> float:
    known = rows.dropna(subset=[model, outcome.column])
    return roc_auc(known[outcome.column], known[model])


def _ranking(rows: pd.DataFrame, level: str) -> Iterator[Measurement]:
    for (model, outcome), least in (LEAST_AUC | (LEAST_AUC_ON_FULL if level == FULL else {})).items():
        ours = _auc(rows, model, outcome)
        peer = _auc(rows, Zmijewski.name, outcome) if Zmijewski.name in rows else None
        yield Measurement(f"AUC on {outcome.name}", ours, peer, "", f"at least {least}", ours >= least)


def _calibration(rows: pd.DataFrame) -> Iterator[Measurement]:
    for model in FORECASTS:
        known = rows.dropna(subset=[model.name, model.outcome.column])
        ratio = known[model.name].mean() / known[model.outcome.column].mean()
        is_met = 1 / MOST_MISS <= ratio <= MOST_MISS
        yield Measurement(
            f"{model.name}, predicted / observed", ratio, None, "", f"within {MOST_MISS}", is_met
        )


def _tiers(tiers: list[dict[str, Any]], level: str) -> Iterator[Measurement]:
    caught, flagged = (
        sum(each[count] for each in tiers if each["tier"] in (HIGH, WATCH))
        / sum(each[count] for each in tiers)
        for count in ("positives", "rows")
    )
    yield Measurement("fallers flagged", caught, None, "", f"at least {LEAST_CAUGHT}", caught >= LEAST_CAUGHT)
    target = "at most a sixth" if level == TABLE else ""
    yield Measurement("firms flagged", flagged, None, "", target, not target or flagged <= MOST_FLAGGED)


def write_records(home: Path) -> None:
    past, written = _history(home), {}
    for level in HIDDEN_AT:
        result = backtest([Forecast], past, DAYS, level).result
        assert result
        written[level] = {name: result[name] for name in ("first_as_of", "last_as_of")} | {
            part: [{name: each[name] for name in each if name in SHIPPED} for each in result[part]]
            for part in ("tiers", "forecast_tiers", "rules")
        }
    Path(str(RECORDS)).write_text(json.dumps(written, indent=1) + "\n")


if __name__ == "__main__":
    write_records(Path(sys.argv[1]))
