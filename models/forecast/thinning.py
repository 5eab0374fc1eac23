"""How much is known of a firm, and the same rows as a home with less would have seen them."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from models.evaluation.outcomes import OUTCOME_TYPES, has_recent_statement
from models.watchlist.levels import (
    EDITIONS,
    FILINGS,
    FULL,
    MONTHLY_TABLE,
    NO_STATEMENT,
    OF_A_FULL_STATEMENT,
    TABLE,
)

# What a home may lack: a full statement's lines, last year's statement, and more than a day of IDX's summaries.
GAPS = LINES, EARLIER_YEAR, MARKET_HISTORY = "lines", "earlier_year", "market_history"
# What a backtest hides at each level of evidence, the thinnest first.
HIDDEN_AT = {TABLE: GAPS, EDITIONS: (LINES,), FILINGS: (MARKET_HISTORY,), FULL: ()}

FEWEST_MONTHS_PRICED = 3
SHORTEST_RECORD = pd.Timedelta(days=150)  # of notations or halts; in less, that none was seen says little

COLUMNS = (
    *OF_A_FULL_STATEMENT, "prior_total_equity", "equity_to_assets_1y", "months_priced", "statement_age_days",
    "equity_to_assets",
)  # fmt: skip
# What a year's flows are worked out from, where no earlier statement helps.
TO_ANNUALISE = ("period_months", "ytd_nita", "revenue", "pretax_income", "total_assets")

# What a row of IDX's monthly table gives. Any other figure of a statement is hidden with its lines.
_AMOUNTS = ("revenue", "pretax_income", "net_income", "net_income_parent")
_RATIOS = (
    "nita", "sta", "tlta", "bvetl", "mvetl", "size", "oeneg", "pretax_to_assets", "equity_to_assets",
    "liabilities_to_equity", "net_margin", "return_on_equity", "ministry_solvency",
)  # fmt: skip
_OF_A_ROW = {
    *_AMOUNTS, *_RATIOS, *(f"{line}_ttm" for line in _AMOUNTS), "total_assets", "total_liabilities", "total_equity",
    "liabilities", "real_liabilities", "market_value", "ytd_nita", "period_months", "month", "idr_per_unit",
    "negative_equity", "period_loss", "is_annual", "is_financial", "is_bank", "in_distress", "statement_age_days",
    "days_overdue", "has_filed_since_notations", "annual_nita", "annual_equity_to_assets",
}  # fmt: skip
_CHANGES = ("revenue_growth", "equity_growth", "chin", "intwo")
_OF_EARLIER_ROWS = {
    *_CHANGES, *(f"{name}_{years}y" for name in (*_RATIOS, *_CHANGES) for years in (1, 2)),
    *(f"{line}_quarter" for line in _AMOUNTS), "prior_total_equity", "prior_revenue_ttm", "prior_net_income_ttm",
    "period_chin", "loss_label", "months_between_periods", "share_of_loss_years", "annual_return_on_equity",
    "annual_intwo", "annual_profit_is_parents",
}  # fmt: skip
_OF_MANY_DAYS = (
    "return_12m", "volatility_12m", "days_since_trade", "untraded_share_12m", "traded_value_12m", "days_since_halt",
)  # fmt: skip
_COUNTED_OVER_DAYS = ("months_priced", "days_marked_late", "halts_24m", "long_halts_36m", "halted_days_12m")
_OF_A_DAY = {
    "close", "last_close", "free_float", "has_no_bid", "notations_known", "on_monitoring_board", "halt_start_is_bound",
    "last_trade_is_bound", "bankruptcy_petition_is_bound", "moratorium_petition_is_bound", "first_petition_is_bound",
}  # fmt: skip


def has_lines(firms: pd.DataFrame) -> np.ndarray:
    return _has_any(firms, OF_A_FULL_STATEMENT)


def has_earlier_year(firms: pd.DataFrame) -> np.ndarray:
    return _has_any(firms, ("prior_total_equity", "equity_to_assets_1y"))


def _has_any(firms: pd.DataFrame, columns: Collection[str]) -> np.ndarray:
    return ~np.logical_and.reduce([firms[name].array.isna() for name in columns])


def has_price_history(firms: pd.DataFrame) -> np.ndarray:
    return firms["months_priced"].to_numpy(dtype=float, na_value=0) >= FEWEST_MONTHS_PRICED


def gaps_of(firms: pd.DataFrame) -> dict[str, np.ndarray]:
    """For each of `GAPS`, the firms that have it."""
    known = has_lines(firms), has_earlier_year(firms), has_price_history(firms)
    return {gap: ~is_known for gap, is_known in zip(GAPS, known, strict=True)}


def levels(firms: pd.DataFrame) -> pd.Series:
    """Each firm's level of evidence."""
    lacks = gaps_of(firms)
    is_at = {
        NO_STATEMENT: ~has_recent_statement(firms).to_numpy(),
        TABLE: lacks[LINES] & lacks[EARLIER_YEAR],
        # Any lines that a monthly row has were carried over from an older report.
        EDITIONS: lacks[LINES] | (firms["format"] == MONTHLY_TABLE).to_numpy(),
        FILINGS: lacks[MARKET_HISTORY],
    }
    return pd.Series(np.select([*is_at.values()], [*is_at], FULL), firms.index, object)


