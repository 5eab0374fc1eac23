"""Which firms the monthly table makes look worst, and so are worth their full reports.

Nothing is scored before a pull, so this is a rule of thumb and not a forecast.
"""

from collections.abc import Collection
from datetime import date, timedelta
from pathlib import Path

from extractors.filing import Filing, UnreadableFile
from extractors.idx.replies import read_reply

LONGEST_SILENCE = timedelta(days=365)


def worst_firms(table: Path, edition: date, most: int, chosen_before: Collection[str]) -> list[str]:
    """The worst first. A firm keeps its place while it is among twice as many, since a new one costs requests."""
    try:
        rows = read_reply(table.read_bytes(), name=table.name).filings
    except UnreadableFile:  # which ingest tells
        return []
    cushions = {str(row.ticker): each for row in rows if (each := _cushion(row, edition)) is not None}
    near = sorted(cushions, key=lambda ticker: (cushions[ticker], ticker))[: 2 * most]
    chosen = sorted(near, key=lambda ticker: ticker not in chosen_before)[:most]
    return [ticker for ticker in near if ticker in chosen]


def _cushion(row: Filing, edition: date) -> float | None:
    """Equity over assets after one more year like this one. None where a full report would not change the tier."""
    assets, equity = row.figures.get("total_assets", 0), row.figures.get("total_equity", 0)
    is_lender = row.sector == "Financials"  # whose equity is thin by nature
    if is_lender or row.faults or min(assets, equity) <= 0 or edition - row.period_end > LONGEST_SILENCE:
        return None
    profit = row.figures.get("net_income", row.figures.get("net_income_parent", 0))
    years = ((row.period_end - row.period_start).days + 1) / 365
    return (equity + profit / years) / assets
