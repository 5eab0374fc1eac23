"""Turns a sheet's cells into values. How numbers and dates are written is decided from whole columns."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any, TypeVar

from extractors.tables.sheets import Sheet
from extractors.typed import (
    DATE_ORDERS,
    EXCEL_DAYS,
    EXCEL_EPOCH,
    conventions_shown,
    date_readings,
    jakarta_today,
    number_readings,
    time_of_day,
)
from wording import Message

T = TypeVar("T")

MISSING = {
    "",
    "-",
    "--",
    "\N{EN DASH}",
    "\N{EM DASH}",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "nat",
    "null",
    "none",
}
WHOLE_NUMBERS = re.compile(r"(?:-?[0-9]{1,30}+\n|\n)*+")
NO_FIGURES = str.maketrans("", "", "0123456789-., ")  # what is left of a column is quick to search
ALL_TWO_DIGITS = re.compile(r"\d\d\D\d\d\D\d\d")
# As Excel saves a long number that it showed in a narrow cell.
SHORTENED = re.compile(r"-?\d[.,]\d{1,5}E\+\d\d")
# A value outside is refused. Where only one reading of 1.234 or 1,234 is inside, that settles it.
POSSIBLE = {
    **dict.fromkeys(["idr_per_usd", "selling_rate", "buying_rate"], (1_000, 1e6)),
    "gdp_deflator": (5, 999),
    "listed_shares": (1_000, 1e15),
    "percent": (0, 100),
}
SPREADSHEET_ERROR = re.compile(r"#[A-Z][A-Z/0 ]+[!?]?")
SHORT_VOLUMES = {"K": 3, "M": 6, "B": 9}  # as Investing.com writes them, in either language
WITH_SEPARATOR = re.compile(r"[+-]?(\d+(?:[.,]\d+)+)[%KMB]?")
DAY_AND_MONTH = re.compile(r"\d\d?[/.-]\d\d?[/.-]\d\d")


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in MISSING


def _distinct(sheet: Sheet, name: str) -> list[Any]:
    return [cell for cell in dict.fromkeys(sheet.columns[name]) if not is_missing(cell)]


def _convert(
    sheet: Sheet,
    names: Iterable[str],
    kind: str,
    readings_of: Callable[[str, Any], Mapping[str, T]],
    last_resort: Callable[[str, Any, Mapping[str, T]], T | None],
) -> dict[str, list[T | None]]:
    readings = {name: {cell: readings_of(name, cell) for cell in _distinct(sheet, name)} for name in names}
    in_file = conventions_shown(options for column in readings.values() for options in column.values())
    converted = {}
    for name, column in readings.items():
        in_column = conventions_shown(column.values())
        values: dict[Any, T] = {}
        for cell, options in column.items():
            allowed = in_column or in_file
            choices = {options[each] for each in allowed & options.keys()} or set(options.values())
            if len(choices) > 1 and not allowed and (usual := last_resort(name, cell, options)) is not None:
                choices = {usual}
            if len(choices) != 1:
                key = f"tables.unclear_{kind}" if choices else f"tables.not_a_{kind}"
                cause = Message(key, column=name, text=str(cell)[:40], readings=sorted(choices, key=str))
                raise sheet.refusal(sheet.columns[name].index(cell), cause)
            values[cell] = choices.pop()
        converted[name] = list(map(values.get, sheet.columns[name]))
    return converted


def numbers(sheet: Sheet, names: Iterable[str]) -> dict[str, list[float | None]]:
    def readings(name: str, cell: Any) -> dict[str, float]:
        if type(cell) in (int, float):
            return dict.fromkeys(".,", float(cell))
        text, power = str(cell).strip(), 0
        if name == "volume" and text[-1] in SHORT_VOLUMES:
            text, power = text[:-1], SHORT_VOLUMES[text[-1]]
        exact = number_readings(text.removesuffix("%") if name == "percent" else text)
        options = {mark: float(value.scaleb(power) if power else value) for mark, value in exact.items()}
        if len(set(options.values())) > 1:
            low, high = POSSIBLE.get(name, (0, 0))
            if possible := {mark: value for mark, value in options.items() if low <= value <= high}:
                return possible
            if name == "eps" and sheet.delimiter == "," and "." in cell:  # rarely whole, and never relied on
                return dict.fromkeys(".,", options["."])
        return options

    @cache
    def marks_in_other_columns() -> set[str]:
        texts = {cell for cells in sheet.columns.values() for cell in cells if isinstance(cell, str)}
        separated = filter(None, map(WITH_SEPARATOR.fullmatch, texts))
        return conventions_shown(number_readings(found[1]) for found in separated)

    def last_resort(name: str, cell: Any, options: Mapping[str, float]) -> float | None:
        if name in sheet.layout.whole:
            return max(options.values(), key=abs)
        if sheet.layout.is_download and len(marks := marks_in_other_columns()) == 1:
            return options[min(marks)]
        return None

    converted: dict[str, list[float | None]] = {}
    others = []
    for name in names:
        cells = list(sheet.columns[name])
        text = "\n".join(cells) + "\n" if sheet.delimiter else None
        if text and WHOLE_NUMBERS.fullmatch(text) and text.count("\n") == len(cells):
            converted[name] = [float(cell) if cell else None for cell in cells]
            continue
        others.append(name)
        shortened = (cell for cell in cells if isinstance(cell, str) and SHORTENED.fullmatch(cell))
        if cut := next(shortened, None):
            sheet.warn(Message("tables.digits_cut", column=name, text=cut), cells.index(cut))
    return converted | _convert(sheet, others, "number", readings, last_resort)


def dates(sheet: Sheet, names: Iterable[str]) -> dict[str, list[date | None]]:
    assumed: set[str] = set()

    def readings(name: str, cell: Any) -> dict[str, date]:
        if isinstance(cell, date):
            return dict.fromkeys(DATE_ORDERS, cell.date() if isinstance(cell, datetime) else cell)
        options = date_readings(text_of(cell))
        if ALL_TWO_DIGITS.fullmatch(text_of(cell)):  # a date in the future may have its year first
            return {order: day for order, day in options.items() if day.year <= jakarta_today().year}
        return options

    def last_resort(name: str, cell: Any, options: Mapping[str, date]) -> date | None:
        for order, pattern in sheet.layout.date_orders.items():
            if re.search(pattern, text_of(cell)):
                assumed.add(order)
                return options[order]
        return None

    converted = _convert(sheet, names, "date", readings, last_resort)
    for order in sorted(assumed):
        sheet.warn(Message(f"tables.read_{order}", layout=Message(f"tables.layouts.{sheet.layout.name}")))
    return {name: _unswapped(sheet, name, days) for name, days in converted.items()}


def moments(sheet: Sheet, name: str) -> list[datetime | None]:
    """In Jakarta's time."""
    sheet.columns[name] = list(map(_from_day_count, sheet.columns[name]))
    days = zip(dates(sheet, [name])[name], sheet.columns[name], strict=True)
    return [datetime.combine(day, time()) + time_of_day(text_of(cell)) if day else None for day, cell in days]


