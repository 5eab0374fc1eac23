"""What each column of text may hold."""

import re
from collections.abc import Callable, Mapping

from extractors.sectors import english_sector
from extractors.structured.cover import CURRENCY_WORDS, INDUSTRY_WORDS, OPINION_WORDS, first_match
from extractors.typed import parse_ticker
from wording import Message

STATED_UNIT = re.compile(
    r"\b(ribu(an)?|juta(an)?|mil[iy]ar(an)?|triliun|thousands?|(m|b|tr)illions?|[mb]n|mio|jt|rb)\b|(?<![\d.,])000s?\b"
    r"|\b(rp\.?|idr|usd) ?[mbt]\b",
    re.I,
)
OTHER_NAMES = {
    "rp": "IDR", "rupiah": "IDR", "us$": "USD", "umum": "general", "properti": "property",
    "infrastruktur": "infrastructure", "sekuritas": "securities", "asuransi": "insurance", "pembiayaan": "financing",
    "wajar tanpa pengecualian": "unqualified", "wajar dengan pengecualian": "qualified", "tidak wajar": "adverse",
    "tidak memberikan pendapat": "disclaimer", "wtp": "unqualified", "wtm": "unqualified", "wdp": "qualified",
    "tw": "adverse", "tmp": "disclaimer",
}  # fmt: skip

FINANCIAL_INDUSTRIES = {
    "insurance": "asuransi|insurance",
    "securities": r"sekuritas|securities|broker|perusahaan efek|capital market|investment (bank|service)",
    "bank": r"(?<!land )\bbank|perbankan",
    "financing": "pembiayaan|financing|multi.?finance|consumer finance|credit serv",
}
DENIED = re.compile(r"\b(non|not|bukan|selain)\W*(an? )?\w+", re.I)

DEPARTURES = {
    "forced": "forced|paksa",
    "voluntary": "voluntary|sukarela",
    "merger": "merger",
    "unknown": "unknown",
}


def answer_in(text: str, words: Mapping[str, str]) -> str | None:
    """Takes an answer's own name, or IDX's bilingual wording, but no text that merely holds one of its words."""
    names = {answer.lower(): answer for answer in words} | OTHER_NAMES
    answer = first_match(text, words) if " / " in text else names.get(text.lower())
    return answer if answer in words and not STATED_UNIT.search(text) else None


def stated_industry(text: str) -> str | None:
    """One of the industries of IDX's forms, by its name there."""
    return None if DENIED.search(text) else answer_in(text, INDUSTRY_WORDS)


def financial_industry(text: str) -> tuple[str | None, str | None]:
    """The industry and sector of a financial firm, as far as a person's own words give them."""
    text = DENIED.sub("", text)
    industry = first_match(text, FINANCIAL_INDUSTRIES)
    return industry, "Financials" if industry or re.search("keuangan|financ|finansial", text, re.I) else None


def _one_of(words: Mapping[str, str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if answer := answer_in(text, words):
            return answer
        raise ValueError(Message("tables.none_of", text=text[:40], answers=list(words)))

    return parse


def _matching(pattern: str, key: str, recase: Callable[[str], str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if re.fullmatch(pattern, recase(text)):
            return recase(text)
        raise ValueError(Message(key, text=text[:70]))

    return parse


TEXT_PARSERS: dict[str, Callable[[str], str]] = {
    "ticker": parse_ticker,
    "owner": parse_ticker,
    "reason": _one_of(DEPARTURES),
    "currency": _one_of(CURRENCY_WORDS),
    "audit_opinion": _one_of(OPINION_WORDS),
    "notation": _matching("[A-Z]", "tables.not_a_letter", str.upper),
    "notations": _matching("[A-Z]*", "tables.not_letters", lambda text: re.sub("[ ,;|]", "", text.upper())),
    "idx_ic": str.upper,
    "sector": english_sector,
    "sha256": _matching("[0-9a-f]{64}", "tables.not_a_hash", str.lower),
}
