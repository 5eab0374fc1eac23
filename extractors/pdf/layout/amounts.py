"""Amounts as statements print them."""

import re
from collections import Counter
from collections.abc import Iterable

DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212-"
GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?!\d)")
_FRAGMENT = re.compile(rf"(?:Rp\.?|US\$|AS\$|\$)?[\d.,()*{DASHES}]+|nihil|nil", re.IGNORECASE)
_CELL = re.compile(rf"(\(?[{DASHES}]?\(?)(\d[\d.,]*)(\)*|[{DASHES}])")


def is_fragment(text: str) -> bool:
    """Whether a word could be an amount or a piece of one."""
    return bool(_FRAGMENT.fullmatch(text))


def is_grouped(text: str) -> bool:
    """Whether a word is an amount with thousands separators, which no year or note number has."""
    return is_fragment(text) and bool(GROUPED.search(text))


def thousands_separator(texts: Iterable[str]) -> str:
    """Dots or commas, whichever groups most digits: the language does not tell."""
    votes: Counter[str] = Counter()
    for text in texts:
        for match in GROUPED.finditer(text):
            votes[match[1]] += match[0].count(match[1]) ** 2
    return "." if votes["."] > votes[","] else ","


def parse_amount(text: str, separator: str) -> float | None:
    """The value of a cell: zero for a dash, and None for anything that is not one amount."""
    text = re.sub(r"\*+\)?$|\s|Rp\.?|(?:US|AS)?\$|(?<=\d),-+", "", text)
    text = text.removesuffix("(")  # the next column's, where brackets stand at the edges of their cells
    if re.fullmatch(rf"\(?[{DASHES}]+\)?|nihil|nil", text, re.IGNORECASE):
        return 0.0
    cell = _CELL.fullmatch(text)
    if not cell or len(text) > 32:
        return None
    group, point = re.escape(separator), re.escape("," if separator == "." else ".")
    if number := re.fullmatch(rf"([1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+)(?:{point}(\d+))?", cell[2]):
        value = float(f"{number[1].replace(separator, '')}.{number[2] or 0}")
    elif re.fullmatch(rf"\d+{group}\d+", cell[2]):  # earnings per share, in the other convention
        value = float(cell[2].replace(separator, "."))
    elif re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3}){2,}", cell[2]):  # a slip of the typist or of OCR
        value = float(re.sub(r"\D", "", cell[2]))
    else:
        return None
    return -value if value and (cell[1] or cell[3]) else value
