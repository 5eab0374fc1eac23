from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import AsOfOption, HomeOption, chosen_home, real_home


def run(
    as_of: AsOfOption = None,
    sources: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", metavar="PATH", exists=True, help="A file or folder to ingest first; repeatable."
        ),
    ] = None,
    home: HomeOption = None,
) -> None:
    """Run the quarterly flow: pull, ingest, train or score, watch for drift, publish, alert."""
    from flows.job import check_before_starting
    from flows.orchestration.server import server_for_one_run

    folder = real_home(home) if sources else chosen_home(home)
    check_before_starting(folder, as_of)
    with server_for_one_run(folder):
        from flows.quarterly import quarterly

        result = quarterly(str(folder.root), as_of, [str(path.absolute()) for path in sources or []])
    print(f"The watchlist as of {result.as_of} is at {result.front_page}")
