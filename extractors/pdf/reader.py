"""Chooses how a PDF is read: as IDX's template, as typeset statements, or as a scan."""

from dataclasses import replace

from extractors.filing import Filing, Hints, UnreadableFile
from extractors.pdf.bank_form import with_stated_ratios
from extractors.pdf.issuer import issuer_filing
from extractors.pdf.labels.identity import OtherTicker, refuse_other_ticker
from extractors.pdf.layout.tables import read_tables
from extractors.pdf.pages.document import Document, opened
from extractors.pdf.pages.finding import PageOutline, StatementSet, is_summary, outline, statement_sets
from extractors.pdf.pages.titles import NAMES
from extractors.pdf.scans.pictures import MOST_HEADINGS, pages_to_scan, read_scans
from extractors.pdf.template import is_template, read_template

MOST_SETS_TRIED = 3
WAY_OUT = "IDX's XBRL of the same report (instance.zip or inlineXBRL.zip) will do instead"


def read_pdf(data: bytes, hints: Hints) -> Filing:
    """The financial report in a PDF. Raises `UnreadableFile`, and nothing else, if there is none to trust."""
    try:
        with opened(data) as document:
            if not is_template(document.texts):
                return _read_issuers_own(document, hints)
            filing = read_template(document)
            refuse_other_ticker(filing.ticker, hints)
            return filing
    except OtherTicker:
        raise
    except UnreadableFile as refusal:
        raise UnreadableFile(f"{refusal}. {WAY_OUT}") from None
    except Exception as error:  # the two PDF libraries raise errors of every kind on damaged files
        cause = f"{type(error).__name__}: {str(error)[:100]!r}"
        raise UnreadableFile(f"the PDF is damaged ({cause}). {WAY_OUT}") from error


def _read_issuers_own(document: Document, hints: Hints) -> Filing:
    outlines = [_outline_of(document, page) for page in range(1, len(document.texts) + 1)]
    sets = statement_sets(outlines)
    best = sets[0] if sets else None
    typeset = _read_typeset(document, outlines, sets, hints)
    if best and isinstance(typeset, Filing) and best.scope != "parent" and best.kinds >= set(NAMES):
        return typeset

    # A scanner's own text layer may be what failed, so the pictures under it are tried too.
    suspects = best.pages if best and not isinstance(typeset, Filing) else []
    pages = pages_to_scan(document, outlines, suspects)
    if best and best.scope != "parent" and best.has_footer:
        first = best.pages[0] - (2 if suspects else 0)  # a balance sheet may begin on a picture
        pages = [
            page for page in pages if page in suspects or first <= page <= best.pages[0] + len(best.pages) + 2
        ]
    try:
        if pages and (scanned := read_scans(document, outlines, pages, hints)):
            return scanned
    except UnreadableFile:
        if not best or best.scope == "parent" or set(pages) & set(suspects):
            raise

    if isinstance(typeset, Filing):
        mentions_group = any(page.scope == "consolidated" or page.is_group_notes for page in outlines)
        return _qualified(typeset, sets[0], mentions_group)
    if typeset:
        raise typeset
    searched = (
        f" in its text, nor on the first {MOST_HEADINGS} scanned pages" if len(pages) == MOST_HEADINGS else ""
    )
    raise UnreadableFile(
        f"the PDF holds no financial statements: no balance sheet was found{searched}{_nearest_miss(outlines, pages)}"
    )


def _nearest_miss(outlines: list[PageOutline], pictures: list[int]) -> str:
    """The page that a reader should look at."""
    tables = [(number, page) for number, page in enumerate(outlines, 1) if page.has_amounts]
    for number, page in tables:
        if "balance_sheet" in page.kinds:
            return f"; the table on page {number} reads as part of {'the notes' if page.is_notes else 'a discussion'}"
    for number, page in tables:
        if kinds := [name for kind, name in NAMES.items() if kind in page.kinds and not page.is_notes]:
            return f"; look before the {kinds[0]} on page {number}"
    if pictures:
        return f"; look at the pictures from page {pictures[0]}"
    return f"; the first amounts are on page {tables[0][0]}" if tables else ""


def _outline_of(document: Document, page: int) -> PageOutline:
    """On a sheet of two pages, the last statement may stand beside the first of the notes."""
    whole = outline(document.texts[page - 1])
    halves = map(outline, document.half_texts(page) if whole.is_notes and whole.kinds else [])
    return next(
        (
            half
            for half in halves
            if half.kinds and half.has_amounts and not half.is_notes and half.has_footer
        ),
        whole,
    )


def _read_typeset(
    document: Document, outlines: list[PageOutline], sets: list[StatementSet], hints: Hints
) -> Filing | UnreadableFile | None:
    """The first of the best sets that can be read. A lesser set never stands in for an unreadable one."""
    refusals = []
    for candidate in sets[:MOST_SETS_TRIED]:
        if candidate.rank == sets[0].rank:
            try:
                return _read_set(document, outlines, candidate, hints)
            except UnreadableFile as refusal:
                refusals.append(refusal)
    return refusals[0] if refusals else None


def _read_set(document: Document, outlines: list[PageOutline], source: StatementSet, hints: Hints) -> Filing:
    """Pages with several titles are also read as boxes, and the reading that proves more is kept."""
    words = {page: document.content(page).words for page in source.pages}
    crowded = [page for page in source.pages if len(outlines[page - 1].kinds) > 1]
    first = source.pages[0]
    is_bank_form = outlines[first - 1].is_bank_form
    ways = [[], crowded] if crowded else [[]]
    filings, refusals = [], []
    for mosaics in reversed(ways) if is_bank_form else ways:
        try:
            filings.append(issuer_filing(read_tables(words, mosaics), (), document.texts, hints, first))
        except UnreadableFile as refusal:
            refusals.append(refusal)
    if not filings:
        raise refusals[0]
    filing = max(filings, key=lambda filing: len(filing.figures))
    if is_summary(source, outlines):
        warning = f"the tables from page {first} have no notes, and may be a summary of the statements"
        return replace(filing, warnings=(*filing.warnings, warning))
    return with_stated_ratios(filing, document, first) if is_bank_form else filing


def _qualified(filing: Filing, source: StatementSet, mentions_group: bool) -> Filing:
    if source.scope != "parent":
        return filing
    if mentions_group:
        page = source.pages[0]
        raise UnreadableFile(
            f"only the parent's own statements, from page {page}, could be read, and not the consolidated ones"
        )
    warning = "these are the parent's own statements, without its subsidiaries"
    return replace(filing, warnings=(warning, *filing.warnings))
