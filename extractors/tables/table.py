"""A sheet's columns as checked values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from math import inf
from typing import Any

from extractors.filing import STANDARD_LINES, UnreadableFile
from extractors.market import COLUMNS, MarketTable
from extractors.tables import cells
from extractors.tables.layouts import TYPES
from extractors.tables.sheets import Sheet
from extractors.tables.texts import TEXT_PARSERS
from extractors.typed import currency_of, date_within

LOWEST_USUAL_PRICE = 50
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
        self.values |= {name: cells.texts(sheet, name, TEXT_PARSERS.get(name, str)) for name in present(str)}
        for name in present(float, int):
            self._check_range(name)
            if sheet.headings[name].power and name not in STANDARD_LINES:
                raise sheet.refusal(None, f"{sheet.headings[name].spelling} must be in full units")
        for name in present(int):
            self.values[name] = [None if value is None else int(value) for value in self.values[name]]

    def fill(self, name: str, value: Any) -> None:
        self.values[name] = [value] * len(self)

    def keep(self, places: Sequence[int]) -> None:
        if len(places) < len(self):
            self.sheet.keep(places)
            self.values = {name: [values[place] for place in places] for name, values in self.values.items()}

    def unread(self) -> list[str]:
        return sorted(self.sheet.columns.keys() - set(self.sheet.layout.columns) - RUNNING_NUMBERS)

    def need(self, name: str, otherwise: str = "") -> None:
        if not self.has(name):
            near = get_close_matches(name, self.unread(), 1, 0.8)
            hint = f"; is it {near[0]}?" if near else otherwise
            raise self.sheet.refusal(
                None, f"a table of {self.sheet.layout.table} needs the column {name}{hint}"
            )

    def about(self) -> str:
        """All that the file says of the table, outside it."""
        return f"{self.sheet.title} | {self.sheet.name} | {self.file_name}"

    def stated_day(self) -> date | None:
        """The day that the file's name gives, or else the sheet's name or its title."""
        return next(filter(None, map(date_within, (self.file_name, self.sheet.name, self.sheet.title))), None)

    def _check_range(self, name: str) -> None:
        values = self.values[name]
        if name == "year" and (
            odd := next((year for year in values if year and year not in range(1900, 2200)), 0)
        ):
            raise self.sheet.refusal(values.index(odd), f"{odd:g} is not a year")
        if name in self.sheet.layout.whole and (
            odd := next(
                (value for value in values if value and 1 < value < LOWEST_USUAL_PRICE and value % 1), 0
            )
        ):
            cause = (
                f"{name} is {odd:g}; a spreadsheet may have taken its thousands separator for a decimal mark"
            )
            raise self.sheet.refusal(values.index(odd), cause)
        if name in cells.POSSIBLE or (name in NEVER_NEGATIVE and self.sheet.layout.table != "holdings"):
            low, high = cells.POSSIBLE.get(name, (0, inf))
            if odd := next((value for value in values if value and not low <= value <= high), 0):
                cause = "negative" if odd < 0 else f"{odd:g}, outside {low:,} to {high:,.0f}"
                raise self.sheet.refusal(values.index(odd), f"{name} is {cause}")

    def settle(self) -> None:
        """Checks the rows as they will be stored, and drops those that only repeat another."""
        for name in self.sheet.layout.required:
            if None in self.values[name]:
                self.need(name)
                raise self.sheet.refusal(self.values[name].index(None), f"{name} is blank")
        self._check_dates()
        self.check_currencies()
        self._drop_repeats()

    def _check_dates(self) -> None:
        sheet, values = self.sheet, self.values
        for name, days in values.items():
            if (
                TYPES.get(name) is date
                and (last := max(filter(None, days), default=date.min)) > self.arrived_on
            ):
                cause = f"{name} is {last}, which is after the file arrived on {self.arrived_on}"
                raise sheet.refusal(days.index(last), cause)
        for place, last_seen in enumerate(values.get("last_seen", [])):
            if last_seen and last_seen < values["first_seen"][place]:
                raise sheet.refusal(place, "last_seen is before first_seen")
        dates = zip(values.get("published_on", []), values.get("period_end", []), strict=False)
        if early := [
            place for place, (published, end) in enumerate(dates) if published and end and published <= end
        ]:
            sheet.warn(
                f"row {sheet.row_numbers[early[0]]}: published_on is not after period_end, so it is "
                f"not used (rows like it: {len(early):,})"
            )

    def check_currencies(self) -> None:
        """A sign beside an amount, or in its header, must be that of its row's currency. Prices are in rupiah."""
        for name in self.sheet.layout.columns:
            if TYPES.get(name) is not float or not self.has(name):
                continue
            written = self.sheet.columns[name]
            headed = None if name in cells.POSSIBLE else self.sheet.headings[name].currency
            if not headed and not currency_of(" ".join(map(str, written))):
                continue
            for place, cell in enumerate(written):
                expected = self.values["currency"][place] if "currency" in self.values else "IDR"
                if (currency_of(str(cell)) or headed or expected) != expected:
                    raise self.sheet.refusal(place, f"{name} {str(cell)[:40]!r} is not in {expected}")

    def _drop_repeats(self) -> None:
        keys = list(zip(*(self.values[name] for name in self.sheet.layout.key), strict=True))
        if len(set(keys)) == len(keys):
            return
        first_places: dict[tuple[Any, ...], int] = {}
        for place, key in enumerate(keys):
            first = first_places.setdefault(key, place)
            if differing := [name for name, values in self.values.items() if values[first] != values[place]]:
                subject, row = " ".join(str(part) for part in key if part), self.sheet.row_numbers[first]
                raise self.sheet.refusal(place, f"{subject} is in row {row} too, with another {differing[0]}")
        self.keep(list(first_places.values()))

    def as_market_table(self, kind: str) -> MarketTable:
        blank = [None] * len(self)
        return MarketTable(
            kind, list(zip(*(self.values.get(name, blank) for name in COLUMNS[kind]), strict=True))
        )
