"""Finds the lines of the tables of shares, among ledgers, other assets and what every page repeats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from extractors.brokers.codes import code_at_start, ends_a_name
from extractors.brokers.headers import (
    AMOUNTS,
    Columns,
    Header,
    header_at,
    heading_words,
    is_of_ledger,
    is_of_other_assets,
)
from extractors.brokers.layouts import Layout
from extractors.brokers.lines import PAGE_NUMBER, Line
from extractors.brokers.totals import is_total

# Matched against a line's letters alone.
CONTINUED = "(continued|contd?|lanjutan)?"
SHARES_TITLE = re.compile(
    rf"(portfoliostatement(asof.*)?|porto?folio(idr)?(stocks?|saham|equity|efek)|(stock|equity)(porto?folio|instrument))"
    rf"{CONTINUED}"
)
OTHER_TITLE = re.compile(
    r"portfolio(idr|usd).+|[a-z]?(porto?folio)?((mutual)?funds?|reksadana|(government|corporate)?bonds?|obligasi"
    rf"|fixedincome|suratutang|sukuk|sbn)(porto?folio|holdings?)?{CONTINUED}"
)
SUBJECT = re.compile(
    "porto?folio|holding|kepemilikan|posisi|position|(?P<trades>transa[ck]|trade|mutasi|order)"
)
TITLE_LINES = 8  # above a header


@dataclass
class Section:
    readings: list[Columns]  # of its header
    lines: list[Line] = field(default_factory=list)
    is_of_shares: bool = True
    has_header: bool = False
    is_plain: bool = False  # and so counts only if there is no surer one

    @property
    def has_total(self) -> bool:
        return any(map(is_total, self.lines))


def _is_title(line: Line) -> bool:
    return not line.has_amounts and any(x.fullmatch(line.letters) for x in (SHARES_TITLE, OTHER_TITLE))


def head_of(lines: Sequence[Line]) -> list[Line]:
    """The lines above the first ledger or table: the letterhead and the client's block."""
    for place, line in enumerate(lines):
        is_entry = line.has_amounts and (line.is_dated or code_at_start(line))
        if line.page > lines[0].page or is_entry or is_of_ledger(line):
            return list(lines[:place])
        if header := header_at(lines, place):
            return list(lines[: header.start])
    return list(lines)


def _without_repeats(lines: Sequence[Line]) -> list[Line]:
    """A client called BUDI, at the top of each page, must not be taken for a share."""

    def text(line: Line) -> str:
        return PAGE_NUMBER.sub("", line.text).strip()

    head = {text(line) for line in head_of(lines) if not _is_title(line) and not heading_words(line)}
    repeats = {line for line in lines if line.page > lines[0].page and text(line) in head}
    return [line for line in lines if text(line) and (line not in repeats or ends_a_name(line))]


def _readings(header: Header, layout: Layout) -> list[Columns]:
    """A known broker's usual columns count too, unless its header gives another order."""

    def order(columns: Columns, among: Columns) -> list[str]:
        return [column for column in columns if column in AMOUNTS and column in among]

    own, usual = header.readings[0], layout.columns
    return [usual, *header.readings] if usual and order(own, usual) == order(usual, own) else header.readings


class _Cutter:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.usual = [layout.columns] if layout.columns else []
        self.sections: list[Section] = []
        self.open: Section | None = None

    def begin(self, readings: list[Columns], is_of_shares: bool = True) -> Section:
        self.open = Section(readings, is_of_shares=is_of_shares)
        self.sections.append(self.open)
        return self.open

    def take_header(self, header: Header, above: Sequence[Line]) -> None:
        section, readings = self.open, _readings(header, self.layout)
        has_rows = section and any(line.has_amounts for line in section.lines)
        if section and not section.is_of_shares:
            is_first = not section.has_header and not has_rows and len(section.lines) < 2
            if is_first or (readings == section.readings and not section.has_total):
                section.readings, section.has_header = readings, True
                return
        elif section and has_rows:
            is_same = readings == section.readings or self.layout.columns in readings
            if is_same and (header.is_plain or not section.is_plain):
                return  # repeated on a new page
        titles = [found for line in above for found in SUBJECT.finditer(line.letters)]
        if header.is_plain and titles and titles[-1]["trades"]:
            self.open = None
            return
        if section and section.is_of_shares and not has_rows:
            self.sections.remove(section)  # its title, and what stood between the two
        elif header.is_plain and any(each.is_of_shares for each in self.sections):
            self.open = None
            return
        self.sections = [each for each in self.sections if header.is_plain or not each.is_plain]
        section = self.begin(readings)
        section.has_header, section.is_plain = True, header.is_plain

    def take(self, line: Line) -> None:
        section = self.open
        in_shares = section is not None and section.is_of_shares
        if _is_title(line) and SHARES_TITLE.fullmatch(line.letters):
            if not in_shares:
                self.begin(self.usual)
        elif (_is_title(line) and not self._wraps_a_name(line)) or is_of_other_assets(line):
            if in_shares or not section or _is_title(line):
                section = self.begin([], is_of_shares=False)
            section.has_header = is_of_other_assets(line)
        elif is_of_ledger(line) or (section and len(heading_words(line)) > 3 and section.has_total):
            self.open = None
        elif section:
            section.lines.append(line)
        elif self.layout.is_untitled and not self.sections and _opens_a_row(line):
            self.begin(self.usual).lines.append(line)

    def _wraps_a_name(self, line: Line) -> bool:
        last = self.open.lines[-1] if self.open and self.open.is_of_shares and self.open.lines else None
        is_unended = last is not None and last.has_amounts and not is_total(last) and not ends_a_name(last)
        return is_unended and line.letters in ("fund", "bond")


def _opens_a_row(line: Line) -> bool:
    code = code_at_start(line)
    return bool(code and (code.is_dashed or line.has_amounts))


def sections_of(lines: Sequence[Line], layout: Layout) -> list[Section]:
    lines, cutter, place = _without_repeats(lines), _Cutter(layout), 0
    while place < len(lines):
        header = None if _is_title(lines[place]) else header_at(lines, place)
        if header and not any(map(_is_title, lines[place : header.start])):
            cutter.take_header(header, lines[max(place - TITLE_LINES, 0) : header.start])
            place = header.stop
        else:
            cutter.take(lines[place])
            place += 1
    if layout.is_untitled and not cutter.sections and (totals := list(filter(is_total, lines))):
        return [Section(cutter.usual, totals)]
    return [section for section in cutter.sections if section.readings or not section.is_of_shares]
