"""What each column of text may hold."""

import re
from collections.abc import Callable, Mapping

from extractors.sectors import english_sector
from extractors.structured.cover import CURRENCY_WORDS, INDUSTRY_WORDS, OPINION_WORDS, first_match
from extractors.typed import parse_ticker

STATED_UNIT = re.compile(
    r"\b(ribu(an)?|juta(an)?|mil[iy]ar(an)?|triliun|thousands?|(m|b|tr)illions?|[mb]n|mio|jt|rb)\b|(?<![\d.,])000s?\b",
    re.I,
)
OTHER_NAMES = {
    "rp": "IDR", "rupiah": "IDR", "us$": "USD", "umum": "general", "properti": "property",
    "infrastruktur": "infrastructure", "sekuritas": "securities", "asuransi": "insurance", "pembiayaan": "financing",
    "wajar tanpa pengecualian": "unqualified", "wajar dengan pengecualian": "qualified", "tidak wajar": "adverse",
    "tidak memberikan pendapat": "disclaimer", "wtp": "unqualified", "wtm": "unqualified", "wdp": "qualified",
    "tw": "adverse", "tmp": "disclaimer",
}  # fmt: skip


DEPARTURES = {
    "forced": "forced|paksa",
    "voluntary": "voluntary|sukarela",
    "merger": "merger",
    "unknown": "unknown",
}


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
    "owner": parse_ticker,
    "reason": _one_of(DEPARTURES),
    "currency": _one_of(CURRENCY_WORDS),
    "industry": _one_of(INDUSTRY_WORDS),
    "audit_opinion": _one_of(OPINION_WORDS),
    "notation": _matching("[A-Z]", "one letter", str.upper),
    "notations": _matching("[A-Z]*", "a run of letters", lambda text: re.sub("[ ,;|]", "", text.upper())),
    "idx_ic": str.upper,
    "sector": english_sector,
    "sha256": _matching("[0-9a-f]{64}", "a SHA-256 hash", str.lower),
}
