"""The words of a typeset page, from the characters that pdfplumber finds on it."""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import median
from typing import Any, NamedTuple

from pdfminer.layout import LTChar, LTContainer, LTCurve, LTRect
from pdfminer.utils import apply_matrix_rect
from pdfplumber.page import Page

from extractors.filing import UnreadableFile
from extractors.pdf.pages.stamps import unstamped
from extractors.pdf.pages.words import Word, joined, lines_of, runs_of
from wording import Message

MOST_OBJECTS = 60_000  # a dense statement has under 10,000
LETTER_GAP = 0.16  # in text heights: the narrowest fonts have spaces of 0.22
WIDEST_SPACE = 0.3
WATERMARK = 3  # times the height of ordinary text, which no title exceeds
FEWEST_CHARACTERS = 300  # of a page, and not of its running head
RULING = set("-=.\u2013\u2014")
SHORTEST_RULE = 4  # signs: nil is typed as up to three dashes
NARROW = set("fijlrtIJ.,:;()[]/|*")


class Glyph(NamedTuple):
    font: str
    text: str
    width: float  # in text heights


class PageContent(NamedTuple):
    words: list[Word]
    shaded: list[Word]  # filled rectangles, as words without text


def read_page(page: Page) -> PageContent:
    """What a reader of the page sees, turned upright."""
    painted = list(_flattened(page.layout))
    if len(painted) > MOST_OBJECTS:
        raise UnreadableFile(Message("pdf.crowded", page=page.page_number))
    painted = _uncropped(painted, page)
    characters = [item for item in painted if isinstance(item, LTChar)]
    if not characters:
        return PageContent([], [])
    direction = _reading_direction(characters, page)
    misreported = _misreported_glyphs(characters)

    glyphs: list[Word] = []
    colours: list[str] = []
    fills: list[tuple[int, Word]] = []
    shaded = []
    for item in painted:
        if isinstance(item, LTChar):
            meant = misreported and misreported.get(_glyph(item))
            text = meant or unicodedata.normalize("NFKC", item.get_text())
            # Underscores are rules, typed before an amount or struck under it.
            is_ink = text.strip().strip("_") and text.isprintable() and not text.startswith("(cid:")
            if is_ink and _direction(item) == direction:
                glyphs.append(_placed(text, item, direction, page))
                colours.append(str(item.graphicstate.ncolor))
        elif isinstance(item, LTCurve) and item.fill and min(item.width, item.height) > 4:
            box = _placed("", item, direction, page)
            fills.append((len(glyphs), box))
            if isinstance(item, LTRect):
                shaded.append(box)

    hidden = {index for before, box in fills for index in _painted_over(glyphs, before, box)}
    hidden.update(_typed_rules(glyphs))
    tallest = WATERMARK * median([glyph.height for glyph in glyphs] or [0])
    kept = [
        index for index, glyph in enumerate(glyphs) if index not in hidden and 0 < glyph.height <= tallest
    ]
    visible = unstamped([glyphs[index] for index in kept], [colours[index] for index in kept])
    runs = (run for line in lines_of(visible) for run in runs_of(_struck_once(line), LETTER_GAP))
    return PageContent([joined(run, space="") for run in runs], shaded)


def _flattened(container: Any) -> Iterator[Any]:
    for item in container:
        if isinstance(item, LTContainer):
            yield from _flattened(item)
        else:
            yield item


def _uncropped(painted: list[Any], page: Page) -> list[Any]:
    """What lies within the crop box. Outside it may be the facing page, or a draft."""
    x0, y0, x1, y1 = page.page_obj.mediabox
    turns = {90: (0, -1, 1, 0, -y0, x1), 180: (-1, 0, 0, -1, x1, y1), 270: (0, 1, -1, 0, y1, -x0)}
    turn = turns.get(page.page_obj.rotate, (1, 0, 0, 1, -x0, -y0))  # as pdfminer places the page
    left, bottom, right, top = apply_matrix_rect(turn, page.page_obj.cropbox)
    return [
        item for item in painted if item.x1 > left and item.x0 < right and item.y1 > bottom and item.y0 < top
    ]


