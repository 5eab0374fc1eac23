"""Reads what a person holds, from a broker's export or a list of tickers."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from statistics import median

from extractors.containers import refuse_if_too_large
from extractors.filing import UnreadableFile
from extractors.holdings import Holding, Holdings
from extractors.tables.cells import is_missing, text_of
from extractors.tables.grids import is_workbook, workbook_rows
from extractors.tables.layouts import LAYOUTS
from extractors.tables.sheets import Sheet, sheets_in
from extractors.tables.table import Table
from extractors.text import all_of, decode
from extractors.typed import date_within, jakarta_today
from wording import Message

SHARES_IN_A_LOT = 100
COUNTS = ("shares", "lots", "quantity", "volume")
HOLDINGS = next(layout for layout in LAYOUTS if layout.table == "holdings")
WATCHLIST = replace(HOLDINGS, marks=[{"ticker"}])
# A share's code, alone or with its market, its notations or its issuer's name. GOTO-W is a warrant.
SHARE = re.compile(
    r"(?i:(?:IDX:)?([A-Z]{4}\d{0,3})(?:\.[A-Z]+|[: ]IJ(?: Equity)?|\*+)?)|([A-Z]{4})(?: - | \(| [A-Z][a-z]| PT).*"
)
MONEY = {"CASH", "DANA"}  # unless a count of shares shows the issuer of that code
SIDE = re.compile(r"b|s|j|buy|sell|beli|jual|bought|sold|pembelian|penjualan", re.I)
FLAG = re.compile("s[hy]+aria|rating|rekomendasi|recommendation|signal|sinyal|notasi|notation")
HISTORY = re.compile(
    r"trade confirmation|(trade|transaction|order) history|(riwayat|histori|konfirmasi) transaksi", re.I
)


def read_holdings(data: bytes) -> Holdings:
    """Raises `UnreadableFile` with the cause."""
    refuse_if_too_large(len(data))
    sheets = sheets_in(data, [HOLDINGS], [])
    if not sheets and (others := [s for s in sheets_in(data, LAYOUTS, []) if s.layout.table != "issuers"]):
        is_watchlist = others[0].layout.name == "prices" and "date" not in others[0].columns
        if not is_watchlist:
            raise UnreadableFile(Message("holdings.other_table", kind=others[0].layout.kind))
    sheets = sheets or sheets_in(data, [WATCHLIST], [])
    if not sheets:
        return _bare_list(data)
    portfolios = [sheet for sheet in sheets if not _lists_trades(sheet)]
    if not portfolios:
        raise UnreadableFile(Message("holdings.lists_trades"))
    if len(portfolios) > 1:
        names = all_of(sheet.name for sheet in portfolios)
        raise UnreadableFile(Message("holdings.several_sheets", sheets=names))
    return _holdings(Table(portfolios[0], "", jakarta_today(), None))


def _share_code(text: str) -> str | None:
    found = SHARE.fullmatch(text)
    return (found[1] or found[2]).upper() if found else None


def _bare_list(data: bytes) -> Holdings:
    words: list[str] = []
    if is_workbook(data):
        cells = (cell for _, rows in workbook_rows(data) for row in rows for cell in row)
        words = [text_of(cell) for cell in cells if cell != ""]
    else:
        with suppress(UnicodeDecodeError):
            words = re.findall(r'[^\s,;|"]+', decode(data))
    tickers = list(dict.fromkeys(map(_share_code, words)))
    if not tickers or None in tickers:
        raise UnreadableFile(Message("holdings.no_header"))
    return Holdings([Holding(ticker, None) for ticker in tickers if ticker], None, [])


def _lists_trades(sheet: Sheet) -> bool:
    def holds_sides(name: str) -> bool:
        texts = [text_of(cell) for cell in sheet.columns[name] if not is_missing(cell)]
        return not FLAG.search(name) and sum(bool(SIDE.fullmatch(text)) for text in texts) > len(texts) / 2

    is_history = bool(HISTORY.search(sheet.title))
    return "side" in sheet.columns or is_history or any(map(holds_sides, sheet.columns))


def _holdings(table: Table) -> Holdings:
    sheet = table.sheet
    passed_over = [remark[:40] for _, remark in sheet.remarks] + _keep_shares(table)
    table.read()
    table.check_currencies()
    days = set(table.values["date"]) - {None}
    counts = _counts(table)
    if len(days) > 1 or any(count and count < 0 for count in counts):
        raise UnreadableFile(Message("holdings.lists_trades"))
    parts = defaultdict(list)
    for place, (ticker, count) in enumerate(zip(table.values["ticker"], counts, strict=True)):
        if count == 0:
            passed_over.append(Message("holdings.none_held", ticker=ticker))
        else:
            price, value = table.values["price"][place], table.values["value"][place]
            parts[ticker].append(Holding(ticker, count, price or None, value or None))
    if not parts:
        raise sheet.refusal(None, Message("holdings.no_shares"))
    if repeated := [ticker for ticker, own in parts.items() if len(own) > 1 and own[0].shares]:
        sheet.warn(Message("holdings.added_up", tickers=repeated))
    if passed_over:
        sheet.warn(Message("holdings.passed_over", rows=passed_over))
    day = days.pop() if days else date_within(sheet.title) or date_within(sheet.name)
    if day and day > table.arrived_on:
        raise sheet.refusal(None, Message("holdings.future_day", day=day))
    return Holdings([_summed(own) for own in parts.values()], day, list(dict.fromkeys(sheet.warnings)))


def _keep_shares(table: Table) -> list[str]:
    """Drops the rows of warrants, rights, funds, cash and totals, and names them."""
    sheet, is_kept, others = table.sheet, [], []
    counts = [sheet.columns[name] for name in COUNTS if table.has(name)]
    codes = [_share_code(text_of(cell)) for cell in sheet.columns["ticker"]]
    for place, code in enumerate(codes):
        is_money = code in MONEY and counts and all(is_missing(column[place]) for column in counts)
        is_kept.append(code and not is_money)
        if not is_kept[-1]:
            texts = (text_of(column[place]) for column in (sheet.columns["ticker"], *sheet.columns.values()))
            name = next((text[:40] for text in texts if re.search("[A-Za-z]", text)), None)
            others.append(name or Message("tables.row", row=sheet.row_numbers[place]))
    sheet.columns["ticker"] = codes
    sheet.keep(is_kept)
    return others


def _counts(table: Table) -> list[float | None]:
    """The shares of each row. Market values, where given, show whether a column counts lots or shares."""
    sheet, values = table.sheet, table.values
    name = next((name for name in COUNTS if table.has(name)), None)
    if name is None:
        if len(sheet.columns) > 1:
            sheet.warn(Message("holdings.no_amounts"))
        return [None] * len(table)
    if name == "shares" and table.has("lots"):
        return [_whole_count(*pair) for pair in zip(values["lots"], values["shares"], strict=True)]
    rows = zip(values[name], values["price"], values["value"], strict=True)
    implied = [value / price / count for count, price, value in rows if count and price and value]
    sizes = (size for size in (1, SHARES_IN_A_LOT) if implied and 0.9 < median(implied) / size < 1.1)
    shown = next(sizes, None)
    size, spelling = {"shares": 1, "lots": SHARES_IN_A_LOT}.get(name, shown), sheet.headings[name].spelling
    if implied and (shown is None or shown != size):
        raise sheet.refusal(None, Message("holdings.values_disagree", column=spelling))
    if size is None:
        if any(count % SHARES_IN_A_LOT for count in values[name] if count):
            raise sheet.refusal(None, Message("holdings.lots_or_shares", column=spelling))
        sheet.warn(Message("holdings.taken_as_shares", column=spelling))
    shares = [count and round(count * (size or 1), 6) for count in values[name]]
    for place, count in enumerate(shares):
        if count and count % 1:
            cause = Message("holdings.not_whole", column=spelling, count=values[name][place])
            raise sheet.refusal(place, cause)
    return shares


def _whole_count(lots: float | None, shares: float | None) -> float | None:
    """Beside lots, a column of shares holds either all of them, or the odd ones that fill no lot."""
    if lots and lots >= 1 and (shares or 0) < SHARES_IN_A_LOT:
        return float(int(lots) * SHARES_IN_A_LOT + (shares or 0))
    return lots and lots * SHARES_IN_A_LOT if shares is None else shares


def _summed(parts: list[Holding]) -> Holding:
    def total(amounts: list[float | None]) -> float | None:
        return None if None in amounts else sum(filter(None, amounts))

    shares, value = total([part.shares for part in parts]), total([part.value for part in parts])
    return parts[0]._replace(shares=shares, value=value)
