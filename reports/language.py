"""Numbers, money and dates, as English and Indonesian write them."""

from datetime import date
from typing import Literal, get_args

from models.watchlist.tiers import tier_of

Language = Literal["en", "id"]
LANGUAGES: tuple[Language, ...] = get_args(Language)

MONTHS = {
    "en": ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"),
    "id": ("Jan", "Feb", "Mar", "Apr", "Mei", "Jun", "Jul", "Agu", "Sep", "Okt", "Nov", "Des"),
}
_SWAP_MARKS = str.maketrans(",.", ".,")

# Each is (English, Indonesian).
_SYMBOLS = {"IDR": ("Rp ", "Rp"), "USD": ("US$", "US$")}
_SCALES = {
    1e12: ("trillion", "triliun"),
    1e9: ("billion", "miliar"),
    1e6: ("million", "juta"),
}


def format_number(x: float, language: Language, decimals: int = 0) -> str:
    """1,234.5 in English and 1.234,5 in Indonesian."""
    text = f"{x:z,.{decimals}f}"
    return text.translate(_SWAP_MARKS) if language == "id" else text


def format_percent(fraction: float, language: Language, decimals: int = 0) -> str:
    return f"{format_number(100 * fraction, language, decimals)}%"


def format_probability(probability: float, language: Language) -> str:
    """A forecast is never certain, so it is not rounded to nothing or everything, nor into the next tier."""
    if probability < 0.001:
        return f"<{format_percent(0.001, language, 1)}"
    if probability > 0.99:
        return f">{format_percent(0.99, language)}"
    stays_in_tier = tier_of(round(probability, 3)) == tier_of(probability)
    return format_percent(probability if stays_in_tier else probability - 0.0005, language, 1)


def format_money(x: float, currency: str, language: Language) -> str:
    """Three digits and a word for the scale: Rp 21.5 trillion, Rp21,5 triliun."""
    size = float(f"{abs(x):.3g}")  # rounded first, since 999.7 billion is a trillion
    scale = next((each for each in _SCALES if size >= each), None)
    if scale:
        scaled = abs(x) / scale
        decimals = 0 if size / scale >= 100 else 1 if size / scale >= 10 else 2
        amount = f"{format_number(scaled, language, decimals)} {_pick(_SCALES[scale], language)}"
    else:
        amount = format_number(abs(x), language)
    return f"{'-' if round(x) < 0 else ''}{_symbol(currency, language)}{amount}"


def format_exact_money(x: float, currency: str, language: Language) -> str:
    """As on a broker's statement: Rp 94,232,500, Rp94.232.500."""
    return f"{_symbol(currency, language)}{format_number(x, language)}"


def money_unit(largest: float, least: float, currency: str, language: Language) -> tuple[float, str]:
    """The size and name of the largest unit, from millions up, of which `largest` is at least `least`."""
    scale = next((each for each in _SCALES if largest >= least * each), min(_SCALES))
    return scale, f"{_symbol(currency, language).strip()} {_pick(_SCALES[scale], language)}"


def format_date(day: date, language: Language) -> str:
    return f"{day.day} {format_month(day, language)}"


def format_month(day: date, language: Language) -> str:
    return f"{MONTHS[language][day.month - 1]} {day.year}"


def _symbol(currency: str, language: Language) -> str:
    return _pick(_SYMBOLS[currency], language) if currency in _SYMBOLS else f"{currency} "


def _pick(pair: tuple[str, str], language: Language) -> str:
    return pair[LANGUAGES.index(language)]
