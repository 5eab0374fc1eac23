"""Finds the facts in a page of inline XBRL.

Nine tenths of a page is styling, so it is scanned for their tags instead of parsed, which is several times faster.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from html import unescape
from typing import NamedTuple

from extractors.filing import UnreadableFile
from wording import Message

NAMESPACE = re.compile(rb"""xmlns:([\w-]+)\s*=\s*["']http://www\.xbrl\.org/20\d\d/inlineXBRL["']""", re.I)
ATTRIBUTE = re.compile(r"""([\w:-]++)\s*+=\s*+["']([^"']*+)["']""")
MARKUP = re.compile(r"<[^<>]*+>")
GROUPED_NUMBER = re.compile(r"(?:\d{1,3}(?:,\d{3})++|\d++)(?:\.\d++)?")
CLEAR_SCALE = re.compile(r"-?\d\d?")
COMMA_DECIMAL_FORMATS = {"numdotcomma", "numcommadecimal", "num-comma-decimal", "numcomma", "numspacecomma"}
ZERO_FORMATS = {"zerodash", "numdash", "fixed-zero"}
SWAP_SEPARATORS = str.maketrans(",.", ".,")
LONGEST_FACT = 100_000  # bytes
LONGEST_ROW = 20_000


class Tag(NamedTuple):
    concept: str
    context: str
    id: str
    is_amount: bool
    unit: str
    format: str
    scale: str
    has_clear_scale: bool
    is_negative: bool


Tagged = tuple[Tag, str, int]  # with its text, and where it ends


def attributes(markup: bytes) -> dict[str, str]:
    return {name.lower(): value for name, value in ATTRIBUTE.findall(markup.decode("utf-8", "replace"))}


@lru_cache(maxsize=65_536)  # every issuer fills in the same template, so most tags have been seen before
def _tag(markup: bytes) -> Tag:
    stated = attributes(markup)
    name, scale = stated.get("name", ""), stated.get("scale", "0")
    concept = name.rpartition(":")[2]
    return Tag(
        concept=concept,
        context=stated.get("contextref", ""),
        id=stated.get("id", concept),
        is_amount="unitref" in stated and not name.startswith("idx-dei"),
        unit=stated.get("unitref", ""),
        format=stated.get("format", "").rpartition(":")[2].lower(),
        scale=scale,
        has_clear_scale=bool(CLEAR_SCALE.fullmatch(scale)),
        is_negative=stated.get("sign") == "-",
    )


@cache
def _patterns(prefix: bytes) -> tuple[re.Pattern[bytes], re.Pattern[bytes]]:
    """For a fact's opening tag, unless it closes itself as a nil fact does, and for its closing tag.

    The first also takes the text of a fact that is one plain number, as nearly all are.
    """
    name = re.escape(prefix) + rb":(?i:non(?:fraction|numeric))"
    plain = rb"(?:\s*+([\d,.]++)\s*+</" + name + rb">)?"
    return re.compile(b"<" + name + rb"\s([^>]{0,2000}+)(?<!/)>" + plain), re.compile(b"</" + name + rb"\s*>")


def _text(markup: bytes) -> str:
    text = markup.decode("utf-8", "replace")
    return " ".join(unescape(MARKUP.sub("", text) if "<" in text else text).split())


def without_comments(page: bytes) -> bytes:
    kept, start, mark = [], 0, 0
    while (mark := page.find(b"!", mark + 1)) > 0:  # one byte is found thirty times faster than four
        if page.startswith(b"<!--", mark - 1):
            kept.append(page[start : mark - 1])
            close = page.find(b"-->", mark + 3)
            start = mark = close + 3 if close >= 0 else len(page)
    return b"".join([*kept, memoryview(page)[start:]]) if kept else page


def tagged(page: bytes, name: str, start: int = 0) -> Iterator[Tagged]:
    """The facts that have a value. `name` is the page's, for a refusal."""
    declared = NAMESPACE.search(page, 0, LONGEST_ROW)
    prefix = declared[1] if declared else b"ix"
    if b"<" + prefix + b":" not in page:
        prefix = prefix.swapcase()
    opening, closing = _patterns(prefix)
    for found in opening.finditer(page, start):
        markup, plain = found.groups()
        if plain:
            yield _tag(markup), plain.decode(), found.end()
            continue
        close = closing.search(page, found.end(), found.end() + LONGEST_FACT)
        if close is None:
            raise UnreadableFile(Message("xbrl.fact_not_closed", page=name))
        if text := _text(page[found.end() : close.start()]):
            yield _tag(markup), text, close.end()


_label_text = lru_cache(maxsize=8192)(_text)


def label_after(page: bytes, after: int) -> tuple[str | None, int]:
    """The English label, which is the last text of a fact's row that is outside any fact, and the row's end."""
    row_end = cell_end = page.find(b"</tr>", after, after + LONGEST_ROW)
    while cell_end >= after:
        if text := page[page.rfind(b">", after, cell_end) + 1 or after : cell_end].strip():
            return _label_text(text), row_end
        cell_end = page.rfind(b"</td>", after, cell_end)
    return None, row_end


def number(tag: Tag, text: str, name: str) -> float:
    """The value in full units. Parentheses are display only: `sign` carries the meaning."""
    digits = "0" if tag.format in ZERO_FORMATS else text.strip("()").replace(" ", "")
    if tag.format in COMMA_DECIMAL_FORMATS:
        digits = digits.translate(SWAP_SEPARATORS)
    if len(digits) > 60 or not tag.has_clear_scale or not GROUPED_NUMBER.fullmatch(digits):
        cause = Message("xbrl.not_a_scaled_number", concept=tag.concept, text=text[:40], scale=tag.scale[:9])
        raise UnreadableFile(Message("about", subject=name, message=cause))
    value = float(f"{digits.replace(',', '')}e{tag.scale}")
    return -value if tag.is_negative else value
