"""The phrases of the TOML files in `phrases/`, by dotted key."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from wording.formats import LANGUAGES

Phrase = dict[str, Any]  # by language: a text, or a text for each plural form of the argument `count`


@cache
def phrase(key: str) -> Phrase | None:
    """Only the tables of the key's first part are parsed, since a command needs few of them."""
    return phrases_under(key.partition(".")[0]).get(key)


@cache
def phrases_under(first_part: str) -> dict[str, Phrase]:
    declared = (each for text in _by_first_part().get(first_part, []) for each in _parsed(text).items())
    return {key: phrase for key, phrase in declared if key.partition(".")[0] == first_part}


@cache
def _by_first_part() -> dict[str, list[str]]:
    """What each file says under that name."""
    found = defaultdict(list)
    for text in _files():
        top, *tables = re.split(r"\n\[(\w+)(?=[].])", text)
        own = dict.fromkeys(re.findall(r"\n(\w+)[. ]", top), top)
        for name, rest in zip(tables[::2], tables[1::2], strict=True):
            own[name] = f"{own.get(name, '')}\n[{name}{rest}"
        for name, part in own.items():
            found[name].append(part)
    return found


def phrases() -> dict[str, Phrase]:
    return dict(declared())


def declared() -> Iterator[tuple[str, Phrase]]:
    return (each for text in _files() for each in _parsed(text).items())


@cache
def _files() -> list[str]:
    found = (files("wording") / "phrases").iterdir()
    return ["\n" + file.read_text(encoding="utf-8") for file in found if file.name.endswith(".toml")]


@cache
def _parsed(text: str) -> dict[str, Phrase]:
    return dict(_flatten(tomllib.loads(text)))


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Phrase]]:
    for key, value in table.items():
        if any(language in value for language in LANGUAGES):
            yield prefix + key, value
        else:
            yield from _flatten(value, f"{prefix}{key}.")
