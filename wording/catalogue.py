"""The phrases of the TOML files in `phrases/`, by dotted key."""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from wording.formats import LANGUAGES

Phrase = dict[str, Any]  # by language: a text, or a text for each plural form of the argument `count`


@cache
def phrases() -> dict[str, Phrase]:
    return dict(declared())


def declared() -> Iterator[tuple[str, Phrase]]:
    for file in (files("wording") / "phrases").iterdir():
        if file.name.endswith(".toml"):
            yield from _flatten(tomllib.loads(file.read_text(encoding="utf-8")))


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Phrase]]:
    for key, value in table.items():
        if any(language in value for language in LANGUAGES):
            yield prefix + key, value
        else:
            yield from _flatten(value, f"{prefix}{key}.")
