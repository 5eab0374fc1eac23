"""Why a firm is where it is on the watchlist, as codes and figures. `reports.sentences.reasons` puts them in words."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import pandas as pd

from models.evaluation.outcomes import PETITION_LETTERS
from models.forecast import Forecaster
from models.forecast.signals import LATE_LETTER, MODIFIED_OPINIONS, WARNING_LETTERS
from models.watchlist import banks, insurers
from models.watchlist.banks import Firm
from models.watchlist.figure import carried_days, day_of

Detail = dict[str, Any]  # a reason as `reason_details` publishes it

MOST_REASONS = 3
LEAST_SHARE_OF_PROBABILITY = 0.1  # a sign that accounts for less did not really move the score
TELLING_EFFECT = 0.02  # unless it adds this much: near the ceiling, no one sign has a large share
LEADS_FROM = 0.5  # of that least effect, the chief weakness in the firm itself is told all the same

# Signs that tell one story are weighed together and told once, by the strongest.
STORIES = (
    ("thin_equity", "leverage"),
    ("equity_burn", "losses", "shrinking_equity"),
    ("bills_against_revenue", "debts_against_revenue"),
    ("overdue_report", "late_filing", "marked_late"),
    ("halted", "untraded", "no_bid"),
    ("past_negative_equity", "past_notation"),
    ("falling_price", "volatile_price"),
)
TOLD_AS = {"marked_late": "late_filing"}
# What is wrong with the firm is told first, then what the market and IDX's record show of it, and
# last what is true of many sound firms too.
SYMPTOMS = (
    "falling_price", "volatile_price", "low_market_value", "untraded", "late_filing", "past_notation",
    "past_negative_equity", "monitoring_board", "thin_trading", "past_halt", "halted", "no_bid", "small_float",
)  # fmt: skip
BACKGROUND = ("large_debts", "penny_price")

OVER_A_YEAR = ("flow_basis", "period_end")  # which twelve months a flow is for
# The snapshot columns that each reason quotes. Pages tell the stored reasons of past runs too, so a
# wording that needs another column needs a new code.
QUOTES = {
    "missed_payment": ("missed_payment_on",),
    "default_rating": ("default_rating", "default_rated_on"),
    "bankruptcy_petition": ("bankruptcy_petition_on", "bankruptcy_petition_is_bound"),
    "moratorium_petition": ("moratorium_petition_on", "moratorium_petition_is_bound"),
    "negative_equity": ("total_equity", "currency", "period_end"),
    "negative_equity_notation": (),
    "disclaimer_notation": (),
    "thin_equity": ("equity_to_assets", "equity_to_assets_1y"),
    "leverage": ("tlta",),
    "equity_burn": ("net_income_ttm", "currency", "return_on_equity", *OVER_A_YEAR, "prior_net_income_ttm"),
    "losses": ("net_income_ttm", "currency", "nita", *OVER_A_YEAR, "prior_net_income_ttm"),
    "repeated_losses": ("net_income_ttm", "currency", *OVER_A_YEAR),
    "deficit": ("retained_earnings", "currency", "reta"),
    "shrinking_equity": ("equity_growth",),
    "falling_revenue": ("revenue_growth", "growth_months", "period_end"),
    "little_cash": ("current_liabilities", "cash", "currency", "cash_ratio_1y"),
    "bills_against_revenue": ("current_liabilities", "revenue_ttm", "currency"),
    "debts_against_revenue": ("total_liabilities", "revenue_ttm", "currency"),
    "cash_outflow": ("operating_cash_flow_ttm", "currency", "cfotl", *OVER_A_YEAR),
    "slow_customers": ("trade_receivables", "currency", "receivables_to_revenue"),
    "interest_uncovered": ("interest_cover", "finance_costs_ttm", "currency", "interest_cover_1y"),
    "large_debts": ("total_liabilities", "currency", "liabilities_to_equity"),
    "audit_opinion": ("latest_audit_opinion", "audited_period_end"),
    "overdue_report": ("next_year_end", "days_overdue"),
    "past_negative_equity": ("negative_equity_on",),
    "low_market_value": ("mvetl",),
    "falling_price": ("return_12m", "months_priced"),
    "volatile_price": ("volatility_12m",),
    "penny_price": ("close",),
    "untraded": ("days_since_trade",),
    "no_bid": ("last_priced_on",),
    "halted": (),
    "late_filing": ("notations", "has_filed_since_notations"),
    "past_petition": (
        "bankruptcy_petition_on",
        "moratorium_petition_on",
        "first_petition_on",
        "first_petition_is_bound",
    ),
    "past_notation": ("notations_24m",),
    "warning_notation": ("notations",),
    "past_in_statements": ("implied_notations_24m",),
    "warning_in_statements": ("implied_notations",),
    "monitoring_board": (),
    "thin_trading": ("untraded_share_12m",),
    "small_float": ("free_float",),
    "past_halt": ("halts_24m",),
    "loss_so_far": ("ytd_nita", "period_months", "period_end", "net_income_quarter", "currency"),
    "loss_years": ("share_of_loss_years",),
    "thin_margin": ("gross_margin",),
    "falling_profit": ("net_income_ttm", "prior_net_income_ttm", "currency", *OVER_A_YEAR),
    "stopped_filing": ("period_end",),
    "may_have_stopped": ("period_end",),
    "missing_report": ("next_year_end",),
    "quarantined": ("quarantined_period_end",),
    "no_statement": (),
    "old_statement": ("period_end",),
    "no_equity_figure": ("period_end",),
    "no_profit_figure": ("period_end",),
    "no_forecast": (),
    "out_of_range": ("period_end",),
    "sound_financial_firm": ("notations_known", "latest_npl_ratio", "bad_loans_period_end"),
    **banks.QUOTES,
    **insurers.QUOTES,
}
# Where statements stand in for a sign's withdrawn letters, its reason must not speak of a notation.
UNLESS_MARKED = {
    "past_notation": ("notations_24m", "ED", "past_in_statements"),
    "warning_notation": ("notations", WARNING_LETTERS, "warning_in_statements"),
}
# The ratio behind each sign that a thin statement may have taken from an earlier one.
RATIO_OF = {
    "deficit": "reta", "little_cash": "cash_ratio", "bills_against_revenue": "revenue_to_bills",
    "cash_outflow": "cfotl", "slow_customers": "receivables_to_revenue", "interest_uncovered": "interest_cover",
    "losses": "nita", "equity_burn": "return_on_equity", "repeated_losses": "intwo",
    "negative_equity": "negative_equity", "large_debts": "real_liabilities", "thin_equity": "equity_to_assets",
    "leverage": "tlta", "shrinking_equity": "equity_growth", "falling_revenue": "revenue_growth",
    "thin_margin": "gross_margin", "falling_profit": "chin",
}  # fmt: skip
CASH_AGAINST_LAST_BILLS = ("cash", "currency", "period_end", "last_current_liabilities", "bills_period_end")
# What else `details` reads.
COLUMNS = (
    *RATIO_OF.values(), *CASH_AGAINST_LAST_BILLS, "carried_ratios", "carried_days", "flow_basis_1y",
    "annual_return_on_equity", "annual_intwo", "annual_profit_is_parents",
)  # fmt: skip

# Below these a financial firm's capital is thin, and its loss heavy. Banks run on 8 to 20% of assets.
THIN_CAPITAL = 0.05
HEAVY_LOSS = -0.1
LAST_YEAR_STANDS_DAYS = 730  # before the latest statement


def details(codes: Iterable[str], firm: Firm, effects: Mapping[str, float]) -> list[Detail]:
    return [_detail(code, firm) | ({"effect": effects[code]} if code in effects else {}) for code in codes]


def _detail(code: str, firm: Firm) -> Detail:
    if code in UNLESS_MARKED:
        column, letters, from_statements = UNLESS_MARKED[code]
        code = code if set(firm[column]) & set(letters) else from_statements
    if code == "no_bid" and firm["halted_since"]:
        code = "halted"
    as_json = {
        column: str(day_of(value)) if isinstance(value, date) else value
        for column, value in _quoted(code, firm).items()
    }
    return {"code": code, **as_json}


def _quoted(code: str, firm: Firm) -> dict[str, Any]:
    """Figures of one statement, unless each comes with its own date."""
    carried, ratio = carried_days(firm), RATIO_OF.get(code, "")
    if code == "little_cash" and firm["last_current_liabilities"] is not None:
        return {column: firm[column] for column in CASH_AGAINST_LAST_BILLS}
    if stands_from_last_year(firm, ratio):
        return {ratio: firm[f"annual_{ratio}"], "carried_from": firm["annual_period_end"]}
    if ratio in carried:  # the amounts behind it are not the latest statement's
        return {ratio: firm[ratio], "carried_from": carried[ratio]}
    quoted = {column: None if column in carried else firm[column] for column in QUOTES[code]}
    if "interest_cover_1y" in quoted and firm["flow_basis_1y"] != firm["flow_basis"]:
        quoted["interest_cover_1y"] = None
    return quoted


def signs_that_moved(
    model: Forecaster, firms: pd.DataFrame, chances: pd.Series
) -> dict[Any, dict[str, float]]:
    """For each row of `chances`, the signs to tell and in what order, with how much probability each added."""
    rows, names = firms.loc[chances.index], model.signs
    stories = [told for story in STORIES if (told := tuple(name for name in story if name in names))]
    groups = [*stories, *((name,) for name in names if not any(name in story for story in stories))]
    asked = list(dict.fromkeys([*((name,) for name in names), *groups]))
    found = model.effects(rows, asked).to_numpy()
    alone, together = found[:, : len(names)].tolist(), found[:, [*map(asked.index, groups)]].tolist()
    moved = {}
    for (row, chance), own, joint in zip(chances.items(), alone, together, strict=True):
        weight = dict(zip(names, own, strict=True)).__getitem__
        leads = (max(group, key=weight) for group in groups)
        effects = {
            TOLD_AS.get(name, name): effect for name, effect in zip(leads, joint, strict=True) if effect > 0
        }
        moved[row] = {name: round(effects[name], 4) for name in _worth_telling(effects, chance)}
    return moved


def _worth_telling(effects: Mapping[str, float], chance: float) -> list[str]:
    """The weightiest sign is always told. So is the firm's own chief weakness, which leads."""
    if not effects:
        return []
    by_weight = sorted(effects, key=effects.__getitem__, reverse=True)
    least = min(LEAST_SHARE_OF_PROBABILITY * chance, TELLING_EFFECT)
    own = [name for name in by_weight if _place_of(name) == 0 and effects[name] >= least * LEADS_FROM]
    weighty = (name for name in by_weight if effects[name] >= least)
    others = sorted(weighty, key=lambda name: name in BACKGROUND)
    chosen = list(dict.fromkeys([by_weight[0], *own[:1], *others]))[:MOST_REASONS]
    return sorted(chosen, key=lambda name: (_place_of(name), -effects[name]))


