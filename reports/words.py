"""Phrases, messages and figures in one reader's language."""

from collections.abc import Sequence
from datetime import date
from functools import cache

from extractors.sectors import INDONESIAN
from models.watchlist.tiers import tier_of
from wording import Language, formats, shown
from wording.catalogue import phrase
from wording.filling import fill

MISSING = "\u2013"
LEAST_CHANCE = 0.001


def shown_chance(chance: float) -> float:
    """To a tenth of a point, but not into the next tier. One too small to give in figures counts as nothing."""
    if chance < LEAST_CHANCE:
        return 0
    return round(chance if tier_of(round(chance, 3)) == tier_of(chance) else chance - 0.0005, 3)


@cache
def _fixed_phrase(key: str, language: Language) -> str:
    return fill(key, {}, language)


class Words:
    """Writes in one language. A missing figure is a dash, never a zero."""

    def __init__(self, language: Language):
        self.language = language

    def __call__(self, key: str, /, **arguments: object) -> str:
        return fill(key, arguments, self.language) if arguments else _fixed_phrase(key, self.language)

    def get(self, key: str, default: str = "") -> str:
        """For a key that comes from data, where a name may be newer than the wording."""
        return self(key) if phrase(key) else default

    def message(self, text: str | None) -> str:
        return shown(text, self.language)

    def series(self, items: Sequence[str]) -> str:
        return formats.format_series(items, self.language)

    def number(self, x: float | None, decimals: int = 0) -> str:
        return MISSING if x is None else formats.format_number(x, self.language, decimals)

    def percent(self, fraction: float | None, decimals: int = 0) -> str:
        return MISSING if fraction is None else formats.format_percent(fraction, self.language, decimals)

    def probability(self, chance: float | None) -> str:
        """A forecast is never certain, so it is not rounded to nothing or everything, nor into the next tier."""
        if chance is None:
            return MISSING
        if chance < LEAST_CHANCE:
            return f"<{self.percent(LEAST_CHANCE, 1)}"
        if chance > 0.99:
            return f">{self.percent(0.99)}"
        return self.percent(shown_chance(chance), 1)

    def money(self, x: float | None, currency: str) -> str:
        return MISSING if x is None else formats.format_money(x, currency, self.language)

    def latest_day(self, day: date | str, may_be_earlier: bool) -> str:
        return self("bounded_day.or_earlier", day=day) if may_be_earlier else self.date(day)

    def date(self, day: date | str | None) -> str:
        if day is None:
            return MISSING
        return formats.format_date(date.fromisoformat(day) if isinstance(day, str) else day, self.language)

    def tier(self, tier: str) -> str:
        return self(f"tier_names.{tier}")

    def change(self, change: str) -> str:
        return self(f"changes.{change}")

    def sector(self, sector: str | None) -> str:
        """A sector outside IDX-IC keeps the name that it came with."""
        if not sector:
            return self("sectors.unknown")
        return INDONESIAN.get(sector, sector) if self.language == "id" else sector
