"""Finding the statements among a report's pages, from each page's plain text."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

from extractors.pdf.layout.amounts import GROUPED
from extractors.pdf.pages.titles import (
    STATEMENTS,
    Kind,
    kind_of_loose_title,
    kind_of_title,
    opens_cash_flows,
    unprefixed,
)
from extractors.pdf.pages.words import letters

Scope = Literal["parent", "unstated", "consolidated"]

FEWEST_AMOUNTS = 4  # a table of contents names the statements too
MOST_PAGES = 24  # in one set of statements
MOST_UNTITLED = 3  # pages running on from one title, without a statement's footer
CASH_FLOW_REACH = 12  # pages of changes in equity, or of a bank's other reports, that may stand before it
FEWEST_COMMENTS, FEWEST_GROWTH_RATES = 3, 5
DIGEST_REACH = 30  # pages that a discussion may run on without naming itself

_FOOTER = re.compile(
    "terpisahkan|integralpart|bagianintegral|inconjunctionwith|lihatcatatan(?:atas|terlampir)|accompanyingnotes"
    "|bagian(?:yang)?(?:tidak|tak)(?:dapat|bisa)?dipisah|merupakansatukesatuan|dibacabersama|inseparablepart"
    "|bagian(?:yang)?(?:tidak|tak)terpisah|(?:are|form)partofthese"
    "|merupakanbagian(?:dari|yang|tak|tidak)[a-z]{0,40}laporankeuangan|formanintegral"
)
_NOTES = re.compile("catatan(?:atas)?laporankeuangan|notesto(?:the)?[a-z]{0,30}financialstatements")
_DIGEST = re.compile(
    "ikhtisar(?!kebijakan)|highlights|analis(?:is|a)(?:dan)?pembahasan|pembahasan(?:dan)?analis"
    "|discussion(?:and)?analysis|tinjauan(?:kinerja)?keuangan|financialreview"
)
_COMMENT = re.compile(
    "(?:meningkat|menurun|naik|turun|tumbuh)(?:sebesar|menjadi)|dibanding(?:kan)?(?:dengan)?(?:tahun|periode|posisi)"
    "|(?:increased|decreased|grew|rose|fell)by|compared(?:to|with)"
)
_GROWTH = re.compile(r"(?i)pertumbuhan|growth|\byoy\b|(?:perubahan|selisih|change|varian\w*|\u0394)\W{0,6}%")
_RATE = re.compile(r"(?m)\d{3}\)? +[(-]?\d{1,3}(?:[.,]\d\d?%?|%)\)?(?: |\r?$)")
_BANK_FORM = re.compile(
    "(?:tagihan|liabilitas|kewajiban)spot(?:dan|&)?(?:derivatif|forward)|spotand(?:derivative|forward)"
)
_GROUP = re.compile("konsolidasi|consolidated")
_PARENT = re.compile("(?<!pemilik)entitasinduk|indukperusahaan|tersendiri|(?<!ofthe)parent|informasitambahan")


@dataclass(frozen=True)
class PageOutline:
    kinds: frozenset[Kind]
    scope: Scope
    has_amounts: bool
    has_footer: bool  # "the accompanying notes form an integral part"
    is_notes: bool
    is_group_notes: bool
    is_digest: bool  # highlights, or management's discussion
    is_bank_form: bool = False  # it has the rows of OJK's publication form


@dataclass
class StatementSet:
    """Neighbouring pages that hold one entity's statements."""

    scope: Scope
    pages: list[int] = field(default_factory=list)  # counted from 1
    kinds: set[Kind] = field(default_factory=set)
    has_footer: bool = False

    @property
    def rank(self) -> tuple[bool, bool, bool, bool]:
        is_whole = self.kinds >= set(STATEMENTS)
        return self.scope != "parent", self.has_footer, is_whole, self.scope == "consolidated"


def outline(text: str) -> PageOutline:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    squashed = letters(text)
    has_footer = bool(_FOOTER.search(squashed))
    titles: dict[int, Kind] = {}
    notes_titles = []
    is_digest = False
    for index, line in enumerate(lines):
        if not line[0].isupper():
            continue
        wrapped = " ".join(lines[index : index + 3])
        if kind := kind_of_title(unprefixed(wrapped) if line[:2] == "PT" and "LAPORAN" in line else wrapped):
            titles[index] = kind
        elif line.startswith(("CATATAN", "NOTES", "Catatan", "Notes")):
            if _NOTES.match(letters(wrapped)) and not _FOOTER.search(letters(wrapped)):
                notes_titles.append(wrapped)
        elif len(line) < 80:
            is_digest |= bool(_DIGEST.search(letters(line)))
    is_notes = any(title[:5].isupper() or not has_footer for title in notes_titles)
    if has_footer and not titles and not is_notes:
        titles = _loose_titles(lines)
    kinds = frozenset(titles.values())
    if not kinds and not is_notes and any(map(opens_cash_flows, lines)):
        kinds = frozenset({"cash_flow"})
    # The form's own footnotes speak of notes and of summaries.
    is_bank_form = "balance_sheet" in kinds and bool(_BANK_FORM.search(squashed))
    if is_bank_form and not any(title.isupper() for title in notes_titles):
        is_notes = is_digest = False
    elif kinds and not has_footer:
        is_digest |= len(_COMMENT.findall(squashed)) >= FEWEST_COMMENTS or (
            bool(_GROWTH.search(text)) and len(_RATE.findall(text)) >= FEWEST_GROWTH_RATES
        )
    return PageOutline(
        kinds=kinds,
        scope=_scope(lines, titles),
        has_amounts=len(GROUPED.findall(text)) >= FEWEST_AMOUNTS,
        has_footer=has_footer,
        is_notes=is_notes,
        is_group_notes=is_notes and any(_GROUP.search(letters(title)[:70]) for title in notes_titles),
        is_digest=is_digest and not has_footer,
        is_bank_form=is_bank_form,
    )


