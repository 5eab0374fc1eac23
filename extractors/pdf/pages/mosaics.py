"""A newspaper-sized sheet, cut into the boxes that hold its statements.

Rules and shading differ with every typesetter, so a box is found from its text: under a title stand labels,
then columns of amounts, and the next labels to the right are another table's.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from statistics import median
from typing import NamedTuple

from extractors.pdf.layout.amounts import is_grouped
from extractors.pdf.layout.captions import unit_in_heading
from extractors.pdf.pages.titles import STATEMENTS, Kind, kind_of_title
from extractors.pdf.pages.words import Word, gathered, joined, letters, lines_of, runs_of

# In text heights.
HEADING, SAMPLE = 6, 28  # below a title: where its rows have begun, and how far they are looked at
WIDEST_SPACE = 0.6

_OTHER_HEADING = re.compile(
    "(?:laporan|perhitungan|calculation|statements?of)[a-z]{6}|rasiokeuangan|financialratios|kewajibanpenyediaan"
    "|pengurus|susunan|dewankomisaris|boardof|informasikeuangan"
)
_NUMBER = re.compile(r"(?i)(?:\d\d?|[a-z]|[ivx]{1,4}|no)[.)]?")
_CAPTION = re.compile(r"(?i)pos\W*pos|(?<![\d.,])20\d\d")


class Heading(NamedTuple):
    kind: Kind
    box: Word
    is_continued: bool


def boxes(words: list[Word]) -> list[list[Word]]:
    """The words of each statement's box. Of two with one title, the upper or the left comes first."""
    if not words:
        return []
    height = median(word.height for word in words)
    phrases = _phrases(words)
    headings = _headings(phrases)

    def place(heading: Heading) -> tuple[int, bool, int, float]:
        level = round(heading.box.top / (8 * height))
        return [*STATEMENTS, "other"].index(heading.kind), heading.is_continued, level, heading.box.left

    return [
        [word for word in words if _is_inside(word, box)]
        for heading in sorted((heading for heading in headings if heading.kind in STATEMENTS), key=place)
        for box in _boxes_under(heading.box, headings, phrases, height)
    ]


def _phrases(words: list[Word]) -> list[Word]:
    """Neighbouring tables' rows are not level, so a phrase is of words on one baseline and no other."""
    lines = lines_of(words, lambda word, line: word.middle - line[-1].middle < 0.02 * word.height)
    return [joined(run) for line in lines for run in runs_of(line, WIDEST_SPACE)]


def _is_inside(word: Word, box: Word) -> bool:
    return box.left <= word.centre <= box.right and box.top <= word.middle <= box.bottom


def _headings(phrases: list[Word]) -> list[Heading]:
    headings: list[Heading] = []
    for phrase in phrases:
        is_other = phrase.text.isupper() and _OTHER_HEADING.match(letters(phrase.text))
        if not is_other and not kind_of_title(phrase.text):
            continue
        under = phrase._replace(bottom=phrase.bottom + 4 * phrase.height)
        text = " ".join(other.text for other in phrases if _is_inside(other, under))
        is_second_line = any(
            phrase.top - above.box.bottom < phrase.height and above.box.overlap(phrase.left, phrase.right) > 0
            for above in headings
        )
        # Prose and rows name statements too, but with neither capitals nor a unit.
        if not is_second_line and (phrase.text.isupper() or unit_in_heading(text).currency):
            is_continued = bool(re.search("lanjutan|continued", letters(text)))
            headings.append(Heading(kind_of_title(text) or "other", phrase, is_continued))
    return headings


def _boxes_under(title: Word, headings: list[Heading], phrases: list[Word], height: float) -> Iterator[Word]:
    """The box under a title, then those to its right into which the statement runs on."""

    def next_heading(left: float, right: float) -> float:
        below = (other.box for other in headings if other.box.top > title.bottom)
        return min((box.top for box in below if box.overlap(left, right) > 0), default=float("inf"))

    first_row = title.bottom + HEADING * height
    last_row = min(title.bottom + SAMPLE * height, next_heading(title.left, title.right))
    tables = _tables([phrase for phrase in phrases if first_row < phrase.middle < last_row])

    def box(first: int, last: int, cover: Word) -> Word:
        # Rows further down may be wider than those of the sample, so a box takes half of each gutter.
        left, right = tables[first].left, tables[last].right
        left -= min(2 * height, (left - tables[first - 1].right) / 2) if first else 2 * height
        right += min(2 * height, (tables[last + 1].left - right) / 2) if tables[last + 1 :] else 2 * height
        left, right = min(left, cover.left), max(right, cover.right)
        across = [
            phrase.top
            for phrase in phrases
            if phrase.top > last_row
            and any(phrase.left + 2 * height < wall < phrase.right - 2 * height for wall in (left, right))
        ]
        return Word("", left, right, title.top - 2 * height, min([*across, next_heading(left, right)]))

    def runs_on(table: Word) -> bool:
        """Whether a table has captions, and nothing of its own where a title would be."""
        head = table._replace(top=title.top - height, bottom=first_row + HEADING * height)
        above = [phrase for phrase in phrases if _is_inside(phrase, head)]
        is_untitled = all(phrase.top > title.bottom for phrase in above)
        is_titled_lower = next_heading(table.left, table.right) < head.bottom
        return is_untitled and not is_titled_lower and any(_CAPTION.search(phrase.text) for phrase in above)

    if own := [place for place, table in enumerate(tables) if table.overlap(title.left, title.right) > 0]:
        yield box(own[0], own[-1], title)
        for place, table in enumerate(takewhile(runs_on, tables[own[-1] + 1 :]), own[-1] + 1):
            yield box(place, place, table)


def _tables(phrases: list[Word]) -> list[Word]:
    """The tables that a level strip of the sheet cuts through, from the left."""
    from_left = sorted(phrases, key=lambda phrase: phrase.left)
    stacks = gathered(from_left, lambda phrase, stack: any(phrase.left <= other.right for other in stack))
    tables: list[list[Word]] = []
    is_numbered = False
    for stack, following in zip(stacks, [*stacks[1:], []], strict=False):
        was_numbered, is_numbered = is_numbered, _is_numbering(stack) and _is_labels(following)
        if not tables or (not was_numbered and (is_numbered or _is_labels(stack))):
            tables.append([])
        tables[-1] += stack
    return [joined(table) for table in tables]


def _is_numbering(stack: list[Word]) -> bool:
    numbers = sum(bool(_NUMBER.fullmatch(phrase.text)) for phrase in stack)
    return numbers > len(stack) / 2 and not any(is_grouped(phrase.text) for phrase in stack)


def _is_labels(stack: list[Word]) -> bool:
    """Over a column of amounts, words stand in the captions alone."""
    worded = [phrase for phrase in stack if re.search("[A-Za-z]{3}", phrase.text)]
    amounts = [phrase.top for phrase in stack if is_grouped(phrase.text) or phrase.text == "-"]
    return len(lines_of(phrase for phrase in worded if phrase.top > min(amounts, default=0))) > 2
