"""An annual report's sheets, parted at their blank strips: two pages side by side, and tabs in the margins."""

from collections.abc import Iterator

from extractors.pdf.layout.amounts import is_grouped
from extractors.pdf.pages.words import Word, joined, lines_of

OFF_CENTRE = 0.1  # of the text's width: the two pages' margins differ
WIDEST_TAB = 70  # points
FEWEST_TABS = 4  # lines


def halves(words: list[Word]) -> list[list[Word]]:
    """The words on either side of the blank strip nearest the middle of a wide sheet, if it has one."""
    whole = joined(words)
    width = whole.right - whole.left
    nearest = (min(max(whole.centre, left), right) for left, right in _blank_strips(words))
    fold = min(nearest, key=lambda place: abs(place - whole.centre), default=None)
    if fold is None or width < whole.height or abs(fold - whole.centre) > OFF_CENTRE * width:
        return []
    return [[word for word in words if (word.centre < fold) == is_left] for is_left in (True, False)]


def without_tabs(words: list[Word]) -> list[Word]:
    """The words without the chapters' names down a margin, which would run into the labels."""
    whole = joined(words)
    tabs: set[Word] = set()
    for left, right in _blank_strips(words):
        if left - whole.left < WIDEST_TAB:
            margin = [word for word in words if word.right <= left]
        elif whole.right - right < WIDEST_TAB:
            margin = [word for word in words if word.left >= right]
        else:
            continue
        is_sparse = FEWEST_TABS <= len(lines_of(margin)) < len(lines_of(words)) / 3
        has_amounts = any(is_grouped(word.text) for word in margin)
        if is_sparse and right - left > margin[0].height and not has_amounts:
            tabs.update(margin)
    return [word for word in words if word not in tabs]


def _blank_strips(words: list[Word]) -> Iterator[tuple[float, float]]:
    first, *others = sorted(words, key=lambda word: word.left)
    reached = first.right
    for word in others:
        if word.left > reached:
            yield reached, word.left
        reached = max(reached, word.right)
