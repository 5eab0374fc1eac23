"""A statement as lines of words, and the numbers among them."""

import re
from dataclasses import dataclass
from functools import cached_property

from extractors.pdf.pages.document import Document
from extractors.pdf.pages.words import Word, joined, letters, lines_of, runs_of
from extractors.typed import MONTH_NAME, number_readings

NIL = "-"
DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", NIL))
DATE = (
    rf"(?<![\w/.-])(?:\d\d?[-/ ]?(?:{MONTH_NAME})[-/., ]*(?:20)?\d\d|\d\d?[-/.]\d\d?[-/.](?:20)?\d\d"
    rf"|20\d\d[-/.]\d\d[-/.]\d\d|(?:{MONTH_NAME})\.? \d\d?,? 20\d\d)(?![.,]?\d)"
)
DATED = re.compile(rf"(\d+\.? )?({DATE}|\d\d/\d\d )", re.I)
PAGE_NUMBER = re.compile(r"\b(?:page|halaman|hal)[ .:]*(\d+)(?: ?(?:of|dari|/) ?(\d+))?\b", re.I)
GROUPED = re.compile(r"\d[.,]\d{3}")
FEWEST_FIGURES = 3  # a count, a price and a value


def readings(text: str) -> list[float]:
    """The numbers that a word can be. 1.500 is first fifteen hundred, since no broker prints three decimals."""
    if text == NIL:
        return [0.0]
    plain = text.replace("%", "")
    found = number_readings(plain) or number_readings(plain.strip("()"))
    return sorted(set(map(float, found.values())), key=abs, reverse=True)


@dataclass(frozen=True, eq=False)
class Line:
    page: int
    words: list[Word]

    @cached_property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def letters(self) -> str:
        return letters(self.text)

    @cached_property
    def figures(self) -> list[str]:
        return [word.text for word in self.words if readings(word.text)]

    @cached_property
    def numbers(self) -> list[float]:
        return [readings(figure)[0] for figure in self.figures if figure != NIL]

    @property
    def has_amounts(self) -> bool:
        """As a table's row has, and a telephone number or a page's has not."""
        is_marked = any(re.search(r"\d[.,]\d", figure) for figure in self.figures)
        is_mostly = len(self.figures) > len(self.words) / 2
        return len(self.numbers) >= FEWEST_FIGURES and (is_marked or is_mostly)

    @property
    def is_dated(self) -> bool:
        """As an entry of a ledger is."""
        return bool(DATED.match(self.text))

    def cells(self, gap: float) -> list[Word]:
        return [joined(run) for run in runs_of(self.words, gap)]


def lines_as_seen(document: Document) -> list[Line]:
    return [
        Line(page, [word._replace(text=word.text.translate(DASHES)) for word in words])
        for page in range(1, len(document.texts) + 1)
        for words in lines_of(document.content(page).words)
    ]


def lines_as_written(document: Document) -> list[Line]:
    """In the file's own order, which keeps a long name apart from the figures that it runs into."""
    return [
        Line(page, [Word(x[0], 4 * x.start(), 4 * x.end(), 0, 10) for x in re.finditer(r"\S+", line)])
        for page, text in enumerate(document.texts, 1)
        for line in text.translate(DASHES).splitlines()
        if line.strip()
    ]