def _loose_titles(lines: list[str]) -> dict[int, Kind]:
    return {
        index: kind
        for index, line in enumerate(lines)
        if not GROUPED.search(line)
        and (kind := kind_of_loose_title(line, " ".join(lines[index + 1 : index + 3])))
    }


def _scope(lines: list[str], titles: Collection[int]) -> Scope:
    if any(_GROUP.search(letters(unprefixed(" ".join(lines[index : index + 3])))[:90]) for index in titles):
        return "consolidated"
    around = (letters(" ".join(lines[max(index - 3, 0) : index + 4])) for index in titles)
    return "parent" if any(map(_PARENT.search, around)) else "unstated"


def statement_sets(outlines: list[PageOutline]) -> list[StatementSet]:
    """Each set of statements that has a balance sheet, the likeliest to be the report's own first."""
    sets: list[StatementSet] = []
    last_titled = last_page = -MOST_UNTITLED
    last_kinds: frozenset[Kind] = frozenset()
    for number, page in enumerate(outlines, 1):
        if page.is_notes or page.is_digest or not (page.has_amounts or (page.kinds and page.has_footer)):
            continue
        if page.kinds:
            is_apart = number - last_page > 3 and not (sets and _completes(sets[-1], outlines, number))
            if not sets or is_apart or _opens_again(sets[-1], page, last_kinds):
                sets.append(StatementSet(page.scope))
            last_titled, last_kinds = number, page.kinds
        elif number != last_page + 1 or (number - last_titled > MOST_UNTITLED and not page.has_footer):
            continue
        last_page = number
        current = sets[-1]
        current.kinds |= page.kinds
        current.has_footer |= page.has_footer
        if last_kinds != {"other"} and len(current.pages) < MOST_PAGES:
            current.pages.append(number)
    found = [each for each in sets if "balance_sheet" in each.kinds and not _is_discussion(each, outlines)]
    for candidate in found:
        # What follows the group's notes is the parent's, whether or not it says so. A contents page names them once.
        follows_notes = sum(page.is_group_notes for page in outlines[: candidate.pages[0]]) > 2
        if candidate.scope == "unstated" and follows_notes:
            candidate.scope = "parent"
    return sorted(found, key=lambda candidate: candidate.rank, reverse=True)


def _opens_again(statements: StatementSet, page: PageOutline, last_kinds: frozenset[Kind]) -> bool:
    """Whether a page begins a second balance sheet, and does not just continue the first."""
    is_other_entity = {page.scope, statements.scope} == {"parent", "consolidated"}
    is_another = is_other_entity or "balance_sheet" not in last_kinds
    return "balance_sheet" in page.kinds & statements.kinds and is_another


def _completes(statements: StatementSet, outlines: list[PageOutline], number: int) -> bool:
    """Whether a page further on has a statement that a set lacks, with no notes in between."""
    page, last = outlines[number - 1], max(statements.pages, default=0)
    return (
        "balance_sheet" in statements.kinds - page.kinds
        and bool(page.kinds - statements.kinds or page.kinds == {"other"})
        and number - last <= CASH_FLOW_REACH
        and (page.scope != "parent" or statements.scope == "parent")
        and not any(between.is_notes and not between.has_footer for between in outlines[last:number])
    )


def is_summary(candidate: StatementSet, outlines: list[PageOutline]) -> bool:
    """Whether tables have neither a statement's footer nor notes after them, and are not a bank's form."""
    last = candidate.pages[-1]
    has_notes = any(page.is_notes for page in outlines[last : last + 4])
    return not (candidate.has_footer or has_notes or outlines[candidate.pages[0] - 1].is_bank_form)


def _is_discussion(candidate: StatementSet, outlines: list[PageOutline]) -> bool:
    """Management's tables borrow the statements' titles and may balance, but have neither footer nor notes."""
    first = candidate.pages[0]
    is_near_digest = any(page.is_digest for page in outlines[max(first - 1 - DIGEST_REACH, 0) : first])
    return is_near_digest and is_summary(candidate, outlines)
