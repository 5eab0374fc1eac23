"""The three forecasts' accuracy on the real market to June 2025: in two parts, and with inputs taken away."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.command import idxwatch
from benchmarks.measure import Measurement
from flows.home import Home
from flows.progress import Voice
from flows.steps.score.history import history
from models.base import DISTRESS, HALT, LASTING, LOSS, PETITIONS, Model, Outcome
from models.classical import Zmijewski
from models.evaluation.backtest import backtest
from models.evaluation.metrics import roc_auc
from models.forecast import FORECASTS, Forecast
from models.forecast.signals import PRICES, SIGNALS
from warehouse.database import read

DAYS = pd.date_range("2021-06-30", "2024-06-30", freq="QE").date
OUTCOMES_TO = date(2025, 6, 30)
CHOSEN_TO = pd.Timestamp("2023-03-31")  # signs and settings are chosen on the dates up to this one

NO_PRICES = {signal.figure: np.nan for signal in SIGNALS if signal.needs == PRICES}
FILINGS_ALONE = NO_PRICES | {"notations_known": False, "halts_24m": np.nan}
# Each with the factor by which its mean probability may miss the observed rate.
INPUTS = {"all inputs": ({}, 1.3), "no prices": (NO_PRICES, 1.5), "filings alone": (FILINGS_ALONE, 1.5)}


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    if corpus is None or filings is None:
        return []
    events = (f"events/{kind}.csv" for kind in ("halts", "delistings", "owners"))
    tables = [corpus / path for path in ("market", "later", *events)]
    with TemporaryDirectory() as scratch:
        idxwatch("ingest", "--home", scratch, *tables, filings / "inline", filings / "instance")
        with read(Home(Path(scratch)).warehouse) as db:
            return list(measure(history(db, OUTCOMES_TO, Voice("en"))))


def measure(past: pd.DataFrame) -> Iterator[Measurement]:
    for inputs, (without, most) in INPUTS.items():
        rows = _risks([*FORECASTS, Zmijewski], past.assign(**without), past)
        is_early = rows["as_of"] <= CHOSEN_TO
        parts = {} if without else {"to March 2023": rows[is_early], "from June 2023": rows[~is_early]}
        for name, part in ({inputs: rows} | parts).items():
            for each in (*_ranking(part), *_calibration(part, most)):
                is_held = part is rows and not (without and each.name.startswith("AUC"))
                found = each._replace(name=f"{name}: {each.name}")
                yield found if is_held else found._replace(target="", met=True)
        if not without:
            yield from _taught_lasting_distress(past, rows[is_early])


def _risks(models: Sequence[type[Model]], taught: pd.DataFrame, past: pd.DataFrame) -> pd.DataFrame:
    """A column of walk-forward risks for each model, beside the outcomes of `past`."""
    risks = backtest(models, taught, DAYS).predictions.pivot(index=["as_of", "ticker"], columns="model")
    outcomes = [each.column for each in (DISTRESS, LASTING, HALT, LOSS)]
    return risks["risk"].astype(float).reset_index().merge(past[["as_of", "ticker", *outcomes]])


def _auc(rows: pd.DataFrame, model: str, outcome: Outcome) -> float:
    known = rows.dropna(subset=[model, outcome.column])
    return roc_auc(known[outcome.column], known[model])


def _ranking(rows: pd.DataFrame) -> Iterator[Measurement]:
    for model, outcome, least in (
        ("forecast", DISTRESS, 0.865),
        ("forecast", LASTING, 0.91),
        ("loss", LOSS, 0.9),
    ):
        ours, peer = _auc(rows, model, outcome), _auc(rows, Zmijewski.name, outcome)
        yield Measurement(f"AUC on {outcome.name}", ours, peer, "", f"at least {least}", ours >= least)
    both = rows.dropna(subset=["halt", "forecast"])
    ours, peer = _auc(both, "halt", HALT), _auc(both, "forecast", HALT)
    yield Measurement("AUC on halts", ours, peer, "", "0.02 above the forecast", ours >= peer + 0.02)


def _calibration(rows: pd.DataFrame, most: float) -> Iterator[Measurement]:
    for model in FORECASTS:
        known = rows.dropna(subset=[model.name, model.outcome.column])
        ratio = known[model.name].mean() / known[model.outcome.column].mean()
        is_met = 1 / most <= ratio <= most
        yield Measurement(f"{model.name}, predicted / observed", ratio, None, "", f"within {most}", is_met)


def _taught_lasting_distress(past: pd.DataFrame, early: pd.DataFrame) -> Iterator[Measurement]:
    """Would the forecast gain if brief petitions had no weight in its training?"""
    is_brief = (past[DISTRESS.column] == 1) & (past[LASTING.column] == 0)
    taught = past.assign(**{each.column: past[each.column].mask(is_brief) for each in (DISTRESS, PETITIONS)})
    rows = _risks([Forecast], taught, past).merge(early[["as_of", "ticker"]])
    for outcome in (DISTRESS, LASTING):
        name = f"to March 2023, brief petitions unweighted: AUC on {outcome.name}"
        yield Measurement(
            name, _auc(rows, "forecast", outcome), _auc(early, "forecast", outcome), "", "", True
        )
