"""Tells the downloads of IDX, KSEI, Bank Indonesia and the price sites from a person's other files.

A name only says where to look. The content decides, and a file that could be the user's own is not a download.
"""

import re
from collections import defaultdict
from datetime import date, timedelta
from functools import cache
from pathlib import PurePosixPath

from extractors.announcements.replies import NOTICE_NAME
from extractors.announcements.tables import is_of_credit
from extractors.containers import OLD_WORKBOOK, Allowance, Zip, is_pdf
from extractors.filing import UnreadableFile
from extractors.idx.replies import read_reply
from extractors.idx.summary import REMARKS
from extractors.market import COLUMNS, Arrival, Contents
from extractors.reading import HEAD_BYTES, WORKBOOK_PARTS
from extractors.structured.inline import form_code, is_inline
from extractors.structured.instance import is_instance
from extractors.structured.workbook import is_idx_workbook, open_workbook
from extractors.tables.cells import is_missing, text_of
from extractors.tables.grids import workbook_rows
from extractors.tables.layouts import LAYOUTS
from extractors.tables.reading import read_tables
from extractors.tables.sheets import MOST_TITLE_ROWS, Sheet, sheets_in
from extractors.tables.table import RUNNING_NUMBERS

# A journal of trades or a mortgage's rates can have the header of these tables, so its name or title must agree.
CALLED = {
    "prices": r"ringkasan.?saham|stock.?summary|balancepos",
    "notation_lists": r"notasi.?khusus|special.?notation",
    "notations": r"pemantauan|monitoring",
    "delistings": r"delist|penghapusan",
    "issuers": r"daftar.?saham|stock.?list|list.?of.?stocks|perusahaan.?tercatat|listed.?compan",
    "usd_idr": r"jisdor|kurs.?transaksi|transaction.?rate|exchange.?rates?.?on.?transaction",
    "announcements": r"pengumuman|announcement|keterbukaan",
    "credit_events": r"peringkat|rating|credit.?event|peristiwa.?kredit|gagal.?bayar|default",
}
ALSO_TAKEN = ("issuers", "announcements", "credit_events")
CANDIDATES = [
    each for each in LAYOUTS if each.table != "holdings" and (each.is_download or each.table in ALSO_TAKEN)
]
IDX_TAXONOMY = re.compile(rb"idx\.co\.id/xbrl|idx-(cor|dei)|:EntityCode\b")
IN_JAKARTA = re.compile(r"[A-Z\d][._]JK(?![A-Z])|(?<![A-Z])IDX(_DLY)?[_:][A-Z]{4}(?![A-Z])", re.I)
ELSEWHERE = re.compile(
    r"[A-Z]{3}[-_/]?(USDT?|IDRT?|BTC|EUR)(?![A-Za-z])|^[A-Z\d]+\.(?!JK)[A-Z]{1,2}(?![A-Za-z])"
    r"|^(?!IDX_)[A-Z_]+_[A-Z\d.!]+, \w"  # TradingView puts the exchange first
)
TRADING_VIEW = re.compile(r"[A-Z_]+_[A-Z]+, \d*[A-Z]?\b")
SHARE_ALONE = re.compile(r"(IDX.)?[A-Z]{4}([._]JK)?( - (Sheet|Lembar) ?\d+)?( ?\(\d+\)|[- ]\d\d?)?(\.JK)?")
NOTES = re.compile(r"(^|_)(catatan|notes?|komentar|comments?|memo|my|saya)(_|$)")
# The summary's columns that are not read. A cut-down summary with any other has been added to.
OF_THE_SUMMARY = re.compile(
    r"no|open(_price)?|pembukaan|first_trade|high|tertinggi|low|terendah|change|selisih|frequency|frekuensi"
    r"|index_individual|(offer|bid)_volume|trad[ae]+ble_shares|foreign_(sell|buy)|non_regular_\w+"
)
HIGHEST_PRICE = 1e6
BARS = {"open", "high", "low"}
HEADER_BYTES = 8_000
RECENT_CLOSES = 20
_NOT_LETTERS = bytes(set(range(256)) - set(b"abcdefghijklmnopqrstuvwxyz0123456789"))


