"""Statements whose pages are pictures: which pages to look at, and how often to read them."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from extractors.filing import Filing, Hints, UnreadableFile
from extractors.pdf.issuer import issuer_filing
from extractors.pdf.layout.tables import read_tables
from extractors.pdf.pages.document import Document
from extractors.pdf.pages.finding import PageOutline, outline, statement_sets
from extractors.pdf.pages.words import Word, letters
from extractors.pdf.scans.voting import voted
from wording import Message

MOST_HEADINGS = 30  # pages whose top is read in search of the statements
FEWEST_LETTERS = 200  # a scanned page may still carry a typeset header or stamp

_GAPS = ("pdf.statement_left_out", "pdf.lines_not_proved", "pdf.lines_not_found")
_COMMON_WORDS = re.compile("dan|yang|laporan|jumlah|and|the|total")


def pages_to_scan(document: Document, outlines: list[PageOutline], suspects: list[int]) -> list[int]:
    """Pages with no usable text. Where the notes are typeset, the statements come just before them."""

    def is_picture(page: int) -> bool:
        text = document.texts[page - 1]
        if len(text) > FEWEST_LETTERS and not _COMMON_WORDS.search(text.lower()):
            return True  # its font maps its glyphs to no letters
        if len(letters(text)) < FEWEST_LETTERS:
            return document.scan_resolution(page) is not None or document.is_drawn(page)
        return page in suspects and document.scan_resolution(page) is not None

    neighbours = enumerate(pairwise(outlines), 1)  # a table of contents names the notes too, but on one page
    notes = next((number for number, pair in neighbours if all(page.is_notes for page in pair)), None)
    pages = range(max(notes - MOST_HEADINGS, 1), notes) if notes else range(1, len(outlines) + 1)
    return _from_longest_run(list(filter(is_picture, pages)))[:MOST_HEADINGS]


def _from_longest_run(pages: list[int]) -> list[int]:
    """An annual report's photographs are scattered. Its scanned statements and notes are one long run."""
    runs = [[page for _, page in run] for _, run in groupby(enumerate(pages), lambda pair: pair[1] - pair[0])]
    longest = max(runs, key=len, default=[])
    return longest if len(longest) >= MOST_HEADINGS else pages


def read_scans(
    document: Document, outlines: list[PageOutline], pages: list[int], hints: Hints
) -> Filing | None:
    """The statements on these pages, read again in other ways until all is proved. None if there are none."""
    from extractors.pdf.scans.ocr import TREATMENTS, OutOfTime, Scanner

    scanner = Scanner(document)
    outlines = list(outlines)
    seen_balance_sheet = False
    for page in pages:
        found = outline(scanner.heading(page))
        if seen_balance_sheet and found.is_notes:
            break
        seen_balance_sheet |= "balance_sheet" in found.kinds
        is_titled = bool(found.kinds) and not found.is_notes
        outlines[page - 1] = replace(found, has_amounts=is_titled or found.has_amounts, has_footer=is_titled)
    sets = [found for found in statement_sets(outlines) if found.scope != "parent"]
    scanned = [page for page in sets[0].pages if page in pages] if sets else []
    if not scanned:
        return None

    typeset = {page: document.content(page).words for page in sets[0].pages if page not in scanned}
    readings: dict[int, list[list[Word]]] = {page: [] for page in scanned}
    outcomes: list[Filing | UnreadableFile] = []
    for treatment in TREATMENTS:
        try:
            for page in scanned:
                readings[page].append(scanner.words(page, treatment))
        except OutOfTime:
            if len(outcomes) < 2:
                raise
            break
        # Two readings cannot outvote each other, so each of the first two is tried alone.
        words = {page: voted(found) if len(found) > 2 else found[-1] for page, found in readings.items()}
        try:
            tables = read_tables(typeset | words)
            outcomes.append(issuer_filing(tables, scanned, document.texts, hints, min(typeset | words)))
        except UnreadableFile as refusal:
            outcomes.append(UnreadableFile(Message("pdf.scan_refused", cause=refusal)))
        if len(outcomes) > 1 and _is_settled(*outcomes[-2:]):
            break
    outcome = outcomes[-1]
    if isinstance(outcome, UnreadableFile):
        raise outcome
    notice = Message("pdf.read_by_ocr", pages=scanned)
    return replace(outcome, warnings=(notice, *outcome.warnings))


def _is_settled(earlier: Filing | UnreadableFile, later: Filing | UnreadableFile) -> bool:
    """Whether nothing is left unproved, and two tries agree, as on the dates and unit they must."""
    if isinstance(earlier, UnreadableFile) or isinstance(later, UnreadableFile):
        return False
    is_whole = not any(warning.key in _GAPS for warning in later.warnings)
    return is_whole and (earlier.period_end, earlier.figures) == (later.period_end, later.figures)
