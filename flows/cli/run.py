import os
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import AsOfOption, HomeOption, VerboseOption, chosen_home, real_home
from flows.clock import refuse_future
from flows.home import Home
from flows.progress import verbosity

if TYPE_CHECKING:
    from flows.job import RunResult


def run(
    as_of: AsOfOption = None,
    sources: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", metavar="PATH", exists=True, help="A file or folder to ingest first; repeatable."
        ),
    ] = None,
    verbose: VerboseOption = False,
    home: HomeOption = None,
) -> None:
    """Run the quarterly flow: pull, ingest, train or score, watch for drift, publish, alert."""
    from flows.steps.portfolio.page import private_page

    refuse_future(as_of)  # a slip at the keyboard is no failure to tell the operator of
    folder = real_home(home) if sources else chosen_home(home)
    with verbosity(verbose):
        result = run_once(folder, as_of, [path.absolute() for path in sources or []])
    t = folder.voice
    print(t("run.done", day=result.as_of, path=result.front_page))
    if (page := private_page(folder)).exists():
        print(t("portfolio.page", path=page))


def run_once(home: Home, as_of: date | None, sources: Sequence[Path] = ()) -> "RunResult":
    """As the Prefect flow if there is a server to keep its record. Starting one would double an evening's run."""
    from flows.job import run_job

    if not os.environ.get("PREFECT_API_URL"):
        return run_job(home, as_of, sources)

    from flows.orchestration.server import server_for_one_run

    with server_for_one_run(home):
        from flows.quarterly import run_for_a_command

        return run_for_a_command(home, as_of, sources)
