"""Words with their place on a page, however they were obtained, and the lines that they form."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

PHRASE_GAP = 0.9  # in text heights: wider than any space, narrower than a gutter


class Word(NamedTuple):
    """Text and its box, in points from the top left corner of the page as it is read."""

    text: str
    left: float
    right: float
    top: float
    bottom: float
    others: tuple[str, ...] = ()  # what else OCR took it for, the likeliest first

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def overlap(self, left: float, right: float) -> float:
        return min(self.right, right) - max(self.left, left)


Line = list[Word]


def gathered(words: Iterable[Word], belongs: Callable[[Word, list[Word]], bool]) -> list[list[Word]]:
    """Words in groups, in their order. One that does not belong to the last group starts the next."""
    groups: list[list[Word]] = []
    for word in words:
        if groups and belongs(word, groups[-1]):
            groups[-1].append(word)
        else:
            groups.append([word])
    return groups


def _is_level(word: Word, line: Line) -> bool:
    return word.middle - line[0].middle < 0.5 * min(word.height, line[0].height)


def lines_of(words: Iterable[Word], is_level: Callable[[Word, Line], bool] = _is_level) -> list[Line]:
    """Words gathered into lines, top to bottom and left to right."""
    lines = gathered(sorted(words, key=lambda word: word.middle), is_level)
    return [sorted(line, key=lambda word: word.left) for line in lines]


def joined(words: list[Word], space: str = " ") -> Word:
    return Word(
        space.join(word.text for word in words),
        min(word.left for word in words),
        max(word.right for word in words),
        min(word.top for word in words),
        max(word.bottom for word in words),
    )


def runs_of(line: Line, gap: float) -> list[Line]:
    """A line cut wherever its words stand more than `gap` text heights apart."""
    return gathered(line, lambda word, run: word.left - run[-1].right <= gap * word.height)


def phrases_of(line: Line) -> Line:
    return [joined(run) for run in runs_of(line, PHRASE_GAP)]


def text_of(words: Iterable[Word]) -> str:
    return " ".join(word.text for line in lines_of(words) for word in line)


def letters(text: str) -> str:
    """Lower-case letters alone, since PDFs lose spaces, add them, and swap them for other signs."""
    return re.sub(r"[^a-z]+", "", text.lower())