def hidden(rows: pd.DataFrame, gaps: Collection[str]) -> pd.DataFrame:
    """The rows with those `GAPS`. They may have only some of a snapshot's columns, and keep their outcomes."""
    for gap, hide in zip(GAPS, (_without_lines, _without_earlier_year, _without_market_history), strict=True):
        if gap in gaps:
            rows = hide(rows)
    return rows


def _without_lines(rows: pd.DataFrame) -> pd.DataFrame:
    kept = {*_OF_A_ROW, *_OF_EARLIER_ROWS, *_OF_A_DAY, *_OF_MANY_DAYS, *_COUNTED_OVER_DAYS, *OUTCOME_TYPES}
    figures = rows.select_dtypes(["number", "bool", "boolean"]).columns
    return _blanked(rows, [*figures.difference(list(kept)), "carried_from", "bad_loans_period_end"])


def _without_earlier_year(rows: pd.DataFrame) -> pd.DataFrame:
    months, ytd_nita, revenue, pretax_income, assets = (rows[name].astype(float) for name in TO_ANNUALISE)
    equity, nita = rows["equity_to_assets"].astype(float), ytd_nita * 12 / months
    revenue, pretax_income = revenue * 12 / months, pretax_income * 12 / months
    alone = {
        "nita": nita,
        "net_income_ttm": nita * assets,
        "revenue_ttm": revenue,
        "pretax_income_ttm": pretax_income,
        "sta": revenue / assets,
        "pretax_to_assets": pretax_income / assets,
        "net_margin": nita * assets / revenue.where(revenue > 0),
        "return_on_equity": nita / equity.where(equity > 0),
        "net_income_quarter": (ytd_nita * assets).where(months == 3),
        "share_of_loss_years": (nita < 0).astype(float).where(months == 12),
    }
    earlier = [name for name in rows if name in _OF_EARLIER_ROWS or name.endswith(("_1y", "_2y"))]
    rows = _replaced(_blanked(rows, earlier), alone)
    if "negative_equity_on" in rows:
        rows = rows.assign(negative_equity_on=rows["negative_equity_on"].where(equity < 0))
    if "latest_audit_opinion" in rows:
        is_its_own = rows["audited_period_end"] == rows["period_end"]
        rows = rows.assign(latest_audit_opinion=rows["latest_audit_opinion"].where(is_its_own))
    return _copied(rows, implied_notations_24m="implied_notations")


def _without_market_history(rows: pd.DataFrame) -> pd.DataFrame:
    counted = {name: rows[name] * 0 for name in _COUNTED_OVER_DAYS if name in rows}
    return _copied(
        _blanked(rows, _OF_MANY_DAYS).assign(**counted),
        notations_12m="notations",
        notations_24m="notations",
        notations_from="as_of",
        halts_from="as_of",
    )


def _blanked(rows: pd.DataFrame, names: Collection[str]) -> pd.DataFrame:
    return rows.mask(np.broadcast_to(rows.columns.isin(list(names)), rows.shape))


def _replaced(rows: pd.DataFrame, columns: dict[str, pd.Series]) -> pd.DataFrame:
    return rows.assign(**{name: values for name, values in columns.items() if name in rows})


def _copied(rows: pd.DataFrame, **sources: str) -> pd.DataFrame:
    return rows.assign(**{name: rows[source] for name, source in sources.items() if name in rows})
