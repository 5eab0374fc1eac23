from typing import Annotated

import typer

from flows.cli.options import HomeOption, chosen_home
from flows.progress import spoken


def withdraw(
    files: Annotated[
        list[str], typer.Argument(metavar="NAME|HASH...", help="A file's name, or the start of its hash.")
    ],
    home: HomeOption = None,
) -> None:
    """Take ingested files out of use. They stay in the archive, and `ingest` brings them back."""
    from flows.steps import maintain

    for original in maintain.withdraw(chosen_home(home), files):
        print(spoken(f"Withdrew {original.file_name} ({original.sha256[:12]})."))
    print(spoken("`idxwatch run` makes a watchlist without it."))
