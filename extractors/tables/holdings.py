"""Reads what a person holds, from an export, a journal of trades or a list of tickers."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from extractors.containers import refuse_if_too_large
from extractors.filing import UnreadableFile
from extractors.holdings import Holding, Holdings
from extractors.tables import positions
from extractors.tables.cells import text_of
from extractors.tables.grids import is_workbook, workbook_rows
from extractors.tables.layouts import LAYOUTS
from extractors.tables.sheets import Sheet, sheet_of_records, sheets_in
from extractors.tables.sides import has_targets, lists_trades
from extractors.tables.table import Table
from extractors.tables.trades import refuse_nameless, trades
from extractors.text import all_of, decode
from extractors.typed import date_within, jakarta_today
from wording import Message

HOLDINGS = next(layout for layout in LAYOUTS if layout.table == "holdings")
WATCHLIST = replace(HOLDINGS, marks=[{"ticker"}, {"isin", "name"}, {"name", "shares"}])
# The keys of a row on the depository's site, AKSes.
DEPOSITORY = {"efek": "ticker", "jumlah": "shares", "harga": "last_price"}


def read_holdings(data: bytes) -> Holdings:
    """Raises `UnreadableFile` with the cause."""
    refuse_if_too_large(len(data))
    sheets = depository_sheets(data) or sheets_in(data, [HOLDINGS], [])
    if not sheets and (others := [s for s in sheets_in(data, LAYOUTS, []) if s.layout.table != "issuers"]):
        is_watchlist = others[0].layout.name == "prices" and "date" not in others[0].columns
        if not is_watchlist:
            raise UnreadableFile(Message("holdings.other_table", kind=others[0].layout.kind))
    sheets = sheets or sheets_in(data, [WATCHLIST], [])
    if not sheets:
        return _bare_list(data)
    chosen = [sheet for sheet in sheets if not lists_trades(sheet)] or sheets
    if len(chosen) > 1:
        raise UnreadableFile(Message("holdings.several_sheets", sheets=all_of(each.name for each in chosen)))
    if left_out := [each.name for each in sheets if each is not chosen[0]]:
        chosen[0].warn(Message("holdings.trades_left_out", sheets=left_out))
    return _holdings(Table(chosen[0], "", jakarta_today(), None))


def depository_sheets(data: bytes) -> list[Sheet]:
    def rows_in(value: Any) -> Iterator[dict[str, Any]]:
        if isinstance(value, dict) and {"efek", "jumlah"} <= value.keys():
            yield {column: value.get(key) for key, column in DEPOSITORY.items()}
        elif isinstance(value, dict | list):
            for each in value.values() if isinstance(value, dict) else value:
                yield from rows_in(each)

    with suppress(ValueError, RecursionError):
        if b'"efek"' in data and (records := list(rows_in(json.loads(data)))):
            return [sheet_of_records(records, HOLDINGS)]
    return []


def _bare_list(data: bytes) -> Holdings:
    words: list[str] = []
    if is_workbook(data):
        cells = (cell for _, rows in workbook_rows(data) for row in rows for cell in row)
        words = [text_of(cell) for cell in cells if cell != ""]
    else:
        with suppress(UnicodeDecodeError):
            words = re.findall(r'[^\s,;|"]+', decode(data))
    tickers = list(dict.fromkeys(map(positions.share_code, words)))
    if not tickers or None in tickers:
        raise UnreadableFile(Message("holdings.no_header"))
    return Holdings([Holding(ticker, None) for ticker in tickers if ticker], None, [])


def _holdings(table: Table) -> Holdings:
    sheet, are_trades, width = table.sheet, lists_trades(table.sheet), len(table.sheet.columns)
    if are_trades:
        refuse_nameless(table)
    passed_over = [remark[:40] for _, remark in sheet.remarks] + positions.keep_shares(table)
    rows = trades(table) if are_trades else _portfolio(table, passed_over)
    if not rows:
        raise sheet.refusal(None, Message("holdings.no_shares"))
    if width > 1 and not are_trades and not any(map(table.has, positions.COUNTS)):
        sheet.warn(Message("holdings.no_amounts"))
    if passed_over:
        sheet.warn(Message("holdings.passed_over", rows=list(dict.fromkeys(passed_over))))
    return Holdings(rows, _day(table, are_trades), list(dict.fromkeys(sheet.warnings)), are_trades=are_trades)


def _portfolio(table: Table, passed_over: list[str]) -> list[Holding]:
    table.read()
    table.check_currencies()
    if has_targets(table.sheet):
        table.sheet.warn(Message("holdings.targets"))
    rows = positions.positions(table, positions.counts(table))
    passed_over += [Message("holdings.none_held", ticker=row.subject) for row in rows if row.shares == 0]
    rows = [row for row in rows if row.shares != 0]
    # A share's amount is not known if one of its purchases has none. A row with no cost either is only watched.
    counted = {row.subject for row in rows if row.shares}
    rows = [row for row in rows if row.shares or row.cost or row.subject not in counted]
    blank = {row.subject: row for row in rows if row.shares is None}
    rows = [row for row in rows if blank.get(row.subject, row) is row]
    if repeated := [subject for subject, count in Counter(row.subject for row in rows).items() if count > 1]:
        table.sheet.warn(Message("holdings.added_up", tickers=repeated))
    return rows


def _day(table: Table, are_trades: bool) -> date | None:
    """Beside a column that dates the purchases, `date` is that of each share's last price."""
    sheet, days = table.sheet, set(table.values["date"]) - {None}
    if are_trades and not table.has("traded_on"):
        days = set()
    if len(days) > 1 and not table.has("traded_on"):
        raise sheet.refusal(None, Message("trades.no_sides"))
    day = max(days) if days else date_within(sheet.title) or date_within(sheet.name)
    if day and day > table.arrived_on:
        raise sheet.refusal(None, Message("holdings.future_day", day=day))
    return day
