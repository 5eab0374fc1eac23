from typing import Annotated

import typer

from flows.cli.options import HomeOption, chosen_home
from wording import Message


def withdraw(
    files: Annotated[
        list[str], typer.Argument(metavar="NAME|HASH...", help="A file's name, or the start of its hash.")
    ],
    home: HomeOption = None,
) -> None:
    """Take ingested files out of use. They stay in the archive, and `ingest` brings them back."""
    from flows.steps import maintain

    folder = chosen_home(home)
    for original in maintain.withdraw(folder, files):
        print(
            folder.voice.text(
                Message("commands.withdrew", file=original.file_name, hash=original.sha256[:12])
            )
        )
    print(folder.voice("commands.run_without_it"))