def _place_of(name: str) -> int:
    return 2 if name in BACKGROUND else 1 if name in SYMPTOMS else 0


def is_in_distress(firm: Firm) -> bool:
    """The column `in_distress` is what the forecast learns, and too few defaults are on record to be part of it."""
    return bool(firm["in_distress"] or firm["in_default_since"])


def signs_of_distress(firm: Firm) -> list[str]:
    letters = firm["notations"]
    signs = {
        "missed_payment": firm["missed_payment_on"],
        "default_rating": firm["default_rated_on"],
        "bankruptcy_petition": "B" in letters,
        "moratorium_petition": "M" in letters,
        "negative_equity": firm["negative_equity"],
        "negative_equity_notation": "E" in letters and not firm["negative_equity"],
        "disclaimer_notation": "D" in letters,
        "audit_opinion": "D" in firm["implied_notations"] and "D" not in letters,
    }
    return [code for code, is_there in signs.items() if is_there]


def signs_in_accounts(firm: Firm) -> list[str]:
    """Warnings about capital, losses and the audit, which mean the same in a bank as in a factory."""
    burns_equity = shows_losses(firm, "return_on_equity")
    signs = {
        "audit_opinion": firm["latest_audit_opinion"] in MODIFIED_OPINIONS and "D" not in firm["notations"],
        "thin_equity": 0 < (firm["equity_to_assets"] or 0) < THIN_CAPITAL,
        "equity_burn": burns_equity,
        "repeated_losses": shows_losses(firm, "intwo") and not burns_equity,
    }
    return [code for code, is_there in signs.items() if is_there]


