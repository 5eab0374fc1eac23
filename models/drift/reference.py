"""What the real market looked like to the loss forecast, for a home with too short a past of its own.

It holds no firm: only quantiles of each input and of the chance, for each kind of statement in each year.
"""

import json
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

RISK = "risk"
POINTS = 50
DIGITS = 3
FEWEST_VALUES = 200  # of a figure in one period; fewer would not stand for the market
REFERENCE = files("models") / "drift" / "shipped" / "loss.json"

Period = dict[str, Any]


def summary(firms: pd.DataFrame, columns: Iterable[str]) -> Period:
    """Of one snapshot's firms that have the same kind of statement."""
    middles = (np.arange(POINTS) + 0.5) / POINTS
    known = {column: (values := firms[column].astype(float))[np.isfinite(values)] for column in columns}
    return {
        "as_of": str(firms["as_of"].max().date()),
        "period_end": str(firms["period_end"].mode()[0].date()),
        "period_months": int(firms["period_months"].max()),
        "firms": len(firms),
        "quantiles": {
            column: [float(f"{each:.{DIGITS}g}") for each in np.quantile(values, middles, method="nearest")]
            for column, values in known.items()
            if len(values) >= FEWEST_VALUES
        },
    }


@cache
def shipped_periods() -> list[Period]:
    """`python -m benchmarks.drift HOME` writes them."""
    return json.loads(REFERENCE.read_bytes())


def stand_ins(as_of: pd.Timestamp, firms: int) -> pd.DataFrame | None:
    """A row for each firm of the periods before that day. Each column is spread as theirs was, on its own.

    There are none for a home with under half of the market's `firms`, since a selection differs by design.
    """
    earlier = [each for each in shipped_periods() if pd.Timestamp(each["as_of"]) < as_of]
    if not earlier or firms < earlier[-1]["firms"] / 2:
        return None
    return pd.concat(map(_rows, earlier), ignore_index=True)


def _rows(period: Period) -> pd.DataFrame:
    point = np.arange(period["firms"]) * POINTS // period["firms"]
    spread = {column: np.array(quantiles)[point] for column, quantiles in period["quantiles"].items()}
    days = {name: pd.Timestamp(period[name]) for name in ("as_of", "period_end")}
    return pd.DataFrame(spread | days | {"period_months": period["period_months"]})
