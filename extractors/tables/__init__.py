"""Reads CSV files and workbooks of statements or market data, as people save them.

A table is read whole or refused whole, with the row and the cause, so that half of one is never loaded.
"""

from datetime import date
from difflib import get_close_matches
from math import inf
from typing import Any

from extractors.filing import STANDARD_LINES, Filing, UnreadableFile
from extractors.market import COLUMNS, Contents, MarketTable
from extractors.tables import cells
from extractors.tables.kinds import KINDS, TEXT_PARSERS, Kind, kind_of
from extractors.tables.sheets import Sheet, csv_sheets, workbook_sheets
from extractors.typed import currency_of

Columns = dict[str, list[Any]]

COVER_COLUMNS = ("ticker", "name", "industry", "currency", "audit_opinion", "period_start", "period_end")
UNKNOWN = "it is not a filing, and no row is a table's header, which needs the columns " + "; or ".join(
    f"{' and '.join(sorted(kind.marks))} ({kind.name})" for kind in KINDS
)


def read_csv(data: bytes) -> Contents:
    return _contents(list(csv_sheets(data, _is_header)), [])


def read_sheets(data: bytes) -> Contents:
    skipped: list[str] = []
    sheets = list(workbook_sheets(data, _is_header, skipped))
    return _contents(sheets, [f"sheet {name} has no known header, and is left out" for name in skipped])


def _is_header(names: set[str]) -> bool:
    return kind_of(names) is not None


def _contents(sheets: list[Sheet], warnings: list[str]) -> Contents:
    if not sheets:
        raise UnreadableFile(UNKNOWN)
    contents = Contents(warnings=warnings)
    for sheet in sheets:
        kind = kind_of(set(sheet.columns))
        assert kind is not None
        columns = _without_repeats(sheet, kind, _values(sheet, kind))
        if kind.name == "statements":
            contents.filings.extend(_filings(columns))
            if dated := [row for row in _rows(columns, "publications") if row[2]]:
                contents.tables.append(MarketTable("publications", dated))
        else:
            contents.tables.append(MarketTable(kind.name, _rows(columns, kind.name)))
        contents.warnings.extend(sheet.warnings)
    return contents


def _values(sheet: Sheet, kind: Kind) -> Columns:
    """Every column of the kind, typed and checked. One that the sheet lacks is all None."""
    for name in sheet.columns.keys() - kind.columns.keys():
        near = get_close_matches(name, kind.columns.keys() - sheet.columns.keys(), 1, 0.8)
        sheet.warnings.append(
            f"{sheet.title}column {name} is not read" + (f"; is it {near[0]}?" if near else "")
        )
    sheet.warnings.sort()
    if absent := [name for name in (*sorted(kind.marks), *kind.required) if name not in sheet.columns]:
        near = get_close_matches(absent[0], sheet.columns.keys() - kind.columns.keys(), 1, 0.8)
        hint = f"; is it {near[0]}?" if near else ""
        raise UnreadableFile(f"{sheet.title}a table of {kind.name} needs the column {absent[0]}{hint}")

    def present(*types: type) -> list[str]:
        return [name for name, each in kind.columns.items() if each in types and name in sheet.columns]

    columns: Columns = {name: [None] * len(sheet.row_numbers) for name in kind.columns}
    columns |= cells.numbers(sheet, present(float, int))
    columns |= cells.dates(sheet, present(date))
    columns |= {name: cells.texts(sheet, name, TEXT_PARSERS.get(name, str)) for name in present(str)}
    if "notations" in sheet.columns and kind.name == "prices":  # there, a blank cell says that none was shown
        columns["notations"] = [letters or "" for letters in columns["notations"]]
    _check_values(sheet, kind, columns)
    _check_currencies(sheet, columns, present(float))
    if "year" in columns:
        columns["year"] = list(map(int, columns["year"]))
    return columns


def _check_values(sheet: Sheet, kind: Kind, columns: Columns) -> None:
    for name in kind.required:
        if None in columns[name]:
            raise sheet.refusal(columns[name].index(None), f"{name} is blank")
    for name in sorted(columns.keys() & {"close", *cells.POSSIBLE}):
        low, high = cells.POSSIBLE.get(name, (0, inf))
        if odd := next((value for value in columns[name] if value and not low <= value <= high), None):
            cause = "negative" if odd < 0 else f"{odd:g}, outside {low:,} to {high:,.0f}"
            raise sheet.refusal(columns[name].index(odd), f"{name} is {cause}")
    for place, year in enumerate(columns.get("year", [])):
        if year not in range(1900, 2200):
            raise sheet.refusal(place, f"{year:g} is not a year")
    for place, last_seen in enumerate(columns.get("last_seen", [])):
        if last_seen and last_seen < columns["first_seen"][place]:
            raise sheet.refusal(place, "last_seen is before first_seen")
    dates = zip(columns.get("published_on", []), columns.get("period_end", []), strict=False)
    if early := [
        place for place, (published, end) in enumerate(dates) if published and end and published <= end
    ]:
        sheet.warnings.append(
            f"{sheet.title}row {sheet.row_numbers[early[0]]}: published_on is not after period_end, so it is "
            f"not used (rows like it: {len(early):,})"
        )


def _check_currencies(sheet: Sheet, columns: Columns, amounts: list[str]) -> None:
    """A sign beside an amount must be that of its row's currency. Prices are in rupiah."""
    for name in amounts:
        if not currency_of(" ".join(map(str, sheet.columns[name]))):
            continue
        for place, cell in enumerate(sheet.columns[name]):
            expected = columns["currency"][place] if "currency" in columns else "IDR"
            if isinstance(cell, str) and currency_of(cell) not in (None, expected):
                raise sheet.refusal(place, f"{name} {cell[:40]!r} is not in {expected}")


def _without_repeats(sheet: Sheet, kind: Kind, columns: Columns) -> Columns:
    keys = list(zip(*(columns[name] for name in kind.key), strict=True))
    if len(set(keys)) == len(keys):
        return columns
    first_places: dict[tuple[Any, ...], int] = {}
    for place, key in enumerate(keys):
        first = first_places.setdefault(key, place)
        if differing := [name for name, values in columns.items() if values[first] != values[place]]:
            subject = " ".join(str(part) for part in key if part)
            raise sheet.refusal(
                place, f"{subject} is in row {sheet.row_numbers[first]} too, with another {differing[0]}"
            )
    return {name: [values[place] for place in first_places.values()] for name, values in columns.items()}


def _rows(columns: Columns, kind: str) -> list[tuple[Any, ...]]:
    blank = [None] * len(next(iter(columns.values())))
    columns = columns | {"origin": ["table"] * len(blank)}
    return list(zip(*(columns.get(name, blank) for name in COLUMNS[kind]), strict=True))


def _filings(columns: Columns) -> list[Filing]:
    lines = [line for line in STANDARD_LINES if any(amount is not None for amount in columns[line])]
    return [
        Filing(
            format="table",
            **{name: columns[name][place] for name in COVER_COLUMNS},
            figures={line: amount for line in lines if (amount := columns[line][place]) is not None},
        )
        for place in range(len(columns["ticker"]))
    ]
