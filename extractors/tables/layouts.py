"""The layouts that the files in `declared/` give, and which of them a header is."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from extractors.filing import STANDARD_LINES
from extractors.market import COLUMNS
from extractors.typed import DATE_ORDERS, MAGNITUDES, currency_of
from wording import Message

STATEMENT_COLUMNS: dict[str, type] = {
    **dict.fromkeys(["ticker", "name", "industry", "currency", "audit_opinion"], str),
    **dict.fromkeys(["period_start", "period_end", "published_on"], date),
    **dict.fromkeys(STANDARD_LINES, float),
}
# Any column that is not named here is text.
TYPES: dict[str, type] = {
    **{name: kind for columns in (*COLUMNS.values(), STATEMENT_COLUMNS) for name, kind in columns.items()},
    **dict.fromkeys(["fs_date", "last_trading_date", "entered_on", "left_on"], date),
    **dict.fromkeys(["lots", "shares", "quantity", "price", "average_price"], float),
    **dict.fromkeys(["selling_rate", "buying_rate"], float),
}
POWERS = MAGNITUDES | {"ribuan": 3, "jutaan": 6, "miliaran": 9, "mn": 6, "mio": 6, "bn": 9, "b": 9}
POWERS |= {f"{word}s": POWERS[word] for word in ("thousand", "million", "billion")}
CURRENCY = r"(?:rp|rupiah|idr|usd)"
POWER = "|".join(word for word in POWERS if len(word) > 1)
UNIT = re.compile(rf"(?:_dalam|_in)?(?:_{CURRENCY})?(?:_({POWER}|b(?=_idr)))?(?:_of)?(?:_{CURRENCY})?$")


class Heading(NamedTuple):
    """A header's cell, such as "Total Aset (Rp juta)"."""

    spelling: str
    bare: str  # without its unit
    power: int
    currency: str | None


@lru_cache(4096)
def heading(cell: Any) -> Heading:
    words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", str(cell)[:200]).lower()
    spelling = "_".join(re.findall(r"[a-z0-9]+", words))
    spelling = spelling.replace("non_current", "noncurrent").replace("hutang", "utang")
    unit = UNIT.search(spelling)
    assert unit  # all its parts are optional
    currency = currency_of(unit[0].replace("rupiah", "rp"))
    return Heading(spelling, spelling[: unit.start()], POWERS.get(unit[1], 0), currency)


@dataclass(frozen=True)
class Layout:
    """`declared/common.toml` explains the fields."""

    name: str
    table: str
    marks: list[set[str]]
    never: set[str]
    columns: list[str]
    required: list[str]
    key: list[str]
    whole: list[str]
    spellings: Mapping[str, tuple[int, str]]  # the rank of each, and the column that it names
    date_orders: Mapping[str, str]
    shape: str | None
    is_download: bool

    @property
    def kind(self) -> Message:
        return Message(f"tables.kinds.{self.table}")

    def places(self, header: Sequence[Any]) -> dict[str, int]:
        """Where each column stands. One that is not known, or that another outranks, keeps its spelling."""
        ranked = []
        for place, (spelling, bare, _, _) in enumerate(map(heading, header)):
            rank, name = self.spellings.get(spelling) or self.spellings.get(bare) or (0, spelling)
            ranked.append((rank, place, name, spelling))
        places: dict[str, int] = {}
        for _, place, name, spelling in sorted(ranked):
            if spelling:
                places.setdefault(spelling if name in places else name, place)
        return places

    def fits(self, header: Sequence[Any]) -> bool:
        names = self.places(header).keys()
        return not self.never & names and any(
            all((mark.lstrip("-") in names) != mark.startswith("-") for mark in marks) for marks in self.marks
        )

    def knows(self, row: Sequence[Any]) -> int:
        """How many of the row's cells name a column that is read."""
        return len(self.places(row).keys() & set(self.columns))


def _layout(declared: dict[str, Any], shared: dict[str, str]) -> Layout:
    def words(field: str) -> list[str]:
        return declared.get(field, "").split()

    own_columns = [name for name in COLUMNS.get(declared["table"], STATEMENT_COLUMNS) if name != "origin"]
    columns = [*(words("columns") or own_columns), *words("also")]
    own: dict[str, str] = declared.get("spellings", {})
    spellings = {}
    for name in [*shared, *columns, *own]:  # a layout's own meaning of a word overrules the shared one
        for rank, spelling in enumerate([name, *shared.get(name, "").split(), *own.get(name, "").split()]):
            spellings[spelling] = (rank, name)
    return Layout(
        name=declared["name"],
        table=declared["table"],
        marks=[set(marks.split()) for marks in declared["marks"]],
        never=set(words("never")),
        columns=columns,
        required=words("required"),
        key=words("key"),
        whole=words("whole"),
        spellings=spellings,
        date_orders={order: declared[order] for order in DATE_ORDERS if order in declared},
        shape=declared.get("shape"),
        is_download=declared.get("download", False),
    )


def _declared(name: str) -> dict[str, Any]:
    return tomllib.loads(
        (files("extractors.tables") / "declared" / f"{name}.toml").read_text(encoding="utf-8")
    )


_COMMON = _declared("common")
LAYOUTS = [
    _layout(declared, _COMMON["spellings"])
    for name in _COMMON["files"]
    for declared in _declared(name)["layout"]
]


def plain_layout(name: str, required: Sequence[str], optional: Sequence[str] = ()) -> Layout:
    """For a table that a command takes as an option, and that `ingest` does not know."""
    marks, columns = [" ".join(required)], " ".join([*required, *optional])
    return _layout({"name": name, "table": name, "marks": marks, "columns": columns}, _COMMON["spellings"])


def layout_of(header: Sequence[Any], layouts: Iterable[Layout]) -> Layout | None:
    return next((layout for layout in layouts if layout.fits(header)), None)
