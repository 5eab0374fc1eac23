"""The warning signs that the forecast weighs. Each turns one figure into a strength from 0 to 1.

The ends of each scale are fixed, so no outlier and no change in the market can move them. A sign
reads only what every source of statements has: which lines a format happens to carry says nothing of
the firm.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models.evaluation.outcomes import PETITION_LETTERS

STATEMENTS, PRICES, NOTATIONS = "statements", "prices", "notations"
MODIFIED_OPINIONS = ("qualified", "adverse", "disclaimer")
LATE_LETTER = "L"
# Adverse opinion, lawsuit, restricted business, no revenue, no annual meeting.
WARNING_LETTERS = "ACQSY"


class Signal(NamedTuple):
    name: str
    needs: str
    figure: str  # a column of `figures`
    harmless: float  # the figure at which the strength is 0
    alarming: float  # and at which it is 1
    # What the literature leads one to expect of its weight, in log odds, on each route into distress.
    # The fit starts from these, and moves as far as the outcomes warrant. None keeps it off the route.
    accounts: float | None
    court: float | None
    in_logs: bool = False


SIGNALS = (
    Signal("thin_equity", STATEMENTS, "equity_to_assets", 0.5, 0.03, 2.5, 0.5, in_logs=True),
    Signal("equity_burn", STATEMENTS, "return_on_equity", 0.0, -0.75, 1.5, None),
    Signal("losses", STATEMENTS, "nita", 0.05, -0.1, 1.0, 0.5),
    Signal("deficit", STATEMENTS, "reta", 0.2, -0.5, 1.0, None),
    Signal("shrinking_equity", STATEMENTS, "equity_growth", 0.0, -0.5, 0.5, None),
    Signal("falling_revenue", STATEMENTS, "revenue_growth", 0.0, -0.6, 0.5, 0.25),
    Signal("little_cash", STATEMENTS, "cash_ratio", 0.7, 0.015, 0.75, 0.75, in_logs=True),
    Signal("bills_against_revenue", STATEMENTS, "revenue_to_bills", 3.0, 0.4, 0.5, 1.0, in_logs=True),
    Signal("cash_outflow", STATEMENTS, "cfotl", 0.2, -0.15, 0.25, 0.5),
    Signal("slow_customers", STATEMENTS, "receivables_to_revenue", 0.15, 0.75, None, 0.5, in_logs=True),
    Signal("interest_uncovered", STATEMENTS, "interest_cover", 4.0, 0.5, 0.5, 0.5),
    Signal("large_debts", STATEMENTS, "real_liabilities", 1e11, 2e13, None, 1.0, in_logs=True),
    Signal("audit_opinion", STATEMENTS, "has_modified_opinion", 0, 1, 1.0, 0.75),
    Signal("overdue_report", STATEMENTS, "days_overdue", 30, 120, 0.5, 0.5),
    Signal("past_negative_equity", STATEMENTS, "had_negative_equity", 0, 1, 0.75, None),
    Signal("low_market_value", PRICES, "mvetl", 3.0, 0.1, 0.5, 0.75, in_logs=True),
    Signal("falling_price", PRICES, "return_12m", 0.0, -0.7, 0.5, 1.0),
    Signal("volatile_price", PRICES, "volatility_12m", 0.3, 1.2, None, 0.75),
    Signal("penny_price", PRICES, "close", 500, 50, 0.5, 0.5, in_logs=True),
    Signal("untraded", PRICES, "days_since_trade", 7, 60, 0.75, 0.5),
    Signal("late_filing", NOTATIONS, "filed_late", 0, 1, 0.75, 0.75),
    Signal("past_petition", NOTATIONS, "had_petition", 0, 1, 0.5, 1.5),
    Signal("past_notation", NOTATIONS, "had_accounts_notation", 0, 1, 1.0, None),
    Signal("warning_notation", NOTATIONS, "has_warning_notation", 0, 1, 0.5, 0.5),
)  # fmt: skip

RATIOS = (
    "equity_to_assets", "return_on_equity", "nita", "reta", "equity_growth", "revenue_growth", "cash_ratio",
    "revenue_to_bills", "cfotl", "receivables_to_revenue", "interest_cover", "real_liabilities",
    "days_overdue", "mvetl", "return_12m", "volatility_12m", "close", "days_since_trade",
)  # fmt: skip
COLUMNS = (
    *RATIOS, "latest_audit_opinion", "negative_equity_on", "notations_known", "notations", "notations_12m",
    "notations_24m",
)  # fmt: skip


def figures(firms: pd.DataFrame) -> pd.DataFrame:
    """The figure behind each sign; NaN where it is not known."""

    def noted(column: str, letters: str) -> pd.Series:
        return (
            firms[column]
            .str.contains(f"[{letters}]")
            .astype(float)
            .where(firms["notations_known"].astype(bool))
        )

    return (
        firms[list(RATIOS)]
        .astype(float)
        .assign(
            has_modified_opinion=firms["latest_audit_opinion"].isin(MODIFIED_OPINIONS).astype(float),
            had_negative_equity=firms["negative_equity_on"].notna().astype(float),
            filed_late=noted("notations_12m", LATE_LETTER),
            had_petition=noted("notations_24m", PETITION_LETTERS),
            had_accounts_notation=noted("notations_24m", "ED"),
            has_warning_notation=noted("notations", WARNING_LETTERS),
        )
    )


def strength(figure: pd.Series, harmless: float, alarming: float, in_logs: bool) -> np.ndarray:
    """From 0 to 1; NaN where the figure is not known."""
    ends = np.array([harmless, alarming], dtype=float)
    bounded = figure.to_numpy().clip(ends.min(), ends.max())
    if in_logs:
        bounded, ends = np.log(bounded), np.log(ends)
    return (bounded - ends[0]) / (ends[1] - ends[0])
