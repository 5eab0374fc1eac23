"""Chooses how a PDF is read: as IDX's template, as typeset statements, or as a scan."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from extractors.filing import Filing, Hints, UnreadableFile
from extractors.pdf.bank_form import with_stated_ratios
from extractors.pdf.issuer import issuer_filing
from extractors.pdf.labels.identity import OtherTicker, refuse_other_ticker
from extractors.pdf.layout.tables import read_tables
from extractors.pdf.pages.document import Document, opened
from extractors.pdf.pages.finding import PageOutline, StatementSet, is_summary, outline, statement_sets
from extractors.pdf.pages.titles import STATEMENTS, name_of
from extractors.pdf.scans.pictures import MOST_HEADINGS, pages_to_scan, read_scans
from extractors.pdf.template import is_template, read_template
from wording import Message, joined

MOST_SETS_TRIED = 3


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
        raise UnreadableFile(Message("pdf.refused", cause=refusal)) from None
    except Exception as error:  # the two PDF libraries raise errors of every kind on damaged files
        cause = Message("pdf.damaged", kind=type(error).__name__, error=str(error)[:100])
        raise UnreadableFile(Message("pdf.refused", cause=cause)) from error


def _read_issuers_own(document: Document, hints: Hints) -> Filing:
    outlines = [_outline_of(document, page) for page in range(1, len(document.texts) + 1)]
    sets = statement_sets(outlines)
    best = sets[0] if sets else None
    typeset = _read_typeset(document, outlines, sets, hints)
    if best and isinstance(typeset, Filing) and best.scope != "parent" and best.kinds >= set(STATEMENTS):
        return typeset

    # A scanner's own text layer may be what failed, so the pictures under it are tried too.
    suspects = best.pages if best and not isinstance(typeset, Filing) else []
    pages = pages_to_scan(document, outlines, suspects)
    if best and best.scope != "parent" and best.has_footer:
        first = best.pages[0] - (2 if suspects else 0)  # a balance sheet may begin on a picture
        last = best.pages[0] + len(best.pages) + 2
        pages = [page for page in pages if page in suspects or first <= page <= last]
    try:
        if pages and (scanned := read_scans(document, outlines, pages, hints)):
            return scanned
    except UnreadableFile:
        if not best or best.scope == "parent" or set(pages) & set(suspects):
            raise

    if isinstance(typeset, Filing):
        return _as_parents(typeset, sets[0], outlines) if sets[0].scope == "parent" else typeset
    if typeset:
        raise typeset
    key = "pdf.none_in_scans_either" if len(pages) == MOST_HEADINGS else "pdf.no_statements"
    advice = islice(_near_misses(outlines, pages), 1)
    raise UnreadableFile(joined([Message(key, pages=MOST_HEADINGS), *advice]))


def _near_misses(outlines: list[PageOutline], pictures: list[int]) -> Iterator[Message]:
    """The pages that a reader should look at, the likeliest first."""
    tables = [(number, page) for number, page in enumerate(outlines, 1) if page.has_amounts]
    for number, page in tables:
        if "balance_sheet" in page.kinds:
            yield Message("pdf.table_in_notes" if page.is_notes else "pdf.table_in_discussion", page=number)
    for number, page in tables:
        if kinds := [kind for kind in STATEMENTS if kind in page.kinds and not page.is_notes]:
            yield Message("pdf.look_before", statement=name_of(kinds[0]), page=number)
    if pictures:
        yield Message("pdf.look_at_pictures", page=pictures[0])
    if tables:
        yield Message("pdf.first_amounts", page=tables[0][0])


def _outline_of(document: Document, page: int) -> PageOutline:
    """On a sheet of two pages, the last statement may stand beside the first of the notes."""
    whole = outline(document.texts[page - 1])
    for half in map(outline, document.half_texts(page) if whole.is_notes and whole.kinds else []):
        if half.kinds and half.has_amounts and not half.is_notes and half.has_footer:
            return half
    return whole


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
        return filing.with_warnings(Message("pdf.maybe_summary", page=first))
    return with_stated_ratios(filing, document, first) if is_bank_form else filing


def _as_parents(filing: Filing, source: StatementSet, outlines: list[PageOutline]) -> Filing:
    if any(page.scope == "consolidated" or page.is_group_notes for page in outlines):
        raise UnreadableFile(Message("pdf.only_parent_read", page=source.pages[0]))
    return replace(filing, warnings=(Message("pdf.parent_only"), *filing.warnings))
