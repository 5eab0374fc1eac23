"""The ratios that a bank states in OJK's publication form. No sum proves them, so they are read only under a date."""

import re
from dataclasses import replace

from extractors.filing import Filing, NoteRow, UnreadableFile
from extractors.pdf.layout.amounts import DASHES
from extractors.pdf.layout.captions import Unit
from extractors.pdf.layout.columns import choose_columns
from extractors.pdf.layout.panels import Panel, Span, caption_lines, reach
from extractors.pdf.pages.document import Document
from extractors.pdf.pages.titles import SHARIA_UNIT
from extractors.pdf.pages.words import Line, Word, joined, letters, lines_of, text_of
from wording import Message

MOST_PAGES_APART = 20  # from the balance sheet
ABOVE, BELOW = 45, 25  # text heights from the row of bad loans, to the table's title and to its last ratio

# A sharia bank has financing for loans. So has a bank's sharia unit, whose ratios are not the bank's.
_BAD_LOANS, _BAD_FINANCING = "npl|nonperformingloans?", "npf|nonperformingfinancing"
_RATIOS = {
    "capital_adequacy": "(?!.*(?:profil|tier|cet|inti)).*(?:kpmm|penyediaanmodalminimum|capitaladequacy)|car$",
    "npl_ratio": "(?:rasio)?(?:(?:{bad})+(?:ratio)?(?:gross|bruto)|gross(?:{bad})+)",
    "net_npl_ratio": "(?:rasio)?(?:(?:{bad})+(?:ratio)?(?:net|bersih)|nett?(?:{bad})+)",
    "cost_to_income": ".*costtoincome|cir$",
    "loans_to_deposits": ".*(?:loans?|financing)todeposit|[lf]dr$",
}
_PERCENT = re.compile(rf"([({DASHES}]?)(\d{{1,3}}(?:[.,]\d{{3}})?)[.,](\d\d?)%?\)?%?\**\)?")
_NUMBERED = re.compile(r"(?:\d\d?\.?|[a-z]\.) ")


def with_stated_ratios(filing: Filing, document: Document, first_page: int) -> Filing:
    pages = range(first_page, min(first_page + MOST_PAGES_APART, len(document.texts)) + 1)
    has_unit = any(SHARIA_UNIT.search(document.texts[page - 1]) for page in pages)
    for bad in [_BAD_LOANS] if has_unit else [_BAD_LOANS, _BAD_FINANCING]:
        patterns = {name: re.compile(pattern.replace("{bad}", bad)) for name, pattern in _RATIOS.items()}
        for page in pages:
            if not patterns["npl_ratio"].search(letters(document.texts[page - 1])):
                continue
            try:
                return replace(filing, notes=_ratios(document.content(page).words, page, patterns, filing))
            except UnreadableFile as refusal:
                return filing.with_warnings(Message("pdf.ratios_left_out", page=page, cause=refusal))
    return filing


def _ratios(
    words: list[Word], page: int, patterns: dict[str, re.Pattern[str]], filing: Filing
) -> tuple[NoteRow, ...]:
    label, cells = _row_of(words, patterns["npl_ratio"])
    height = label.height
    lines = lines_of(
        word
        for word in words
        if label.left - 4 * height < word.left < cells[-1].right + height
        and label.top - ABOVE * height < word.top < label.top + BELOW * height
    )
    columns = [Span(cell.left, cell.right) for cell in cells]
    spans = reach(columns, height)
    rows = {index: [word for word in line if _is_cell(word, cells)] for index, line in enumerate(lines)}
    anchor = next(index for index, line in enumerate(lines) if cells[0] in line)
    title = max((index for index in range(anchor) if _is_title(lines[index]) and not rows[index]), default=0)
    first = next(index for index in range(title, anchor + 1) if rows[index])
    start, end = caption_lines(lines[title:first], spans, [])
    if start == end:
        raise UnreadableFile(Message("pdf.no_dates"))
    heading = text_of(word for line in lines[title : title + start] for word in line)
    panel = Panel(None, page, [heading], lines[title + start : title + end], columns, [])
    choice = choose_columns(panel, Unit())
    if choice.end != filing.period_end:
        raise UnreadableFile(Message("pdf.ratios_of_other_day", day=choice.end))

    found: dict[str, float] = {}
    for index in range(first, len(lines)):
        cell = next((word for word in rows[index] if spans[choice.positions[0]].holds(word)), None)
        texts = _wordings(lines, index, rows, cells[0].left) if cell else []
        name = next((name for text in texts for name in patterns if patterns[name].match(text)), None)
        if name and cell:
            found.setdefault(name, _fraction(cell.text))
    if not 0 <= found.get("net_npl_ratio", 0) <= found.get("npl_ratio", -1) <= 1:
        raise UnreadableFile(Message("pdf.bad_loans_unclear"))
    if 0 <= found.get("capital_adequacy", 1) < 0.01 and "%" not in cells[0].text:
        raise UnreadableFile(Message("pdf.ratios_unit_unclear"))
    return tuple(NoteRow("stated_ratios", name, None, value, f"page {page}") for name, value in found.items())


def _row_of(words: list[Word], pattern: re.Pattern[str]) -> tuple[Word, Line]:
    """A label and the percentages beside it, up to the next table's text."""
    for word in words:
        if not re.match(r"(?i)np[lf]|gross|non|rasio", word.text):
            continue
        level = (other for other in words if abs(other.middle - word.middle) < 0.5 * word.height)
        line = sorted((other for other in level if other.left >= word.left), key=lambda other: other.left)
        start = next((place for place, other in enumerate(line) if _PERCENT.fullmatch(other.text)), 0)
        if start and pattern.match(letters(text := joined(line[:start]).text)) and len(text) < 50:
            cells = []
            for other in line[start:]:
                if _PERCENT.fullmatch(other.text):
                    cells.append(other)
                elif other.text.strip(f"%{DASHES}"):
                    break
            return word, cells
    raise UnreadableFile(Message("pdf.no_percentage"))


def _is_cell(word: Word, cells: Line) -> bool:
    is_in_a_column = any(word.overlap(cell.left, cell.right) > 0 for cell in cells)
    return is_in_a_column and bool(_PERCENT.fullmatch(word.text))


def _is_title(line: Line) -> bool:
    return bool(re.search("rasiokeuangan|financialratio", letters(joined(line).text)))


def _wordings(lines: list[Line], index: int, rows: dict[int, Line], right: float) -> list[str]:
    """The letters of a row's label: on its own line, and with the line that it may have wrapped from."""

    def text(place: int) -> str:
        return " ".join(word.text for word in lines[place] if word.right < right and word not in rows[place])

    own = text(index)
    is_wrapped = not rows[index - 1] and not (_NUMBERED.match(own) and letters(own))
    return [letters(own), *([letters(text(index - 1) + own)] if is_wrapped else [])]


def _fraction(text: str) -> float:
    match = _PERCENT.fullmatch(text)
    assert match
    return round(float(f"{re.sub('[.,]', '', match[2])}.{match[3]}") / (-100 if match[1] else 100), 4)
