"""The one way to tell what must be made again.

A product declares what it is made from. A ledger holds the fingerprint that those inputs had when it was last
made, and is kept with the product, so that neither outlives the other.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # a process that only draws pages has no use for it
    from duckdb import DuckDBPyConnection

SOURCE = Path(__file__).parents[1]
WAREHOUSE_CODE = ("warehouse", "extractors", "wording")  # with all that it may import
ALL_CODE = (*WAREHOUSE_CODE, "models", "reports", "flows")
# Each column is hashed first, or a value could move between two lists unseen.
MARK_OF_ROWS = "count(*), sum(hash(UNPACK(hash(COLUMNS(*)))))"


class Product(NamedTuple):
    name: str
    values: object = None  # settings, rows and other plain values
    reads: Sequence[str] = ()  # tables, with all their columns
    writes: Sequence[str] = ()  # its own tables, so that it is made again if anything else alters them
    code: Sequence[str] = ALL_CODE  # folders and files of the source


class Ledger:
    """Reads a table once, and again only after a product that writes it. Open a new one for new work."""

    def __init__(self, made: Mapping[str, str], db: "DuckDBPyConnection | None" = None):
        self.made = dict(made)
        self._db = db
        self._tables: dict[str, object] = {}

    def fingerprint(self, product: Product) -> str:
        tables = [self._table(name) for name in (*product.reads, *product.writes)]
        inputs = [product.name, product.values, tables, [_code(SOURCE / path) for path in product.code]]
        return hashlib.sha256(json.dumps(inputs, default=_plain).encode()).hexdigest()[:16]

    def is_stale(self, product: Product) -> bool:
        return product.name not in self.made or self.made[product.name] != self.fingerprint(product)

    def record(self, product: Product) -> None:
        for name in product.writes:
            self._tables.pop(name, None)
        self.made[product.name] = self.fingerprint(product)

    def _table(self, name: str) -> object:
        assert self._db, "a product that declares tables needs a ledger with a connection"
        if name not in self._tables:
            query = f"SELECT {MARK_OF_ROWS} FROM {name}"
            self._tables[name] = self._db.execute(query).fetchone()
        return self._tables[name]


class WarehouseLedger(Ledger):
    """Of the products that are in the warehouse."""

    _db: "DuckDBPyConnection"

    def __init__(self, db: "DuckDBPyConnection"):
        super().__init__(dict(db.execute("FROM store.products").fetchall()), db)
        self._unsaved: dict[str, str] = {}

    def note(self, product: Product) -> None:
        """It is saved with the next one that is recorded, since many rows cost no more than one."""
        super().record(product)
        self._unsaved[product.name] = self.made[product.name]

    def record(self, product: Product) -> None:
        self.note(product)
        rows, self._unsaved = self._unsaved, {}
        query = "INSERT OR REPLACE INTO store.products SELECT unnest(?), unnest(?)"
        self._db.execute(query, [[*rows], [*rows.values()]])


def _plain(value: object) -> Iterable[object]:
    """Refuses the rest: the repr of a frame, for one, leaves most of it out."""
    if isinstance(value, date | bytes | Decimal | Enum):
        return repr(value)
    if isinstance(value, set | frozenset):
        return sorted(value)
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value)]
    raise TypeError(f"a {type(value).__name__} is not a plain value")


@cache
def _code(path: Path) -> str:
    return _digest(str(path), path.is_dir())


def _digest(path: str, is_folder: bool) -> str:
    """Every command waits for this, and pathlib would take longer than the hashing."""
    if not is_folder:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            return hashlib.sha256(file.readall()).hexdigest()
    entries = (entry for entry in os.scandir(path) if not entry.name.startswith((".", "__pycache__")))
    named = sorted((entry.name, _digest(entry.path, entry.is_dir())) for entry in entries)
    return hashlib.sha256(repr(named).encode()).hexdigest()
