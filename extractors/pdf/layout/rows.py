"""A panel's lines as rows: a label in each language, and the amounts of the two wanted columns."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from extractors.pdf.layout.amounts import DASHES, is_fragment, is_grouped, parse_amount, thousands_separator
from extractors.pdf.layout.languages import translations
from extractors.pdf.layout.panels import Span
from extractors.pdf.pages.words import Line, Word, joined, letters, runs_of

CURRENT, PRIOR = COLUMNS = (0, 1)
SLIP, LETTERED = 12, 4  # points

NUMBERING = re.compile(r"(?i)^(?:[ivx]{1,4}|[a-z]|\d\d?)[.)] ")
_JOINING = "dan|yang|dari|untuk|atas|kepada|pada|dengan|sebelum|setelah|and|of|for|from|to|by|in|before|after"
_ENDS_OPEN = re.compile(rf"(?i)(\b({_JOINING}|dikurangi|the)\)?|[,/&])$")
_STARTS_OPEN = re.compile(rf"(?i:({_JOINING}|dibatasi)\b)|[a-z]|\d|Rp ?\d|\([a-z\d]|\([^)]*\)?$")
# "Jumlah Liabilitas / Jangka Pendek", whose first line alone is another total.
_BROKEN_TERM = re.compile(
    r"(?i)(\b(ass?et|aktiva|liabilitas|kewajiban)\n(jangka p\w+|(tidak )?lancar)|\b(jangka\np\w+|tidak\nlancar)"
    r"|(current|term)\n(assets|liabilities))$"
)
_FOOTER = re.compile(
    "(?:lihat)?catatan(?:atas|terlampir|laporan)|(?:see|the)+(?:accompanying|notes)|halaman$|page$|halamanpage"
)


class Label(NamedTuple):
    """The text beside a row's amounts, with the lines around it that may be a heading or a wrapped part."""

    text: str
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()
    indent: float = 0
    is_wrapped: bool = False  # whether the layout suggests that the last of `above` is its beginning
    under: tuple[str, ...] = ()  # the headings that it is indented under, the outermost first

    @property
    def whole(self) -> str:
        return f"{self.above[-1]} {self.text}".strip() if self.is_wrapped else self.text


class Row(NamedTuple):
    page: int
    labels: tuple[Label, ...]  # left of the amounts, then right of them
    readings: tuple[tuple[float, ...], ...]  # by column, the likeliest first; only OCR gives several


class _Split(NamedTuple):
    sides: list[Word | None]
    cells: list[tuple[str, ...]]  # the readings of each column's text
    middle: float


@dataclass
class _Entry:
    """Lines of one side that are surely one label."""

    box: Word
    line: int | None  # the line that holds its amounts


def rows_of(body: list[Line], spans: list[Span], positions: tuple[int, int | None], page: int) -> list[Row]:
    separator = thousands_separator(word.text for line in body for word in line if is_grouped(word.text))
    lines = _rejoined([_split(line, spans) for line in _above_footer(body)])
    amounts = {
        index: [_readings(cell, separator) for cell in line.cells]
        for index, line in enumerate(lines)
        if any(line.cells) and not (index in (0, len(lines) - 1) and _is_page_number(line))
    }
    if not any(lines[index].sides[1] for index in amounts):
        texts = [line.sides[0].text if line.sides[0] else "" for line in lines]
        for index in translations(texts, set(amounts)):
            lines[index].sides[0] = None
    sides = [_labels([line.sides[side] for line in lines], set(amounts)) for side in (0, 1)]
    rows = []
    for index, values in amounts.items():
        readings = tuple(() if position is None else values[position] for position in positions)
        rows.append(Row(page, tuple(side[index] for side in sides), readings))
    return rows


def _readings(texts: tuple[str, ...], separator: str) -> tuple[float, ...]:
    values = (parse_amount(text, separator) for text in texts)
    return tuple(dict.fromkeys(value for value in values if value is not None))


def _above_footer(body: list[Line]) -> list[Line]:
    last = max((i for i, line in enumerate(body) if any(is_grouped(word.text) for word in line)), default=0)
    for index in range(last + 1, len(body)):
        if _FOOTER.match(letters(joined(body[index]).text)) or body[index][0].text.startswith("*"):
            return body[:index]
    return body


def _rejoined(lines: list[_Split]) -> list[_Split]:
    """Brings together a row whose amounts and labels do not share a baseline."""
    for upper, lower in pairwise(lines):
        pairs = list(zip(upper.cells, lower.cells, strict=True))
        is_split = any(upper.cells) and any(lower.cells) and all(bool(a) != bool(b) for a, b in pairs)
        if is_split and not lower.sides[0] and lower.middle - upper.middle < SLIP:
            upper.cells[:] = [a or b for a, b in pairs]
            lower.cells[:] = [()] * len(pairs)
    # The nearest first: amounts that stand between two labels belong to the nearer.
    for upper, lower in sorted(pairwise(lines), key=lambda pair: pair[1].middle - pair[0].middle):
        valued, bare = (upper, lower) if any(upper.cells) else (lower, upper)
        for side, text in enumerate(bare.sides if any(valued.cells) and not any(bare.cells) else []):
            if text and not valued.sides[side] and abs(text.middle - valued.middle) < 0.9 * text.height:
                valued.sides[side], bare.sides[side] = text, None
    return lines


