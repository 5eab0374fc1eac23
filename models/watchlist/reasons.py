"""Why a firm is where it is on the watchlist, as codes and figures. `reports.wording.reasons` puts them in words."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from models.evaluation.outcomes import PETITION_LETTERS
from models.forecast import Forecast
from models.forecast.signals import LATE_LETTER, MODIFIED_OPINIONS, SIGNALS, WARNING_LETTERS

Firm = Mapping[str, Any]  # a row of the snapshot, with None for what is missing
Reason = dict[str, Any]

MOST_REASONS = 3
LEAST_SHARE_OF_PROBABILITY = 0.1  # a sign that accounts for less did not really move the score
TELLING_EFFECT = 0.02  # unless it adds this much: near the ceiling, no one sign has a large share

# Signs that tell one story are weighed together and told once, by the strongest.
STORIES = (
    ("equity_burn", "losses", "shrinking_equity"),
    ("overdue_report", "late_filing"),
    ("past_negative_equity", "past_notation"),
    ("falling_price", "volatile_price", "penny_price"),
)
GROUPS = (*STORIES, *((s.name,) for s in SIGNALS if not any(s.name in story for story in STORIES)))

# The snapshot columns that each reason quotes. Pages tell the stored reasons of past runs too, so a
# wording that needs another column needs a new code.
QUOTES = {
    "bankruptcy_petition": ("bankruptcy_petition_on",),
    "moratorium_petition": ("moratorium_petition_on",),
    "negative_equity": ("total_equity", "currency", "period_end"),
    "negative_equity_notation": (),
    "disclaimer_notation": (),
    "thin_equity": ("equity_to_assets",),
    "equity_burn": ("net_income_ttm", "currency", "return_on_equity", "flow_basis", "period_end"),
    "losses": ("net_income_ttm", "currency", "nita", "flow_basis", "period_end"),
    "repeated_losses": ("net_income_ttm", "currency", "flow_basis", "period_end"),
    "deficit": ("retained_earnings", "currency", "reta"),
    "shrinking_equity": ("equity_growth",),
    "falling_revenue": ("revenue_growth",),
    "little_cash": ("current_liabilities", "cash", "currency"),
    "bills_against_revenue": ("current_liabilities", "revenue_ttm", "currency"),
    "cash_outflow": ("operating_cash_flow_ttm", "currency", "cfotl", "flow_basis", "period_end"),
    "slow_customers": ("trade_receivables", "currency", "receivables_to_revenue"),
    "interest_uncovered": ("interest_cover", "finance_costs_ttm", "currency"),
    "large_debts": ("total_liabilities", "currency"),
    "audit_opinion": ("latest_audit_opinion", "audited_period_end"),
    "overdue_report": ("next_year_end", "days_overdue"),
    "past_negative_equity": ("negative_equity_on",),
    "low_market_value": ("mvetl",),
    "falling_price": ("return_12m", "months_priced"),
    "volatile_price": ("volatility_12m",),
    "penny_price": ("close",),
    "untraded": ("days_since_trade",),
    "late_filing": ("notations", "has_filed_since_notations"),
    "past_petition": ("bankruptcy_petition_on", "moratorium_petition_on"),
    "past_notation": ("notations_24m",),
    "warning_notation": ("notations",),
    "stopped_filing": ("period_end",),
    "may_have_stopped": ("period_end",),
    "missing_report": ("next_year_end",),
    "quarantined": ("quarantined_period_end",),
    "no_statement": (),
    "old_statement": ("period_end",),
    "no_equity_figure": ("period_end",),
    "no_profit_figure": ("period_end",),
    "no_forecast": (),
    "sound_financial_firm": ("notations_known",),
}

# Below these a financial firm's capital is thin, and its loss heavy. Banks run on 8 to 20% of assets.
THIN_CAPITAL = 0.05
HEAVY_LOSS = -0.1


def reason(code: str, firm: Firm) -> Reason:
    quoted = {column: firm[column] for column in QUOTES[code]}
    as_json = {
        column: value.date().isoformat() if isinstance(value, pd.Timestamp) else value
        for column, value in quoted.items()
    }
    return {"code": code, **as_json}


def signs_that_moved(forecast: Forecast, firms: pd.DataFrame) -> dict[Any, dict[str, float]]:
    """For each row, its signs from the weightiest down, with how much probability each added."""
    names = [signal.name for signal in SIGNALS]
    alone = forecast.effects(firms, [(name,) for name in names]).set_axis(names, axis=1)
    together = forecast.effects(firms, GROUPS)
    probability = forecast.score(firms)["value"]
    moved = {}
    for row, own in alone.to_dict("index").items():
        effects = together.loc[row].sort_values(ascending=False, kind="stable")
        least = min(LEAST_SHARE_OF_PROBABILITY * probability[row], TELLING_EFFECT, effects.iloc[0])
        moved[row] = {
            max(GROUPS[group], key=own.__getitem__): round(effect, 4)
            for group, effect in effects.items()
            if effect >= least and effect > 0
        }
    return moved


def signs_of_distress(firm: Firm) -> list[str]:
    letters = firm["notations"]
    signs = {
        "bankruptcy_petition": "B" in letters,
        "moratorium_petition": "M" in letters,
        "negative_equity": firm["negative_equity"],
        "negative_equity_notation": "E" in letters and not firm["negative_equity"],
        "disclaimer_notation": "D" in letters,
    }
    return [code for code, is_there in signs.items() if is_there]


def signs_in_accounts(firm: Firm) -> list[str]:
    """Warnings about capital, losses and the audit, which mean the same in a bank as in a factory."""
    burns_equity = (firm["return_on_equity"] or 0) < HEAVY_LOSS
    signs = {
        "audit_opinion": firm["latest_audit_opinion"] in MODIFIED_OPINIONS and "D" not in firm["notations"],
        "thin_equity": 0 < (firm["equity_to_assets"] or 0) < THIN_CAPITAL,
        "equity_burn": burns_equity,
        "repeated_losses": firm["intwo"] and not burns_equity,
    }
    return [code for code, is_there in signs.items() if is_there]


def signs_in_notations(firm: Firm) -> list[str]:
    letters, petitions = set(firm["notations"]), set(PETITION_LETTERS)
    signs = {
        "late_filing": LATE_LETTER in letters and not firm["has_filed_since_notations"],
        "past_petition": petitions & set(firm["notations_12m"]) and not petitions & letters,
        "warning_notation": letters & set(WARNING_LETTERS),
    }
    return [code for code, is_there in signs.items() if is_there]
