"""All that the watchlist says of each firm in a snapshot, apart from how it has changed."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from models.forecast import Forecast, Forecaster, Halt, Loss
from models.lifecycle.versions import Version
from models.watchlist import grounds, placement, reasons, what_if
from models.watchlist.reasons import Firm
from models.watchlist.tiers import FLAGGED

EXPLAINED_FROM = 0.2  # of the chance from which a forecast is notable
FACTS = [
    "as_of", "ticker", "name", "sector", "period_end", "filing_id", "notations", "on_monitoring_board",
    "halted_since", "halt_start_is_bound", "notations_checked_on", "halts_checked_on", "last_priced_on",
    "carried_from",
]  # fmt: skip
COLUMNS = frozenset({*FACTS, *what_if.COLUMNS, "stand_ins", "next_year_end"})  # beside those of the models


def full_verdicts(firms: pd.DataFrame, versions: Mapping[str, Version | None]) -> pd.DataFrame:
    """Columns of the `watchlist` view, under the snapshot's index. `versions` are the models in use, by name."""
    forecast, rows = versions.get(Forecast.name), placement.plain_rows(firms)
    listed = placement.watchlist(firms, forecast)
    ways, model_version = what_if.ways_out(firms, listed["tier"], forecast), forecast.id if forecast else None
    listed = listed.join(firms[FACTS]).assign(
        unchecked=[grounds.unchecked(firm) for firm in rows],
        stand_ins=[list(lines) if pd.api.types.is_list_like(lines) else [] for lines in firms["stand_ins"]],
        ways_out=[ways.get(row, []) if tier in FLAGGED else None for row, tier in listed["tier"].items()],
        basis=pd.Series([grounds.basis(firm, model_version) for firm in rows], firms.index),
        **_other_forecast(Halt, versions.get(Halt.name), firms, rows),
        **_other_forecast(Loss, versions.get(Loss.name), firms, rows),
    )
    return listed.assign(loss_year_end=firms["next_year_end"].where(listed["loss_probability"].notna()))


def _other_forecast(
    kind: type[Forecaster], version: Version | None, firms: pd.DataFrame, rows: list[Firm]
) -> dict[str, Any]:
    """A chance that is far from notable gets no reasons: nothing has raised it."""
    chances, moved = pd.Series(dtype=float), {}
    if version:
        model = kind.from_state(version.state)
        chances = model.score(firms)["value"]
        moved = reasons.signs_that_moved(model, firms, chances[chances >= EXPLAINED_FROM * kind.notable_from])
    details = [
        reasons.details(moved.get(row, ()), firm, moved.get(row, {})) if row in chances.index else None
        for row, firm in zip(firms.index, rows, strict=True)
    ]
    return {f"{kind.name}_probability": chances.reindex(firms.index), f"{kind.name}_reason_details": details}
