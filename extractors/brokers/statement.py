"""Reads a broker's statement, and takes it only if its own arithmetic proves the reading."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from extractors.brokers.accounts import fingerprint, identity
from extractors.brokers.codes import code_at_start
from extractors.brokers.days import day_of
from extractors.brokers.figures import Figures
from extractors.brokers.layouts import Layout, layout_of
from extractors.brokers.lines import PAGE_NUMBER, Line, lines_as_seen, lines_as_written
from extractors.brokers.recognising import may_be_a_statement
from extractors.brokers.rows import table_of
from extractors.brokers.sections import Section, head_of, sections_of
from extractors.brokers.totals import Proof, Row, proof_by_totals, proved_by_summary
from extractors.containers import refuse_if_too_large
from extractors.filing import UnreadableFile
from extractors.holdings import Account, Holding, Holdings
from extractors.pdf.pages.document import Document, opened
from extractors.pdf.pages.opening import Locked
from wording import Message

__all__ = ["Locked", "read_statement"]

FEWEST_CHARACTERS = 60  # more than a scanner's own stamp


class Reading(NamedTuple):
    rows: list[Row]
    other_assets: list[str]  # the codes in sections of their own
    proof: Proof


def read_statement(data: bytes, password: str | None = None) -> Holdings:
    """Raises `UnreadableFile` with the cause, which is `Locked` if a password is needed or wrong."""
    refuse_if_too_large(len(data))
    try:
        with opened(data, password or None) as document:
            return _holdings(document)
    except Locked:
        if password and _opens_freely(data):
            return read_statement(data)
        raise Locked(Message("brokers.wrong_password" if password else "brokers.locked")) from None
    except UnreadableFile:
        raise
    except Exception as error:  # of every kind on a damaged file, and its words may quote the file
        raise UnreadableFile(Message("brokers.damaged", kind=type(error).__name__)) from None


def _opens_freely(data: bytes) -> bool:
    """One that only forbids editing rejects a password that it does not need."""
    try:
        with opened(data):
            return True
    except Locked:
        return False


def _holdings(document: Document) -> Holdings:
    pages = range(1, len(document.texts) + 1)
    scans = [page for page in pages if len(document.texts[page - 1].strip()) < FEWEST_CHARACTERS]
    if len(scans) == len(pages):
        raise UnreadableFile(Message("brokers.no_text"))
    if not may_be_a_statement(document.texts):
        raise UnreadableFile(Message("brokers.no_statement"))
    lines = lines_as_seen(document)
    head = head_of(lines)
    layout, day = layout_of(head, lines), day_of(head, lines)
    reading = _either_reading(document, lines, layout)
    gaps = list(
        _gaps(reading.rows, lines, len(pages) - sum(bool(document.scan_resolution(x)) for x in scans))
    )
    if gaps and reading.proof < Proof.TOTAL:
        raise UnreadableFile(Message("brokers.incomplete", gap=gaps[0]))
    account, is_numbered = identity(head, lines)
    warnings = [*gaps, *_warnings(reading)]
    if not day:
        warnings.append(Message("brokers.no_day"))
    if not is_numbered:
        warnings.append(Message("brokers.no_number" if account else "brokers.no_account"))
    return Holdings(
        _summed(reading.rows), day, warnings, Account(layout.broker, fingerprint(layout.broker, account))
    )


def _either_reading(document: Document, lines: Sequence[Line], layout: Layout) -> Reading:
    """The file's own order is a second chance for the rows, under the same columns, and needs a total."""
    sections = sections_of(lines, layout)
    try:
        return _read(lines, sections, layout)
    except UnreadableFile:
        with suppress(UnreadableFile, ValueError):
            written = lines_as_written(document)
            pairs = zip(sections_of(written, layout), sections, strict=True)
            reading = _read(written, [replace(own, readings=seen.readings) for own, seen in pairs], layout)
            if reading.rows and reading.proof == Proof.TOTAL:
                return reading
        raise


def _read(lines: Sequence[Line], sections: Sequence[Section], layout: Layout) -> Reading:
    tables = [table_of(section) for section in sections if section.is_of_shares]
    others = [line for section in sections if not section.is_of_shares for line in section.lines]
    rows = [row for table in tables for row in table.rows]
    if not rows:
        _refuse_unless_empty(
            [line for line in lines if line not in others], layout, bool(sections), bool(tables)
        )
    shown = [(row.code, row.figures) for row in rows]
    if rows and shown[: len(shown) // 2] * 2 == shown:
        raise UnreadableFile(Message("brokers.several"))
    proof = min((proof_by_totals(table.lines, table.rows) for table in tables), default=Proof.ROWS)
    if not proof and proved_by_summary(
        [line for line in lines if line not in others], rows, is_all=not others
    ):
        proof = Proof.TOTAL
    codes = [code.text for line in others if line.has_amounts and (code := code_at_start(line))]
    return Reading(rows, codes, proof)


def _refuse_unless_empty(lines: Sequence[Line], layout: Layout, has_sections: bool, has_table: bool) -> None:
    """An empty portfolio ends every holding of the account, so finding nothing is not enough."""
    title = "clientport" if layout.is_untitled else None
    is_expected = has_table or (layout.columns and has_sections)
    is_expected = is_expected or any(title and title in line.letters for line in lines)
    has_rows = any(line.has_amounts and not line.is_dated and code_at_start(line) for line in lines)
    if not is_expected or has_rows:
        raise UnreadableFile(Message("brokers.no_table"))


def _gaps(rows: Sequence[Row], lines: Sequence[Line], readable_pages: int) -> Iterator[Message]:
    counts = [int(count) for line in lines for _, count in PAGE_NUMBER.findall(line.text) if count]
    if counts and max(counts) > readable_pages:
        yield Message("brokers.pages_missing", found=readable_pages, count=max(counts))
    numbers = [row.number for row in rows if row.number]
    if len(numbers) == len(rows):
        for last, number in pairwise([0, *numbers]):
            if number not in (1, last + 1):
                yield Message("brokers.row_missing", number=last + 1)


def _warnings(reading: Reading) -> list[Message]:
    rows = reading.rows
    shares = [(row.code, row.figures) for row in rows if row.kind == "share" and row.figures]
    named = {
        "brokers.warrants": [row.code for row in rows if row.kind == "warrant"],
        "brokers.other_assets": [row.code for row in rows if row.kind == "other"] + reading.other_assets,
        "brokers.none_held": [code for code, figures in shares if not figures.shares],
        "brokers.no_close": [code for code, figures in shares if figures.shares and not figures.price],
        "brokers.cost_wrong": [code for code, figures in shares if figures.is_cost_wrong],
    }
    warnings = [Message(key, codes=list(dict.fromkeys(codes))) for key, codes in named.items() if codes]
    if not reading.proof:
        warnings.append(Message("brokers.no_total" if rows else "brokers.empty_without_total"))
    return warnings


def _summed(rows: Sequence[Row]) -> list[Holding]:
    parts: dict[str, list[Figures]] = defaultdict(list)
    for row in rows:
        if row.kind == "share" and row.figures and row.figures.shares:
            parts[row.code].append(row.figures)
    holdings = []
    for ticker, own in parts.items():
        shares, cost = sum(each.shares for each in own), own[0].cost
        if len(own) > 1:
            paid = [each.shares * each.cost for each in own if each.cost]
            cost = sum(paid) / shares if len(paid) == len(own) else None
        price = max(each.price for each in own)
        holdings.append(Holding(ticker, shares, price or None, sum(each.value for each in own) or None, cost))
    return holdings
