"""Numbers, money, dates and lists, as each language writes them. Babel supplies the conventions."""

from collections.abc import Sequence
from datetime import date
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:
    from babel import Locale

Language = Literal["en", "id"]
LANGUAGES: tuple[Language, ...] = get_args(Language)

_SYMBOLS = {"IDR": {"en": "Rp ", "id": "Rp"}, "USD": {"en": "US$", "id": "US$"}}
_SCALES = (10**12, 10**9, 10**6)


@cache
def _locale(name: str) -> "Locale":
    from babel import Locale

    return Locale.parse(name)


@cache
def _marks(language: Language) -> tuple[str, str]:
    symbols = _locale(language).number_symbols["latn"]
    return symbols["group"], symbols["decimal"]


@cache
def months(language: Language) -> tuple[str, ...]:
    names = _locale(language).months["format"]["abbreviated"]
    return tuple(names[month] for month in range(1, 13))


@lru_cache(maxsize=1024, typed=True)
def plural_form(count: float, language: Language) -> str:
    """`one` or `other`."""
    return _locale(language).plural_form(count)


def format_series(
    items: Sequence[str], language: Language, style: Literal["standard", "or"] = "standard"
) -> str:
    if len(items) == 1:
        return items[0]
    from babel.lists import format_list

    return format_list(items, style, _locale("en_GB" if language == "en" else language))


def format_digits(x: float, spec: str, language: Language) -> str:
    """Python sets the digits, since a site has a million numbers and Babel's own patterns are far slower."""
    digits, (group, decimal) = format(x, spec), _marks(language)
    if decimal == "." and group == ",":
        return digits
    return digits.replace(",", "_").replace(".", decimal).replace("_", group)


def format_number(x: float, language: Language, decimals: int = 0) -> str:
    """1,234.5 in English and 1.234,5 in Indonesian."""
    return format_digits(x, _fixed_point(decimals), language)


@cache
def _fixed_point(decimals: int) -> str:
    return f"z,.{decimals}f"


def format_percent(fraction: float, language: Language, decimals: int = 0) -> str:
    return f"{format_number(100 * fraction, language, decimals)}%"


def format_money(x: float, currency: str, language: Language) -> str:
    """Three digits and a word for the scale: Rp 21.5 trillion, Rp21,5 triliun."""
    size = float(f"{abs(x):.3g}")  # rounded first, since 999.7 billion is a trillion
    for scale in _SCALES:
        if size >= scale:
            decimals = 0 if size / scale >= 100 else 1 if size / scale >= 10 else 2
            amount = f"{format_number(abs(x) / scale, language, decimals)} {_scale_name(scale, language)}"
            break
    else:
        amount = format_number(abs(x), language)
    return f"{'-' if round(x) < 0 else ''}{_symbol(currency, language)}{amount}"


def format_exact_money(x: float, currency: str, language: Language) -> str:
    """As on a broker's statement: Rp 94,232,500, Rp94.232.500."""
    return f"{_symbol(currency, language)}{format_number(x, language)}"


def money_unit(largest: float, least: float, currency: str, language: Language) -> tuple[float, str]:
    """The size and name of the largest unit, from millions up, of which `largest` is at least `least`."""
    scale = money_scale(largest, least)
    return scale, name_of_unit(scale, currency, language)


def money_scale(largest: float, least: float) -> int:
    return next((each for each in _SCALES if largest >= least * each), min(_SCALES))


def name_of_unit(scale: int, currency: str, language: Language) -> str:
    return f"{_symbol(currency, language).strip()} {_scale_name(scale, language)}"


def format_date(day: date, language: Language) -> str:
    return f"{day.day} {months(language)[day.month - 1]} {day.year}"


def format_month(day: date, language: Language) -> str:
    return f"{months(language)[day.month - 1]} {day.year}"


@cache
def _scale_name(scale: int, language: Language) -> str:
    return _locale(language).compact_decimal_formats["long"]["other"][str(scale)].suffix[0].strip()


def _symbol(currency: str, language: Language) -> str:
    return _SYMBOLS[currency][language] if currency in _SYMBOLS else f"{currency} "
