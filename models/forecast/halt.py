"""The chance that a halt of 60 trading days or more begins within twelve months."""

from typing import Self

import pandas as pd

from models.base import HALT
from models.evaluation.outcomes import has_recent_statement
from models.forecast.base import out_of_range
from models.forecast.fitting import Route, fit_state, require_events
from models.forecast.signals import columns_of
from models.forecast.weighing import WeighedSigns
from models.watchlist.tiers import NOTABLE_FROM

CEILING = 0.5
# IDX halts a share for a late report or an unpaid fine, a default, doubts that the firm can go on, or too
# small a free float. This is what that leads one to expect of each sign's weight, in log odds.
EXPECTED = {
    "negative_equity": 0.5, "losses": 0.5, "falling_revenue": 0.75, "little_cash": 1.0,
    "bills_against_revenue": 0.75, "slow_customers": 0.5, "interest_uncovered": 0.5, "audit_opinion": 1.0,
    "overdue_report": 1.0, "penny_price": 1.25, "falling_price": 0.5, "thin_trading": 1.0, "small_float": 1.5,
    "late_filing": 1.25, "past_petition": 0.5, "warning_notation": 0.5, "monitoring_board": 0.5,
    "past_halt": 0.75, "debts_against_revenue": 0.5, "no_bid": 0.75, "marked_late": 0.5,
}  # fmt: skip


class Halt(WeighedSigns):
    name = "halt"
    outcome = HALT
    notable_from = NOTABLE_FROM[name]
    features = (*columns_of(EXPECTED), "halted_since")

    @classmethod
    def applies_to(cls, firms: pd.DataFrame) -> pd.Series:
        return firms["halted_since"].isna() & (has_recent_statement(firms) | firms["close"].notna())

    @classmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        since = history["as_of"][cls.target(history).notna()].min()
        is_used = cls.applies_to(history) & ~out_of_range(history) & (history["as_of"] >= since)
        # A home that holds a portfolio's filings sees the whole market's halts, but not what precedes them.
        require_events(
            cls.name, HALT, history[["ticker", HALT.column]][is_used & has_recent_statement(history)]
        )
        routes = {cls.name: Route(EXPECTED, history[HALT.column][is_used])}
        return cls(fit_state(history, is_used, EXPECTED, routes, CEILING))
