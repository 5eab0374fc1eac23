"""Reads the PDF that IDX prints from its template: labels left and right of shaded value cells."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from extractors.checks import COSTS
from extractors.filing import Filing, ReportedLine, Statement, UnreadableFile
from extractors.mapping import Rule, rule_for_label
from extractors.pdf.layout.amounts import parse_amount, thousands_separator
from extractors.pdf.layout.rows import CURRENT, Label, Row
from extractors.pdf.pages.document import Document
from extractors.pdf.pages.finding import MOST_PAGES
from extractors.pdf.pages.titles import STATEMENTS, name_of
from extractors.pdf.pages.typeset import PageContent
from extractors.pdf.pages.words import Word, joined, text_of
from extractors.pdf.proof.statements import not_proved
from extractors.pdf.proof.sums import Node, confirm, prove
from extractors.scaling import PER_SHARE, in_full_units
from extractors.structured.cover import COVER_CODE, cover_concept, filing_from, statement_of
from extractors.typed import clear_date
from wording import Message

_FORM = re.compile(r"^\s*\[(\d{7})\w*\]", re.MULTILINE)
# Sums whose parts are not the rows just above the total.
_STANDING_APART = {
    "total_assets": ("total_liabilities", "participant_funds", "total_equity"),
    "net_income": ("net_income_parent", "net_income_minority"),
}


@dataclass
class _Record:
    """One row of a form."""

    page: int
    indonesian: str
    cells: list[str]
    english: str


def is_template(texts: list[str]) -> bool:
    return any(COVER_CODE in _FORM.findall(text) for text in texts)


def read_template(document: Document) -> Filing:
    forms = _form_pages(document.texts)
    cover: dict[str, str] = {}
    for record in _records(document, forms[COVER_CODE])[1]:
        if concept := cover_concept(record.indonesian, record.english):
            cover.setdefault(concept, record.cells[0])

    lines: list[ReportedLine] = []
    warnings = []
    doubted = {}
    codes = {statement: code for code in reversed(forms) if (statement := statement_of(code))}
    for statement in STATEMENTS:
        name = name_of(statement)
        if statement not in codes:
            warnings.append(Message("pdf.statement_not_found", statement=name))
            continue
        pages = forms[codes[statement]]
        dates, records = _records(document, pages)
        current = _current_column(dates, cover, name)
        where = Message("pdf.statement_at", statement=name, page=pages[0])
        found, doubted[where] = _lines(statement, records, current)
        lines += found
    filing = filing_from("pdf-template", cover, lines, codes=codes.values())
    for where, unproved in doubted.items():
        if lost := [line for line in unproved if line not in filing.figures]:
            warnings.append(not_proved(lost, where))
    return in_full_units(filing.with_warnings(*warnings))


def _form_pages(texts: list[str]) -> dict[str, list[int]]:
    """Each form starts a page, and runs on to the next form."""
    pages: dict[str, list[int]] = {}
    own: list[int] = []
    for number, text in enumerate(texts, 1):
        if found := _FORM.search(text):
            own = []
            pages.setdefault(found[1], own)
        if len(own) < 2 * MOST_PAGES:
            own.append(number)
    return pages


def _records(document: Document, pages: list[int]) -> tuple[list[str], list[_Record]]:
    """A form's column captions, and its rows."""
    captions: list[str] = []
    records: list[_Record] = []
    for page in pages:
        content = document.content(page)
        for place, cells in enumerate(_cell_rows(content)):
            box = joined(cells)
            words = [word for word in content.words if box.top <= word.middle < box.bottom]
            record = _Record(
                page,
                text_of(word for word in words if word.centre < box.left),
                [text_of(word for word in words if cell.left <= word.centre < cell.right) for cell in cells],
                text_of(word for word in words if word.centre >= box.right),
            )
            if not captions and (record.indonesian or record.english):
                above = [word for word in content.words if box.top - 2 * word.height < word.middle < box.top]
                captions = [text_of(w for w in above if cell.left <= w.centre < cell.right) for cell in cells]
            if not (record.indonesian or record.english) and not records:
                captions = record.cells
            elif place == 0 and records and _is_remainder(record):
                last = records[-1]
                last.indonesian = f"{last.indonesian} {record.indonesian}".strip()
                last.english = f"{last.english} {record.english}".strip()
                last.cells = [f"{a} {b}".strip() for a, b in zip(last.cells, record.cells, strict=False)]
            else:
                records.append(record)
    return captions, records


def _cell_rows(content: PageContent) -> Iterator[list[Word]]:
    rows = defaultdict(set)
    for cell in content.shaded:
        rows[round(cell.top)].add(cell)
    for top in sorted(rows):
        yield sorted(rows[top], key=lambda cell: cell.left)


def _is_remainder(record: _Record) -> bool:
    """Whether the first row of a page is the rest of a label that the page before cut short."""
    return not (record.indonesian[:1].isupper() and record.english[:1].isupper())


def _current_column(captions: list[str], cover: dict[str, str], name: Message) -> int:
    end = clear_date(cover.get("CurrentPeriodEndDate", ""))
    dates = [clear_date(caption) for caption in captions]
    if end in dates[:2]:
        return dates.index(end)
    if any(dates) and end:
        raise UnreadableFile(Message("pdf.no_current_column", end=end, statement=name))
    return 0


def _lines(
    statement: Statement, records: list[_Record], current: int
) -> tuple[list[ReportedLine], list[str]]:
    """A form's lines as printed, and the standard lines that its arithmetic does not prove."""
    separator = thousands_separator(cell for record in records for cell in record.cells)
    nodes: dict[Node, Rule | None] = {}
    for record in records:
        cells = [*record.cells, ""]
        values = [parse_amount(cells[column], separator) for column in (current, 1 - current)]
        if values != [None, None]:
            rule = rule_for_label(statement, record.english, record.indonesian)
            readings = tuple(() if value is None else (value,) for value in values)
            row = Row(record.page, (Label(record.indonesian), Label(record.english)), readings)
            nodes[Node(row, rule.line if rule else None, record.english or record.indonesian)] = rule
    prove(list(nodes), signs_vary=False)
    for total in nodes:
        if parts := _STANDING_APART.get(total.meaning or ""):
            confirm(total, [node for node in nodes if node.meaning in parts])

    doubted = {
        rule.line
        for node, rule in nodes.items()
        if rule and node.amount and CURRENT not in node.confirmed and not PER_SHARE.search(node.label)
    }
    lines = []
    for node, rule in nodes.items():
        # The template brackets costs as deductions, though it stores them as positive amounts.
        sign = -rule.sign if rule and rule.line in COSTS else 1
        value, comparative = (amount and sign * amount for amount in node.values)
        concept = rule.concept if rule and rule.line not in doubted else None
        location = f"page {node.row.page}"
        lines.append(ReportedLine(statement, concept, node.label, value, comparative, location))
    return lines, sorted(doubted)
