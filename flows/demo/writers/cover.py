"""The cover of IDX's template, filled in from a filing, and how the template writes dates."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import NamedTuple

from babel.dates import format_date

from extractors.filing import Filing
from extractors.sectors import SECTORS
from extractors.structured.cover import AUDIT_DATE, COVER_CODE, COVER_LABELS, RATE, ROUNDING
from flows.demo.writers.forms import INDUSTRY_FORMS, digits

NAME = ("Informasi umum", "General information")
TITLE = f"[{COVER_CODE}] {NAME[1]}"

SECTOR_LETTERS = {english: letter for letter, (english, _) in SECTORS.items()}
CURRENCIES = {"IDR": "Rupiah / IDR", "USD": "Dollar Amerika / USD"}
ROUNDINGS = {
    1: "Satuan Penuh / Full Amount",
    10**3: "Ribuan / In Thousand",
    10**6: "Jutaan / In Million",
    10**9: "Miliaran / In Billion",
}
OPINIONS = {
    "unqualified": "Wajar Tanpa Modifikasian / Unqualified",
    "qualified": "Wajar Dengan Pengecualian / Qualified",
    "adverse": "Tidak Wajar / Adverse",
    "disclaimer": "Tidak Memberikan Pendapat / Disclaimer",
}


class CoverRow(NamedTuple):
    concept: str
    indonesian: str
    text: str  # empty where the filing does not say
    english: str


def month_first(day: date) -> str:
    return format_date(day, "MMMM dd, y", "en")  # strftime's names would follow the user's locale


def column_heading(day: date | None) -> str:
    return format_date(day, "d MMMM y", "en") if day else ""


def saved_at(filing: Filing) -> datetime:
    """The time stamp for the file, which never comes from the clock."""
    return filing.created_at or datetime.combine(filing.period_end, time())


def cover_of(filing: Filing, write_date: Callable[[date], str]) -> list[CoverRow]:
    _, *industry_names = INDUSTRY_FORMS[filing.industry or "general"]
    securities = {True: "Saham / Stock", False: "Obligasi / Bond", None: None}
    answers: dict[str, str | date | None] = {
        "EntityName": filing.name,
        "EntityCode": filing.ticker,
        "EntityMainIndustry": " / ".join(industry_names),
        "Sector": filing.sector and f"{SECTOR_LETTERS[filing.sector]}. {filing.sector}",
        "TypeOfListedSecurities": securities[filing.has_listed_shares],
        "CurrentPeriodStartDate": filing.period_start,
        "CurrentPeriodEndDate": filing.period_end,
        "PriorYearEndDate": filing.prior_year_end,
        "PriorPeriodStartDate": filing.prior_period_start,
        "PriorPeriodEndDate": filing.prior_period_end,
        "DescriptionOfPresentationCurrency": CURRENCIES[filing.currency],
        RATE: digits(filing.conversion_rate) if filing.conversion_rate else None,
        ROUNDING: ROUNDINGS[filing.rounding or 1],
        "TypeOfAuditorsOpinion": filing.audit_opinion and OPINIONS[filing.audit_opinion],
        AUDIT_DATE: filing.audit_date,
    }
    rows = []
    for concept, answer in answers.items():
        indonesian, english = COVER_LABELS[concept]
        text = write_date(answer) if isinstance(answer, date) else answer or ""
        rows.append(CoverRow(concept, indonesian, text, english))
    return rows
