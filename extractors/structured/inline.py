"""Reads inline XBRL: one page of HTML for each form, in which tags mark the facts.

Nine tenths of a page is styling, so it is scanned for those tags instead of parsed, which is several times faster.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from functools import cache
from html import unescape
from typing import NamedTuple

from extractors.filing import Filing, UnreadableFile
from extractors.scaling import settle_scale
from extractors.structured.cover import COVER_CODE, COVER_LABELS, FIXED_ASSET_NOTE, filing_from, statement_of
from extractors.structured.facts import (
    CURRENT,
    DEPRECIATION_LABEL,
    DEPRECIATION_MEMBER,
    Fact,
    context_names,
    is_depreciation,
    likely_statement,
    reported_lines,
    with_dates_checked,
    with_fact_checks,
)
from extractors.typed import clear_date

NAMESPACE = re.compile(rb"""xmlns:([\w-]+)\s*=\s*["']http://www\.xbrl\.org/20\d\d/inlineXBRL["']""", re.I)
ATTRIBUTE = re.compile(r"""([\w:-]++)\s*+=\s*+["']([^"']*+)["']""")
TAG = re.compile(r"<[^<>]*+>")
FORM_CODE = re.compile(r"(?<!\d)\d{7}(?!\d)")
CONTEXT = re.compile(rb"<(?:\w+:)?context\s([^<>]*+)>(.{0,4000}?)</(?:\w+:)?context\s*>", re.I | re.S)
CONTEXT_DATE = re.compile(r"<(?:\w+:)?(?:instant|startdate|enddate)\s*>([^<]*+)", re.I)
GROUPED_NUMBER = re.compile(r"(\d{1,3}(,\d{3})+|\d+)(\.\d+)?")
COMMA_DECIMAL_FORMATS = ("numdotcomma", "numcommadecimal", "num-comma-decimal", "numcomma", "numspacecomma")
ZERO_FORMATS = ("zerodash", "numdash", "fixed-zero")
SWAP_SEPARATORS = str.maketrans(",.", ".,")
LONGEST_FACT = 100_000  # bytes
LONGEST_ROW = 20_000


class Tagged(NamedTuple):
    attributes: dict[str, str]
    text: str
    end: int

    @property
    def concept(self) -> str:
        return self.attributes.get("name", "").rpartition(":")[2]


def is_inline(head: bytes) -> bool:
    return bool(NAMESPACE.search(head) or re.search(rb"<ix:non", head, re.I))


def form_code(name: str) -> str | None:
    found = FORM_CODE.search(name.rpartition("/")[2])
    return found[0] if found else None


def is_needed(name: str) -> bool:
    """Whether a page is worth inflating. The notes and the equity statement are most of a filing's bytes."""
    code = form_code(name)
    if code is None or code == COVER_CODE or statement_of(code):
        return True
    return code[1:] == FIXED_ASSET_NOTE and not re.search("PY|Prior", name.rpartition("/")[2])


@cache
def _patterns(prefix: bytes) -> tuple[re.Pattern[bytes], re.Pattern[bytes]]:
    """For a fact's opening tag, unless it closes itself as a nil fact does, and for its closing tag."""
    name = re.escape(prefix) + rb":(?i:non(?:fraction|numeric))"
    return re.compile(b"<" + name + rb"\s([^<>]*+)(?<!/)>"), re.compile(b"</" + name + rb"\s*>")


def _text(markup: bytes) -> str:
    text = markup.decode("utf-8", "replace")
    return " ".join(unescape(TAG.sub("", text) if "<" in text else text).split())


def _attributes(markup: bytes) -> dict[str, str]:
    return {name.lower(): value for name, value in ATTRIBUTE.findall(markup.decode("utf-8", "replace"))}


def _without_comments(page: bytes) -> bytes:
    first, *rest = page.split(b"<!--")
    return b"".join([first, *(piece.partition(b"-->")[2] for piece in rest)])


def _tagged(page: bytes, name: str, start: int = 0) -> Iterator[Tagged]:
    declared = NAMESPACE.search(page, 0, LONGEST_ROW)
    prefix = declared[1] if declared else b"ix"
    if b"<" + prefix + b":" not in page:
        prefix = prefix.swapcase()
    opening, closing = _patterns(prefix)
    for tag in opening.finditer(page, start):
        close = closing.search(page, tag.end(), tag.end() + LONGEST_FACT)
        if close is None:
            raise UnreadableFile(f"{name} is cut short or damaged: a fact is never closed")
        if text := _text(page[tag.end() : close.start()]):
            yield Tagged(_attributes(tag[1]), text, close.end())


def _label(page: bytes, after: int) -> str | None:
    """The English label, which is the last text of the fact's row that is outside any fact."""
    row_end = page.find(b"</tr>", after, after + LONGEST_ROW)
    for cell in reversed(page[after:row_end].split(b"</td>") if row_end > 0 else []):
        if text := cell.rpartition(b">")[2].strip():
            return _text(text)
    return None


def _value(fact: Tagged, name: str) -> tuple[float, int]:
    """The value in full units, and its scale. Parentheses are display only: `sign` carries the meaning."""
    style = fact.attributes.get("format", "").rpartition(":")[2].lower()
    digits = "0" if style in ZERO_FORMATS else fact.text.strip("()").replace(" ", "")
    if style in COMMA_DECIMAL_FORMATS:
        digits = digits.translate(SWAP_SEPARATORS)
    scale = fact.attributes.get("scale", "0")
    if not GROUPED_NUMBER.fullmatch(digits) or len(digits) > 60 or not re.fullmatch(r"-?\d\d?", scale):
        raise UnreadableFile(
            f"{name}: {fact.concept} is {fact.text[:40]!r} at scale {scale[:9]!r}, not a number"
        )
    value = float(f"{digits.replace(',', '')}e{scale}")
    return -value if fact.attributes.get("sign") == "-" else value, int(scale)


def _periods(pages: Iterable[bytes]) -> dict[str, tuple[date | None, ...]]:
    return {
        _attributes(opening).get("id", ""): tuple(
            map(clear_date, CONTEXT_DATE.findall(body.decode("latin-1")))
        )
        for page in pages
        for opening, body in CONTEXT.findall(page)
        if b"member" not in body.lower()
    }


def _numbers(name: str, page: bytes, cover: dict[str, str]) -> Iterator[tuple[Tagged, bool]]:
    """The page's numeric facts, each with whether it is the note's depreciation. Cover facts go into `cover`."""
    code, start = form_code(name), 0
    is_note = code is not None and code[1:] == FIXED_ASSET_NOTE
    if is_note:  # only its total row is wanted, which stands near the end
        start = page.find(DEPRECIATION_MEMBER.encode() + b'"', page.find(b"<table") + 1)
        if start < 0:
            return
    for fact in _tagged(page, name, max(0, start - LONGEST_ROW // 10)):
        if fact.concept in COVER_LABELS:
            cover.setdefault(fact.concept, fact.text)
        elif is_depreciation(fact.concept, fact.attributes.get("contextref", "")):
            yield fact, True
        elif (
            "unitref" in fact.attributes
            and not is_note
            and not fact.attributes.get("name", "").startswith("idx-dei")
        ):
            yield fact, False


def read_inline(members: Mapping[str, bytes], created_at: datetime | None = None) -> Filing:
    """Reads one filing from its pages by name."""
    pages = {name.rpartition("/")[2]: _without_comments(page) for name, page in sorted(members.items())}
    for name, page in pages.items():
        if b"</html" not in page[-LONGEST_ROW:].lower():
            raise UnreadableFile(f"{name} is cut short")
    cover: dict[str, str] = {}
    numbers = [(name, *found) for name, page in pages.items() for found in _numbers(name, page, cover)]
    if not cover:
        raise UnreadableFile(
            f"it is inline XBRL without its cover, {COVER_CODE}.html; give the whole zip or folder"
        )
    uses_idx_names = any(fact.attributes.get("contextref") in CURRENT for _, fact, _ in numbers)
    names = {} if uses_idx_names else context_names(_periods(pages.values()), cover)

    codes = {name: code for name in pages if (code := form_code(name)) and statement_of(code)}
    facts, scales = [], Counter[int]()
    for name, fact, is_from_note in numbers:
        context = fact.attributes.get("contextref", "")
        context = CURRENT[1] if is_from_note else names.get(context, context)
        statement = statement_of(codes[name]) if name in codes else None
        value, scale = _value(fact, name)
        unit = fact.attributes.get("unitref", "")
        if "PerShare" not in fact.concept:
            scales[scale] += 1
        label = DEPRECIATION_LABEL if is_from_note else _label(pages[name], fact.end)
        location = f"{name}#{fact.attributes.get('id', fact.concept)}"
        statement = statement or likely_statement(fact.concept, context)
        facts.append(Fact(fact.concept, context, value, unit, statement, label, location))

    lines, contradicted = reported_lines(facts)
    filing = with_fact_checks(
        filing_from("inline", cover, lines, created_at, codes.values()), facts, contradicted
    )
    filing = with_dates_checked(filing, _periods(list(pages.values())[:1]))  # IDX defines them on the cover
    tagged_scale = 10.0 ** scales.most_common(1)[0][0] if scales else 1
    if filing.rounding in (None, tagged_scale):
        return filing
    contradiction = (
        f"figures are tagged in units of {tagged_scale:,.0f}, but the cover says {filing.rounding:,}"
    )
    return settle_scale(filing, (filing.rounding or 1) / tagged_scale, contradiction)
