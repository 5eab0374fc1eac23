"""Several OCR readings of a page made into one, with what OCR commonly gets wrong put right."""

import re
from collections import Counter
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import pairwise
from statistics import median

from extractors.pdf.labels.patterns import vocabulary
from extractors.pdf.pages.words import Line, Word, joined, lines_of
from extractors.typed import month_end, month_in

_HEADING_WORDS = (
    "laporan posisi neraca arus perubahan catatan konsolidasian disajikan dinyatakan dalam ribuan jutaan "
    "miliaran rupiah dolar kecuali berakhir jumlah total statements statement consolidated position "
    "expressed thousands millions billions dollars ended notes maret juni september desember march june "
    "december"
)
# OCR confuses dots with commas and loses them, so an amount is known by its digits.
_AMOUNT = re.compile(
    r"([({\[-]?)([1-9]\d{0,2}(?:[.,:-]*\d{3}){2,}|[1-9]\d{0,2}[.,:-]+\d{3}|[1-9]\d{4,5})([)}\]]?)[.,]?"
)
_SPLIT_AMOUNT = re.compile(r"\(?[\d.,]+ ([.,]?\d{3})+\)?")


def corrected(line: Line) -> Line:
    """One reading of a line, with its amounts, spelling and dates as a statement would have them."""
    words: Line = []
    for word in line:
        is_near = words and word.left - words[-1].right < 0.9 * word.height
        if is_near and _SPLIT_AMOUNT.fullmatch(f"{words[-1].text} {word.text}"):
            word = joined([words.pop(), word], space="")
        words.append(word)
    words = [word._replace(text=_respelt(word.text)) for word in words]
    for place, (day, name) in enumerate(pairwise(list(words))):
        # Periods end with a month, so "21 Desember" is a misreading, and one that no sum would show.
        if (month := month_in(name.text)) and re.fullmatch(r"[1-9]\d", day.text):
            words[place] = day._replace(text=str(month_end(2001, month).day))
    return words


@cache
def _known_words() -> frozenset[str]:
    return vocabulary() | set(_HEADING_WORDS.split())


@lru_cache(maxsize=4096)
def _respelt(text: str) -> str:
    if amount := _AMOUNT.fullmatch(text):
        digits = f"{int(re.sub('[^0-9]', '', amount[2])):,}"
        return f"({digits})" if amount[1] or amount[3] else digits
    parts = re.fullmatch(r"(\W*)([A-Za-z]{3}[A-Za-z!]+)(\W*|\d{4})", text)
    if not parts:
        return text
    before, word, after = parts.groups()
    likely = word.lower().replace("!", "i").replace("urn", "um")
    close = get_close_matches(likely, _known_words(), n=1, cutoff=0.8)
    if not close or abs(len(close[0]) - len(word)) > 1:
        return text
    known = close[0].upper() if word.isupper() else close[0].capitalize() if word[0].isupper() else close[0]
    return f"{before}{known}{after}"


def voted(readings: list[list[Word]]) -> list[Word]:
    """The words that enough readings see, each with its other readings in order of votes."""
    words = []
    for line in lines_of(word for reading in readings for word in reading):
        places: list[list[Word]] = []
        for word in line:
            if place := next((place for place in places if _coincide(place[0], word)), None):
                place.append(word)
            else:
                places.append([word])
        top, bottom = median(word.top for word in line), median(word.bottom for word in line)
        kept: Line = []
        for word, votes in sorted(map(_elected, places), key=_merit, reverse=True):
            is_free = all(word.overlap(other.left, other.right) < 0.3 * word.height for other in kept)
            if is_free and 2 * _merit((word, votes)) >= len(readings):
                kept.append(word._replace(top=top, bottom=bottom))
        words += kept
    return words


def _coincide(one: Word, other: Word) -> bool:
    width = max(one.right, other.right) - min(one.left, other.left)
    return one.overlap(other.left, other.right) > 0.6 * width


def _merit(candidate: tuple[Word, int]) -> float:
    """Votes, which count for more if the text is an amount or a word that statements use."""
    word, votes = candidate
    return votes * (2.5 if _AMOUNT.fullmatch(word.text) or word.text.lower() in _known_words() else 1)


def _elected(place: list[Word]) -> tuple[Word, int]:
    """The likeliest reading of one place on the page, and how many readings saw anything there."""
    left, right = median(word.left for word in place), median(word.right for word in place)
    votes = Counter(place[0]._replace(text=word.text, left=left, right=right) for word in place)
    best, *others = (word for word, _ in sorted(votes.items(), key=_merit, reverse=True))
    return best._replace(others=tuple(word.text for word in others)), len(place)
