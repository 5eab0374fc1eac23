"""Reads files for `extract` and `check`, which store nothing and need no home."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from extractors.filing import Filing, Hints
from flows.errors import Refusal
from flows.home import Home
from flows.reading.workers import Reading, read_files
from warehouse import database
from warehouse.files import issuer_names
from wording import Message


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


def filings_in(reading: Reading, ticker: str | None) -> tuple[list[Filing], Sequence[str]]:
    """Those of that firm if one is named, and the file's warnings. Refuses if there are none."""
    path, contents, error = reading
    if contents is None or not contents.filings:
        raise Refusal(Message("about", subject=path, message=error or Message("check.refused.market_data")))
    if not (filings := [filing for filing in contents.filings if not ticker or filing.ticker == ticker]):
        raise Refusal(Message("check.refused.other_firm", path=path, ticker=ticker))
    return filings, contents.warnings
