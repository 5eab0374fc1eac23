"""Puts refusals and findings into Indonesian, from the TOML files beside this one.

They are made and stored in English, far from any reader, and one is often built from several. So they are
translated when shown, by finding the known phrases in them. What is not known stays as it is.
"""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

FIGURE = "{}"
FEWEST_TELLING_LETTERS = 6
NUMBER = re.compile(r"""(?<![^\s(])-?(\d{1,3}(,\d{3})+(\.\d+)?|\d+\.\d+)(?=%?[.,;:)]?(\s|$))""")
SWAPPED_MARKS = str.maketrans(",.", ".,")


class Phrase(NamedTuple):
    clue: str  # its longest piece, which is quicker to look for than the pattern
    pattern: re.Pattern[str]
    indonesian: list[str]  # the pieces around the figures


@cache
def catalogue() -> dict[str, str]:
    tables = (file for file in files(__name__).iterdir() if file.name.endswith(".toml"))
    return {key: text for file in tables for key, text in tomllib.loads(file.read_text("utf-8")).items()}


@cache
def _phrases() -> list[Phrase]:
    """The longest first, since a short one may be part of it."""
    longest_first = sorted(catalogue(), key=lambda english: (-_letters(english), english))
    return [_phrase(english, catalogue()[english]) for english in longest_first]


def _letters(text: str) -> int:
    return sum(map(str.isalpha, text))


def _phrase(english: str, indonesian: str) -> Phrase:
    """A figure at either end is left outside the pattern, and stands for whatever is there."""
    pieces, translated_pieces = english.split(FIGURE), indonesian.split(FIGURE)
    for end in (0, -1):
        if not pieces[end] and not translated_pieces[end]:
            del pieces[end], translated_pieces[end]
    # "{} is {}" would be found in any English sentence, so a word must not follow so short a phrase.
    guard = "(?![a-z])" if _letters(english) < FEWEST_TELLING_LETTERS else ""
    body = "(.*?)".join(re.escape(piece) + guard for piece in pieces)
    before, after = (r"(?<![\w/-])" if each[:1].isalpha() else "" for each in (pieces[0], pieces[-1][::-1]))
    return Phrase(max(pieces, key=len), re.compile(before + body + after.replace("<", "")), translated_pieces)


@lru_cache(maxsize=4096)
def in_indonesian(text: str, is_in_phrase: bool = False) -> str:
    for clue, pattern, pieces in _phrases():
        if clue in text and (found := pattern.search(text)):
            around = (text[: found.start()], *found.groups(), text[found.end() :])
            parts = [in_indonesian(each, is_in_phrase=True) for each in around]
            return "".join(part + piece for part, piece in zip(parts, [*pieces, ""], strict=True))
    return NUMBER.sub(lambda number: number[0].translate(SWAPPED_MARKS), text) if is_in_phrase else text
