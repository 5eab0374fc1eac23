"""Puts arguments into a phrase. docs/extending.md lists the forms that a `{name:form}` may take."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import cache
from string import Formatter
from typing import Any

from wording import formats
from wording.catalogue import phrase
from wording.formats import Language

SEPARATORS = {"": ", ", "clauses": "; ", "words": " ", "lines": "\n", "run_on": ""}

# How many decimals are worth giving depends on the size.
NUMBER_FORMS: dict[str, Callable[[float, Language], str]] = {
    "percent": lambda x, language: formats.format_percent(
        x, language, 2 if 0 < abs(x) < 0.0005 else 1 if abs(x) < 0.1 else 0
    ),
    "times": lambda x, language: formats.format_number(x, language, 0 if x >= 10 else 1 if x >= 1 else 2),
    "whole": formats.format_number,
}


class Keyed:
    """What stands for a phrase, and so takes the language of the one that it is put in."""

    key: str
    arguments: Mapping[str, Any]


def fill(key: str, arguments: Mapping[str, Any], language: Language) -> str:
    if (found := phrase(key)) is None:
        raise KeyError(key)
    text = found[language]
    if isinstance(text, dict):
        text = text[formats.plural_form(arguments["count"], language)]
    written = []
    for literal, name, form, conversion in _parts(text):
        written.append(literal)
        if name:
            value = arguments[name]
            written.append(repr(value) if conversion else _write(value, form or "", arguments, language))
    return "".join(written)


@cache
def _parts(text: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(text))


def _write(value: Any, form: str, arguments: Mapping[str, Any], language: Language) -> str:
    """Text that is no phrase, such as a file's name, stays exactly as it came."""
    if type(value) is str and not form:
        return value
    if isinstance(value, Keyed):
        return fill(value.key, value.arguments, language)
    if isinstance(value, (list, tuple)):
        items = [_write(each, "", arguments, language) for each in value]
        if form in SEPARATORS:
            return SEPARATORS[form].join(items)
        return formats.format_series(items, language, "or" if form == "or" else "standard")
    if form == "date":
        return formats.format_date(date.fromisoformat(value) if isinstance(value, str) else value, language)
    if form == "money":
        return formats.format_money(value, arguments.get("currency") or "IDR", language)
    if form in NUMBER_FORMS:
        return NUMBER_FORMS[form](value, language)
    if isinstance(value, (int, float)):
        return formats.format_digits(value, form, language)
    return str(value)