def shows_losses(firm: Firm, ratio: str) -> bool:
    return _warns(ratio, firm[ratio]) or stands_from_last_year(firm, ratio)


def stands_from_last_year(firm: Firm, ratio: str) -> bool:
    """A few good months, scaled up to a year, do not undo the losses in a financial firm's last annual report."""
    if ratio not in ("return_on_equity", "intwo") or not firm["is_financial"]:
        return False
    return (
        firm["flow_basis"] == "annualised"
        and _warns(ratio, firm[f"annual_{ratio}"])
        and not _warns(ratio, firm[ratio])
        and (firm["period_end"] - firm["annual_period_end"]).days <= LAST_YEAR_STANDS_DAYS
    )


def _warns(ratio: str, value: float | None) -> bool:
    return bool(value) if ratio == "intwo" else (value or 0) < HEAVY_LOSS


def signs_in_notations(firm: Firm) -> list[str]:
    letters, petitions = set(firm["notations"]), set(PETITION_LETTERS)
    signs = {
        "late_filing": LATE_LETTER in letters and not firm["has_filed_since_notations"],
        "past_petition": petitions & set(firm["notations_12m"]) and not petitions & letters,
        "warning_notation": letters & set(WARNING_LETTERS) or "S" in firm["implied_notations"],
    }
    return [code for code, is_there in signs.items() if is_there]