def is_download(data: bytes, name: str) -> bool:
    """Never raises. A download may still be refused when it is read, as for lack of a date."""
    try:
        return _is_download(data, name, may_be_zip=True)
    except Exception:  # whatever is wrong with a stranger's file is not ours to tell
        return False


def _is_download(data: bytes, name: str, may_be_zip: bool) -> bool:
    head = data[:HEAD_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if data.startswith(b"PK"):
        archive = Zip(data, Allowance())
        if WORKBOOK_PARTS.isdisjoint(archive.names):
            return may_be_zip and _holds_only_downloads(archive)
    if data.startswith((b"PK", OLD_WORKBOOK)):
        if is_idx_workbook(open_workbook(data)):
            return True
        top = next(rows[:MOST_TITLE_ROWS] for _, rows in workbook_rows(data) if rows)
        return _may_have_header(str(top).encode()) and _is_table(data, name)
    if is_pdf(data):
        if NOTICE_NAME.search(name):
            return _is_notice(data)
        return name.lower().startswith("financialstatement") and _is_idx_pdf(data)
    if head.startswith(b"<"):
        return is_instance(head) and bool(IDX_TAXONOMY.search(head))
    if head.startswith((b"{", b"[")):
        contents = read_reply(data, name=name)
        is_of_jakarta = b'"chart"' not in head or b".JK" in head or _gives(contents, "usd_idr")
        return is_of_jakarta and bool(contents.filings or contents.tables)
    return _may_have_header(head) and _is_table(data, name)


def _holds_only_downloads(archive: Zip) -> bool:
    """The whole zip would be archived, so one other file in it leaves it out."""
    names = [name for name in archive.names if not name.lower().endswith(".xsd")]
    pages = [name for name in names if name.lower().endswith((".html", ".htm", ".xhtml")) and form_code(name)]
    if pages and not (is_inline(cover := archive.read(pages[0])) and IDX_TAXONOMY.search(cover)):
        return False
    others = (name for name in names if name not in pages)
    return bool(names) and all(
        _is_download(archive.read(name), PurePosixPath(name).name, may_be_zip=False) for name in others
    )


def _is_idx_pdf(data: bytes) -> bool:
    """Statements in a firm's own typesetting could be those of the user's employer."""
    from extractors.pdf.pages.document import opened
    from extractors.pdf.template import is_template

    with opened(data) as document:
        return is_template(document.texts)


def _is_notice(data: bytes) -> bool:
    """A school's or an employer's is called an announcement too, so it must read as one of IDX's."""
    from extractors.announcements.notices import read_notice
    from extractors.announcements.recognising import short_text

    lines = short_text(data)
    return bool(lines and read_notice(lines, date.max))


@cache
def _spelt_marks() -> list[list[list[bytes]]]:
    """For each way in which a header can fit, the spellings of each column that it must have."""
    ways = []
    for layout in CANDIDATES:
        spelt = defaultdict(list)
        for spelling, (_, column) in layout.spellings.items():
            spelt[column].append(spelling.replace("_", "").encode())
        for marks in layout.marks:
            ways.append([spelt[mark] or [mark.replace("_", "").encode()] for mark in marks if mark[0] != "-"])
    return ways


def _may_have_header(head: bytes) -> bool:
    """Spares most tables the search for a header, which is a hundred times slower."""
    letters = head[:HEADER_BYTES].lower().translate(None, _NOT_LETTERS)
    return b".JK" in head or any(
        all(any(spelling in letters for spelling in column) for column in way) for way in _spelt_marks()
    )


def _is_table(data: bytes, name: str) -> bool:
    """A download that was pasted into the user's own workbook has other sheets beside it."""
    other_sheets: list[str] = []
    sheets = sheets_in(data, LAYOUTS, other_sheets)
    if not sheets or other_sheets or any(map(_has_own_columns, sheets)):
        return False
    if all(_is_from_the_exchange(sheet, name) for sheet in sheets):
        return True
    return all(_is_a_history(sheet, name) for sheet in sheets) and _is_of_this_market(data, name, sheets)


def _unread(sheet: Sheet) -> set[str]:
    return sheet.columns.keys() - set(sheet.layout.columns)


def _has_own_columns(sheet: Sheet) -> bool:
    """Notes, amounts that are held, or any words beside prices."""
    unread = _unread(sheet).difference(*sheet.layout.marks)
    headers = [sheet.headings[column].spelling for column in unread]
    if any(map(NOTES.search, headers)):
        return True
    for layout in LAYOUTS:
        if layout.table == "holdings" and {"lots", "paid"} & layout.places(headers).keys():
            return True
    if sheet.layout.shape == "cut summary" and not all(map(OF_THE_SUMMARY.fullmatch, headers)):
        return True
    cells = (cell for column in unread for cell in sheet.columns[column] if isinstance(cell, str))
    return sheet.layout.table == "prices" and any(
        re.search(r"[a-z]{3}", cell) and not re.search(r"\d", cell) and not is_missing(cell) for cell in cells
    )


def _is_from_the_exchange(sheet: Sheet, name: str) -> bool:
    """Or from the depository or the central bank."""
    layout = sheet.layout
    if layout.table == "statements":  # a vendor's could be of any firm on earth
        return layout.shape == "monthly table"
    remarks = [text_of(cell).lstrip("'=") for cell in sheet.columns.get("remarks", ())]
    if layout.is_download and any("--" in text and REMARKS.fullmatch(text) for text in remarks):
        return True
    about = f"{name} | {sheet.name} | {sheet.title}"
    if not (called := CALLED.get(layout.table)) or not re.search(called, about, re.I):
        return False
    if layout.table == "usd_idr":
        return layout.is_download
    if layout.table in ("announcements", "credit_events"):  # public facts, whoever gathered them
        return not _unread(sheet) - RUNNING_NUMBERS and (
            layout.table == "announcements" or is_of_credit(sheet)
        )
    if "ticker" not in sheet.headings or sheet.headings["ticker"].spelling == "ticker":  # no word of IDX's
        return False
    if layout.table == "issuers":
        return "listed_on" in sheet.columns
    return layout.is_download and not any(re.search("[a-z]", text) for text in remarks)


def _is_a_history(sheet: Sheet, name: str) -> bool:
    layout = sheet.layout
    if layout.table != "prices" or not layout.is_download:
        return False
    if "ticker" in sheet.columns:
        return any(IN_JAKARTA.search(text_of(cell)) or cell == "IDR=X" for cell in sheet.columns["ticker"])
    if {"date", "close"} not in layout.marks:
        return True
    # Anyone's table has a date and a close. TradingView adds a column for each indicator.
    is_bare = _unread(sheet) <= BARS and SHARE_ALONE.fullmatch(name.rpartition(".")[0])
    return bool(is_bare or TRADING_VIEW.match(name))


def _gives(contents: Contents, kind: str) -> bool:
    return any(table.kind == kind and table.rows for table in contents.tables)


def _is_of_this_market(data: bytes, name: str, sheets: list[Sheet]) -> bool:
    """META and COIN are tickers in New York as well, so one that names no market must trade as IDX's do."""
    if symbols := {text_of(cell) for sheet in sheets for cell in sheet.columns.get("ticker", ())}:
        return all(IN_JAKARTA.search(symbol) or re.search(r"[\^=]", symbol) for symbol in symbols)
    if IN_JAKARTA.search(name):
        return True
    try:
        contents = read_tables(data, Arrival(name))
    except UnreadableFile:
        return False
    return _gives(contents, "usd_idr") or (not ELSEWHERE.search(name) and _trades_as_in_jakarta(contents))


def _trades_as_in_jakarta(contents: Contents) -> bool:
    """In whole rupiah, and not at weekends, where only a month's bar may end."""
    rows = [
        dict(zip(COLUMNS["prices"], row, strict=True))
        for table in contents.tables
        if table.kind == "prices"
        for row in table.whole_rows()
    ]
    recent = sorted(rows, key=lambda row: row["date"])[-RECENT_CLOSES:]

    def is_closed(day: date) -> bool:
        return day.isoweekday() > 5 and (day + timedelta(1)).day != 1

    are_whole = bool(recent) and all(
        0 < (row["close"] or 0) < HIGHEST_PRICE and row["close"] % 1 == 0 for row in recent
    )
    return are_whole and 5 * sum(is_closed(row["date"]) for row in recent) <= len(recent)
