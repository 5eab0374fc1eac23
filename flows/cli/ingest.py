from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import HomeOption, TickerOption, chosen_home, real_home
from wording import Message


def ingest(
    paths: Annotated[
        list[Path], typer.Argument(help="Filings of any format, tables, downloads, or folders of them.")
    ],
    ticker: TickerOption = None,
    home: HomeOption = None,
) -> None:
    """Load filings and market tables into the warehouse. Exits 1 if a file was refused."""
    from flows.steps import maintain

    folder = real_home(home)
    outcome = maintain.ingest_files(folder, paths, ticker)
    print(folder.voice.text(outcome.summary()))
    raise typer.Exit(1 if outcome.refused else 0)


def withdraw(
    files: Annotated[
        list[str], typer.Argument(metavar="NAME|HASH...", help="A file's name, or the start of its hash.")
    ],
    home: HomeOption = None,
) -> None:
    """Take ingested files out of use. They stay in the archive, and `ingest` brings them back."""
    from flows.steps import maintain

    folder = chosen_home(home)
    for each in maintain.withdraw(folder, files):
        print(folder.voice.text(Message("commands.withdrew", file=each.file_name, hash=each.sha256[:12])))
    print(folder.voice("commands.run_without_it"))


def rebuild(home: HomeOption = None) -> None:
    """Make the warehouse again from the archived originals, keeping past scores and alerts."""
    from flows.steps import maintain

    folder = chosen_home(home)
    print(folder.voice.text(maintain.rebuild(folder).summary()))
