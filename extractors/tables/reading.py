"""Reads CSV files and workbooks of statements or market data, as people save them.

A table is read whole or refused whole, with the row and the cause, so that half of one is never loaded.
"""

from collections.abc import Callable, Iterator
from difflib import get_close_matches
from pathlib import PurePosixPath

from extractors.filing import UnreadableFile
from extractors.market import HOLDINGS_GIVEN, Arrival, Contents
from extractors.tables import exchange, prices, statements
from extractors.tables.layouts import LAYOUTS
from extractors.tables.sheets import Sheet, csv_sheets, workbook_sheets
from extractors.tables.table import NotUnderstood, Table
from extractors.tables.texts import STATED_UNIT
from extractors.typed import jakarta_today

SHAPES: dict[str | None, Callable[[Table], Contents]] = {
    None: exchange.as_it_stands,
    "statements": statements.statements,
    "ratio sheet": statements.ratio_sheet,
    "prices": prices.plain_prices,
    "history": prices.history,
    "stock summary": prices.stock_summary,
    "notation list": exchange.notation_list,
    "monitoring board": exchange.monitoring_board,
    "named halts": exchange.named_halts,
    "delistings": exchange.delistings,
    "issuers": exchange.issuers,
    "bank rates": exchange.bank_rates,
}
OWN_TABLES = {
    each.name: sorted(each.marks[0])
    for each in LAYOUTS
    if each.name == each.table and each.shape != "named halts"
}
UNKNOWN = (
    "it is not a filing or a known download, and no row is a table's header, which needs the columns "
    + "; or ".join(f"{' and '.join(marks)} ({name})" for name, marks in OWN_TABLES.items())
)
MOST_REMARKS_TOLD = 5


def read_csv(data: bytes, arrival: Arrival) -> Contents:
    return _contents(list(csv_sheets(data, LAYOUTS)), arrival, [])


def read_sheets(data: bytes, arrival: Arrival) -> Contents:
    skipped: list[str] = []
    sheets = list(workbook_sheets(data, LAYOUTS, skipped))
    return _contents(
        sheets, arrival, [f"sheet {name} has no known header, and is left out" for name in skipped]
    )


def _contents(sheets: list[Sheet], arrival: Arrival, warnings: list[str]) -> Contents:
    if any(sheet.layout.table == "holdings" for sheet in sheets):
        raise UnreadableFile(HOLDINGS_GIVEN)
    contents, not_understood = Contents(warnings=warnings), []
    for sheet in sheets:
        table = Table(sheet, PurePosixPath(arrival.name).name, arrival.day or jakarta_today(), arrival.ticker)
        try:
            read = SHAPES[sheet.layout.shape](table)
        except NotUnderstood as cause:
            not_understood.append(f"{sheet.prefix}{cause}")
            continue
        _refuse_stated_unit(sheet)
        contents.filings.extend(read.filings)
        contents.tables.extend(read.tables)
        contents.warnings.extend(sheet.prefix + doubt for doubt in _not_read(table))
        contents.warnings.extend(dict.fromkeys(sheet.warnings))
    if len(not_understood) == len(sheets):
        raise UnreadableFile(next(iter(not_understood), UNKNOWN))
    contents.warnings.extend(f"{cause}, so it is left out" for cause in not_understood)
    return contents


def _not_read(table: Table) -> Iterator[str]:
    sheet = table.sheet
    for name in [] if sheet.layout.is_download else table.unread():
        near = get_close_matches(name, set(sheet.layout.columns) - sheet.columns.keys(), 1, 0.8)
        yield f"column {name} is not read" + (f"; is it {near[0]}?" if near else "")
    for number, remark in sheet.remarks[:MOST_REMARKS_TOLD]:
        yield f"row {number} is taken for a remark: {remark[:60]!r}"
    if (more := len(sheet.remarks) - MOST_REMARKS_TOLD) > 0:
        yield f"{more:,} more rows are taken for remarks"


def _refuse_stated_unit(sheet: Sheet) -> None:
    for number, text in [] if sheet.has_read_unit else [*sheet.titles, *sheet.remarks]:
        if unit := STATED_UNIT.search(text):
            raise sheet.refusal(None, f"row {number} says {unit[0]!r}, but amounts must be in full units")