def _reading_direction(characters: list[LTChar], page: Page) -> int:
    """That of most of the text, which a tiled watermark or a sideways facing page may outnumber."""
    counts = Counter(map(_direction, characters))
    if page.width > page.height and counts[0] > FEWEST_CHARACTERS:
        return 0
    return max((0, 90, 180, 270), key=lambda direction: counts[direction])


def _direction(character: LTChar) -> int:
    """Degrees anticlockwise, to the nearest six, which sets a slanted watermark or stamp apart."""
    # The `upright` flag is wrong for slightly skewed text, so the direction comes from the matrix.
    return round(math.degrees(math.atan2(character.matrix[1], character.matrix[0])) / 6) * 6 % 360


def _placed(text: str, item: Any, direction: int, page: Page) -> Word:
    width, height = page.width, page.height
    if direction == 90:
        return Word(text, item.y0, item.y1, item.x0, item.x1)
    if direction == 180:
        return Word(text, width - item.x1, width - item.x0, item.y0, item.y1)
    if direction == 270:
        return Word(text, height - item.y1, height - item.y0, width - item.x1, width - item.x0)
    return Word(text, item.x0, item.x1, height - item.y1, height - item.y0)


def _glyph(character: LTChar) -> Glyph:
    sides = sorted((character.width, character.height))
    return Glyph(character.fontname, character.get_text(), round(sides[0] / (sides[1] or 1), 2))


def _misreported_glyphs(characters: list[LTChar]) -> dict[Glyph, str]:
    """A font whose character map lacks its space and its dash reports them as arbitrary other signs.

    The space is then a sign that statements do not use, and the dash is too narrow for what it claims to be.
    """
    counts = Counter(map(_glyph, characters))
    signs: Counter[tuple[str, str]] = Counter()
    for glyph, count in counts.items():
        signs[glyph.font, glyph.text] += count

    def is_space(glyph: Glyph) -> bool:
        if signs[glyph.font, " "] or glyph.width > WIDEST_SPACE:
            return False
        if partner := {"(": ")", ")": "("}.get(glyph.text):
            return counts[glyph] > 2 * signs[glyph.font, partner] + 1
        return glyph.text in set("!\"#$%&'+") and counts[glyph] > 1

    spaces = {glyph.font: glyph for glyph in counts if is_space(glyph)}
    dashes = [
        glyph
        for glyph in counts
        if glyph.font in spaces and glyph.width < 1.4 * spaces[glyph.font].width and glyph.text not in NARROW
    ]
    return dict.fromkeys(dashes, "-") | dict.fromkeys(filter(is_space, counts), " ")


def _painted_over(glyphs: list[Word], before: int, box: Word) -> Iterator[int]:
    """Old lines of text that were covered with a box and written over. A box alone may be transparent."""
    lines = defaultdict(list)
    for index, glyph in enumerate(glyphs[:before]):
        if box.top < glyph.middle < box.bottom and box.left < glyph.centre < box.right:
            lines[round(glyph.middle)].append(index)
    for middle, line in lines.items():
        later = [new for new in glyphs[before:] if new.top < middle < new.bottom]
        olds = (glyphs[index] for index in line)
        if sum(any(new.left < old.centre < new.right for new in later) for old in olds) >= 4:
            yield from line


def _typed_rules(glyphs: list[Word]) -> Iterator[int]:
    """Rules and leaders made of dashes or dots, which would be taken for nil amounts."""
    run: list[int] = []
    for index, glyph in enumerate(glyphs):
        if glyph.text not in RULING:
            continue
        before = glyphs[index - 1]
        is_beside = abs(glyph.left - before.right) + abs(glyph.top - before.top) < LETTER_GAP * glyph.height
        run = [*run[1 - SHORTEST_RULE :], index] if is_beside and run[-1:] == [index - 1] else [index]
        if len(run) == SHORTEST_RULE:
            yield from run


def _struck_once(line: list[Word]) -> list[Word]:
    """Bold is sometimes imitated by printing each character twice."""
    kept: list[Word] = []
    for glyph in line:
        near = 0.4 * (glyph.right - glyph.left)
        if not any(glyph.text == other.text and glyph.left - other.left < near for other in kept[-2:]):
            kept.append(glyph)
    return kept
