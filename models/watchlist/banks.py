"""Warning signs in a bank's loans, capital and costs. docs/notes.md gives the source of each threshold."""

from collections.abc import Mapping
from typing import Any

Firm = Mapping[str, Any]  # a row of the snapshot, with None for what is missing

# The regulators' lines.
MOST_BAD_LOANS = 0.05  # gross: Bank Indonesia's 23/2/PBI/2021, article 8
MOST_UNRESERVED_BAD_LOANS = 0.05  # net: OJK's 15/POJK.03/2017, which POJK 5/2024 revoked
LEAST_CAPITAL_ADEQUACY = 0.08  # OJK's 11/POJK.03/2016

# No rule sets these.
MOST_SPECIAL_MENTION = 0.15  # about three times the usual share
LEAST_COVERAGE, BAD_LOANS_WORTH_COVERING = 0.5, 0.03
MOST_COST_TO_INCOME = 1.0
MOST_LOANS_TO_DEPOSITS = 1.0

OLDEST_FIGURE_DAYS = 360  # before the latest statement, so that a year's note serves its next three quarters

QUOTES = {
    "low_capital_adequacy": ("latest_capital_adequacy", "capital_period_end"),
    "bad_loans": ("latest_npl_ratio", "bad_loans_period_end"),
    "unreserved_bad_loans": ("latest_net_npl_ratio",),
    "slipping_loans": ("latest_special_mention_ratio", "bad_loans_period_end"),
    "thin_loan_reserves": ("latest_npl_coverage", "latest_npl_ratio"),
    "costs_over_income": ("cost_to_income",),
    "loans_over_deposits": ("loans_to_deposits",),
    "earlier_costs_over_income": ("latest_cost_to_income", "costs_period_end"),
    "earlier_loans_over_deposits": ("latest_loans_to_deposits", "deposits_period_end"),
}
GRAVE = frozenset({"low_capital_adequacy", "unreserved_bad_loans"})  # each alone makes the risk high
COLUMNS = sorted({"is_bank", "period_end", *(column for quoted in QUOTES.values() for column in quoted)})


def signs(firm: Firm) -> list[str]:
    """The weightiest first. A ratio that is missing is no sign."""
    if not firm["is_bank"]:
        return []
    bad, coverage = firm["latest_npl_ratio"], firm["latest_npl_coverage"]
    capital = firm["latest_capital_adequacy"]
    found = {
        "low_capital_adequacy": capital is not None and capital < LEAST_CAPITAL_ADEQUACY,
        "bad_loans": (bad or 0) >= MOST_BAD_LOANS,
        "unreserved_bad_loans": (firm["latest_net_npl_ratio"] or 0) > MOST_UNRESERVED_BAD_LOANS,
        "slipping_loans": (firm["latest_special_mention_ratio"] or 0) >= MOST_SPECIAL_MENTION,
        "thin_loan_reserves": (
            coverage is not None and coverage < LEAST_COVERAGE and bad >= BAD_LOANS_WORTH_COVERING
        ),
    }
    codes = [code for code, is_there in found.items() if is_there]
    codes += _over(firm, "cost_to_income", MOST_COST_TO_INCOME, "costs_over_income")
    # Sound banks lend a parent's money too, so this only adds to a worry.
    return codes and codes + _over(firm, "loans_to_deposits", MOST_LOANS_TO_DEPOSITS, "loans_over_deposits")


def _over(firm: Firm, ratio: str, most: float, code: str) -> list[str]:
    """By the latest statement, or else by the last that gave the ratio, whose date the reason names."""
    if firm[ratio] is None:
        ratio, code = f"latest_{ratio}", f"earlier_{code}"
    return [code] if (firm[ratio] or 0) > most else []


def is_current(firm: Firm, dated_by: str) -> bool:
    """Last year's figure can still be a sign, but it cannot clear a firm that has since left it out."""
    day, latest = firm[dated_by], firm["period_end"]
    return None not in (day, latest) and (latest - day).days <= OLDEST_FIGURE_DAYS


def bad_loans_unchecked(firm: Firm) -> bool:
    return bool(firm["is_bank"]) and not is_current(firm, "bad_loans_period_end")
