"""Puts every listed firm in a tier, and says why."""

from datetime import date
from typing import NamedTuple

import pandas as pd

from models.evaluation.outcomes import ENDED_RECORD, OLDEST_STATEMENT_DAYS, QUIET_SPELL
from models.forecast import Forecast
from models.forecast.signals import MODIFIED_OPINIONS
from models.lifecycle.versions import Version
from models.watchlist import reasons
from models.watchlist.reasons import Firm
from models.watchlist.tiers import CLEAR, DISTRESS, HIGH, UNSCORED, WATCH, WATCH_FROM, tier_of, worse_of

STOPPED_AFTER_DAYS_OVERDUE = 60
SIGNS_FOR_HIGH = 3  # of a financial firm
MAIN_FIGURES = ("nita", "reta", "cash_ratio", "revenue_to_bills")
SAID_BY_SILENCE = ("overdue_report", "late_filing", "old_statement", "no_statement", "sound_financial_firm")
COLUMNS = sorted(
    {column for quoted in reasons.QUOTES.values() for column in quoted}
    | {*Forecast.features, "as_of", "negative_equity", "intwo", "notations_to"}
    | {"months_between_periods", "equity_to_assets_1y", "days_marked_late"}
)


class Placement(NamedTuple):
    tier: str
    codes: list[str]  # of its reasons, the weightiest first


def watchlist(firms: pd.DataFrame, version: Version | None) -> pd.DataFrame:
    """`tier`, `probability`, `reason_details` and `lacking` for each row of a snapshot, under its index.

    `version` is the forecast in use, if there is one.
    """
    probabilities, moved, model_lacks = pd.Series(dtype=float), {}, []
    if version and len(firms):
        forecast = Forecast.from_state(version.state)
        probabilities = forecast.score(firms)["value"]
        moved = reasons.signs_that_moved(
            forecast, firms.loc[probabilities.index[probabilities >= WATCH_FROM]]
        )
        model_lacks = _model_lacks(forecast, version, firms["as_of"].iloc[0].date())

    entries, read = [], firms[COLUMNS]
    for row, firm in read.astype(object).where(read.notna(), None).to_dict("index").items():
        probability, effects = probabilities.get(row), moved.get(row, {})
        if firm["nita"] is None and probability is not None and probability < WATCH_FROM:
            probability = None  # a missing figure counts as typical, which must not clear a firm
        tier, codes = _place(firm, probability, list(effects))
        details = [
            reasons.reason(code, firm) | ({"effect": effects[code]} if code in effects else {})
            for code in codes[: reasons.MOST_REASONS]
        ]
        entries.append(
            (tier, probability, details, [] if probability is None else _firm_lacks(firm) + model_lacks)
        )
    columns = ["tier", "probability", "reason_details", "lacking"]
    return pd.DataFrame(entries, firms.index, columns).astype({"probability": float})


def _place(firm: Firm, probability: float | None, moved: list[str]) -> Placement:
    if firm["in_distress"]:
        tier, codes = DISTRESS, reasons.signs_of_distress(firm) + _plain_signs(firm)
    elif probability is not None:
        tier, codes = tier_of(probability), moved
    else:
        tier, codes = _place_without_forecast(firm)

    if tier == CLEAR and firm["latest_audit_opinion"] in MODIFIED_OPINIONS:
        tier, codes = CLEAR if firm["latest_audit_opinion"] == "qualified" else WATCH, ["audit_opinion"]
    if silence := _silence(firm):
        is_long_silent = silence == "stopped_filing" and not _has_recent_statement(firm)
        tier = worse_of(tier, HIGH if is_long_silent else WATCH)
        codes = [code for code in codes if code not in SAID_BY_SILENCE]
        codes.insert(len(reasons.signs_of_distress(firm)[:2]), silence)
    elif (
        firm["days_overdue"]
        and _has_recent_statement(firm)
        and not {"overdue_report", "late_filing"} & {*codes}
    ):
        codes = [*codes, "missing_report"]
    if firm["quarantined_period_end"]:
        codes = ["quarantined", *codes] if tier == UNSCORED else [*codes, "quarantined"]
    return Placement(tier, codes)


def _place_without_forecast(firm: Firm) -> Placement:
    if firm["period_end"] is None:
        why = "no_statement"
    elif not _has_recent_statement(firm):
        why = "old_statement"
    elif firm["equity_to_assets"] is None:
        why = "no_equity_figure"
    elif firm["is_financial"] and (signs := _plain_signs(firm)):
        return Placement(HIGH if len(signs) >= SIGNS_FOR_HIGH else WATCH, signs)
    elif firm["nita"] is None:
        why = "no_profit_figure"
    elif not firm["is_financial"]:
        why = "no_forecast"
    else:
        return Placement(CLEAR, ["sound_financial_firm"])
    return Placement(UNSCORED, [why, *_plain_signs(firm)])


def _plain_signs(firm: Firm) -> list[str]:
    in_accounts = reasons.signs_in_accounts(firm) if _has_recent_statement(firm) else []
    return in_accounts + reasons.signs_in_notations(firm)


def _has_recent_statement(firm: Firm) -> bool:
    return firm["period_end"] is not None and firm["statement_age_days"] <= OLDEST_STATEMENT_DAYS


def _has_notations_within(firm: Firm, span: pd.Timedelta) -> bool:
    return firm["notations_known"] and firm["notations_to"] >= firm["as_of"] - span


def _silence(firm: Firm) -> str | None:
    """Only IDX's notation shows that a firm has stopped filing. Without it, the gap may be the warehouse's."""
    is_overdue = (firm["days_overdue"] or 0) >= STOPPED_AFTER_DAYS_OVERDUE
    has_nothing = firm["period_end"] is None and firm["quarantined_period_end"] is None
    if (is_overdue or has_nothing) and (firm["days_marked_late"] or 0) >= STOPPED_AFTER_DAYS_OVERDUE:
        return "stopped_filing"
    return "may_have_stopped" if is_overdue and not _has_notations_within(firm, QUIET_SPELL) else None


def _firm_lacks(firm: Firm) -> list[str]:
    lacks = {
        "prices": firm["close"] is None,
        "notations": not _has_notations_within(firm, ENDED_RECORD),
        "interim_reports": firm["months_between_periods"] == 12,
        "earlier_year": firm["equity_to_assets_1y"] is None and firm["equity_growth"] is None,
        "figures": any(firm[column] is None for column in MAIN_FIGURES),
        "latest_report": firm["quarantined_period_end"] is not None,
    }
    return [kind for kind, is_lacking in lacks.items() if is_lacking]


def _model_lacks(forecast: Forecast, version: Version, as_of: date) -> list[str]:
    lacks = {
        "petitions": not forecast.knows_petitions,
        "history": version.is_shipped,
        "earlier_model": version.trained_on > as_of,
    }
    return [kind for kind, is_lacking in lacks.items() if is_lacking]
