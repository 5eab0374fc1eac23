"""Recognising the title of a statement, in a page's text or among its placed words."""

import re
from collections.abc import Callable
from itertools import takewhile
from typing import Literal, NamedTuple, get_args

from extractors.filing import Statement
from extractors.pdf.layout.amounts import GROUPED
from extractors.pdf.pages.words import Line, Word, letters, phrases_of
from wording import Message

Kind = Statement | Literal["other"]

STATEMENTS: tuple[Statement, ...] = get_args(Statement)
_ENGLISH = "(?:unaudited|audited|interim|condensed|consolidated|separate|parent(?:entity|company)?(?:only)?)*"
_OF = f"{_ENGLISH}statements?of(?:the|interim|consolidated)*"
_REPORT = "(?:laporan)+(?:keuangan|interim|konsolidasi(?:an)?)*"
_TITLES: dict[Kind, re.Pattern[str]] = {
    "balance_sheet": re.compile(
        f"{_REPORT}posisi(?!tgl|tanggal)|(?:laporan)?neraca|{_OF}financialpos|{_ENGLISH}(?:balancesheet|financialpositionstatement)"
    ),
    "profit_or_loss": re.compile(
        f"(?:{_REPORT}|(?:laporan)?perhitungan)(?:laba|rugi|(?:pendapatan|penghasilan)komprehensif)"
        f"|{_OF}(?:profit|income|comprehensive|operations|loss|earnings)"
        f"|{_ENGLISH}(?:(?:comprehensive)?income|profit(?:or|and)loss)statement"
    ),
    "cash_flow": re.compile(f"{_REPORT}(?:arus|alirankas)|{_OF}cashflow|{_ENGLISH}cashflows?statement"),
    "other": re.compile(
        "laporan(?:perubahan|komitmen|sumber|rekonsiliasi|surplus|kualitas|rasio|perhitungan|distribusi)"
        f"|{_OF}(?:changes|commitments|sources|reconciliation|stockholders|shareholders)"
    ),
}
# A number, "(Tidak diaudit)", "Lampiran 1" or the company's name, on the title's own line.
_PREFIX = re.compile(
    r"(?i)(?:(?:(?:\d\d?|[ivx]{1,4}|[a-e])[.)]|\((?:tidak diaudit|diaudit|unaudited|audited)\)"
    r"|(?:lampiran|ekshibit|exhibit|schedule) [\w/]{1,4}\b|PT\b.{3,80}?(?:\btbk\b|(?= laporan ))"
    r"|dan (?:entitas anak(?:nya)?|anak perusahaan)|and (?:its )?subsidiar(?:y|ies))[\s.:|\u2013-]*)+"
)
_QUALIFIERS = "(?:konsolidasi(?:an)?|interim|lanjutan|entitasinduk)*"
_BARE_TITLES: dict[Kind, re.Pattern[str]] = {
    "balance_sheet": re.compile(f"posisikeuangan{_QUALIFIERS}(?:$|{_OF})"),
    "profit_or_loss": re.compile(
        f"labarugi(?:dan(?:penghasilan|pendapatan)(?:komprehensif(?:lain)?)?|komprehensif)?{_QUALIFIERS}(?:$|{_OF})"
    ),
    "cash_flow": re.compile(f"aruskas{_QUALIFIERS}(?:$|{_OF})"),
}
SHARIA_UNIT = re.compile(r"\bUUS\b|(?i:unit ?(?:usaha ?)?syariah|sharia ?(?:business ?)?unit)")
_OPERATIONS = re.compile(
    "(?:[ai])?(?:aruskas(?:dari|untuk)*(?:akti[vf]itas|kegiatan)operasi|cashflows?fromoperatingactivities)"
)


class Title(NamedTuple):
    kind: Kind
    box: Word


def name_of(statement: Statement) -> Message:
    return Message(f"pdf.statements.{statement}")


def kind_of_title(text: str) -> Kind | None:
    """The statement whose title this text begins with. Prose names statements in lower case."""
    if not text.lstrip()[:1].isupper():
        return None
    squashed = letters(text)
    kind = next((kind for kind, pattern in _TITLES.items() if pattern.match(squashed)), None)
    return "other" if kind and SHARIA_UNIT.search(text) else kind


def opens_cash_flows(line: str) -> bool:
    """Whether a line is the first heading of a statement of cash flows, whose title may be unreadable."""
    return line[:1].isupper() and not GROUPED.search(line) and bool(_OPERATIONS.match(letters(line)))


def unprefixed(line: str) -> str:
    prefix = _PREFIX.match(line)
    return line[prefix.end() :] if prefix else line


def kind_of_loose_title(line: str, below: str) -> Kind | None:
    """A title after a prefix, or without "Laporan". Discussion and rows read so too, so it needs other evidence."""
    title = unprefixed(line)
    if not title[:1].isupper():
        return None
    bare = (kind for kind, pattern in _BARE_TITLES.items() if pattern.match(letters(title)))
    return kind_of_title(f"{title} {below}") or (next(bare, None) if title.isupper() else None)


def titles_in(lines: list[Line]) -> list[Title]:
    """The titles on a page, from the top. Below the first, only one in capitals is not a line's label."""
    rows = [phrases_of(line) for line in lines]
    if titles := _titles(rows, lambda line, below: kind_of_title(f"{line} {below}")):
        return titles
    heading = takewhile(lambda row: not any(GROUPED.search(phrase.text) for phrase in row), rows)
    return _titles(list(heading), kind_of_loose_title)


def _titles(rows: list[Line], kind_of: Callable[[str, str], Kind | None]) -> list[Title]:
    titles: list[Title] = []
    for index, row in enumerate(rows):
        for phrase in row:
            below = [
                other.text
                for later in rows[index + 1 : index + 3]
                for other in later
                if other.overlap(phrase.left, phrase.right) > 0
            ]
            kind = kind_of(phrase.text, " ".join(below)) if letters(phrase.text) else None
            is_beside_first = not titles or phrase.top < titles[0].box.bottom + phrase.height
            is_dated = re.search("berakhir|ended", letters(" ".join(below)))
            if kind and (is_beside_first or phrase.text.isupper() or is_dated):
                titles.append(Title(kind, phrase))
    return titles
