"""Which broker a statement is from, and the columns of those that may print no header."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from extractors.brokers.headers import Columns
from extractors.brokers.lines import Line
from extractors.brokers.recognising import BROKER
from extractors.pdf.pages.words import PHRASE_GAP, letters


class Layout(NamedTuple):
    broker: str | None
    columns: Columns = ()
    is_untitled: bool = False  # its first row opens the table


STOCKBIT = Layout("Stockbit", ("code", "shares", "cost", "price", "paid", "value", "gain", "percent"))
IPOT = Layout("Indo Premier", ("code", "cost", "price", "lots", "shares", "paid", "value", "gain"), True)
BIONS = Layout("BNI Sekuritas", ("code", "shares", "cost", "paid", "price", "value", "gain", "percent"))
NAMES = {"stockbit": STOCKBIT, "indopremier": IPOT, "bnisekuritas": BIONS, "bnisecurities": BIONS}
NO_NAME = re.compile(r"(client|customer|statement|account|laporan|rekening|total|portfolio|of)\b", re.I)


def _firm_in(lines: Sequence[Line]) -> str | None:
    cells = (cell.text for line in lines if not line.is_dated for cell in line.cells(PHRASE_GAP))
    # What stands before "PT" or "QQ" may be the client's name.
    names = (BROKER.match(re.split(r"\b(?:PT|QQ)\b\.?", cell)[-1]) for cell in cells)
    return next((name[1] for name in names if name and not NO_NAME.match(name[1])), None)


def layout_of(head: Sequence[Line], lines: Sequence[Line]) -> Layout:
    """The head counts first, since a ledger may name other brokers. BIONS's may not name its own."""
    firm = _firm_in(head)
    said = letters(firm or "".join(line.text for line in head if not line.is_dated))
    if known := next((layout for name, layout in NAMES.items() if name in said), None):
        return known
    firm = firm or _firm_in([line for line in lines if not line.has_amounts])
    if known := next((layout for name, layout in NAMES.items() if name in letters(firm or "")), None):
        return known
    if any(line.letters.startswith("portfolioidr") for line in lines):
        return BIONS._replace(broker=firm or BIONS.broker)
    return Layout(firm)
