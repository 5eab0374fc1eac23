"""The forecast's accuracy on the real market, beside Zmijewski's score, and with inputs taken away."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.command import idxwatch
from benchmarks.measure import Measurement
from flows.home import Home
from flows.steps.score.history import history
from models.classical import Zmijewski
from models.evaluation.backtest import backtest
from models.forecast import Forecast
from models.forecast.signals import PRICES, SIGNALS
from warehouse.database import read

DAYS = pd.date_range("2021-06-30", "2023-03-31", freq="QE").date
OUTCOMES_TO = date(2024, 3, 31)
MOST_MISCALIBRATION = 1.5

NO_PRICES = {signal.figure: np.nan for signal in SIGNALS if signal.needs == PRICES}
FILINGS_ALONE = NO_PRICES | {"notations_known": False}
NO_TRENDS = FILINGS_ALONE | {
    "equity_growth": np.nan, "revenue_growth": np.nan, "negative_equity_on": pd.NaT, "days_overdue": 0,
}  # fmt: skip


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    if corpus is None or filings is None:
        return []
    with TemporaryDirectory() as scratch:
        idxwatch("ingest", "--home", scratch, corpus / "market", filings / "inline")
        with read(Home(Path(scratch)).warehouse) as db:
            return measure(history(db, OUTCOMES_TO))


def measure(past: pd.DataFrame) -> list[Measurement]:
    ours, peer = _walk(past)

    def at_least(name: str, question: str, figure: str, target: float) -> Measurement:
        found = ours[question][figure]
        return Measurement(name, found, peer[question][figure], "", f"at least {target}", found >= target)

    found = [
        at_least("AUC", "distress", "auc", 0.86),
        at_least("AUC on petitions alone", "petitions", "auc", 0.79),
        at_least("events in the riskiest tenth", "distress", "top_tenth", 0.6),
        _calibration("all inputs", ours),
    ]
    floor = peer["distress"]["auc"]
    for name, without in {
        "no prices": NO_PRICES,
        "filings alone": FILINGS_ALONE,
        "no trends": NO_TRENDS,
    }.items():
        degraded, _ = _walk(past.assign(**without))
        auc = degraded["distress"]["auc"]
        found += [
            Measurement(f"AUC, {name}", auc, floor, "", "above the peer", auc > floor),
            _calibration(name, degraded),
        ]
    return found


def _walk(past: pd.DataFrame) -> list[dict[str, Any]]:
    result = backtest([Forecast, Zmijewski], past, DAYS).result
    if result is None:
        raise SystemExit("The corpus does not cover the backtest's outcomes.")
    return result["models"]


def _calibration(name: str, model: dict[str, Any]) -> Measurement:
    ratio = model["distress"]["predicted"] / model["distress"]["observed"]
    is_met = 1 / MOST_MISCALIBRATION <= ratio <= MOST_MISCALIBRATION
    return Measurement(
        f"predicted / observed, {name}", ratio, None, "", f"within {MOST_MISCALIBRATION} times", is_met
    )
