"""The chance that a firm falls into distress within twelve months.

A creditor may go to *court*, or else the *accounts* may give way: negative equity or a disclaimer.
The routes are fitted apart because different signs precede them, and because petitions can be learned
only from the years in which notations were recorded.
"""

from typing import Any, Self

import numpy as np
import pandas as pd

from models.base import DISTRESS, LASTING, OUTCOME, PETITIONS
from models.evaluation.outcomes import NOTATION_COVER, PETITION, can_be_forecast
from models.forecast.base import out_of_range
from models.forecast.fitting import Route, fit_state, require_events
from models.forecast.signals import columns_of
from models.forecast.weighing import WeighedSigns
from models.watchlist.tiers import WATCH_FROM, tier_of

ACCOUNTS, COURT = "accounts", "court"
EARNING, LOSING = "earning", "losing"
FEWEST_FIRMS_PER_ROUTE = 3
CEILING = 0.25  # however bad its signs, a firm mostly escapes a route: owners and lenders step in
FEWEST_PETITIONS = 10  # of a kind, before their ends are worth telling

# What the literature leads one to expect of each sign's weight, in log odds.
EXPECTED = {
    ACCOUNTS: {
        "leverage": 0.75, "thin_equity": 2.5, "equity_burn": 1.5, "losses": 1.0, "deficit": 1.0,
        "shrinking_equity": 0.5, "falling_revenue": 0.5, "little_cash": 0.75, "bills_against_revenue": 0.5,
        "cash_outflow": 0.25, "interest_uncovered": 0.5, "audit_opinion": 1.0, "overdue_report": 0.5,
        "past_negative_equity": 0.75, "low_market_value": 0.5, "falling_price": 0.5, "penny_price": 0.5,
        "untraded": 0.75, "late_filing": 0.75, "past_petition": 0.5, "past_notation": 1.0,
        "warning_notation": 0.5, "debts_against_revenue": 0.25, "no_bid": 0.75, "halted": 0.25,
        "small_float": 0.75, "marked_late": 0.25,
    },
    COURT: {
        "leverage": 1.25, "thin_equity": 0.5, "losses": 0.5, "falling_revenue": 0.25, "little_cash": 0.75,
        "bills_against_revenue": 1.0, "cash_outflow": 0.5, "slow_customers": 0.5, "interest_uncovered": 0.5,
        "large_debts": 1.0, "audit_opinion": 0.75, "overdue_report": 0.5, "low_market_value": 0.75,
        "falling_price": 1.0, "volatile_price": 0.75, "penny_price": 0.5, "untraded": 0.5,
        "late_filing": 0.75, "past_petition": 1.5, "warning_notation": 0.5, "debts_against_revenue": 0.5,
        "no_bid": 0.75, "halted": 0.25, "small_float": 0.75, "marked_late": 0.25,
    },
}  # fmt: skip
SIGNS = (*(EXPECTED[ACCOUNTS] | EXPECTED[COURT]),)


class Forecast(WeighedSigns):
    name = "forecast"
    outcome = DISTRESS
    is_essential = True
    notable_from = WATCH_FROM
    features = (*columns_of(SIGNS), "in_distress")

    @classmethod
    def applies_to(cls, firms: pd.DataFrame) -> pd.Series:
        return can_be_forecast(firms)

    @classmethod
    def class_of(cls, probability: float) -> str:
        return tier_of(probability)

    @classmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        is_used = can_be_forecast(history) & ~out_of_range(history)
        told = [OUTCOME, PETITION, PETITIONS.event_on, NOTATION_COVER, LASTING.column]
        rows = history[["as_of", "ticker", "nita", *told]][is_used]
        require_events(cls.name, DISTRESS, rows)
        # The accounts are judged on firms that stayed out of court, so the two chances add up exactly.
        routes = {
            ACCOUNTS: Route(EXPECTED[ACCOUNTS], rows[OUTCOME].where(rows[PETITION] != 1)),
            COURT: Route(EXPECTED[COURT], rows[PETITION].where(rows[OUTCOME].notna()), rows[NOTATION_COVER]),
        }
        failed = {name: rows["ticker"][route.happened == 1].nunique() for name, route in routes.items()}
        learnable = {name: route for name, route in routes.items() if failed[name] >= FEWEST_FIRMS_PER_ROUTE}
        record = {"failed_firms": failed, "petitions": _how_petitions_ended(rows)}
        return cls(record | fit_state(history, is_used, SIGNS, learnable, CEILING))

    def chances(self, firms: pd.DataFrame) -> dict[str, np.ndarray]:
        return {PETITIONS.name: self.probability(firms, [COURT])} if self.knows_petitions else {}

    @property
    def knows_petitions(self) -> bool:
        return COURT in self.routes

    @property
    def reads_full_statements(self) -> bool:
        return not {"deficit", "little_cash", "cash_outflow"}.isdisjoint(self.signs)

    def petitions_like(self, return_on_assets: float | None) -> dict[str, Any] | None:
        """How the petitions that it learned from ended, against firms that made a loss, or a profit, as well."""
        if return_on_assets is None:
            return None
        kind = LOSING if return_on_assets < 0 else EARNING
        ended = self._state.get("petitions", {}).get(kind)
        return {"kind": kind, **ended} if ended else None


def _how_petitions_ended(rows: pd.DataFrame) -> dict[str, dict[str, int]]:
    """Each petition counts once, by the firm's last quarter end before it."""
    told = rows[(rows[PETITION] == 1) & rows[LASTING.column].notna() & rows["nita"].notna()]
    cases = told.sort_values("as_of").drop_duplicates(["ticker", PETITIONS.event_on], keep="last")
    kinds = cases.groupby(np.where(cases["nita"] < 0, LOSING, EARNING))[LASTING.column]
    return {
        str(kind): {"cases": len(lasted), "lasted": int(lasted.sum())}
        for kind, lasted in kinds
        if len(lasted) >= FEWEST_PETITIONS
    }
