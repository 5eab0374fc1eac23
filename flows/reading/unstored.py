"""Reads files for `extract` and `check`, which store nothing and need no home."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from extractors.filing import Hints
from flows.home import Home
from flows.reading.workers import Reading, read_files
from warehouse import database
from warehouse.files import issuer_names


def read_unstored(home: Home, paths: Sequence[Path], ticker: str | None) -> Iterator[Reading]:
    """Uses the home's settings and its issuers' names, where it has them."""
    hints = Hints(ticker)
    with suppress(database.WarehouseError), database.read(home.warehouse) as db:
        hints = Hints(ticker, issuer_names(db))
    if not home.settings.exists():
        return read_files(paths, hints)
    from flows.settings import load_settings

    extraction = load_settings(home).extraction
    return read_files(paths, hints, extraction.workers, extraction.seconds_per_file)
