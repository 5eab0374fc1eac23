from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import HomeOption, TickerOption, real_home


def ingest(
    paths: Annotated[
        list[Path], typer.Argument(help="Filings of any format, tables, downloads, or folders of them.")
    ],
    ticker: TickerOption = None,
    home: HomeOption = None,
) -> None:
    """Load filings and market tables into the warehouse. Exits 1 if a file was refused."""
    from flows.steps.maintain import ingest_files

    folder = real_home(home)
    outcome = ingest_files(folder, paths, ticker)
    print(folder.voice.text(outcome.summary()))
    raise typer.Exit(1 if outcome.refused else 0)