def _from_day_count(cell: Any) -> Any:
    """A spreadsheet's cell that has lost its format shows the time as a fraction of a day."""
    count = re.fullmatch(r"(\d{5})[.,](\d+)", str(cell).strip(), re.A)
    if not count or int(count[1]) not in EXCEL_DAYS:
        return cell
    since = timedelta(int(count[1]), round(float(f"0.{count[2]}") * timedelta(1).total_seconds()))
    return datetime.combine(EXCEL_EPOCH, time()) + since


def _is_in_order(days: Sequence[date | None]) -> bool:
    known = [day for day in days if day]
    return sorted(known) in (known, known[::-1])


def _unswapped(sheet: Sheet, name: str, days: list[date | None]) -> list[date | None]:
    """A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as text."""
    cells = sheet.columns[name]
    day_of = {cell: day for cell, day in dict(zip(cells, days, strict=True)).items() if day}
    as_text = {cell for cell in day_of if isinstance(cell, str) and DAY_AND_MONTH.match(cell.strip())}
    if not as_text or any((day.day > 12) != (cell in as_text) for cell, day in day_of.items()):
        return days
    swapped = [day.replace(month=day.day, day=day.month) if day and day.day <= 12 else day for day in days]
    if swapped == days or (_is_in_order(days) and not _is_in_order(swapped)):
        return days
    place = next(place for place, day in enumerate(days) if day != swapped[place])
    if _is_in_order(days) or not _is_in_order(swapped):
        cause = Message("tables.dates_maybe_swapped", column=name, day=days[place], other=swapped[place])
        raise sheet.refusal(place, cause)
    sheet.warn(Message("tables.dates_swapped", column=name, row=sheet.row_numbers[place], day=swapped[place]))
    return swapped


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return " ".join(str(cell).split())


def texts(sheet: Sheet, name: str, parse: Callable[[str], str] = str) -> list[str | None]:
    """`parse` raises `ValueError` with the cause."""
    values = {}
    for cell in _distinct(sheet, name):
        try:
            if name != "remarks" and SPREADSHEET_ERROR.fullmatch(text_of(cell)):
                raise ValueError(Message("tables.error_cell", text=cell))
            values[cell] = parse(text_of(cell))
        except ValueError as error:
            cause = Message("about", subject=name, message=error)
            raise sheet.refusal(sheet.columns[name].index(cell), cause) from None
    return list(map(values.get, sheet.columns[name]))
