"""A sheet's columns as checked values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from difflib import get_close_matches
from itertools import compress
from typing import Any

from extractors.filing import FIGURES, UnreadableFile
from extractors.market import COLUMNS, Contents, MarketTable
from extractors.tables import cells
from extractors.tables.layouts import TYPES
from extractors.tables.sheets import Sheet
from extractors.tables.texts import TEXT_PARSERS
from extractors.typed import currency_of, date_within
from wording import Message

LOWEST_USUAL_PRICE = 50
# Beside statements, these may have a unit and a currency of their own.
OF_THE_MARKET = ("market_value", "share_price", "shares_outstanding")
RUNNING_NUMBERS = {"no", "nomor", "index", "unnamed_0"}
NEVER_NEGATIVE = {name for name, kind in COLUMNS["prices"].items() if kind is float} | {"trading_days"}


class NotUnderstood(UnreadableFile):
    """A sheet's header fitted a layout, but its cells show that it is some other table."""


@dataclass
class Table:
    """`values` has every column of the layout; one that the sheet lacks is all None."""

    sheet: Sheet
    file_name: str
    arrived_on: date
    given_ticker: str | None
    values: dict[str, list[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.sheet.row_numbers)

    def has(self, name: str) -> bool:
        return name in self.sheet.columns

    def read(self) -> None:
        sheet = self.sheet

        def present(*types: type) -> list[str]:
            return [name for name in sheet.layout.columns if TYPES.get(name, str) in types and self.has(name)]

        self.values = {name: [None] * len(self) for name in sheet.layout.columns}
        self.values |= cells.numbers(sheet, present(float, int))
        self.values |= cells.dates(sheet, present(date))
        self.values |= {name: cells.moments(sheet, name) for name in present(datetime)}
        self.values |= {name: cells.texts(sheet, name, TEXT_PARSERS.get(name, str)) for name in present(str)}
        for name in present(float, int):
            self._check_range(name)
            if (heading := sheet.headings[name]).power and name not in (*FIGURES, *OF_THE_MARKET):
                raise sheet.refusal(None, Message("tables.needs_full_units", column=heading.spelling))
        for name in present(int):
            self.values[name] = [None if value is None else int(value) for value in self.values[name]]

    def fill(self, name: str, value: Any) -> None:
        self.values[name] = [value] * len(self)

    def keep(self, is_kept: Iterable[object]) -> None:
        """Drops each row for which `is_kept` is false."""
        if not all(flags := list(is_kept)):
            self.sheet.keep(flags)
            self.values = {name: list(compress(values, flags)) for name, values in self.values.items()}

    def unread(self) -> list[str]:
        return sorted(self.sheet.columns.keys() - set(self.sheet.layout.columns) - RUNNING_NUMBERS)

    def need(self, name: str, key: str = "tables.needs_column") -> None:
        if not self.has(name):
            near = get_close_matches(name, self.unread(), 1, 0.8)
            key = "tables.needs_misspelt_column" if near else key
            raise self.sheet.refusal(None, Message(key, kind=self.sheet.layout.kind, column=name, near=near))

    def refuse_any(self, name: str, is_wrong: Callable[[Any], Any], key: str, **arguments: object) -> None:
        """Refuses the table at the first wrong value of a column. Blanks and zeros pass."""
        if value := next(filter(is_wrong, filter(None, self.values[name])), None):
            cause = Message(key, column=name, value=value, **arguments)
            raise self.sheet.refusal(self.values[name].index(value), cause)

    def about(self) -> str:
        """All that the file says of the table, outside it."""
        return f"{self.sheet.title} | {self.sheet.name} | {self.file_name}"

    def stated_day(self) -> date | None:
        """The day that the file's name gives, or else the sheet's name or its title."""
        return next(filter(None, map(date_within, (self.file_name, self.sheet.name, self.sheet.title))), None)

    def _check_range(self, name: str) -> None:
        if name == "year":
            self.refuse_any(name, lambda year: year not in range(1900, 2200), "tables.not_a_year")
        if name in self.sheet.layout.whole:
            self.refuse_any(name, lambda x: 1 < x < LOWEST_USUAL_PRICE and x % 1, "tables.mark_mistaken")
        if name in cells.POSSIBLE or (name in NEVER_NEGATIVE and self.sheet.layout.table != "holdings"):
            self.refuse_any(name, lambda x: x < 0, "tables.negative")
        if name in cells.POSSIBLE:
            low, high = cells.POSSIBLE[name]
            self.refuse_any(name, lambda x: not low <= x <= high, "tables.out_of_range", low=low, high=high)

    def settle(self) -> None:
        """Checks the rows as they will be stored, and drops those that only repeat another."""
        for name in self.sheet.layout.required:
            if None in self.values[name]:
                self.need(name)
                raise self.sheet.refusal(self.values[name].index(None), Message("tables.blank", column=name))
        self._check_dates()
        self.check_currencies()
        self._drop_repeats()

    def _check_dates(self) -> None:
        sheet, values = self.sheet, self.values
        for name, days in values.items():
            if TYPES.get(name) is datetime:
                days = [moment and moment.date() for moment in days]
            is_dated = TYPES.get(name) in (date, datetime)
            last = max(filter(None, days), default=date.min) if is_dated else date.min
            if last > self.arrived_on:
                cause = Message("tables.after_arrival", column=name, day=last, arrived=self.arrived_on)
                raise sheet.refusal(days.index(last), cause)
        for place, last_seen in enumerate(values.get("last_seen", [])):
            if last_seen and last_seen < values["first_seen"][place]:
                raise sheet.refusal(place, Message("tables.ends_before_start"))
        dates = zip(values.get("published_on", []), values.get("period_end", []), strict=False)
        if early := [place for place, (day, end) in enumerate(dates) if day and end and day <= end]:
            sheet.warn(Message("tables.published_early", count=len(early)), early[0])

    def check_currencies(self) -> None:
        """A sign beside an amount, or in its header, must be that of its row's currency. Prices are in rupiah."""
        for name in self.sheet.layout.columns:
            if TYPES.get(name) is not float or not self.has(name) or name in OF_THE_MARKET:
                continue
            written = self.sheet.columns[name]
            headed = None if name in cells.POSSIBLE else self.sheet.headings[name].currency
            if not headed and not currency_of(" ".join(map(str, written)).translate(cells.NO_FIGURES)):
                continue
            for place, text in enumerate(map(str, written)):
                expected = self.values["currency"][place] if "currency" in self.values else "IDR"
                if (currency_of(text) or headed or expected) != expected:
                    cause = Message("tables.not_in_currency", column=name, text=text[:40], currency=expected)
                    raise self.sheet.refusal(place, cause)

    def _drop_repeats(self) -> None:
        keys = list(zip(*(self.values[name] for name in self.sheet.layout.key), strict=True))
        if len(set(keys)) == len(keys):
            return
        first_places: dict[tuple[Any, ...], int] = {}
        for place, key in enumerate(keys):
            first = first_places.setdefault(key, place)
            if differing := [name for name, values in self.values.items() if values[first] != values[place]]:
                subject, row = " ".join(str(part) for part in key if part), self.sheet.row_numbers[first]
                cause = Message("tables.conflict", subject=subject, row=row, column=differing[0])
                raise self.sheet.refusal(place, cause)
        self.keep(first_places[key] == place for place, key in enumerate(keys))

    def as_market_table(self, kind: str) -> MarketTable:
        blank = [None] * len(self)
        columns = (self.values.get(name, blank) for name in COLUMNS[kind])
        return MarketTable(kind, list(zip(*columns, strict=True)))

    def settled(self, kind: str | None = None) -> Contents:
        self.settle()
        return Contents(tables=[self.as_market_table(kind or self.sheet.layout.table)])
