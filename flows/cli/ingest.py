from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import HomeOption, TickerOption, real_home
from flows.progress import spoken


def ingest(
    paths: Annotated[
        list[Path], typer.Argument(help="Filings of any format, tables, downloads, or folders of them.")
    ],
    ticker: TickerOption = None,
    home: HomeOption = None,
) -> None:
    """Load filings and market tables into the warehouse. Exits 1 if a file was refused."""
    from flows.steps.maintain import ingest_files

    outcome = ingest_files(real_home(home), paths, ticker)
    print(spoken(outcome.summary()))
    raise typer.Exit(1 if outcome.refused else 0)
