"""How far the published methods move with prototypes for rows, and with only the lines of IDX's monthly table.

`python -m benchmarks.stand_ins HOME`, where the home holds the real market to June 2025.
"""

import sys
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from flows.home import Home
from flows.progress import Voice
from flows.steps.score.history import history
from models.base import OUTCOME
from models.catalogue import METHOD_MODELS
from models.classical import Zmijewski
from models.evaluation.metrics import roc_auc
from models.lifecycle.policy import Decision
from models.lifecycle.versions import Version
from models.methods.shared.estimates import NEVER_ESTIMATED
from warehouse.database import read

FITTED_ON, LAST_SCORED, OUTCOMES_TO = date(2021, 6, 30), date(2024, 6, 30), date(2025, 6, 30)
FROM_TABLE_AND_SUMMARY = {*NEVER_ESTIMATED, "mvetl"}


def measure(past: pd.DataFrame) -> Iterator[dict[str, object]]:
    days = past["as_of"].dt.date
    earlier, later = past[days <= FITTED_ON], past[(days > FITTED_ON) & (days <= LAST_SCORED)]
    for model in (*METHOD_MODELS, Zmijewski):
        version = Version.train(model, earlier, FITTED_ON) if model.learns else None
        full = model.from_state(version.state if version else {}).score(later)
        shipped = Decision(model, "scored", "", version.for_shipping(model, "") if version else None)
        rows, hidden = later.loc[full.index], sorted({*model.features} - FROM_TABLE_AND_SUMMARY)
        cases = {"all lines": rows, "the table": rows.assign(**dict.fromkeys(hidden, np.nan))}
        if model.learns:
            cases["the table and medians"] = rows.assign(**earlier[hidden].astype(float).median())
        for case, firms in cases.items():
            yield {"model": model.name, "case": case} | _compared(full, shipped.score(firms), rows)


def _compared(full: pd.DataFrame, other: pd.DataFrame, rows: pd.DataFrame) -> dict[str, object]:
    full, rows = full.loc[other.index], rows.loc[other.index]
    is_troubled, fell = rows["in_distress"].astype(bool) | (rows[OUTCOME] == 1), rows[OUTCOME].dropna()
    return {
        "rows": len(other),
        "same class": (full["flagged"] == other["flagged"]).mean(),
        "warnings lost": 1 - other["flagged"][full["flagged"]].mean(),
        "of troubled firms": 1 - other["flagged"][full["flagged"] & is_troubled].mean(),
        "full AUC": roc_auc(fell, full["risk"][fell.index]),
        "AUC": roc_auc(fell, other["risk"][fell.index]),
    }


if __name__ == "__main__":
    with read(Home(Path(sys.argv[1])).warehouse) as db:
        print(pd.DataFrame(measure(history(db, OUTCOMES_TO, Voice("en")))).round(3).to_string(index=False))
