"""Cutting a page into panels: each is one statement's labels beside one group of value columns.

Most pages are one panel. A short report prints two statements one under the other, an annual report two
pages on a sheet, and a newspaper notice assets, liabilities and profit side by side.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from extractors.pdf.layout.amounts import is_fragment, is_grouped
from extractors.pdf.layout.captions import unit_in_heading, years_back, years_in
from extractors.pdf.pages.finding import outline
from extractors.pdf.pages.mosaics import boxes
from extractors.pdf.pages.spreads import halves, without_tabs
from extractors.pdf.pages.titles import Kind, Title, opens_cash_flows, titles_in
from extractors.pdf.pages.words import Line, Word, gathered, joined, lines_of, phrases_of, runs_of, text_of

EDGELESS = 1e6
NARROWEST_LABELS = 80  # points


class Span(NamedTuple):
    """How far a column of amounts reaches, left and right."""

    left: float
    right: float

    def holds(self, word: Word) -> bool:
        return self.left <= word.centre <= self.right


class Panel(NamedTuple):
    kind: Kind | None  # None where a page runs on without a title
    page: int
    headings: list[str]  # the text above the captions, once for each language
    captions: list[Line]
    spans: list[Span]
    body: list[Line]


def panels_of(words: list[Word], page: int, is_mosaic: bool = False) -> list[Panel]:
    return [
        panel
        for leaf in (boxes(words) if is_mosaic else _leaves(without_tabs(words) if words else []))
        for titles, lines in _bands(lines_of(leaf))
        for panel in _side_by_side(titles, lines, page)
    ]


def _leaves(words: list[Word]) -> list[list[Word]]:
    """The pages on a sheet, but for notes. A bilingual page has amounts in one table only."""
    if not words:
        return []
    leaves = halves(words)
    statements = [leaf for leaf in leaves if not _is_notes(leaf)]
    tables = [leaf for leaf in statements if len(_value_spans(lines_of(leaf))) > 1]
    kinds = {title.kind for leaf in tables for title in titles_in(lines_of(leaf))[:1]}
    if len(kinds) > 1 and "other" in kinds:  # changes in equity leave little room for their labels
        return tables
    if not kinds or not all(map(_has_labels, tables)):
        return [words]
    rest = [word for leaf in statements if leaf not in tables for word in leaf]
    return [words] if _shares_rows(tables[0], rest) else tables


def _shares_rows(table: list[Word], rest: list[Word]) -> bool:
    """Whether what stands beside a table is its last column or its English, and not another page."""
    amounts = [word for line in lines_of(table) for word in _free_amounts(line)]
    level = sum(
        any(abs(word.middle - amount.middle) < 0.15 * amount.height for word in rest) for amount in amounts
    )
    return level > len(amounts) / 2


def _is_notes(words: list[Word]) -> bool:
    """By the heading alone: half of a wide page's footer reads like the title of the notes."""
    lines = lines_of(words)
    return outline("\n".join(joined(line).text for line in lines[: len(lines) // 2])).is_notes


def _has_labels(words: list[Word]) -> bool:
    """Whether there is room for labels to the left of the amounts."""
    return _value_spans(lines_of(words))[0].left - joined(words).left > NARROWEST_LABELS


def _bands(lines: list[Line]) -> list[tuple[list[Title], list[Line]]]:
    """Lines parted at each title that has amounts above it, with the titles of each part."""
    waiting = titles_in(lines)
    bands: list[tuple[list[Title], list[Line]]] = [([], [])]
    amounts = 0
    for line in lines:
        while waiting and waiting[0].box.middle <= max(word.bottom for word in line):
            if amounts > 1:
                bands.append(([], []))
                amounts = 0
            bands[-1][0].append(waiting.pop(0))
        bands[-1][1].append(line)
        amounts += len(_free_amounts(line))
    return bands


def _free_amounts(line: Line) -> list[Word]:
    """Amounts that are not part of a label, as "sebesar Rp 6.429.916" is."""
    return [
        word
        for run in runs_of(line, 0.6)
        for place, word in enumerate(run)
        if is_grouped(word.text)
        and not any(_is_prose(before.text) for before in run[max(place - 2, 0) : place])
    ]


def _is_prose(text: str) -> bool:
    return bool(re.search("[A-Za-z]{2}", text)) and not re.fullmatch(r"Rp\.?|US\$|AS\$", text)


def _value_spans(lines: list[Line]) -> list[Span]:
    """Amounts that stand above one another form a column, whether aligned right or centred."""
    amounts = sorted((word for line in lines for word in _free_amounts(line)), key=lambda word: word.right)
    stacks = gathered(amounts, lambda word, stack: word.right - stack[-1].right < 0.7 * word.height)
    tallest = max(map(len, stacks), default=0)
    spans: list[Span] = []
    for stack in stacks:
        if len(stack) >= 0.2 * tallest:
            box = joined(stack)
            if spans and box.overlap(*spans[-1]) > 0.5 * (box.right - box.left):
                spans[-1] = Span(min(box.left, spans[-1].left), box.right)
            else:
                spans.append(Span(max(box.left, spans[-1].right) if spans else box.left, box.right))
    return spans


def reach(spans: list[Span], height: float) -> list[Span]:
    """Spans widened to take in their captions, which are often wider than the amounts."""
    between = (a.right + min(height, (b.left - a.right) / 2) for a, b in pairwise(spans))
    walls = pairwise([-EDGELESS, *between, EDGELESS])
    return [
        Span(max(min(left - 2 * height, right - 7.5 * height), before), min(right + height, after))
        for (left, right), (before, after) in zip(spans, walls, strict=True)
    ]


def _frame(titles: list[Title], lines: list[Line], spans: list[Span]) -> tuple[int, int, list[Span]]:
    """Where the captions start and end, and the spans that are columns and not amounts within labels."""
    amounts = [(index, word) for index, line in enumerate(lines) for word in _free_amounts(line)]
    first, amount = next((index, word) for index, word in amounts if any(span.holds(word) for span in spans))
    widened = reach(spans, amount.height)
    start, end = caption_lines(lines[:first], widened, titles)
    counts = [sum(span.holds(word) for _, word in amounts) for span in spans]
    columns = [
        span
        for span, wide, count in zip(spans, widened, counts, strict=True)
        if count > max(counts) / 2
        or years_in(text_of(word for line in lines[start:end] for word in line if wide.holds(word)))
    ]
    return (start, end, spans) if columns == spans else _frame(titles, lines, columns)


def _side_by_side(titles: list[Title], lines: list[Line], page: int) -> list[Panel]:
    spans = _value_spans(lines)
    if not spans:
        return []
    start, end, spans = _frame(titles, lines, spans)
    captions, body = lines[start:end], lines[end:]
    groups = _groups(spans, body)
    walls = [-EDGELESS, *(group[-1].right + 1 for group in groups[:-1]), EDGELESS]
    panels = []
    for group, walled in zip(groups, pairwise(walls), strict=False):
        inside = Span(*walled)
        own_body = _within(body, inside)
        box = joined([word for line in own_body for word in line])
        over = [title for title in titles if title.box.overlap(box.left, box.right) > 0]
        title = _nearest(over or titles, box.centre)
        is_cash_flow = not title and any(opens_cash_flows(joined(line).text) for line in own_body[:3])
        heading = [
            phrase
            for line in lines[:start]
            for phrase in phrases_of(line)
            if is_cash_flow
            or (title and (near := _nearest(titles, phrase.centre)) and near.kind == title.kind)
        ]
        kind: Kind | None = title.kind if title else "cash_flow" if is_cash_flow else None
        panels.append(Panel(kind, page, _by_language(heading), _within(captions, inside), group, own_body))
    return panels


def caption_lines(lines: list[Line], spans: list[Span], titles: list[Title]) -> tuple[int, int]:
    """Where the column captions start and end, among the lines above the first amount."""
    left, right = spans[0].left, spans[-1].right

    def is_heading(line: Line) -> bool:
        return any(title.box.top <= line[0].middle <= title.box.bottom for title in titles) or any(
            re.search(r"(?i)kecuali|unless|except|otherwise", phrase.text)
            or (unit_in_heading(phrase.text).currency and phrase.right - phrase.left > right - spans[-1].left)
            for phrase in phrases_of(line)
        )

    def is_caption(phrase: Word) -> bool:
        """Whether text stands over the columns, and is not a long label that reaches them."""
        margin = 4 * phrase.height
        return (
            left - margin < phrase.left
            and phrase.right < right + margin
            and any(phrase.overlap(*span) > phrase.height / 2 for span in spans)
        )

    dated = [
        index
        for index, line in enumerate(lines)
        if years_in(text_of(word for word in line if any(span.holds(word) for span in spans)))
        and any(years_in(phrase.text) for phrase in phrases_of(line) if is_caption(phrase))
    ] or [
        index
        for index, line in enumerate(lines)
        if any(years_back(phrase.text) is not None for phrase in phrases_of(line) if is_caption(phrase))
    ]
    headings = [index for index, line in enumerate(lines) if is_heading(line)]
    if not dated:
        end = headings[-1] + 1 if headings else 0
        return end, end
    end = dated[-1] + 1
    start = max((index + 1 for index in headings if index < dated[-1]), default=0)
    while start < dated[-1] and not all(
        p.overlap(left, right) > 0 or _is_note(p) for p in phrases_of(lines[start])
    ):
        start += 1
    for index in range(end, min(end + 6, len(lines))):  # "Rp Juta", "(Tidak diaudit)", "(Enam bulan)"
        own = [phrase for phrase in phrases_of(lines[index]) if is_caption(phrase)]
        amounts = [text for text in text_of(own).split() if is_fragment(text) and text != "Rp."]
        is_row = amounts == text_of(own).split() and "000" not in text_of(own)
        if (own and is_row) or index > end + 1:
            break
        if own:
            end = index + 1
    return start, end


def _is_note(phrase: Word) -> bool:
    words = r"(?i)(catatan|notes?|no|pos|keterangan|uraian|accounts?|items?|description|ra[st]ios?|\W)+"
    return bool(re.fullmatch(words, phrase.text))


def _groups(spans: list[Span], body: list[Line]) -> list[list[Span]]:
    """Columns parted wherever labels stand between them. Note numbers may stand there too."""
    groups = [[span] for span in spans[:1]]
    for before, span in pairwise(spans):
        between = Span(before.right, span.left)
        labelled = sum(
            any(between.holds(word) and re.search("[A-Za-z]{4}", word.text) for word in line)
            and any(span.holds(word) for word in _free_amounts(line))
            for line in body
        )
        if labelled > 2:
            groups.append([])
        groups[-1].append(span)
    return groups


def _within(lines: list[Line], span: Span) -> list[Line]:
    return lines_of(word for line in lines for word in line if span.holds(word))


def _nearest(titles: list[Title], centre: float) -> Title | None:
    return min(titles, key=lambda title: abs(title.box.centre - centre), default=None)


def _by_language(phrases: list[Word]) -> list[str]:
    """A bilingual heading is two blocks side by side, whose lines must not be interleaved."""
    if not phrases:
        return []
    centre = joined(phrases).centre
    left = text_of(phrase for phrase in phrases if phrase.left < centre)
    right = text_of(phrase for phrase in phrases if phrase.right > centre)
    return [left] if left == right else [left, right]
