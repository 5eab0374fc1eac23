"""Every phrase in English and Indonesian, from the TOML files beside this one, and figures to go in them."""

import tomllib
from collections.abc import Iterator
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from extractors.sectors import INDONESIAN
from reports import language as write
from reports.language import LANGUAGES, Language
from reports.wording.messages import in_indonesian

MISSING = "\u2013"


@cache
def phrases() -> dict[str, dict[str, str]]:
    """Each phrase in every language, by its dotted key."""
    tables = (file for file in files(__name__).iterdir() if file.name.endswith(".toml"))
    return dict(
        phrase for file in tables for phrase in _flatten(tomllib.loads(file.read_text(encoding="utf-8")))
    )


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, dict[str, str]]]:
    for key, value in table.items():
        if LANGUAGES[0] in value:
            yield prefix + key, value
        else:
            yield from _flatten(value, f"{prefix}{key}.")


@cache
def _phrases_in(language: Language) -> dict[str, str]:
    return {key: phrase[language] for key, phrase in phrases().items()}


class Words:
    """Writes in one language. A missing figure is a dash, never a zero."""

    def __init__(self, language: Language):
        self.language = language
        self._phrases = _phrases_in(language)

    def __call__(self, key: str, /, **figures: object) -> str:
        return self._phrases[key].format(**figures) if figures else self._phrases[key]

    def get(self, key: str, default: str = "") -> str:
        """For a key that comes from data, where a name may be newer than the wording."""
        return self._phrases.get(key, default)

    def count(self, key: str, count: int, /, **figures: object) -> str:
        """The phrase `key`, or `key_one` where there is one and the count is one."""
        singular = count == 1 and f"{key}_one" in self._phrases
        return self(f"{key}_one" if singular else key, count=self.number(count), **figures)

    def message(self, english: str | None) -> str:
        """A refusal or a finding, which is made and stored in English."""
        return in_indonesian(english or "") if self.language == "id" else english or ""

    def series(self, items: list[str]) -> str:
        *others, last = items
        return f"{', '.join(others)} {self('and')} {last}" if others else last

    def number(self, x: float | None, decimals: int = 0) -> str:
        return MISSING if x is None else write.format_number(x, self.language, decimals)

    def percent(self, fraction: float | None, decimals: int = 0) -> str:
        return MISSING if fraction is None else write.format_percent(fraction, self.language, decimals)

    def probability(self, probability: float | None) -> str:
        return MISSING if probability is None else write.format_probability(probability, self.language)

    def money(self, x: float | None, currency: str) -> str:
        return MISSING if x is None else write.format_money(x, currency, self.language)

    def date(self, day: date | str | None) -> str:
        if day is None:
            return MISSING
        return write.format_date(date.fromisoformat(day) if isinstance(day, str) else day, self.language)

    def tier(self, tier: str) -> str:
        return self(f"tier_names.{tier}")

    def change(self, change: str) -> str:
        return self(f"changes.{change}")

    def sector(self, sector: str | None) -> str:
        """A sector outside IDX-IC keeps the name that it came with."""
        if not sector:
            return self("sectors.unknown")
        return INDONESIAN.get(sector, sector) if self.language == "id" else sector
