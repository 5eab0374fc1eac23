"""Tells what a file is from its content, and hands it to the reader for that."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from extractors.checks import check
from extractors.containers import MOST_NESTING, OLD_WORKBOOK, Allowance, Zip, is_pdf, refuse_if_too_large
from extractors.filing import Filing, Hints, UnreadableFile
from extractors.market import HOLDINGS_GIVEN, Arrival, Contents
from extractors.structured import inline
from extractors.typed import jakarta_today
from wording import Message, joined

HEAD_BYTES = 20_000
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
NO_HINTS = Hints()
NO_ARRIVAL = Arrival()
LOCKED_GIVEN = Message("brokers.locked_given")
PRIVATE = (HOLDINGS_GIVEN, LOCKED_GIVEN)  # the refusals of files of which no copy or record may stay


def read_file(data: bytes, hints: Hints = NO_HINTS, arrival: Arrival = NO_ARRIVAL) -> Contents:
    """The filings and tables in a file, each filing checked. Raises `UnreadableFile` with the cause."""
    refuse_if_too_large(len(data))
    day, ticker = arrival.day or jakarta_today(), arrival.ticker or hints.ticker
    hints, arrival = replace(hints, ticker=ticker), Arrival(arrival.name, day, ticker)
    contents = _read(data, hints, arrival, Allowance(), None, depth=0)
    return replace(contents, filings=[check(_not_after(day, filing)) for filing in contents.filings])


def _not_after(arrived_on: date, filing: Filing) -> Filing:
    if filing.period_end <= arrived_on:
        return filing
    return filing.with_faults(Message("filing.ends_after_arrival", end=filing.period_end, arrived=arrived_on))


def _read(
    data: bytes, hints: Hints, arrival: Arrival, allowance: Allowance, saved_at: datetime | None, depth: int
) -> Contents:
    head = data[:HEAD_BYTES]
    start = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1]
    if not data.strip():
        raise UnreadableFile(Message("files.empty"))
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _read_zip(data, hints, arrival, allowance, depth)
    if head.startswith(OLD_WORKBOOK):
        return _read_workbook(data, arrival, saved_at)
    if is_pdf(head):
        return _read_pdf(data, hints, arrival)
    if start == b"<":
        return _read_markup(data, saved_at)
    is_list = start == b"[" and re.match(rb"\[\s*[{\[\]]", head[head.find(b"[") :].replace(b"\0", b""))
    if start == b"{" or is_list:
        from extractors.idx.replies import read_reply

        return read_reply(data, arrival.day or date.max, arrival.name)
    from extractors.tables.reading import read_tables

    return read_tables(data, arrival)


def _read_pdf(data: bytes, hints: Hints, arrival: Arrival) -> Contents:
    from extractors.announcements.recognising import short_text
    from extractors.brokers.recognising import is_locked, is_statement

    if is_locked(data):
        raise UnreadableFile(LOCKED_GIVEN)
    if is_statement(data):
        raise UnreadableFile(HOLDINGS_GIVEN)
    if lines := short_text(data):
        from extractors.announcements.notices import read_notice

        if notice := read_notice(lines, arrival.day or date.max):
            return notice
    from extractors.pdf.reader import read_pdf

    return Contents([read_pdf(data, hints)])


def _as_utf8(page: bytes) -> bytes:
    is_utf16 = page.startswith((BOM_UTF16_LE, BOM_UTF16_BE))
    return page.decode("utf-16", "replace").encode() if is_utf16 else page


def _read_markup(data: bytes, saved_at: datetime | None) -> Contents:
    from extractors.structured.instance import is_instance, read_instance

    if is_instance(data[:HEAD_BYTES]):
        return Contents([read_instance(data, saved_at)])
    if inline.is_inline((page := _as_utf8(data))[:HEAD_BYTES]):
        return Contents([inline.read_inline({"page": page}, saved_at)])
    raise UnreadableFile(Message("files.not_xbrl"))


def _read_workbook(data: bytes, arrival: Arrival, saved_at: datetime | None) -> Contents:
    from extractors.structured.workbook import is_idx_workbook, open_workbook, read_workbook

    workbook = open_workbook(data)
    if is_idx_workbook(workbook):
        return Contents([read_workbook(workbook, saved_at)])
    from extractors.tables.reading import read_tables

    return read_tables(data, arrival)


def _read_zip(data: bytes, hints: Hints, arrival: Arrival, allowance: Allowance, depth: int) -> Contents:
    archive = Zip(data, allowance)
    if parts := WORKBOOK_PARTS.intersection(archive.names):
        return _read_workbook(data, arrival, archive.saved_at(min(parts)))
    if depth >= MOST_NESTING:
        raise UnreadableFile(Message("files.nested_too_deep", most=MOST_NESTING))

    def read_pages(names: list[str]) -> Contents:
        pages = {name: _as_utf8(archive.read(name)) for name in names if inline.is_needed(name)}
        return Contents([inline.read_inline(pages, archive.saved_at(names[0]))])

    def read_member(name: str) -> Contents:
        member = arrival._replace(name=name)
        return _read(archive.read(name), hints, member, allowance, archive.saved_at(name), depth + 1)

    readers: dict[str, Callable[[], Contents]] = {}
    pages_by_folder = defaultdict(list)
    for name in archive.names:
        if name.lower().endswith((".html", ".htm", ".xhtml")):
            pages_by_folder[name.rpartition("/")[0]].append(name)
        elif not name.lower().endswith(".xsd"):  # the taxonomy's address, beside an instance
            readers[name] = partial(read_member, name)
    readers |= {folder: partial(read_pages, names) for folder, names in pages_by_folder.items()}
    return _gather(readers)


def _gather(readers: dict[str, Callable[[], Contents]]) -> Contents:
    """All that a zip's members hold. A bad member is a warning if another is good."""
    if len(readers) == 1:
        return next(iter(readers.values()))()
    gathered, refusals = Contents(), []
    for name, read in readers.items():
        member = name[:80] or Message("files.its_pages")
        try:
            contents = read()
        except UnreadableFile as refusal:
            if refusal.args[0] in PRIVATE:
                raise
            refusals.append(Message("about", subject=member, message=refusal))
        else:
            gathered.filings.extend(contents.filings)
            gathered.tables.extend(contents.tables)
            gathered.columns.extend(contents.columns)
            for warning in contents.warnings:
                gathered.warnings.append(Message("about", subject=member, message=warning))
    if not gathered.filings and not gathered.tables:
        raise UnreadableFile(joined(refusals[:3]) or Message("files.no_filing_in_zip"))
    gathered.warnings.extend(refusals)
    return gathered
