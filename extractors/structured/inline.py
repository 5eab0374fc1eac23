"""Reads inline XBRL: one page of HTML for each form, in which tags mark the facts."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime

from extractors.filing import Filing, UnreadableFile
from extractors.scaling import settle_scale
from extractors.structured.cover import COVER_CODE, COVER_LABELS, FIXED_ASSET_NOTE, filing_from, statement_of
from extractors.structured.depreciation import ACCUMULATED_MEMBER, CHARGE_CONCEPTS, CHARGE_NOTES, charge_of
from extractors.structured.facts import (
    CURRENT,
    Fact,
    charge_fact,
    checked,
    context_names,
    likely_statement,
    reported_lines,
)
from extractors.structured.inline_tags import (
    LONGEST_ROW,
    NAMESPACE,
    Tagged,
    attributes,
    label_after,
    number,
    tagged,
    without_comments,
)
from extractors.structured.notes import NOTE_CONCEPTS, TYPED_CURRENCY, NoteFact, is_read, with_notes
from extractors.typed import clear_date
from wording import Message

FORM_CODE = re.compile(r"(?<!\d)\d{7}(?!\d)")
CONTEXT, CURRENT_CONTEXT = (
    re.compile(rb"<(?:\w++:)?context\s%b([^<>]*+)>(.{0,4000}?)</(?:\w+:)?context\s*>" % named, re.I | re.S)
    for named in (b"", rb"""(?=[^<>]*(?:%b)["'])""" % "|".join(CURRENT).encode())
)
CONTEXT_DATE = re.compile(r"<(?:\w+:)?(?:instant|startdate|enddate)\s*>([^<]*+)", re.I)


def is_inline(head: bytes) -> bool:
    return bool(NAMESPACE.search(head) or re.search(rb"<ix:non", head, re.I))


def form_code(name: str) -> str | None:
    found = FORM_CODE.search(name.rpartition("/")[2])
    return found[0] if found else None


def is_needed(name: str) -> bool:
    """Whether a page is worth inflating. The other notes and the equity statement are most of a filing's bytes."""
    code = form_code(name)
    if code is None or code == COVER_CODE or statement_of(code):
        return True
    is_wanted = code[1:] in CHARGE_NOTES or is_read(code)
    return is_wanted and not re.search("PY|Prior", name.rpartition("/")[2])


def _refuse_if_cut_short(name: str, page: bytes) -> None:
    if b"</html>" not in page[-100:] and b"</html" not in page[-LONGEST_ROW:].lower():
        raise UnreadableFile(Message("xbrl.cut_short", page=name))


def _periods(
    pages: Iterable[bytes], context: re.Pattern[bytes] = CONTEXT
) -> dict[str, tuple[date | None, ...]]:
    return {
        attributes(opening).get("id", ""): tuple(map(clear_date, CONTEXT_DATE.findall(body.decode("latin1"))))
        for page in pages
        for opening, body in context.findall(page)
        if b"member" not in body.lower()
    }


def _numbers(name: str, page: bytes, cover: dict[str, str]) -> list[Tagged]:
    """The page's numeric facts; of a note, its depreciation alone. Cover facts go into `cover`."""
    if (note := (form_code(name) or "")[1:]) in CHARGE_NOTES:
        start = 0
        if note == FIXED_ASSET_NOTE:  # a long page, whose total row stands near the end
            start = page.find(ACCUMULATED_MEMBER.encode() + b'"', page.find(b"<table") + 1)
        near_total = tagged(page, name, max(0, start - LONGEST_ROW // 10)) if start >= 0 else ()
        return [(tag, text, end) for tag, text, end in near_total if charge_of(tag.concept, tag.context)]
    numbers = []
    for tag, text, end in tagged(page, name):
        if tag.concept in COVER_LABELS:
            cover.setdefault(tag.concept, text)
        elif tag.is_amount:
            numbers.append((tag, text, end))
    return numbers


def _note_facts(pages: Mapping[str, bytes]) -> Iterator[NoteFact]:
    """Dimensions are named in the context's id alone: CurrentYearInstant_1693000_BankMegaTbkMember_IDRMember."""
    for name, page in pages.items():
        _refuse_if_cut_short(name, page)
        code = form_code(name) or ""
        for tag, text, _ in tagged(page, name):
            if tag.concept in NOTE_CONCEPTS and tag.context.startswith(CURRENT[0]):
                members = [part for part in tag.context.split("_") if part.endswith("Member")]
                value, typed = (0, text) if tag.concept == TYPED_CURRENCY else (number(tag, text, name), "")
                yield NoteFact(code, tag.concept, members, value, f"{name}#{tag.id}", typed)


def read_inline(members: Mapping[str, bytes], created_at: datetime | None = None) -> Filing:
    """Reads one filing from its pages by name."""
    pages = {name.rpartition("/")[2]: without_comments(page) for name, page in sorted(members.items())}
    notes = {name: pages.pop(name) for name in list(pages) if is_read(form_code(name) or "")}
    for name, page in pages.items():
        _refuse_if_cut_short(name, page)
    cover: dict[str, str] = {}
    numbers = {name: _numbers(name, page, cover) for name, page in pages.items()}
    if not cover:
        raise UnreadableFile(Message("xbrl.no_cover", code=COVER_CODE))
    uses_idx_names = any(tag.context in CURRENT for found in numbers.values() for tag, _, _ in found)
    names = {} if uses_idx_names else context_names(_periods(pages.values()), cover)

    codes = {name: code for name in pages if (code := form_code(name)) and statement_of(code)}
    facts, scales = [], []
    for name, found in numbers.items():
        form, row_end, label = statement_of(codes[name]) if name in codes else None, 0, None
        for tag, text, end in found:
            concept, context = tag.concept, names.get(tag.context, tag.context)
            if charge := charge_of(concept, context):
                facts.append(charge_fact(charge, number(tag, text, name), tag.unit, f"{name}#{tag.id}"))
                continue
            if concept in CHARGE_CONCEPTS:
                continue
            if end > row_end:
                label, row_end = label_after(pages[name], end)
            statement, value = form or likely_statement(concept, context), number(tag, text, name)
            facts.append(Fact(concept, context, value, tag.unit, statement, label, f"{name}#{tag.id}"))
            if "PerShare" not in concept:
                scales.append(tag.scale)

    lines, contradicted = reported_lines(facts)
    filing = filing_from("inline", cover, lines, created_at, codes.values())
    periods = _periods(list(pages.values())[:1], CURRENT_CONTEXT)  # IDX defines them on the cover
    filing = with_notes(checked(filing, facts, contradicted, periods), _note_facts(notes))
    tagged_scale = 10.0 ** int(Counter(scales).most_common(1)[0][0]) if scales else 1
    if filing.rounding in (None, tagged_scale):
        return filing
    contradiction = Message("xbrl.other_scale", tagged=tagged_scale, stated=filing.rounding)
    return settle_scale(filing, (filing.rounding or 1) / tagged_scale, contradiction)
