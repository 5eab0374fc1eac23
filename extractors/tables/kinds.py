"""The kinds of table that can be imported, and how each is known by its header."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import NamedTuple

from extractors.filing import STANDARD_LINES
from extractors.market import COLUMNS
from extractors.sectors import english_sector
from extractors.structured.cover import CURRENCY_WORDS, INDUSTRY_WORDS, OPINION_WORDS, first_match
from extractors.tables.sheets import STATED_UNIT
from extractors.typed import parse_ticker

STATEMENT_COLUMNS: dict[str, type] = {
    **dict.fromkeys(["ticker", "name", "industry", "currency", "audit_opinion"], str),
    **dict.fromkeys(["period_start", "period_end", "published_on"], date),
    **dict.fromkeys(STANDARD_LINES, float),
}


OTHER_NAMES = {
    "rp": "IDR", "rupiah": "IDR", "us$": "USD", "umum": "general", "properti": "property",
    "infrastruktur": "infrastructure", "sekuritas": "securities", "asuransi": "insurance", "pembiayaan": "financing",
    "wajar tanpa pengecualian": "unqualified", "wajar dengan pengecualian": "qualified", "tidak wajar": "adverse",
    "tidak memberikan pendapat": "disclaimer",
}  # fmt: skip


class Kind(NamedTuple):
    name: str
    marks: set[str]  # the columns by which it is known
    required: tuple[str, ...]  # no row may leave these blank
    key: tuple[str, ...]  # no two different rows may share these

    @property
    def columns(self) -> dict[str, type]:
        return COLUMNS.get(self.name, STATEMENT_COLUMNS)


# The first whose marks are all in the header is taken.
KINDS = (
    Kind(
        "statements",
        {"ticker", "total_assets"},
        ("ticker", "period_start", "period_end", "currency"),
        ("ticker", "period_end", "published_on"),
    ),
    Kind("publications", {"published_on", "sha256"}, ("published_on",), ()),
    Kind("publications", {"ticker", "published_on"}, ("ticker", "period_end", "published_on"), ()),
    Kind("prices", {"ticker", "close"}, ("ticker", "date"), ("ticker", "date")),
    Kind(
        "notations",
        {"ticker", "notation"},
        ("ticker", "notation", "first_seen"),
        ("ticker", "notation", "first_seen"),
    ),
    Kind("issuers", {"ticker", "name"}, ("ticker",), ("ticker",)),
    Kind("usd_idr", {"idr_per_usd"}, ("date",), ("date",)),
    Kind("deflator", {"gdp_deflator"}, ("year",), ("year",)),
)


def kind_of(header: set[str]) -> Kind | None:
    if "ticker" in header and len(header & STANDARD_LINES.keys()) > 1:
        return KINDS[0]  # so that statements with a misspelt total_assets are not taken for another kind
    kind = next((kind for kind in KINDS if kind.marks <= header), None)
    # Any table may name its firms, so one with dates or periods is not a list of issuers.
    return None if kind and kind.name == "issuers" and header & {"date", "period_end", "year"} else kind


def _one_of(words: Mapping[str, str]) -> Callable[[str], str]:
    """Takes an answer's own name, or IDX's bilingual wording, but no text that merely holds one of its words."""

    def parse(text: str) -> str:
        names = {answer.lower(): answer for answer in words} | OTHER_NAMES
        answer = first_match(text, words) if " / " in text else names.get(text.lower())
        if answer is None or answer not in words or STATED_UNIT.search(text):
            raise ValueError(f"{text[:40]!r} is none of {', '.join(words)}")
        return answer

    return parse


def _matching(pattern: str, what: str, recase: Callable[[str], str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if re.fullmatch(pattern, recase(text)):
            return recase(text)
        raise ValueError(f"{text[:70]!r} is not {what}")

    return parse


TEXT_PARSERS: dict[str, Callable[[str], str]] = {
    "ticker": parse_ticker,
    "currency": _one_of(CURRENCY_WORDS),
    "industry": _one_of(INDUSTRY_WORDS),
    "audit_opinion": _one_of(OPINION_WORDS),
    "notation": _matching("[A-Z]", "one letter", str.upper),
    "notations": _matching("[A-Z]*", "a run of letters", lambda text: re.sub("[ ,;]", "", text.upper())),
    "idx_ic": str.upper,
    "sector": english_sector,
    "sha256": _matching("[0-9a-f]{64}", "a SHA-256 hash", str.lower),
}