def _is_page_number(line: _Split) -> bool:
    texts = [cell[0] for cell in line.cells if cell]
    return len(texts) == 1 and not any(line.sides) and not is_grouped(texts[0])


def _split(line: Line, spans: list[Span]) -> _Split:
    cells = [_cell(line, span) for span in spans]
    taken = {word for cell in cells for word in cell}
    first, last = spans[0], spans[-1]
    left: Line = []
    right: Line = []
    for run in runs_of([word for word in line if word not in taken], 0.7):
        phrase = joined(run)
        is_speck = left and phrase.left - left[-1].right > 2 * phrase.height and len(phrase.text) < 4
        if _is_note_numbers(phrase.text) or (is_speck and phrase.left < last.right):
            continue
        if phrase.left < first.left:
            left += run
        elif phrase.right > last.right:
            right += run
    while left and _is_note_numbers(left[-1].text) and re.search(r"\d[a-z]\b|^\d\d?,", left[-1].text):
        left.pop()
    sides = [joined(left) if left else None, joined(right) if right else None]
    texts = [
        (joined(cell, "").text, *(text for word in cell for text in word.others)) if cell else ()
        for cell in cells
    ]
    return _Split(sides, texts, joined(line).middle)


def _is_note_numbers(text: str) -> bool:
    return not re.search(r"\d{3}|(?!dan|and)[a-z]{3}|[A-Z][A-Za-z]|([A-Za-z] ){3}", text)


def _cell(line: Line, span: Span) -> Line:
    """The pieces of one amount: its digits, and a sign or bracket that may stand apart from them."""
    pieces = []
    for before, word in zip([None, *line], line, strict=False):
        slack = word.height
        if is_fragment(word.text) and span.left - 0.3 * slack <= word.centre <= span.right + 0.8 * slack:
            in_label = before and word.left - before.right < 0.6 * slack and not is_fragment(before.text)
            if not in_label or abs(word.right - span.right) < 0.6 * slack:
                pieces.append(word)
    digits = [word for word in pieces if re.search(r"\d", word.text)]
    if not digits:
        return [word for word in pieces if word.text.strip("()") and word.text[0] not in ".,*"][-1:]
    number = runs_of(digits, 0.6)[-1]
    signs = [word for word in pieces if word.right <= number[0].left and not word.text.strip(f"({DASHES}")]
    closing = [word for word in pieces if word.left >= number[-1].centre and word.text in (")", ")(")]
    return [*signs[-1:], *number, *closing]


def _labels(texts: list[Word | None], valued: set[int]) -> dict[int, Label]:
    entries = _entries(texts, valued)
    places = [place for place, entry in enumerate(entries) if entry.line is not None]
    outline = _outline(entries)
    labels = {}
    for before, place, after in zip([-1, *places], places, [*places[1:], len(entries)], strict=False):
        box = entries[place].box
        above = [entry.box for entry in entries[before + 1 : place]]
        has_sibling = place + 1 == after < len(entries) and abs(entries[after].box.left - box.left) < 2
        is_close = bool(above and box.text) and box.top - above[-1].bottom < 0.6 * box.height
        is_hanging = is_close and box.left > above[-1].left + 1 and not has_sibling
        labels[entries[place].line or 0] = Label(
            box.text,
            above=tuple(word.text for word in above),
            below=tuple(entry.box.text for entry in entries[place + 1 : after]),
            indent=_depth(box),
            is_wrapped=is_hanging or (is_close and box.text.isupper() and above[-1].text.isupper()),
            under=outline[place],
        )
    return labels


def _depth(label: Word) -> float:
    """How far a label is indented. In a form, "a." marks a part even where it is level with its whole."""
    return label.left + (LETTERED if re.match(r"[a-z]\. ?[A-Z]", label.text) else 0)


def _outline(entries: list[_Entry]) -> list[tuple[str, ...]]:
    """For each entry, the headings that nothing as far to the left has closed since."""
    headings: list[Word] = []
    outline = []
    for entry in entries:
        if entry.box.text:
            headings = [heading for heading in headings if _depth(heading) < _depth(entry.box) - 2]
        outline.append(tuple(heading.text for heading in headings))
        if entry.line is None:
            headings.append(entry.box)
    return outline


def _entries(texts: list[Word | None], valued: set[int]) -> list[_Entry]:
    """Joins the lines that grammar shows to be one label, whichever of them the amounts stand on."""
    entries: list[_Entry] = []
    for index, text in enumerate(texts):
        line = index if index in valued else None
        last = entries[-1] if entries else None
        if text is None:
            if line is not None:
                entries.append(_Entry(Word("", 0, 0, 0, 0), line))
        elif last and (line is None or last.line is None) and _runs_on(last.box, text):
            last.box = joined([last.box, text])
            last.line = last.line if line is None else line
        else:
            entries.append(_Entry(text, line))
    return entries


def _runs_on(before: Word, text: Word) -> bool:
    if not before.text or text.top - before.bottom > 0.9 * text.height:
        return False
    if NUMBERING.match(text.text) and text.text.split()[1][0].isupper():
        return False
    if _BROKEN_TERM.search(f"{before.text}\n{text.text}"):
        return True
    is_bracket_open = before.text.count("(") > before.text.count(")")
    return bool(is_bracket_open or _ENDS_OPEN.search(before.text) or _STARTS_OPEN.match(text.text))
