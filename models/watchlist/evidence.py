"""What a verdict had to go on, and what it had to do without."""

import zlib
from datetime import date

import pandas as pd

from models.evaluation.outcomes import (
    DISTRESS_LETTERS,
    ENDED_RECORD,
    LETTERS_WITHDRAWN_ON,
    OLDEST_STATEMENT_DAYS,
)
from models.forecast import Forecast
from models.forecast.signals import LATE_LETTER, WARNING_LETTERS
from models.forecast.thinning import FEWEST_MONTHS_PRICED
from models.lifecycle.versions import Version
from models.watchlist import banks
from models.watchlist.levels import MAIN_FIGURES_ONLY
from models.watchlist.reasons import Firm
from models.watchlist.verdict import Evidence

# The exchange shuts for up to eleven days at Eid, and month-end prices are a month old at times.
CURRENT_NOTATIONS = CURRENT_HALTS = pd.Timedelta(days=14)
CURRENT_PRICES = pd.Timedelta(days=45)

MAIN_FIGURES = ("nita", "reta", "cash_ratio", "revenue_to_bills")
OF_A_FULL_REPORT = ("retained_earnings", "cash", "operating_cash_flow_ttm")
ACCOUNTS = (*MAIN_FIGURES, "equity_to_assets", "cfotl", "revenue_growth", "latest_npl_ratio")
# The other figures tell only part of a missing one, so the loss of one of these can pass for a recovery.
TELLING_FIGURES = (*ACCOUNTS, "period_end", "close", "return_12m", "mvetl", "real_liabilities")
TELLING_LETTERS = DISTRESS_LETTERS + LATE_LETTER + WARNING_LETTERS
COLUMNS = (
    *TELLING_FIGURES, *banks.COLUMNS, "filing_id", "published_on", "months_between_periods", "equity_to_assets_1y",
    "equity_growth", "notations_checked_on", "halts_checked_on", "last_priced_on", *OF_A_FULL_REPORT,
)  # fmt: skip


def has_recent_statement(firm: Firm) -> bool:
    return firm["period_end"] is not None and firm["statement_age_days"] <= OLDEST_STATEMENT_DAYS


def has_notations_within(firm: Firm, span: pd.Timedelta) -> bool:
    return firm["notations_known"] and _is_within(firm, "notations_checked_on", span)


def unchecked(firm: Firm, level: str) -> list[str]:
    """What the tier says nothing of, for want of current or full data."""
    return _those_true(
        notations=not has_notations_within(firm, CURRENT_NOTATIONS),
        halts=not _is_within(firm, "halts_checked_on", CURRENT_HALTS),
        prices=not _is_within(firm, "last_priced_on", CURRENT_PRICES),
        full_report=level in MAIN_FIGURES_ONLY and not firm["in_distress"],
        opinion=_lacks_opinion(firm) and not firm["in_distress"],
        bad_loans=banks.bad_loans_unchecked(firm),
        latest_report=firm["quarantined_period_end"] or firm["days_overdue"],
    )


def _lacks_opinion(firm: Firm) -> bool:
    """Until IDX withdrew its letters, the lack of a D showed that no auditor had refused an opinion."""
    is_needed = firm["as_of"] >= LETTERS_WITHDRAWN_ON and has_recent_statement(firm)
    return is_needed and firm["latest_audit_opinion"] is None


def firm_lacks(firm: Firm, is_forecast: bool) -> list[str]:
    return _those_true(
        prices=firm["close"] is None,
        price_history=is_forecast
        and firm["close"] is not None
        and firm["months_priced"] < FEWEST_MONTHS_PRICED,
        price_return=(firm["months_priced"] or 0) >= FEWEST_MONTHS_PRICED and firm["return_12m"] is None,
        notations=not has_notations_within(firm, ENDED_RECORD),
        interim_reports=is_forecast and firm["months_between_periods"] == 12,
        earlier_year=is_forecast and firm["equity_to_assets_1y"] is None and firm["equity_growth"] is None,
        figures=is_forecast and any(firm[column] is None for column in MAIN_FIGURES),
        bad_loans=banks.bad_loans_unchecked(firm),
        latest_report=firm["quarantined_period_end"],
    )


def model_lacks(forecast: Forecast, version: Version, as_of: date) -> list[str]:
    return _those_true(
        petitions=not forecast.knows_petitions,
        full_statements=not forecast.reads_full_statements,
        history=version.is_shipped,
        earlier_model=version.trained_on > as_of,
    )


def evidence_of(firm: Firm, model_version: str | None) -> Evidence:
    accounts = " ".join(f"{firm[column]:.5g}" for column in ACCOUNTS if firm[column] is not None)
    is_current, is_usable = (has_notations_within(firm, span) for span in (CURRENT_NOTATIONS, ENDED_RECORD))
    return Evidence(
        judged_on=_iso(firm["as_of"]),
        model=model_version,
        filing_id=firm["filing_id"],
        period_end=_iso(firm["period_end"]),
        published_on=_iso(firm["published_on"]),
        accounts=zlib.crc32(accounts.encode()),
        letters="".join(letter for letter in firm["notations"] if letter in TELLING_LETTERS),
        notations_on=_iso(firm["notations_checked_on"]),
        notations_are="current" if is_current else "old" if is_usable else "absent",
        priced_on=_iso(firm["last_priced_on"]),
        close=firm["close"],
        unknown=[column for column in TELLING_FIGURES if firm[column] is None],
        is_thin_row=firm["period_end"] is not None and all(firm[line] is None for line in OF_A_FULL_REPORT),
    )


def _is_within(firm: Firm, column: str, span: pd.Timedelta) -> bool:
    return firm[column] is not None and firm[column] >= firm["as_of"] - span


def _those_true(**kinds: object) -> list[str]:
    return [kind for kind, is_so in kinds.items() if is_so]


def _iso(day: pd.Timestamp | None) -> str:
    return "" if day is None else day.date().isoformat()
