"""A firm's reasons, and what its forecast lacked, in the English and Indonesian of reasons.toml."""

from collections.abc import Iterable
from datetime import date
from string import Formatter
from typing import Any

from wording import Language
from wording.catalogue import phrases
from wording.formats import format_date, format_money, format_number, format_percent

TOLD_AS_TIMES = ("cash_ratio", "cash_ratio_1y", "revenue_to_bills")
MARKED_FALL = 0.75  # a ratio under this much of last year's has changed enough to say so


def describe(detail: dict[str, Any], language: Language) -> str:
    """One item of `watchlist.reason_details` as a clause about the firm, with no capital or full stop."""
    key, figures = _wording(detail, language)
    span = _words("spans", "annualised" if detail.get("flow_basis") == "annualised" else "year", language)
    words = _words("reasons", key, language).replace("{span}", span)
    if sequel := _sequel(detail):
        words += _words("sequels", sequel, language)
    times = {f"{column}_times": 1 / detail[column] for column in TOLD_AS_TIMES if detail.get(column)}
    return _Figures(language, detail.get("currency")).format(words, **detail | figures | times)


def describe_all(details: Iterable[dict[str, Any]], language: Language) -> str:
    return "; ".join(describe(detail, language) for detail in details)


def describe_lacking(kind: str, language: Language) -> str:
    """One item of `watchlist.lacking`, as something that the forecast was made without."""
    return _words("lacking", kind, language)


def _wording(detail: dict[str, Any], language: Language) -> tuple[str, dict[str, Any]]:
    """Which wording is true of these figures, and what more it quotes."""
    code = detail["code"]
    if "carried_from" in detail:
        [ratio] = (
            value for column, value in detail.items() if column not in ("code", "carried_from", "effect")
        )
        return f"carried.{code}{'' if ratio > 0 else '_none'}", {}
    match code:
        case "large_debts" if (detail.get("liabilities_to_equity") or 0) >= 1:
            return "large_debts_times", {}
        case "losses" if detail["net_income_ttm"] >= 0:
            return "small_profit", {}
        case "equity_burn" if detail["return_on_equity"] < -1:
            return "equity_burn_times", {"times": -detail["return_on_equity"]}
        case "cash_outflow" if detail["cfotl"] >= 0:
            return "small_cash_inflow", {}
        case "deficit" if detail["retained_earnings"] >= 0:
            return "small_reserves", {}
        case "little_cash" | "bills_against_revenue":
            means = detail["cash" if code == "little_cash" else "revenue_ttm"]
            return (
                (code, {"times": detail["current_liabilities"] / means})
                if means > 0
                else (f"{code}_none", {})
            )
        case "loss_so_far" if (detail["ytd_nita"] or 0) >= 0 or detail["period_months"] == 12:
            return "loss_last_quarter" if (detail["net_income_quarter"] or 0) < 0 else "little_so_far", {}
        case "loss_years" if detail["share_of_loss_years"] == 1:
            return "loss_every_year", {}
        case "thin_margin" if detail["gross_margin"] < 0:
            return "gross_loss", {}
        case "falling_profit" if None in (detail["net_income_ttm"], detail["prior_net_income_ttm"]):
            return "worse_result", {}
        case "falling_profit" if detail["net_income_ttm"] < 0:
            return "fell_into_loss", {}
        case "past_halt" if detail["halts_24m"] == 1:
            return "one_past_halt", {}
        case "interest_uncovered" if detail["interest_cover"] <= 0:
            return "loss_before_interest", {}
        case "audit_opinion":
            return f"{detail['latest_audit_opinion']}_opinion", {}
        case "late_filing" if "L" not in detail["notations"] or detail.get("has_filed_since_notations"):
            return "was_late", {}
        case "past_petition":
            days = (detail["bankruptcy_petition_on"], detail["moratorium_petition_on"])
            return code, {"day": max(filter(None, days))}
        case "past_notation":
            was_negative = "E" in detail["notations_24m"]
            return "past_negative_equity_notation" if was_negative else "past_disclaimer", {}
        case "warning_notation":
            letters = [letter for letter in detail["notations"] if f"letters.{letter}" in phrases()]
            return code, {"meanings": ", ".join(_words("letters", letter, language) for letter in letters)}
        case "sound_financial_firm" if not detail.get("notations_known"):
            return "sound_financial_statements", {}
        case "stopped_filing" if detail["period_end"] is None:
            return "never_filed", {}
    return code, {}


def _sequel(detail: dict[str, Any]) -> str | None:
    """What follows a reason: mostly what has changed in a year, where the figure was markedly better then."""
    if detail.get("prior_net_income_ttm") is not None and (detail["net_income_ttm"] or 0) < 0:
        if detail["prior_net_income_ttm"] > 0:
            return "after_profit"
        return "after_loss" if detail["prior_net_income_ttm"] < 0 else None
    if detail["code"] == "sound_financial_firm" and detail.get("latest_npl_ratio") is not None:
        return "bad_loans"
    if detail.get("cash_ratio_1y") and detail["cash"] > 0:
        return (
            "cash_ratio"
            if detail["cash"] / detail["current_liabilities"] < MARKED_FALL * detail["cash_ratio_1y"]
            else None
        )
    for ratio in ("equity_to_assets", "interest_cover"):
        if (earlier := detail.get(f"{ratio}_1y") or 0) > 0 and detail[ratio] < MARKED_FALL * earlier:
            return ratio
    return None


class _Figures(Formatter):
    """Writes `{column:kind}` in a language. The words carry the sign, so figures lose theirs."""

    def __init__(self, language: Language, currency: str | None):
        self.language, self.currency = language, currency or "IDR"

    def format_field(self, value: Any, format_spec: str) -> str:
        match format_spec:
            case "date":
                return format_date(date.fromisoformat(value), self.language)
            case "money":
                return format_money(abs(value), self.currency, self.language)
            case "percent":
                return format_percent(abs(value), self.language, 1 if abs(value) < 0.1 else 0)
            case "times":
                return format_number(value, self.language, 0 if value >= 10 else 1 if value >= 1 else 2)
            case "whole":
                return format_number(value, self.language, 0)
        return str(value)


def _words(section: str, key: str, language: Language) -> str:
    return phrases()[f"{section}.{key}"][language]
