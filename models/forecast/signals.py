"""The warning signs that the forecasts of distress and halts weigh. Each turns one figure into a strength from 0 to 1.

The ends of each scale are fixed, so no outlier and no change in the market can move them. A sign
reads only what every source of statements has: which lines a format happens to carry says nothing of
the firm.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.evaluation.outcomes import PETITION_LETTERS, has_recent_statement

STATEMENTS, PRICES, NOTATIONS, HALTS = "statements", "prices", "notations", "halts"
MODIFIED_OPINIONS = ("qualified", "adverse", "disclaimer")
LATE_LETTER = "L"
# Adverse opinion, lawsuit, restricted business, no revenue, no annual meeting.
WARNING_LETTERS = "ACQSY"


class Signal(NamedTuple):
    name: str
    needs: str
    figure: str  # a snapshot column, or one of DERIVED
    harmless: float  # the figure at which the strength is 0
    alarming: float  # and at which it is 1
    in_logs: bool = False


SIGNALS = (
    Signal("thin_equity", STATEMENTS, "equity_to_assets", 0.5, 0.03, in_logs=True),
    Signal("equity_burn", STATEMENTS, "return_on_equity", 0.0, -0.75),
    Signal("losses", STATEMENTS, "nita", 0.05, -0.1),
    Signal("deficit", STATEMENTS, "reta", 0.2, -0.5),
    Signal("shrinking_equity", STATEMENTS, "equity_growth", 0.0, -0.5),
    Signal("falling_revenue", STATEMENTS, "revenue_growth", 0.0, -0.6),
    Signal("little_cash", STATEMENTS, "cash_ratio", 0.7, 0.015, in_logs=True),
    Signal("bills_against_revenue", STATEMENTS, "revenue_to_bills", 3.0, 0.4, in_logs=True),
    Signal("cash_outflow", STATEMENTS, "cfotl", 0.2, -0.15),
    Signal("slow_customers", STATEMENTS, "receivables_to_revenue", 0.15, 0.75, in_logs=True),
    Signal("interest_uncovered", STATEMENTS, "interest_cover", 4.0, 0.5),
    Signal("large_debts", STATEMENTS, "real_liabilities", 1e11, 2e13, in_logs=True),
    Signal("audit_opinion", STATEMENTS, "has_modified_opinion", 0, 1),
    Signal("overdue_report", STATEMENTS, "days_overdue", 30, 120),
    Signal("past_negative_equity", STATEMENTS, "had_negative_equity", 0, 1),
    Signal("negative_equity", STATEMENTS, "has_negative_equity", 0, 1),
    Signal("low_market_value", PRICES, "mvetl", 3.0, 0.1, in_logs=True),
    Signal("falling_price", PRICES, "return_12m", 0.0, -0.7),
    Signal("volatile_price", PRICES, "volatility_12m", 0.3, 1.2),
    Signal("penny_price", PRICES, "close", 500, 50, in_logs=True),
    Signal("untraded", PRICES, "days_since_trade", 7, 60),
    Signal("thin_trading", PRICES, "untraded_share_12m", 0, 0.4),
    Signal("small_float", PRICES, "free_float", 0.1, 0.05),  # IDX asks for 7.5%
    Signal("late_filing", NOTATIONS, "filed_late", 0, 1),
    Signal("past_petition", NOTATIONS, "had_petition", 0, 1),
    Signal("past_notation", NOTATIONS, "had_accounts_notation", 0, 1),
    Signal("warning_notation", NOTATIONS, "has_warning_notation", 0, 1),
    Signal("monitoring_board", NOTATIONS, "is_monitored", 0, 1),
    Signal("past_halt", HALTS, "halts_24m", 0, 2),
)
SIGNALS_BY_NAME = {signal.name: signal for signal in SIGNALS}


class Derived(NamedTuple):
    columns: tuple[str, ...]
    figure: Callable[[pd.DataFrame], pd.Series]


def _flag(column: str, holds: Callable[[pd.Series], pd.Series]) -> Derived:
    return Derived((column,), lambda firms: holds(firms[column]))


def _noted(column: str, letters: str) -> Derived:
    def figure(firms: pd.DataFrame) -> pd.Series:
        has_letter = firms[column].str.contains(f"[{letters}]").astype(float)
        return has_letter.where(has_input(firms, NOTATIONS))

    return Derived((column, "notations_known"), figure)


DERIVED = {
    "has_modified_opinion": _flag("latest_audit_opinion", lambda opinion: opinion.isin(MODIFIED_OPINIONS)),
    "had_negative_equity": _flag("negative_equity_on", pd.Series.notna),
    "has_negative_equity": _flag("equity_to_assets", lambda equity: equity.astype(float) < 0),
    "filed_late": _noted("notations_12m", LATE_LETTER),
    "had_petition": _noted("notations_24m", PETITION_LETTERS),
    "had_accounts_notation": _noted("notations_24m", "ED"),
    "has_warning_notation": _noted("notations", WARNING_LETTERS),
    "is_monitored": _noted("notations", "X"),
}


def columns_of(signs: Iterable[str]) -> tuple[str, ...]:
    """The snapshot columns that these signs read."""
    figures = (SIGNALS_BY_NAME[name].figure for name in signs)
    read = (DERIVED[figure].columns if figure in DERIVED else (figure,) for figure in figures)
    return tuple(sorted({column for columns in read for column in columns}))


def has_input(firms: pd.DataFrame, kind: str) -> np.ndarray:
    if kind == STATEMENTS:
        return has_recent_statement(firms).to_numpy()
    if kind == NOTATIONS:
        return firms["notations_known"].to_numpy(dtype=bool)
    return firms["close" if kind == PRICES else "halts_24m"].notna().to_numpy()


def figure_of(firms: pd.DataFrame, figure: str) -> np.ndarray:
    """NaN where it is not known."""
    values = DERIVED[figure].figure(firms) if figure in DERIVED else firms[figure]
    return values.to_numpy(dtype=float, na_value=np.nan)


def excess_of(firms: pd.DataFrame, stored: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """Each stored sign's strength over the typical firm's. An unknown figure counts as typical."""
    return {
        name: np.nan_to_num(strength(figure_of(firms, sign["figure"]), **sign["scale"]) - sign["typical"])
        for name, sign in stored.items()
    }


def strength(figure: np.ndarray, harmless: float, alarming: float, in_logs: bool) -> np.ndarray:
    """From 0 to 1; NaN where the figure is not known."""
    ends = np.array([harmless, alarming], dtype=float)
    bounded = figure.clip(ends.min(), ends.max())
    if in_logs:
        bounded, ends = np.log(bounded), np.log(ends)
    return (bounded - ends[0]) / (ends[1] - ends[0])
